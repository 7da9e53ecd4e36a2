"""The edits that users make, each with what else it changes and what the user has to agree to."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from sim.errors import InputError, problem_with
from sim.registry import editor_of, rules_of, world_named, world_of
from sim.scenario.clock import duration_in_words
from sim.scenario.geometry import PLAN_LISTS, extent_of, layout_of, no_place, places_in
from sim.scenario.model import Scenario, with_plain_values, with_references_followed
from sim.scenario.parameters.parameter import TIME, Items, Number, show_value
from sim.scenario.parameters.units import PERCENT, SECONDS
from sim.scenario.presets import presets
from sim.scenario.references.matching import Matches
from sim.scenario.references.names import NAMED_LISTS
from sim.scenario.references.pairing import Heirs
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE, NOWHERE
from sim.scenario.settings import PARAMETERS, changed_keys, keys_of, overridden_keys, parameter_in
from sim.scenario.typed import shown, shown_unit
from sim.typesetting import listed

_NAMED = {"rooms": "Room", "zones": "Zone", "groups": "Group", "regions": "Region"}
_NAMED["air_handlers"] = "Air handler"
_WITH_NAMES = ("groups", "mixing", "policies", "rooms", "population.first_group", "advice.protect")


def adding(scenario: Scenario, list_key: str, values: Mapping[str, object]) -> dict[str, Any]:
    """The changes that put one more item at the end of a list."""
    editor = editor_of(scenario)
    values = {**_usual_values(scenario, list_key), **editor.new_item(scenario, list_key), **values}
    return {list_key: [*scenario[list_key], values], **editor.needed_by_item(scenario, list_key)}


def intervention(scenario: Scenario, kind: str, step: int) -> dict[str, object]:
    """A policy that leaves a run as it is up to a step."""
    return {"kind": kind, "start": float(f"{step * scenario.run.time_step:.15g}")}


def _usual_values(scenario: Scenario, list_key: str) -> dict[str, object]:
    """A new item that suits the scenario."""
    values: dict[str, object] = {}
    width, height = extent_of(scenario)
    if list_key in _NAMED:
        taken = {*places_in(scenario), *(each.name for key in _NAMED for each in scenario[key])}
        names = (f"{_NAMED[list_key]} {n}" for n in count(len(scenario[list_key]) + 1))
        values["name"] = next(name for name in names if name not in taken)
    if list_key == "groups":
        size = scenario.population.size
        values["size"] = max(size // 10, 1) if scenario.groups else size
    elif list_key == "walls":
        values |= {"x1": width / 2, "y1": height / 4, "x2": width / 2, "y2": height * 3 / 4}
    elif list_key == "doors":
        walls = layout_of(scenario).walls
        x, y = (walls[-1, :2] + walls[-1, 2:]) / 2 if len(walls) else (width / 2, height / 2)
        values |= {"x": x, "y": y}
        if scenario.doors:
            values["width"] = scenario.doors[-1].width
    elif list_key in PLAN_LISTS:
        values |= {"x": width / 4, "y": height / 4, "width": width / 4, "height": height / 4}
    elif list_key.endswith("schedule"):
        taken_hours = {each.hour for each in scenario[list_key]}
        hours = (scenario.run.start_hour, 12, 13, 17, *range(25))
        values["hour"] = next(hour for hour in hours if hour not in taken_hours)
        places = [*places_in(scenario)] or [no_place(scenario)]
        values["place"] = places[len(taken_hours) % len(places)]

    return values


def completed(scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, with those added without which they would be refused or do something else."""
    added: dict[str, Any] = {}
    if changes.keys() == {"run.time_unit"}:
        added |= in_time_unit(scenario, changes["run.time_unit"])
    world = world_named(changes["world.kind"]) if "world.kind" in changes else world_of(scenario)
    added |= world.editor.needed_by(scenario, changes)
    size = changes.get("population.size", scenario.population.size)
    births = changes.get("births.enabled", scenario.births.enabled)
    if births and isinstance(size, int) and size > scenario.births.cap:
        added["births.cap"] = 2 * size
    added |= _for_another_world(scenario, world.kind)
    return {**changes, **{key: value for key, value in added.items() if key not in changes}}


def _for_another_world(scenario: Scenario, kind: str) -> dict[str, Any]:
    old, new = world_of(scenario), world_named(kind)
    if old is new:
        return {}
    # They belong to the old world's own size and edges, which another resets.
    added: dict[str, Any] = {
        key: [] for key in (*PLAN_LISTS, "groups", "mixing", "measures") if scenario[key]
    }
    added["population.first_group"] = ANY_GROUP
    kinds = new.rules.overrides_of("policies.1.kind").get("options", ())
    has_places = old.rules.has("policies.1.region")
    unsuited = (
        each.kind not in kinds or (has_places and (each.countries or each.region != ANYWHERE))
        for each in scenario.policies
    )
    if old.family != new.family or any(unsuited):
        added["policies"] = []
    if old.family != new.family and scenario.description in {
        each.description for each in presets().values()
    }:
        added |= {"name": new.editor.untitled, "description": ""}
    return added | new.editor.starting_values(scenario)


def in_time_unit(scenario: Scenario, unit: str) -> dict[str, Any]:
    """The changes that give the same scenario in another unit of time: 48 hours become 2 days."""
    own, changes = scenario.run.time_unit, {"run.time_unit": unit}
    if own not in SECONDS or unit not in SECONDS or not rules_of(scenario).stretches_time:
        return changes
    return {**changes, **stretched(scenario, SECONDS[own] / SECONDS[unit])}


def stretched(scenario: Scenario, factor: float) -> dict[str, Any]:
    """The changes that multiply every length of time, and leave each run as it is."""
    times = [key for key in keys_of(scenario) if PARAMETERS[key].unit == TIME]
    genes = [number for number, gene in enumerate(scenario.genes, start=1) if gene.key in times]
    times += [f"genes.{number}.{end}" for number in genes for end in ("low", "high")]
    numbers = (key for key in times if isinstance(scenario[key], float))
    return {key: min(_tidy(scenario[key] * factor), 1e12) for key in numbers}


def _tidy(number: float) -> float:
    """Without a rounding error, so that 50 hours are 50 again after they have been days."""
    short = float(f"{number:.10g}")
    return short if math.isclose(short, number, rel_tol=1e-14) else number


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


class Edit(NamedTuple):
    scenario: Scenario
    matches: Matches
    """Which item has become which."""
    consequences: tuple[str, ...] = ()
    """A sentence on each thing that is lost, or that means something else now."""
    note: str = ""
    """What else it did, where nobody has to agree to that."""


def edit_of(
    scenario: Scenario,
    changes: Mapping[str, Any],
    known: Mapping[str, Heirs] | None = None,
    consequences: Sequence[str] = (),
    *,
    start: Scenario | None = None,
) -> Edit:
    """Make changes as a user means them. `known` is as in `Matches`.

    In a drag, `start` is the scenario in which it began. Measures and genes follow from there, so
    that one that is lost on the way can come back.
    """
    for key, value in changes.items():
        # A file may have such a room. But whoever waits in one would stop waiting.
        if key.startswith(("rooms.", "zones.")) and key.endswith(".name") and value == NOWHERE:
            raise problem_with(key, f'The name "{NOWHERE}" is taken. Use another.')
    changes = completed(scenario, changes)
    changed = with_plain_values(scenario, changes)
    step = Matches(scenario, changed, changes, known)
    if start is None or any(key.startswith(("measures", "genes")) for key in changes):
        return edit_between(scenario, changed, step, consequences)
    changed = changed.model_copy(update={"measures": start.measures, "genes": start.genes})
    return edit_between(start, changed, Matches(start, changed, changes))._replace(matches=step)


def edit_between(
    before: Scenario, after: Scenario, matches: Matches, consequences: Sequence[str] = ()
) -> Edit:
    """`after` still has the measures and genes as they were written for `before`."""
    after, losses = with_references_followed(matches, after, tried=True)
    return Edit(after, matches, (*consequences, *losses))


def side_effects(before: Scenario, after: Scenario, asked: Collection[str]) -> str:
    """Sentences on the keys that changed without being `asked` for; empty if there are none."""
    named = {key.partition(".")[0] if key.count(".") > 1 else key for key in asked}
    unasked = [key for key in changed_keys(before, after) if key not in named]
    if world_of(before) is not world_of(after):
        gone = [key for key in unasked if isinstance(PARAMETERS[key], Items) and not after[key]]
        names = ", ".join(PARAMETERS[key].label.lower() for key in gone if before[key])
        return f"Sizes, times and chances are now those usual for a {world_of(after).kind}." + (
            f" Removed: {names}." if names else ""
        )
    if before.run.time_unit != after.run.time_unit and "run.time_step" in unasked:
        old, new = (duration_in_words(each, each.run.time_step) for each in (before, after))
        return f"All lengths of time are converted: a step of {old} is {new}."
    if (before.disease.name, before.disease.edition) != (after.disease.name, after.disease.edition):
        kept = [
            parameter_in(after, key).label for key in overridden_keys(after) if key not in named
        ]
        followed = [key for key in unasked if key.startswith("population.")]
        notes = [f"Your own values are kept: {', '.join(kept).lower()}."] if kept else []
        if any(before[key] != after[key] for key in ("policies", "measures")):
            notes.append("Policies that had the usual values now have this disease's own.")
        return " ".join((*notes, *(_change(before, after, key) for key in followed)))
    # These only follow what they point at. An edit tells by itself of any that it loses.
    unasked = [key for key in unasked if key not in ("measures", "genes", "disease.fixed")]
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
    if isinstance(parameter, Number) and shown_unit(after, parameter, after[key]) == PERCENT:
        old, new = (" ".join(shown(parameter, each[key], PERCENT)) for each in (before, after))
    return f"“{parameter.label}” changed with it, from {old} to {new}."


def _units(before: Scenario, after: Scenario) -> Iterator[str]:
    for key, example in (("run.time_unit", "run.time_step"), ("world.length_unit", "world.width")):
        old, new = before[key], after[key]
        if "none" not in (old, new) and old != new and before[example] == after[example]:
            yield f"The numbers are kept: {after[example]:g} {old} is now {after[example]:g} {new}."
