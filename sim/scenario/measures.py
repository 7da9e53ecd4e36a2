"""Taking measures, and making one out of a change to a scenario."""

from collections.abc import Iterator, Sequence
from typing import Any

import tomlkit

from sim.errors import InputError
from sim.scenario.day import clock_time
from sim.scenario.model import Scenario, parse_assignment
from sim.scenario.parameter import Hour, Items, Section, show_value
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE
from sim.scenario.sections.measures import Measure
from sim.scenario.sections.policy import KINDS, Policy
from sim.scenario.settings import PARAMETERS, changed_keys, parameter_in

_NAMED = ("rooms", "zones", "groups")
# Changing these would make the runs answer another question, and not the same one better.
_FIXED = (
    "run.",
    "world.kind",
    "measures",
    "search.",
    "genes",
    "name",
    "description",
    "picture.",
    "drawing.",
    "world.shown_in",
)


def with_measures(scenario: Scenario, measures: Sequence[Measure]) -> Scenario:
    """The scenario once the measures are taken. It has no candidates left."""
    changes: dict[str, Any] = {"measures": []}
    added: dict[str, list[Any]] = {}
    try:
        for measure in measures:
            added.setdefault("policies", []).extend(measure.policies)
            for text in measure.changes:
                key, adds, value = _parsed(scenario, text)
                if adds:
                    added.setdefault(key, []).extend(value)
                else:
                    changes[key] = value
        changed = scenario.with_values(changes) if len(changes) > 1 else scenario
        return changed.with_values(
            {"measures": [], **{k: [*changed[k], *new] for k, new in added.items()}}
        )
    except InputError as error:
        names = " with ".join(f"“{each.name}”" for each in measures)
        raise InputError(f"The measure {names} cannot be taken. {error}", key="measures") from None


def _parsed(scenario: Scenario, text: str) -> tuple[str, bool, Any]:
    """The key with numbers for names, whether the value is added to a list, and the value."""
    list_key = text.partition(".")[0].strip()
    if list_key in _NAMED:
        rest = text.partition(".")[2]
        names = {each.name: n for n, each in enumerate(scenario[list_key], start=1) if each.name}
        if name := max(
            (each for each in names if rest.startswith(f"{each}.")), key=len, default=""
        ):
            text = f"{list_key}.{names[name]}{rest.removeprefix(name)}"
        elif not rest.partition(".")[0].isdigit():
            raise InputError(f'None of the {list_key} is called "{rest.partition(".")[0]}".')
    key, _, value = text.partition("=")
    adds = key.rstrip().endswith("+")
    key, parsed = parse_assignment(f"{key.rstrip().removesuffix('+')}={value}")
    if key.startswith(_FIXED):
        raise InputError(f"{key} has to be the same with and without a measure.")
    if adds and not (isinstance(PARAMETERS[key], Items) and isinstance(parsed, list)):
        raise InputError(f"Only a list can be added to, as in {key}+=[{{ … }}].")
    return key, adds, parsed


def measure_between(before: Scenario, after: Scenario, name: str) -> Measure:
    """The measure that turns one scenario into the other, apart from how they are run."""
    keys = [key for key in changed_keys(before, after) if not key.startswith(_FIXED)]
    keys = [key for key in keys if key != "population.size"]  # it follows from the groups
    policies: tuple[Policy, ...] = ()
    if after.policies[: len(before.policies)] == before.policies:
        policies, keys = (
            after.policies[len(before.policies) :],
            [k for k in keys if k != "policies"],
        )
    changes = [each for key in keys for each in _assignments(key, before[key], after[key])]
    if not (policies or changes):
        raise InputError("Nothing has changed that a measure could change.")
    entry = {"name": name, "policies": policies, "changes": changes}
    return after.with_values({"measures": [entry]}).measures[0]


def _assignments(key: str, old: Any, new: Any) -> Iterator[str]:
    if old == new:
        return
    if not (isinstance(new, tuple) and all(isinstance(each, Section) for each in (*old, *new))):
        yield f"{key}={new if isinstance(new, str) else show_value(new)}"
        return
    names = [[getattr(each, "name", "") for each in items] for items in (old, new[: len(old)])]
    if names[0] != names[1]:
        yield f"{key}={_inline(new)}"
        return
    for number, (one, other, name) in enumerate(zip(old, new, names[0], strict=False), start=1):
        for field in type(one).model_fields:
            yield from _assignments(
                f"{key}.{name or number}.{field}", getattr(one, field), getattr(other, field)
            )
    if len(new) > len(old):
        yield f"{key}+={_inline(new[len(old) :])}"


def _inline(value: Any) -> str:
    if isinstance(value, Section):
        # A default can differ between worlds, so texts are always written.
        fields = type(value).model_fields
        given = (
            n
            for n, f in fields.items()
            if isinstance(f.default, str) or getattr(value, n) != f.default
        )
        return f"{{ {', '.join(f'{name} = {_inline(getattr(value, name))}' for name in given)} }}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomlkit.item(value).as_string() if isinstance(value, str) else show_value(value)


def measure_in_words(scenario: Scenario, measure: Measure) -> str:
    """What it consists of, with the values that it assumes."""
    policies = (policy_in_words(scenario, each) for each in measure.policies)
    return "; ".join((*policies, *(_change_in_words(scenario, each) for each in measure.changes)))


def _change_in_words(scenario: Scenario, text: str) -> str:
    try:
        key, adds, value = _parsed(scenario, text)
        parts = key.split(".")
        owners = [
            scenario[".".join(parts[:place])][int(part) - 1]
            for place, part in enumerate(parts)
            if part.isdigit()
        ]
        parameter = parameter_in(scenario, key)
    except (InputError, LookupError):  # ranking it says what is wrong
        return text
    if isinstance(parameter, Items):
        change = f"{len(value)} {'added' if adds else 'in place of the old'}"
    elif isinstance(parameter, Hour) and isinstance(value, int | float):
        change = f"{clock_time(value)} instead"
    else:
        shown = value if isinstance(value, str) else show_value(value)
        change = f"becomes {shown} {parameter.unit}".strip()
    where = ", ".join(getattr(each, "name", "") or each.title for each in owners)
    return (
        f"{where}: {parameter.label.lower()} {change}" if where else f"{parameter.label} {change}"
    )


def changes_in_words(before: Scenario, after: Scenario) -> str:
    try:
        return measure_in_words(after, measure_between(before, after, ""))[:1000]
    except InputError:
        return ", ".join(changed_keys(before, after)) or "nothing"


def policy_in_words(scenario: Scenario, policy: Policy) -> str:
    parts = []
    for name in KINDS[policy.kind].keys:
        parameter, value = parameter_in(scenario, f"policies.1.{name}"), getattr(policy, name)
        if name != "factor" and value:
            shown = getattr(parameter, "options", {}).get(value) or show_value(value)
            parts.append(f"{parameter.label.lower()} {shown} {parameter.unit}".strip())
    parts += [f"{100 * policy.compliance:.0f} % comply"] * (policy.compliance < 1)
    parts += [f"for {policy.group}"] * (policy.group != ANY_GROUP)
    parts += [f"in {policy.room}"] * (policy.room != ANYWHERE)
    parts += [f"from day {policy.start:g}"] * bool(policy.start)
    parts += [f"from {policy.start_cases} known cases on"] * bool(policy.start_cases)
    parts += [] if policy.end == "never" else [f"until day {policy.end:g}"]
    return f"{policy.title} ({', '.join(parts)})" if parts else policy.title
