"""Ventilation from made-up logs whose air changes are known."""

import json

import numpy as np
import pytest

from sim import InputError, fit_co2_log, read_series, save_scenario
from sim.importers.co2_log import Co2Log
from sim.worlds.building.co2_logs.fit import cut_log, fit_of
from sim.worlds.building.co2_logs.room_use import disagreement, own_air_changes
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.watching.room_air import RoomAir
from tests.helpers import command
from tests.sim.building.air.made_up_logs import MadeUp, made_up_log
from tests.sim.building.buildings import one_room


def fitted(hours, ppm, volume=None, people=None):
    return fit_of(cut_log(Co2Log("", "", hours, ppm, False)), volume, people, None)


def test_the_air_changes_come_within_a_fifth_and_the_interval_holds():
    logs = [made_up_log(seed) for seed in range(40)]
    truth = np.array([each.air_changes for each in logs])
    cuts = [cut_log(Co2Log("", "", each.hours, each.ppm, False)) for each in logs]
    for known in (False, True):
        fits = [
            fit_of(cut, *((log.volume, log.people) if known else (None, None)), None)
            for cut, log in zip(cuts, logs, strict=True)
        ]
        found = np.array([(each.air_changes, *each.air_changes_interval) for each in fits])
        assert np.mean(np.abs(found[:, 0] / truth - 1) < 0.2) >= 0.9
        assert np.mean((found[:, 1] < truth) & (truth < found[:, 2])) >= 0.8
        assert np.median(found[:, 2] / found[:, 1]) < 1.3
    assert [each.outdoor for each in cuts] == pytest.approx([n.outdoor for n in logs], abs=25)
    nights = [fit.air_changes_empty / log.at_night for fit, log in zip(fits, logs, strict=True)]
    assert np.mean(np.abs(np.array(nights) - 1) < 0.2) >= 0.8


def test_neither_the_meters_offset_nor_how_often_it_reads_matters():
    log = made_up_log(2, "school", 1.5, 5, noise=10)
    plain = fitted(log.hours, log.ppm)
    shifted, thinned = fitted(log.hours, log.ppm + 150), fitted(log.hours[::2], log.ppm[::2])
    assert shifted.outdoor - plain.outdoor == pytest.approx(150, abs=6)
    assert shifted.air_changes == pytest.approx(plain.air_changes, rel=0.02)
    assert thinned.air_changes == pytest.approx(plain.air_changes, rel=0.1)
    assert "meter is off" in " ".join(shifted.notes)


def test_a_rough_log_gets_a_wider_interval():
    clean, rough = (made_up_log(4, "school", 1.5, 5, 10, rough=each) for each in (False, True))
    narrow, wide = (fitted(*each[:2]).air_changes_interval for each in (clean, rough))
    assert wide[1] / wide[0] > 1.2 * narrow[1] / narrow[0]


HOURS = np.arange(0, 24, 1 / 12)


@pytest.mark.parametrize(
    ("hours", "ppm", "why"),
    [
        (HOURS, 430 + 0 * HOURS, "never rises"),
        (HOURS, 430 + 1500 * np.exp(-0.4 * HOURS), "never rises"),
        (HOURS[:8], 430 + 600 * HOURS[:8], "they could be"),
        (12 * HOURS, 900 + 400 * np.sin(12 * HOURS / 3.8), "too far apart"),
    ],
)
def test_a_log_that_cannot_tell_says_so(hours, ppm, why):
    fit = fitted(hours, ppm + np.random.default_rng(0).normal(0, 10, hours.size))
    assert fit.air_changes is fit.air_changes_interval is None
    assert fit.answer.startswith("This log cannot tell") and why in fit.answer


def test_a_steady_level_tells_once_the_people_are_known():
    hours = np.add.outer(
        24 * np.arange(4), HOURS[(HOURS < 3) | ((HOURS > 10) & (HOURS < 16))]
    ).ravel()
    level = 420 + 10 * 1.3 * 12_960 / (2 * 100)
    ppm = np.where(hours % 24 < 4, 420, level) + np.random.default_rng(0).normal(0, 10, hours.size)
    assert fitted(hours, ppm).air_changes is None
    assert fitted(hours, ppm, 100, 10).air_changes == pytest.approx(2, rel=0.15)


def test_the_shares_are_of_the_time_and_leave_gaps_out():
    hours = np.concatenate((np.arange(0, 1, 1 / 60), np.arange(1, 4, 1 / 6), 50 + np.arange(6) / 6))
    fit = fitted(hours, np.select([hours < 1, hours < 4], [1600, 900], 500))
    assert fit.share_above == pytest.approx({800: 0.8, 1000: 0.2, 1500: 0.2, 2000: 0}, abs=0.03)


def classroom(**values):
    week = [(8.5, "Room"), (12, "away"), (13, "Room"), (15, "away")]
    schedule = [{"hour": hour, "days": "mon-fri", "place": place} for hour, place in week]
    return one_room(schedule, population__infected=0, **values)


def log_of(scenario, path, hours_later=0):
    air = RoomAir(model_of(scenario), 0)
    hours, ppm = (
        np.concatenate([values(air.day(day))[:-1] for day in range(4)])
        for values in (lambda day: day.times, lambda day: day.co2[:, 0])
    )
    noisy = ppm + np.random.default_rng(1).normal(0, 15, ppm.size)
    return MadeUp(hours + hours_later, noisy, 0, 0, 0, 0, 0).write(path)


def test_a_rooms_own_log_gives_its_air_changes_back_without_its_handlers(tmp_path):
    handler = {"air_handlers": [{"outdoor_share": 0.5}], "rooms__1__air_handler": "Air handler"}
    true = classroom(rooms__1__air_changes=0.7, rooms__1__supply=500, **handler)
    guessed = true.with_values({"rooms.1.air_changes": 4})
    fit = fit_co2_log(log_of(true, tmp_path / "log.csv"), scenario=guessed)
    assert fit.air_changes == pytest.approx(1.7, rel=0.05) and not fit.notes
    assert own_air_changes(guessed, 0, fit.air_changes) == pytest.approx(0.7, abs=0.1)
    with_a_unit = guessed.with_values(
        {"policies": [{"kind": "ventilation_unit", "outdoor_air": 50}]}
    )
    assert own_air_changes(with_a_unit, 0, 1.7) == 0.5
    assert not disagreement(guessed, 0, 0.7, fit.highest_in_use)
    emptier = guessed.with_values({"groups.2.size": 8})
    assert "Perhaps it is fuller" in disagreement(emptier, 0, 0.7, fit.highest_in_use)


def test_the_log_is_held_against_the_right_day_of_the_week(tmp_path):
    days = {f"groups__{g}__schedule__{n}__days": "tue" for g in (1, 2) for n in range(1, 5)}
    fit = fit_co2_log(
        log_of(tuesdays := classroom(**days), tmp_path / "log.csv"), scenario=tuesdays
    )
    assert len(fit.in_use) >= 2 and not fit.notes


def test_the_rooms_week_leaves_out_an_evening_with_other_air(tmp_path):
    by_day, club = classroom(rooms__1__air_changes=3), classroom(rooms__1__air_changes=0.5)
    day = np.loadtxt(log_of(by_day, tmp_path / "a.csv"), str, delimiter=",", skiprows=1)
    evening = np.loadtxt(log_of(club, tmp_path / "b.csv", 9), str, delimiter=",", skiprows=1)
    rows = [each for each in day if "06" < each[0][11:13] < "17"]
    rows += [each for each in evening if "17" <= each[0][11:13] < "21"]
    (both := tmp_path / "both.csv").write_text("\n".join(["Time,CO2", *map(",".join, rows)]))
    with_week, without = fit_co2_log(both, scenario=by_day), fit_co2_log(both)
    assert with_week.air_changes == pytest.approx(3, rel=0.05)
    assert len(with_week.in_use) < len(without.in_use)


def test_a_week_or_people_that_do_not_suit_the_log_are_pointed_out(tmp_path):
    path = log_of(scenario := classroom(), tmp_path / "log.csv", hours_later=10)
    fit = fit_co2_log(path, scenario=scenario, room="room")
    assert fit.air_changes == pytest.approx(1, rel=0.1) and "at other times" in fit.notes[0]
    fit = fit_co2_log(path, volume=250, people=5)
    assert fit.air_changes == pytest.approx(1, rel=0.1) and "faster than so many" in fit.notes[0]
    with pytest.raises(InputError, match='no room "Hall"'):
        fit_co2_log(path, scenario=scenario, room="Hall")
    with pytest.raises(InputError, match="above 0"):
        fit_co2_log(path, volume=-1, people=3)


def test_the_command_gives_the_figures_and_a_setting_that_works(tmp_path):
    path = log_of(classroom(rooms__1__air_changes=2), tmp_path / "log.csv")
    found = json.loads(command("co2", path, "--json", "--volume", 250, "--people", 21).stdout)
    assert found["readings"] == 4 * 288 and found["outdoor"] == pytest.approx(420, abs=6)
    low, high = found["air_changes_interval"]
    assert low < 2 < high and found["air_changes_empty"] == pytest.approx(2, rel=0.1)
    assert found["peak"] > 1100 and list(found["share_above"]) == ["800", "1000", "1500", "2000"]
    save_scenario(classroom(), tmp_path / "room.toml")
    said = command("co2", path, "--scenario", tmp_path / "room.toml", "--out", tmp_path).stdout
    assert "--set rooms.1.air_changes=2" in said and (tmp_path / "co2.png").exists()


def test_a_log_is_not_taken_for_case_counts(tmp_path):
    path = made_up_log(0).write(tmp_path / "log.csv")
    with pytest.raises(InputError, match=r"log of a CO₂ meter.*outbreaklab co2"):
        read_series(path)
    rows = [f"2021-03-{day:02},{300 + 20 * day}" for day in range(1, 29)]
    (path := tmp_path / "cases.csv").write_text("\n".join(["date,cases ppm", *rows]))
    assert read_series(path, counts="new").values.size == 28
    rows = [f"{hour},{hour // 3},{600 + hour}" for hour in range(48)]
    path.write_text("\n".join(["hour,cases,co2", *rows]))
    assert read_series(path, counts="cumulative").values[-1] == 15
