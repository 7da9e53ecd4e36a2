"""The Earth by country, travel, and policies by place."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from sim import InputError, Rewindable, Simulation, State, load_scenario, run, save_scenario
from sim.scenario.settings import parameter_in
from sim.scenario.typed import shown, shown_unit, typed_for
from sim.worlds.agents import earth
from sim.worlds.agents.engine.gravity import NEAR_KM

pytestmark = pytest.mark.slow
EARTH = load_scenario("earth-countries").with_values(
    {"population.size": 20_000, "run.replicates": 2}
)
NUMBER = earth.country_numbers()
SEEDED_ALL_OVER = {"outbreaks": [], "population.infected": 400}


def finished(scenario, replicate=0):
    simulation = Simulation(scenario, replicate)
    simulation.advance()
    return simulation.curves()


def degrees(positions):
    x, y, z = positions.T.astype(float)
    return np.degrees(np.arcsin(z.clip(-1, 1))), np.degrees(np.arctan2(y, x))


def countries_at(positions):
    return earth.country_map()[earth.pixel_of(*degrees(positions), earth.land().shape)]


def final_size(r):
    return brentq(lambda share: 1 - math.exp(-r * share) - share, 1e-6, 1)


def test_each_country_has_its_share_and_its_people_live_in_it():
    simulation = Simulation(EARTH)
    agents, people = (
        simulation.curves().by_country.living[0],
        np.array([each.population for each in earth.countries()]),
    )
    assert np.abs(agents - 20_000 * people / people.sum()).max() < 1.01
    on_the_map = np.bincount(countries_at(simulation.frame().positions), minlength=agents.size)
    assert np.abs(on_the_map - agents).sum() < 40
    # The view draws the first few, so those have to be a fair sample.
    india = (countries_at(simulation.frame(2000).positions) == NUMBER["IN"]).mean()
    assert india == pytest.approx(people[NUMBER["IN"]] / people.sum(), abs=0.03)


@pytest.mark.parametrize("size", [20_000, 80_000])
def test_the_attack_rate_is_the_classical_one_however_many_and_crowded_the_agents_are(size):
    tallies = finished(EARTH.with_values({**SEEDED_ALL_OVER, "population.size": size})).by_country
    for code in ("IN", "US", "CN"):
        share = tallies.ever_infected[-1, NUMBER[code]] / tallies.living[0, NUMBER[code]]
        assert share == pytest.approx(final_size(0.42 * 6), abs=0.05)


def test_the_countries_add_up_to_the_world_even_with_births_deaths_and_a_long_run():
    changes = {
        "disease.model": "SEIRD",
        "births.enabled": True,
        "births.cap": 6000,
        "births.maturity": 300,
    }
    curves = finished(
        EARTH.with_values(
            {**SEEDED_ALL_OVER, **changes, "population.size": 3000, "run.duration": 1200}
        )
    )
    tallies = curves.by_country
    assert tallies.steps.size <= 513 < tallies.steps[-1]
    assert (tallies.ever_infected.sum(axis=1) == curves.at("ever_infected", tallies.steps)).all()
    assert (tallies.ill.sum(axis=1) == curves.at("infectious", tallies.steps)).all()


def test_trips_follow_the_gravity_model_and_people_come_home():
    changes = {"population.countries": "IE, GB, JP", "outbreaks": [], "population.infected": 1}
    changes |= {
        "disease.model": "SI",
        "disease.probability": 1e-9,
        "travel.every": 1,
        "travel.distance_decay": 1,
    }
    simulation = Simulation(
        EARTH.with_values({**changes, "policies": [{"kind": "travel", "factor": 0, "start": 1}]})
    )
    homes = simulation.frame().positions
    simulation.advance(1)
    went_to = countries_at(simulation.frame().positions)[countries_at(homes) == NUMBER["IE"]]
    towns = earth.towns()
    north, east = np.radians(towns.places.T)
    dublin = np.radians([53.3, -7.3])
    km = 6371 * np.arccos(
        np.sin(north) * np.sin(dublin[0])
        + np.cos(north) * np.cos(dublin[0]) * np.cos(east - dublin[1])
    )
    pulls = {
        code: (towns.people / (NEAR_KM + km))[towns.countries == NUMBER[code]].sum()
        for code in ("GB", "JP")
    }
    seen = {code: (went_to == NUMBER[code]).sum() for code in pulls}
    assert seen["JP"] / sum(seen.values()) == pytest.approx(
        pulls["JP"] / sum(pulls.values()), abs=0.05
    )
    simulation.advance(7)
    assert (simulation.frame().positions == homes).all()


def test_cutting_travel_by_nine_tenths_delays_arrival_by_ln_10_over_the_growth_rate():
    cities = load_scenario("earth-countries").with_values(
        {
            "population.countries": ["HK", "SG"],
            "outbreaks": [{"latitude": 22.3, "longitude": 114.2, "radius": 1, "share": 0.0003}],
            "disease.model": "SIR",
            "disease.stage_lengths": "exponential",
            "disease.infectious_time": 5,
            "disease.probability": 0.5,
            "travel.every": 5000,
        }
    )
    cut = cities.with_values({"policies": [{"kind": "travel", "factor": 0.1}]})

    def arrival(scenario, replicate):
        simulation = Simulation(scenario, replicate)
        while (
            not simulation.ended and simulation.curves().by_country.arrival_steps[NUMBER["SG"]] < 0
        ):
            simulation.advance(5)
        return simulation.curves().by_country.arrival_steps[NUMBER["SG"]]

    delays = np.array([arrival(cut, each) - arrival(cities, each) for each in range(60)])
    error = delays.std() / math.sqrt(delays.size)
    assert error < 0.9
    assert delays.mean() == pytest.approx(math.log(10) / math.log(1 + 0.5 - 1 / 5), abs=3 * error)
    for scenario in (cities, cut):
        tallies = finished(scenario).by_country
        share = tallies.ever_infected[-1, NUMBER["SG"]] / tallies.living[0, NUMBER["SG"]]
        assert share == pytest.approx(final_size(2.5), abs=0.025)


@pytest.mark.parametrize(
    "kind", ["lockdown", "shelter", "mobility", "masks", "vaccination", "isolation"]
)
def test_a_policy_does_nothing_to_the_countries_that_it_does_not_cover(kind):
    apart = EARTH.with_values({**SEEDED_ALL_OVER, "travel.every": "never"})
    before = finished(apart).by_country.ever_infected[-1]
    after = finished(
        apart.with_values({"policies": [{"kind": kind, "countries": ["IN"]}]})
    ).by_country.ever_infected[-1]
    assert np.flatnonzero(before != after).tolist() == [NUMBER["IN"]]
    assert after[NUMBER["IN"]] < 0.7 * before[NUMBER["IN"]]


def test_a_closed_border_keeps_it_out_and_every_arrival_comes_from_an_earlier_one():
    closed = EARTH.with_values(
        {
            "outbreaks.1.share": 0.3,
            "policies": [{"kind": "travel", "factor": 0, "countries": "France, US"}],
        }
    )
    tallies = finished(closed).by_country
    assert [tallies.ever_infected[-1, NUMBER[code]] for code in ("FR", "US")] == [0, 0]
    carried = np.flatnonzero(tallies.origins >= 0)
    assert carried.size > 100
    assert (countries_at(tallies.trips[carried, 1]) == carried).mean() > 0.95
    assert (tallies.origins[carried] != carried).all()
    summary = run(closed).summary()["countries"]
    assert (summary["FR"]["arrival_time"], summary["DE"]["arrival_time"]) == (None, 0)
    assert summary["CN"]["ever_infected"] > 0.8 * summary["CN"]["agents"]
    assert summary["IS"]["too_few_agents"]


def test_a_threshold_follows_the_places_own_share_ill():
    policy = {"kind": "masks", "countries": ["DE"], "start_prevalence": 0.08}
    curves = finished(EARTH.with_values({"policies": [policy]}))
    tallies = curves.by_country
    reached = np.argmax(tallies.ill[:, NUMBER["DE"]] >= 0.08 * tallies.living[:, NUMBER["DE"]])
    assert curves.policy_periods(0)[0][0] == reached > 0
    assert curves.at("infectious", reached) < 0.02 * 20_000


def test_going_back_gives_the_same_run():
    simulation = Rewindable(
        EARTH.with_values({"policies": [{"countries": ["CN"], "start_prevalence": 0.01}]})
    )
    simulation.go_to(90)
    first, places = simulation.curves().by_country, simulation.frame().positions
    for step in (130, 20, 90):
        simulation.go_to(step)
    again = simulation.curves().by_country
    assert all((getattr(first, name) == value).all() for name, value in vars(again).items())
    assert (places == simulation.frame().positions).all()


NORTH = {
    "regions": [{"name": "North", "latitude": 90, "radius": 90}],
    "population.layout": "uniform",
    "population.size": 3000,
}


def test_a_region_covers_whoever_is_in_it_on_a_plain_planet():
    changes = {
        **NORTH,
        "movement.long_distance_probability": 0.3,
        "policies": [{"region": "North"}],
    }
    simulation = Simulation(load_scenario("planet").with_values(changes))
    for _ in range(4):  # those who arrive are caught by the lockdown too
        before = simulation.frame()
        simulation.advance(1)
        moved = (simulation.frame().positions != before.positions).any(axis=1)
        alive = before.states != State.DEAD
        assert (moved[alive] == (before.positions[alive, 2] < 0)).all()


def test_less_travel_cuts_only_the_long_moves_across_a_regions_rim():
    changes = {**NORTH, "movement.amplitude": 0, "movement.long_distance_probability": 1}
    changes["policies"] = [{"kind": "travel", "factor": 0.2, "region": "North"}]
    simulation = Simulation(load_scenario("planet").with_values(changes))
    before = simulation.frame().positions
    simulation.advance(1)
    after = simulation.frame().positions
    crossed = (before[:, 2] > 0) != (after[:, 2] > 0)
    assert crossed.mean() == pytest.approx(0.5 * 0.2, abs=0.02)
    assert ((before != after).any(axis=1) & ~crossed).mean() == pytest.approx(0.5, abs=0.03)


def test_lengths_on_the_earth_are_in_km():
    for key in ("disease.radius", "outbreaks.1.radius"):
        changed = EARTH.with_values({key: typed_for(EARTH, key, "250")})
        assert changed == EARTH.with_values({key: "250 km"})
        number = parameter_in(changed, key)
        assert shown(number, changed[key], shown_unit(changed, number, changed[key])) == (
            "250",
            "km",
        )
    assert changed.outbreaks[0].radius == pytest.approx(250 / 111.19, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"policies": [{"countries": ["Frnace"]}]}, "Did you mean France"),
        ({"policies": [{"countries": ["XX"]}]}, "is no country"),
        ({"policies": [{"region": "Nowhere"}]}, "no region"),
        ({"world.surface": "plain"}, "Only the Earth has countries"),
        ({"population.countries": ["AQ"]}, "Nobody lives there"),
    ],
)
def test_bad_places_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        EARTH.with_values(changes)


def test_only_a_planet_that_needs_it_is_saved_in_the_newer_format(tmp_path):
    for policy, number in (({}, 1), ({"kind": "travel"}, 2), ({"countries": ["NA", "IT"]}, 2)):
        scenario, file = (
            load_scenario("earth").with_values({"policies": [policy]}),
            tmp_path / "a.toml",
        )
        file.unlink(missing_ok=True)
        save_scenario(scenario, file)
        assert file.read_text().startswith(f"format = {number}")
        assert load_scenario(file) == scenario
