"""The same made-up readings, as meters and spreadsheets save them."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from sim import InputError
from sim.importers.co2_log import co2_log_in, is_co2_log
from sim.importers.tables.choices import Choices, Question
from sim.importers.tables.opening import open_table

START = datetime(2026, 2, 3, 9)
READINGS = [(START + timedelta(minutes=10 * n), 600 + (n * 37) % 900) for n in range(300)]


def rows(heading, row, readings=READINGS):
    return "\n".join([heading, *(row(time, ppm) for time, ppm in readings)])


LAYOUTS = {
    "Aranet4": rows(
        "Time(DD/MM/YYYY H:mm:ss),Carbon dioxide(ppm),Temperature(°C),Atmospheric pressure(hPa)",
        lambda t, ppm: f'{t:%d/%m/%Y %H:%M:%S},"{ppm}","21.5","1013"',
    ),
    "Aranet4, American": rows(
        "Time(MM/DD/YYYY h:mm:ss A),Carbon dioxide(ppm),Temperature(°F)",
        lambda t, ppm: f'{t:%m/%d/%Y %I:%M:%S %p},"{ppm:,}","70.1"',
    ),
    "Aranet4, German": rows(
        "Zeit(DD/MM/YYYY H:mm:ss),Kohlendioxid(ppm),Temperatur(°C),Luftdruck(hPa)",
        lambda t, ppm: f'{t:%d/%m/%Y %H:%M:%S},"{ppm}","21,5","1.013"',
    ),
    "an unknown language": rows(
        "Aeg,Süsihappegaas(ppm),Õhurõhk(hPa)", lambda t, ppm: f"{t:%d.%m.%Y %H:%M},{ppm},1013"
    ),
    "Netatmo": rows(
        'Name;Long;Lat;ModuleName;ModuleType\n"Home";8.5;47.3;"Indoor";Indoor\n'
        'Timestamp;"Timezone : Europe/Berlin";Temperature;Humidity;CO2;Noise;Pressure',
        lambda t, ppm: f'{t.timestamp():.0f};"{t:%Y/%m/%d %H:%M:%S}";21.5;40;{ppm};38;1013.2',
    ),
    "Home Assistant": "\n".join(
        (
            rows(
                "entity_id,state,last_changed",
                lambda t, _: f"sensor.hall_pressure,1013,{t:%FT%T}.000Z",
            ),
            "sensor.hall_co2,unavailable,2026-02-03T08:00:00.000Z",
            rows("", lambda t, ppm: f"sensor.hall_co2,{ppm},{t:%FT%T}.123Z").lstrip(),
        )
    ),
    "HOBO": rows(
        '"Plot Title: 20113"\n"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 20113)",'
        '"CO2, ppm (LGR S/N: 20113)","Host Connected","End Of File"',
        lambda t, ppm: (
            f"{(t - START).total_seconds() / 600 + 1:.0f},{t:%m/%d/%y %I:%M:%S %p},70.1,{ppm},,"
        ),
    ),
    "date and time apart": rows(
        "Datum;Uhrzeit;CO₂ [ppm]", lambda t, ppm: f"{t:%d.%m.%Y};{t:%H:%M:%S};{ppm},0"
    ),
    "units in the cells, newest first": rows(
        "When\tCO2", lambda t, ppm: f"{t:%Y-%m-%d %H:%M}\t{ppm} ppm", READINGS[::-1]
    ),
    "the clock alone": rows("Time,CO2", lambda t, ppm: f"{t:%H:%M},{ppm}"),
    "minutes": rows("minutes,ppm", lambda t, ppm: f"{(t - START).total_seconds() / 60},{ppm}"),
    "Unix times": rows("ts,co2", lambda t, ppm: f"{t.timestamp():.0f},{ppm}"),
    "a rare alarm": rows(
        "Time,CO2,Alarm", lambda t, ppm: f"{t},{ppm},{'CO2 high' if ppm > 1400 else ''}"
    ),
    "a column for each part": rows(
        "Year,Month,Day,Hour,Minute,CO2", lambda t, ppm: f"{t:%Y,%m,%d,%H,%M},{ppm}"
    ),
    "a clock with a point": rows("Datum;Zeit;CO2", lambda t, ppm: f"{t:%d.%m.%Y;%H.%M};{ppm}"),
    "Finnish": rows("Aika;CO2", lambda t, ppm: f"{t:%d.%m.%Y %H.%M.%S};{ppm}"),
    "no year": rows("Time,CO2", lambda t, ppm: f"{t:%d %b %H:%M},{ppm}"),
    "a label that changes": rows(
        "time,window,co2", lambda t, ppm: f"{t},{'open' if t.hour % 2 else 'shut'},{ppm}"
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_log(layout):
    table = open_table(LAYOUTS[layout])
    log = co2_log_in(table, Choices())
    assert is_co2_log(table)
    assert log.ppm.tolist() == [ppm for _, ppm in READINGS]
    assert log.hours - log.hours[0] == pytest.approx(np.arange(300) / 6, abs=1e-3)
    if log.dated and layout != "Unix times":
        assert log.hours[0] == pytest.approx(24 * START.toordinal() + 9, abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        rows("time,Hall CO2,Attic CO2", lambda t, ppm: f"{t},{ppm},500"),
        rows("time,room,co2", lambda t, ppm: f"{t},Hall,{ppm}\n{t},Attic,500"),
        rows("time,Sensor ID,co2", lambda t, ppm: f"{t},1,{ppm}\n{t + timedelta(0, 7)},2,500"),
        rows("entity_id,state,last_changed", lambda t, n: f"hall_co2,{n},{t}\nattic_co2,500,{t}"),
    ],
)
def test_several_meters_are_asked_about_and_each_answer_works(text):
    with pytest.raises(Question) as asked:
        co2_log_in(table := open_table(text), Choices())
    logs = [co2_log_in(table, Choices(value=each)) for each in asked.value.doubt.answers]
    assert [each.ppm.max() for each in logs] == [max(ppm for _, ppm in READINGS), 500]


def test_a_clock_that_starts_again_each_morning_goes_on_to_the_next_day():
    by_day = [(time, ppm) for time, ppm in READINGS if 9 <= time.hour < 17]
    log = co2_log_in(open_table(rows("Time,CO2", lambda t, n: f"{t:%H:%M},{n}", by_day)), Choices())
    assert log.hours - 9 == pytest.approx([(t - START).total_seconds() / 3600 for t, _ in by_day])


def test_readings_that_cannot_be_are_left_out_and_named():
    readings = [(time, 0 if n == 4 else ppm) for n, (time, ppm) in enumerate(READINGS)]
    log = co2_log_in(open_table(rows("time,co2", "{},{}".format, readings)), Choices())
    assert log.ppm.size == 299 and "row 6" in log.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (rows("time,temperature", lambda t, _: f"{t},21"), "No column is named as CO₂"),
        (rows("time,light", "{},{}".format), "No column is named as CO₂"),
        (rows("n,co2", lambda t, ppm: f"{t.minute},{ppm}"), "No column holds the time"),
        (rows("day,co2", lambda t, ppm: f"{t:%F},{ppm}"), "several readings that differ"),
        (rows("time,co2", "{},{}".format, READINGS[:4]), "fewer than 6"),
    ],
)
def test_what_is_no_log_gets_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        co2_log_in(open_table(text), Choices())
