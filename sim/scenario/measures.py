"""Taking measures, and making one out of a change to a scenario."""

from collections.abc import Sequence

from sim.errors import InputError
from sim.scenario.model import Scenario, with_plain_values
from sim.scenario.parameter import Items
from sim.scenario.references.changes import (
    FIXED,
    Change,
    change_text,
    differences,
    parse_change,
    values_of,
)
from sim.scenario.references.following import followed_measure, with_policies_followed
from sim.scenario.references.matching import Matches
from sim.scenario.references.names import NAMED_LISTS
from sim.scenario.references.pairing import MeaningLost
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE
from sim.scenario.sections.measures import Measure
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import PARAMETERS, changed_keys


def with_measures(scenario: Scenario, measures: Sequence[Measure]) -> Scenario:
    """The scenario once the measures are taken. It has no candidates left."""
    taken = scenario.model_copy(update={"measures": ()})
    try:
        # Each was written for the scenario without the others, so it follows those that change
        # the lists. Plain values come last and together, as one can depend on another.
        waiting = sorted(measures, key=lambda each: not _changes_lists(scenario, each))
        done: list[Measure] = []
        while waiting and _changes_lists(taken, waiting[0]):
            done.append(waiting.pop(0))
            values = values_of(taken, _changes_of(taken, done[-1:]))
            matches = Matches(taken, taken := with_plain_values(taken, values), values)
            waiting = [followed_measure(matches, each) for each in waiting]
            done, waiting = (
                [with_policies_followed(matches, each) for each in part] for part in (done, waiting)
            )
        if values := values_of(taken, _changes_of(taken, waiting)):
            taken = with_plain_values(taken, values)
        if policies := [policy for each in (*done, *waiting) for policy in each.policies]:
            taken = with_plain_values(taken, {"policies": [*taken.policies, *policies]})
    except (InputError, MeaningLost) as error:
        names = " with ".join(f"“{each.name}”" for each in measures)
        why = str(error) or "One changes what another needs."
        raise InputError(f"The measure {names} cannot be taken. {why}", key="measures") from None
    return taken


def _changes_of(scenario: Scenario, measures: Sequence[Measure]) -> list[Change]:
    return [parse_change(scenario, text) for each in measures for text in each.changes]


def _changes_lists(scenario: Scenario, measure: Measure) -> bool:
    """Whether it can give items other numbers or names, or changes a week."""
    return any(
        isinstance(PARAMETERS[key], Items) or ".schedule" in key or key.endswith(".name")
        for key, _, _ in _changes_of(scenario, [measure])
    )


def can_be_taken(scenario: Scenario, measure: Measure) -> bool:
    try:
        with_measures(scenario, [measure])
    except InputError:
        return False
    return True


def measure_between(before: Scenario, after: Scenario, name: str) -> Measure:
    """The measure that turns one scenario into the other, apart from how they are run."""
    after = with_names_of(after, before)  # a name changes no result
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


def with_names_of(scenario: Scenario, other: Scenario) -> Scenario:
    """The same scenario, with its rooms, zones and groups called as they are in an edited copy."""
    matches, names = Matches(scenario, other), {}
    for list_key in NAMED_LISTS:
        for place, heir in enumerate(matches.heirs(list_key)):
            name = "" if heir is None else other[list_key][heir].name
            if name not in ("", scenario[list_key][place].name):
                names[f"{list_key}.{place + 1}.name"] = name
    try:
        return scenario.with_values(names) if names else scenario
    except InputError:  # something that only one of them has has taken the name
        return scenario


def _only_name_what_is_in(scenario: Scenario, policies: Sequence[Policy]) -> bool:
    """A policy for a room that the measure itself adds has to be among its changes."""
    rooms = {ANYWHERE, *(each.name for each in scenario.rooms)}
    groups = {ANY_GROUP, *(each.name for each in scenario.groups)}
    return all(each.room in rooms and each.group in groups for each in policies)
