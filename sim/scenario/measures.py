"""Taking measures, and making one out of a change to a scenario."""

from collections.abc import Sequence

from sim.errors import InputError
from sim.scenario.model import Scenario, with_plain_values
from sim.scenario.references.changes import (
    FIXED,
    Change,
    change_text,
    differences,
    parse_change,
    values_of,
)
from sim.scenario.references.following import followed_measure
from sim.scenario.references.matching import Matches
from sim.scenario.references.pairing import MeaningLost
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE
from sim.scenario.sections.measures import Measure
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import changed_keys


def with_measures(scenario: Scenario, measures: Sequence[Measure]) -> Scenario:
    """The scenario once the measures are taken. It has no candidates left."""
    bare = scenario.model_copy(update={"measures": ()})
    policies = [each for measure in measures for each in measure.policies]
    try:
        taken, waiting = bare, [each for each in measures if each.changes]
        while waiting:
            changes = [parse_change(taken, text) for text in waiting.pop(0).changes]
            values = values_of(taken, changes)
            matches = Matches(taken, taken := with_plain_values(taken, values), values)
            # Each was written for the scenario without the others.
            waiting = [followed_measure(matches, each) for each in waiting]
        if policies:
            taken = with_plain_values(taken, {"policies": [*taken.policies, *policies]})
    except (InputError, MeaningLost) as error:
        names = " with ".join(f"“{each.name}”" for each in measures)
        why = str(error) or "One changes what another needs."
        raise InputError(f"The measure {names} cannot be taken. {why}", key="measures") from None
    return taken


def can_be_taken(scenario: Scenario, measure: Measure) -> bool:
    try:
        with_measures(scenario, [measure])
    except InputError:
        return False
    return True


def measure_between(before: Scenario, after: Scenario, name: str) -> Measure:
    """The measure that turns one scenario into the other, apart from how they are run."""
    keys = [key for key in changed_keys(before, after) if not key.startswith(FIXED)]
    keys = [key for key in keys if key != "population.size"]  # it follows from the groups
    policies: tuple[Policy, ...] = ()
    if after.policies[: len(before.policies)] == before.policies and _only_name_what_is_in(
        before, after.policies
    ):
        policies = after.policies[len(before.policies) :]
        keys = [key for key in keys if key != "policies"]
    changes: list[Change] = []
    for key in keys:
        changes += differences(key, before[key], after[key])
    if not (policies or changes):
        raise InputError("Nothing has changed that a measure could change.")
    texts = [change_text(before, each) for each in changes]
    entry = {"name": name, "policies": policies, "changes": texts}
    return with_plain_values(before, {"measures": [entry]}).measures[0]


def _only_name_what_is_in(scenario: Scenario, policies: Sequence[Policy]) -> bool:
    """A policy for a room that the measure itself adds has to be among its changes."""
    rooms = {ANYWHERE, *(each.name for each in scenario.rooms)}
    groups = {ANY_GROUP, *(each.name for each in scenario.groups)}
    return all(each.room in rooms and each.group in groups for each in policies)
