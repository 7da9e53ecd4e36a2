"""What people type, and how it is shown again."""

import pytest

from sim import InputError, air_changes_from_co2, new_building, run
from sim.engine.building.room_air import peak_co2
from sim.export.run_tables import readable_numbers
from sim.scenario.model import parse_assignment
from sim.scenario.settings import parameter_in
from sim.scenario.typed import shown, shown_unit, typed_for
from tests.helpers import scenario


@pytest.fixture(scope="module")
def building():
    return scenario("dental-practice", policies=[{"kind": "masks"}], measures=[{}])


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("disease.exposed_time", "36 hours", 1.5),
        ("disease.exposed_time", "1 d 12h", 1.5),
        ("run.duration", "3 Weeks", 21),
        ("groups.3.stay_minutes", "1h30", 90),
        ("groups.3.stay_minutes", "1:15", 75),
        ("groups.3.stay_minutes", "45m", 45),
        ("policies.1.compliance", "80 %", 0.8),
        ("population.community_prevalence", "0,5%", 0.005),
        ("population.community_prevalence", "1 in 200", 0.005),
        ("groups.1.schedule.1.hour", "8:15", 8.25),
        ("groups.1.schedule.4.hour", "5:30 pm", 17.5),
        ("groups.1.schedule.1.hour", "12am", 0),
        ("rooms.1.ceiling", "8'6\"", 2.5908),
        ("rooms.1.ceiling", "240 cm", 2.4),
        ("rooms.1.cleaner", "100 cfm", 169.901),
        ("rooms.1.air_changes", "6 ACH", 6),
        ("rooms.1.air_changes", "Windows open", 2),
        ("rooms.1.air_changes", "125 l/s", 125 * 3.6 / 125),
        ("measures.1.cost", "€3,000", 3000),
        ("groups.3.size", "1,200", 1200),
    ],
)
def test_text_with_a_unit(building, key, text, value):
    changes = dict([parse_assignment(f"{key}={text}")])
    assert building.with_values(changes)[key] == pytest.approx(value, rel=1e-5)


def test_the_papers_worlds_take_units_once_they_have_them():
    assert scenario("office", disease__infectious_time="2 days").disease.infectious_time == 48
    assert scenario(disease__probability="20 %").disease.probability == 0.2
    with pytest.raises(InputError, match="give the scenario a time unit"):
        scenario(run__duration="2 days")


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("disease.exposed_time", "-1", "Use a number above 0."),
        ("disease.exposed_time", "2 m³/h", "is a flow of air, but this is a time"),
        ("measures.1.cost", "lots", "Use a number from 0 up."),
        ("policies.1.compliance", "120", "120 is too large. Use a number from 0 to 100 %."),
        ("policies.1.compliance", "0.8", "Is that 0.8 % or 80 %?"),
        ("rooms.1.cleaner", "1,200", "reads two ways"),
        ("groups.1.schedule.1.hour", "25:00", "such as 8:30"),
    ],
)
def test_a_refusal_says_what_is_useful(building, key, text, words):
    with pytest.raises(InputError) as refusal:
        typed_for(building, key, text)
    assert words in refusal.value.brief and "e-06" not in refusal.value.brief


def test_a_bare_number_is_in_the_unit_that_is_shown(building):
    def in_the_field(played, key):
        number = parameter_in(played, key)
        return " ".join(shown(number, played[key], shown_unit(played, number, played[key])))

    in_feet = building.with_values({"world.shown_in": "feet"})
    assert in_the_field(in_feet, "rooms.1.width") == "32.81 ft"
    assert typed_for(in_feet, "rooms.1.width", "10") == 3.048
    assert typed_for(in_feet, "rooms.1.width", "10 m") == 10
    assert typed_for(building, "policies.1.compliance", "70") == 0.7
    assert typed_for(building, "groups.1.schedule.1.hour", "8.30") == 8.5
    long = scenario("office", run__duration=1231)
    assert in_the_field(long, "run.duration") == "51.29 days"
    assert typed_for(long, "run.duration", "10") == 240


@pytest.mark.slow
def test_long_results_are_read_in_days_and_stored_in_hours():
    result = run(scenario("office", run__replicates=2))
    _, value, unit, *_ = next(
        row for row in readable_numbers(result).rows if "Saturation" in row[0]
    )
    hours = result.numbers["saturation_step"] * result.summary()["time_per_step"]
    assert result.time_unit == "hours" and hours > 100
    assert (float(value), unit) == (pytest.approx(hours / 24, rel=0.01), "days")


def test_a_steady_reading_is_the_sum_on_paper():
    # 10 adults at desks give 54 mL/s. At 600 ppm above outdoors, 90 L/s carry that off.
    assert air_changes_from_co2(1020, 100, adults=10) == pytest.approx(90 * 3.6 / 100)


@pytest.mark.slow
@pytest.mark.parametrize("air_changes", [0.3, 2, 6])
def test_a_reading_gives_back_the_air_changes_that_made_it(air_changes):
    room = new_building("room", people=25, age="child", activity="desk", width=8, depth=7)
    reading = peak_co2(room.with_values({"rooms.1.air_changes": air_changes}))[0]
    found = room.with_values({"rooms.1.air_changes": f"{reading:.0f} ppm, 25 children, after 3 h"})
    assert found.rooms[0].air_changes == pytest.approx(air_changes, rel=0.005)


@pytest.mark.parametrize(("reading", "words"), [(400, "Outdoor air"), (9000, "sealed room")])
def test_an_impossible_reading_is_refused(reading, words):
    with pytest.raises(InputError, match=words):
        air_changes_from_co2(reading, 200, adults=3, hours=1)
