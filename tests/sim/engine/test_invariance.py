"""What must not matter, and what must move one way, for every parameter and policy."""

import numpy as np
import pytest
from scipy import stats

from sim import Simulation, State, load_scenario, run
from sim.scenario.edits.editing import in_time_unit
from sim.scenario.geometry import places_in
from sim.scenario.parameters.parameter import LENGTH, Number
from sim.scenario.settings import PARAMETERS, keys_of
from tests.helpers import FACILITY_POLICIES, finished, frames, scenario

pytestmark = pytest.mark.slow

SIR = {"disease__model": "SIR", "population__infected": 8, "run__replicates": 40}
WORLDS = {
    "facility": scenario(
        **SIR,
        population__size=300,
        world__width=150,
        world__height=150,
        disease__infectious_time=100,
    ),
    "planet": scenario(
        "planet",
        **SIR,
        population__size=600,
        population__layout="uniform",
        population__susceptible_share=0.9,
        movement__amplitude=0.08,
        movement__probability=0.5,
        disease__radius=0.06,
        disease__probability=0.3,
        run__duration=300,
    ),
    "swarm": scenario(
        "swarm-hospitals",
        **SIR,
        population__size=40,
        swarm__start_side=60,
        swarm__top_speed=0.2,
        disease__probability=0.004,
        run__time_step=2,
        run__duration=1000,
        disease__infectious_time=120,
    ),
    "office": scenario("office", population__infected=6, run__replicates=16, run__duration=400),
}


def cases(played):
    return np.array([each.values["ever_infected"][-1] for each in run(played).runs])


def rise(before, after):
    """The mean rise in cases, in standard errors of the paired runs."""
    gaps = cases(after) - cases(before)
    return gaps.mean() / max(stats.sem(gaps), 1e-9)


def same_curves(one, other, columns=("susceptible", "infectious", "ever_infected")):
    a, b = finished(one).curves(), finished(other).curves()
    return all(np.array_equal(a[each], b[each]) for each in columns)


@pytest.mark.parametrize("value", [0, 1e-6, 0.03, 0.5, 0.98, 1])
@pytest.mark.parametrize("factor", [1, 1.9])
def test_a_spread_never_moves_the_mean(value, factor):
    played = scenario(
        groups=[{"size": 600, "susceptibility": factor, "mobility": factor}],
        disease__probability=value,
        disease__probability_spread=0.5,
        movement__probability=value,
        movement__probability_spread=0.5,
    )
    simulation = Simulation(played)
    agents = [simulation.agent(each) for each in range(600)]
    for chances in zip(*((a.infection_chance, a.move_chance) for a in agents), strict=True):
        error = 4 * stats.sem(chances) + 1e-6 * value
        assert np.mean(chances) == pytest.approx(min(value * factor, 1), abs=error)


def test_a_chance_of_one_in_a_million_infects_next_to_nobody():
    played = scenario(disease__model="SIR", disease__radius=6, population__infected=5)
    assert cases(played.with_values({"disease.probability": 1e-6})).mean() < 5.2


@pytest.mark.parametrize("lengths", ["exponential", "gamma"])
@pytest.mark.parametrize("steps", [1, 1.3, 2, 3.5, 20])
def test_drawn_stages_have_their_mean_however_short(lengths, steps):
    size = 40_000
    played = scenario(
        population__size=size,
        population__infected=size,
        disease__model="SIR",
        disease__infectious_time=steps,
        disease__stage_lengths=lengths,
        disease__stage_shape=2,
    )
    assert finished(played).curves()["infectious"].sum() / size == pytest.approx(steps, rel=0.015)


@pytest.mark.parametrize("kind", ["lockdown", "shelter"])
@pytest.mark.parametrize("hours", [0, 2.25, 4.5, 7, 12])
def test_a_closure_sends_people_home_at_any_hour(kind, hours):
    policy = {"kind": kind, "start": 96 + hours, "end": 130}
    played = scenario("office", policies=[policy], disease__infectious_time=500)
    simulation, home = Simulation(played), places_in(played)["Home"]
    simulation.advance(round(10 * (96 + hours)) + 10)
    caught = simulation.curves()["ever_infected"][-1]
    for _, after in frames(simulation, 1290 - simulation.step):
        assert (after.positions[:, 1] <= home.height).all()
    assert simulation.curves()["ever_infected"][-1] == caught
    simulation.advance(1470 - simulation.step)  # 11:00 on the day after it has ended
    assert (simulation.frame().positions[:, 1] > home.height).all()


def test_only_those_who_comply_go_home_and_a_group_without_a_start_goes_back_to_its_own_places():
    played = scenario("office", policies=[{"start": 4.5, "compliance": 0.5}])
    simulation = Simulation(played.with_values({"groups.2.start": "anywhere"}))
    start = simulation.frame()
    simulation.advance(65)
    back = (simulation.frame().positions == start.positions).all(axis=1)
    assert all(10 <= back[start.groups == group].sum() <= 30 for group in (0, 1))


@pytest.mark.parametrize(
    "changes",
    [
        {"movement.probability": 0.02},
        {"movement.probability": 0},
        {"movement.step": 0},
        {"groups.1.mobility": 0},
        {"zones.1.mobility": 0},
        {"policies": [{"kind": "mobility", "factor": 0}]},
    ],
)
def test_fidgeting_does_not_decide_who_follows_a_schedule(changes):
    played = load_scenario("office").with_values({**changes, "disease.model": "SI"})
    simulation = Simulation(played)
    simulation.advance(47)  # 12:42
    assert (simulation.frame().positions[:, 0] > 26).mean() > 0.95


@pytest.mark.parametrize("world", ["facility", "planet", "office"])
def test_an_empty_group_changes_nothing(world):
    played = WORLDS[world]
    groups = played.groups or [{"name": "All", "size": played.population.size}]
    empty = {"name": "Nobody", "size": 0, "infectiousness": 50, "susceptibility": 0}
    assert same_curves(played, played.with_values({"groups": [empty, *groups]}))


def test_the_order_of_groups_and_of_visits_changes_nothing_but_chance():
    played = scenario("care-home", run__replicates=24, run__duration=150)
    assert abs(rise(played, played.with_values({"groups": played.groups[::-1]}))) < 3
    visits = played.groups[0].schedule[::-1]
    assert same_curves(played, played.with_values({"groups.1.schedule": visits}))


@pytest.mark.parametrize("world", WORLDS)
def test_the_order_of_policies_and_policies_that_do_nothing_change_nothing(world):
    played, policies = (
        WORLDS[world],
        [{"kind": kind, "compliance": 0.3} for kind in FACILITY_POLICIES],
    )
    assert same_curves(*(played.with_values({"policies": policies[::way]}) for way in (1, -1)))
    idle = [{"kind": kind, "compliance": 0} for kind in FACILITY_POLICIES]
    idle += [{"kind": "masks", "factor": 1}, {"kind": "mobility", "factor": 1}]
    idle += [{"kind": "vaccination", "efficacy": 0}, {"kind": "isolation", "delay": 1e6}]
    assert same_curves(played, played.with_values({"policies": idle}))


@pytest.mark.parametrize("unit", ["seconds", "minutes", "days", "weeks"])
def test_the_unit_of_time_changes_no_run(unit):
    policies = [{"kind": "isolation", "start": 50}, {"kind": "masks", "start": 20.5, "end": 99}]
    played = WORLDS["office"].with_values({"policies": policies})
    assert same_curves(played, played.with_values(in_time_unit(played, unit)))


def test_the_unit_of_length_changes_no_run():
    def doubled(section, prefix):
        for name, value in section.items():
            if isinstance(value, dict):
                doubled(value, f"{prefix}{name}.")
            elif isinstance(value, tuple):
                for item in value:
                    doubled(item, f"{prefix}{name}.1.")
            elif PARAMETERS[prefix + name].unit == LENGTH and isinstance(value, float):
                section[name] = 2 * value
        return section

    played = WORLDS["office"].with_values({"policies": [{"kind": "shelter", "compliance": 0.3}]})
    assert same_curves(played, type(played).model_validate(doubled(played.model_dump(), "")))


@pytest.mark.parametrize("world", WORLDS)
def test_a_number_that_is_said_to_have_no_effect_has_none(world):
    played = WORLDS[world].with_values({"policies": [{"kind": "masks", "compliance": 0.5}]})
    changes = {
        key: played[key] // 2 + 1 if PARAMETERS[key].whole else 0.9 * played[key] + 0.01
        for key in keys_of(played)
        if isinstance(PARAMETERS[key], Number)
        and not isinstance(played[key], str)
        and not (played.uses(key) and PARAMETERS[key].shapes_run)
        and not key.startswith("genes")
    }
    assert len(changes) > 20 and same_curves(played, played.with_values(changes))


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize(
    ("key", "factor"),
    [
        ("disease.probability", 0.4),
        ("disease.radius", 0.6),
        ("disease.infectious_time", 0.3),
        ("population.susceptible_share", 0.5),
        ("population.infected", 0.5),
    ],
)
def test_a_weaker_disease_means_fewer_cases(world, key, factor):
    played = WORLDS[world]
    assert rise(played, played.with_values({key: factor * played[key]})) < -2


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("kind", FACILITY_POLICIES)
def test_more_compliance_never_means_more_cases(world, kind):
    if world == "swarm" and kind in ("lockdown", "shelter", "mobility"):
        pytest.skip("In a swarm, moving is how the ill get away from the others")
    played = [
        WORLDS[world].with_values({"policies": [{"kind": kind, "compliance": share}]})
        for share in (0, 0.5, 1)
    ]
    assert rise(*played[:2]) < 2.5 and rise(*played[1:]) < 2.5
    if (world, kind) != ("office", "mobility"):
        assert rise(played[0], played[2]) < -2


@pytest.mark.parametrize(
    ("policy", "stronger"),
    [
        ({"kind": "masks", "factor": 0.6}, {"factor": 0.1}),
        ({"kind": "mobility", "factor": 0.8}, {"factor": 0.2}),
        ({"kind": "shelter", "radius": 30}, {"radius": 3}),
        ({"kind": "vaccination", "efficacy": 0.2}, {"efficacy": 0.8}),
        ({"kind": "vaccination", "rollout": 900}, {"rollout": 100}),
        ({"kind": "isolation", "delay": 80}, {"delay": 20}),
        ({"start": 200}, {"start": 20}),
        ({"end": 10}, {"end": 300}),
        ({"start_prevalence": 0.3}, {"start_prevalence": 0.04}),
    ],
)
def test_a_stronger_sooner_or_longer_policy_means_fewer_cases(policy, stronger):
    pair = (
        WORLDS["facility"].with_values({"policies": [each]}) for each in (policy, policy | stronger)
    )
    assert rise(*pair) < -2


@pytest.mark.parametrize(
    "key", ["groups.1.susceptibility", "groups.1.infectiousness", "zones.2.transmission"]
)
def test_a_lower_factor_means_fewer_cases(key):
    assert rise(WORLDS["office"], WORLDS["office"].with_values({key: 0.2})) < -2


def test_a_latent_period_keeps_the_deaths():
    for model in ("SIRD", "SEIRD"):
        result = run(scenario(disease__model=model, disease__radius=30, disease__fatality=0.2))
        assert result.numbers["deaths"] == pytest.approx(0.2 * 1001, rel=0.05)
        assert (State.EXPOSED.column in result.runs[0].values) == (model == "SEIRD")


def test_the_attack_rate_is_of_all_who_ever_lived():
    result = run(scenario("facility-generations", run__replicates=1, run__duration=3000))
    curves = result.runs[0]
    ever_lived = sum(curves[each.column][-1] for each in State if each.column in curves.values)
    assert ever_lived > 2000
    assert result.numbers["attack_rate"] == curves["ever_infected"][-1] / ever_lived
