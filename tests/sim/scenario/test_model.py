import numpy as np
import pytest
from pydantic import ValidationError

from sim import InputError, Scenario
from sim.scenario.model import PARAMETERS, parse_assignment, same_runs
from sim.scenario.parameter import Number
from tests.helpers import scenario


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("disease.raduis", 4, 'Unknown key "disease.raduis". Did you mean disease.radius?'),
        ("radius", 4, "Did you mean disease.radius?"),
        ("disease.colour", 4, "Use one of disease.model, disease.radius"),
        ("disease.probability", 1.5, "1.5 is too large. Use a number from 0 to 1."),
        ("disease.radius", -1, "-1 is too small"),
        ("disease.radius", float("nan"), "NaN is not a number"),
        ("disease.radius", float("inf"), "inf is too large"),
        ("disease.radius", "4", "is text in quotes"),
        ("disease.radius", True, "true is not a number"),
        ("population.size", 10.5, "is not a whole number"),
        ("population.size", 10**12, "does not fit in memory"),
        ("population.infected", 2000, "more than the population of 1001"),
        ("population.seed_position", [301, 0], "outside the 300 × 300 facility"),
        ("world.boundary", "torus", 'Use "periodic" or "walls"'),
        ("run.duration", 1e12, "Change either"),
    ],
)
def test_mistakes_name_the_key_the_cause_and_the_remedy(key, value, message):
    with pytest.raises(InputError) as caught:
        Scenario().with_values({key: value})
    assert message in str(caught.value) and key in str(caught.value)
    assert caught.value.key == key


def test_a_scenario_cannot_be_changed_in_place():
    with pytest.raises(ValidationError):
        Scenario().disease.radius = 9


def test_numpy_values_are_accepted():
    assert Scenario().with_values({"population.size": np.int64(7)})["population.size"] == 7


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" disease.radius = 0,25", 0.25),
        ("population.size=1e3", 1000),
        ("world.boundary=Walls", "walls"),
        ("population.seed_position=[1, 2.5]", (1, 2.5)),
        ("movement.freeze_in_contact=TRUE", True),
        ("name=a=b", "a=b"),
    ],
)
def test_typed_values(text, value):
    key, parsed = parse_assignment(text)
    assert Scenario().with_values({key: parsed})[key] == value


@pytest.mark.parametrize("text", ["1,001", "10.000"])
def test_a_number_that_reads_two_ways_is_refused(text):
    with pytest.raises(InputError, match="no thousands marks"):
        Scenario().with_values(dict([parse_assignment(f"population.size={text}")]))


def test_a_new_name_changes_no_run():
    assert same_runs(scenario(), scenario(name="Other", run__replicates=2))
    assert not same_runs(scenario(), scenario(run__seed=2))


@pytest.mark.parametrize("key", PARAMETERS)
def test_every_parameter_is_explained(key):
    parameter = PARAMETERS[key]
    assert parameter.label and parameter.help.endswith(".")
    if isinstance(parameter, Number) and parameter.slider:
        assert parameter.low <= parameter.slider[0] < parameter.slider[1] <= parameter.high
