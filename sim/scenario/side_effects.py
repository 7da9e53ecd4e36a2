"""What an edit does besides what was asked for, in words. Nothing is to change silently."""

from collections.abc import Collection, Iterator

from sim.scenario.clock import duration_in_words
from sim.scenario.model import Scenario
from sim.scenario.parameter import Items, show_value
from sim.scenario.settings import PARAMETERS, changed_keys, overridden_keys, parameter_in
from sim.scenario.words import listed

_WITH_NAMES = ("groups", "mixing", "policies", "population.first_group")


def side_effects(before: Scenario, after: Scenario, asked: Collection[str]) -> str:
    """Sentences on the keys that changed without being `asked` for; empty if there are none."""
    named = {key.partition(".")[0] if key.count(".") > 1 else key for key in asked}
    unasked = [key for key in changed_keys(before, after) if key not in named]
    if before.world.kind != after.world.kind:
        gone = [key for key in unasked if isinstance(PARAMETERS[key], Items) and not after[key]]
        names = ", ".join(PARAMETERS[key].label.lower() for key in gone if before[key])
        return (
            f"Sizes, times and chances are now those usual for a {after.world.kind}."
            + f" Removed: {names}." * bool(names)
        )
    if before.run.time_unit != after.run.time_unit and "run.time_step" in unasked:
        old, new = (duration_in_words(each, each.run.time_step) for each in (before, after))
        return f"All lengths of time are converted: a step of {old} is {new}."
    if before.disease.name != after.disease.name:
        kept = [
            parameter_in(after, key).label for key in overridden_keys(after) if key not in named
        ]
        return f"Your own values are kept: {', '.join(kept).lower()}." * bool(kept)
    # These only follow what they point at. An edit tells by itself of any that it loses.
    unasked = [key for key in unasked if key not in ("measures", "genes")]
    if any(key.endswith(".name") for key in asked):
        unasked = [key for key in unasked if key not in _WITH_NAMES]
    if "population.size" in named and "groups" in unasked:
        return f"The groups are now {listed([each.title for each in after.groups])}."
    if "groups" in named:  # the population is their sum
        unasked = [key for key in unasked if key != "population.size"]
    return " ".join((*(_change(before, after, key) for key in unasked), *_units(before, after)))


def _change(before: Scenario, after: Scenario, key: str) -> str:
    parameter = parameter_in(after, key)
    if isinstance(parameter, Items):
        return f"“{parameter.label}” changed with it."
    options = getattr(parameter, "options", {})
    old, new = (options.get(each[key]) or show_value(each[key]) for each in (before, after))
    return f"“{parameter.label}” changed with it, from {old} to {new}."


def _units(before: Scenario, after: Scenario) -> Iterator[str]:
    for key, example in (("run.time_unit", "run.time_step"), ("world.length_unit", "world.width")):
        old, new = before[key], after[key]
        if "none" not in (old, new) and old != new and before[example] == after[example]:
            yield f"The numbers are kept: {after[example]:g} {old} is now {after[example]:g} {new}."
