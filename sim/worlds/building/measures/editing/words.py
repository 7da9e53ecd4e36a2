"""Measures and policies in words."""

import re
from collections.abc import Iterator, Sequence

from sim.errors import InputError
from sim.scenario.geometry import room_names, rooms_beside
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import clock_time
from sim.scenario.parameters.parameter import show_value
from sim.scenario.parameters.week import DAYS_PER_WEEK, days_text
from sim.scenario.references.matching import LISTS, Matches
from sim.scenario.references.names import names_in
from sim.scenario.references.weeks import week_differences
from sim.scenario.sections.common import AUTO, NEVER
from sim.scenario.sections.groups import Group, Visit
from sim.scenario.sections.policy import Policy
from sim.scenario.settings import PARAMETERS, changed_keys, parameter_in
from sim.typesetting import listed
from sim.worlds.building.disease_words import usual_in_words
from sim.worlds.building.engine.timetable import lives_in
from sim.worlds.building.keys.air import filter_name
from sim.worlds.building.keys.measures import Measure
from sim.worlds.building.measures.editing.changes import Change, list_changes, parse_change
from sim.worlds.building.measures.editing.taking import measure_between, with_measures


def measure_in_words(scenario: Scenario, measure: Measure, most_rooms: int = 4) -> str:
    """What it consists of, with the values that it assumes."""
    policies = [policy_in_words(scenario, each, most_rooms) for each in measure.policies]
    return "; ".join((*policies, *changes_of_measure_in_words(scenario, measure)))


def changes_of_measure_in_words(scenario: Scenario, measure: Measure) -> list[str]:
    """A week's are told by what people then do, as its entries' numbers say nothing."""
    try:
        taken = with_measures(scenario, [measure.model_copy(update={"policies": ()})])
        words, changes = [], []
        for change in (parse_change(scenario, text) for text in measure.changes):
            key = change.key
            if not (change.replaces(key) and key in LISTS):
                changes.append(change)
                continue
            removed, others = list_changes(key, scenario[key], taken[key])
            changes += others
            if gone := [scenario[key][place].title for place in removed]:
                words.append(f"{PARAMETERS[key].label} removed: {listed(gone)}")
        weeks = [each.key.partition(".schedule")[0] for each in changes if ".schedule" in each.key]
        for change in (each for each in changes if ".schedule" not in each.key):
            words += _in_words(scenario, taken, change)
        for group in dict.fromkeys(weeks):
            new = taken[Matches(scenario, taken).key(f"{group}.schedule") or ""]
            words += _week_in_words(scenario.groups[int(group.split(".")[1]) - 1], new)
    except (InputError, LookupError):  # ranking it says what is wrong
        return list(measure.changes)
    return words


def _in_words(scenario: Scenario, taken: Scenario, change: Change) -> list[str]:
    key, value, parameter = change.key, change.value, parameter_in(scenario, change.key)
    if change.adds:
        added = taken[key][len(taken[key]) - len(value) :]
        if key == "policies":
            return [policy_in_words(taken, each) for each in added]
        return [f"{parameter.label} added: {listed([each.title for each in added])}"]
    if isinstance(value, float):
        value = float(f"{value:.4g}")
    # A text is a name, a word, or an amount that has its own unit.
    shown = value if isinstance(value, str) else f"{show_value(value)} {parameter.unit}".strip()
    list_key, _, number = key.rpartition(".")[0].partition(".")
    if not number:
        return [f"{parameter.label} becomes {shown}"]
    item = scenario[list_key][int(number) - 1]
    noun = getattr(PARAMETERS[list_key], "noun", "").capitalize()
    owner = getattr(item, "name", "") or f"{noun} {number} ({item.title})"
    if list_key == "doors" and len(rooms := rooms_beside(scenario, item)) == 2:
        owner = f"The door between {listed([room_names(scenario)[each] for each in rooms])}"
    return [f"{owner}: {parameter.label.lower()} becomes {shown}"]


def _week_in_words(group: Group, schedule: Sequence[Visit]) -> Iterator[str]:
    for (start, end, was, doing), days in week_differences(group.schedule, schedule).items():
        where = listed(names_in(doing.place), most=2)
        if doing.place == was.place:
            how = "another pace" if doing.activity == was.activity else doing.activity
            where = f"{how} in {where}"
        when = "every day" if len(days) == DAYS_PER_WEEK else days_text(tuple(days)).title()
        yield f"{group.name}, {when} {clock_time(start)} to {clock_time(end)}: {where}"


def changes_in_words(before: Scenario, after: Scenario) -> str:
    try:
        return measure_in_words(before, measure_between(before, after, ""))[:1000]
    except InputError:
        return ", ".join(changed_keys(before, after)) or "nothing"


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _what_is_done(scenario: Scenario, policy: Policy) -> str:
    def value(name: str, given: str) -> str:
        """`given` has the words for a number that is not left to the disease."""
        own = getattr(policy, name)
        return usual_in_words(scenario, policy, name) if own == AUTO else given.format(own)

    def option(name: str) -> str:
        options = getattr(parameter_in(scenario, f"policies.1.{name}"), "options", {})
        return str(options[getattr(policy, name)])

    match policy.kind:
        case "ventilation":
            return f"At least {policy.air_changes:g} air changes an hour"
        case "air_cleaner":
            return f"Cleaners of {policy.cleaner:,g} m³/h to a room"
        case "ventilation_unit":
            return f"{policy.outdoor_air:,g} m³/h more outdoor air to a room"
        case "uv":
            return f"UV lamps that are worth {policy.uv:g} air changes an hour"
        case "air_handler":
            kind = filter_name(policy.filter) or f"{policy.filter:.0%}"
            parts = [f"a {kind} filter"] if policy.filter else []
            parts += [f"{policy.outdoor_share:.0%} outdoor air"] if policy.outdoor_share else []
            return f"Air handlers with at least {listed(parts) or 'what they have'}"
        case "masks":
            worn = value("worn", "gives {:.0%} of its best protection")
            return f"{option('mask')} masks{'' if policy.worn == 1 else f': each {worn}'}"
        case "vaccination":
            wait = value("protects_after", "from {:g} days after the first dose")
            return _joined(
                f"A vaccine that {value('efficacy', 'protects {:.0%}')}",
                wait if policy.protects_after else "",
                f"given over {policy.rollout:g} days" if policy.rollout else "",
            )
        case "testing":
            when = f"every {policy.every:g} days" if policy.every >= 1 else "at each arrival"
            return _joined(
                f"A test {when}: {value('sensitivity', 'finds {:.0%}')}",
                f"{1 - policy.specificity:.1%} false alarms" if policy.specificity < 1 else "",
                f"result after {policy.delay:g} days" if policy.delay else "",
            )
        case "quarantine":
            return f"Quarantine of {option('scope').lower()}, {value('length', 'for {:g} days')}"
        case "rota":
            return f"{policy.cohorts} cohorts come in turns"
        case "closure":
            groups = filter(policy.is_for, scenario.groups)
            stay_in = all(map(lives_in, groups)) and not policy.rooms
            return "Keeping to their rooms" if stay_in else "Staying away"
    return "Those with symptoms who would still come keep away too"


def policy_in_words(scenario: Scenario, policy: Policy, most_rooms: int = 4) -> str:
    parts = []
    if policy.compliance < 1:
        parts.append(f"{100 * policy.compliance:.3g} % comply")
    if policy.groups:
        parts.append(f"for {listed(policy.groups)}")
    if policy.rooms:
        parts.append(f"in {listed(policy.rooms, most_rooms)}")
    if policy.start:
        parts.append(f"from day {policy.start:g}")
    if policy.start_cases:
        parts.append(f"from {policy.start_cases} known cases on")
    if policy.start_cases and policy.lapses_after != NEVER:
        parts.append(f"until there has been none for {policy.lapses_after:g} days")
    if policy.end != NEVER:
        parts.append(f"until day {policy.end:g}")
    what = re.sub(r"(?<=\d)%", " %", _what_is_done(scenario, policy))
    return f"{what} ({', '.join(parts)})" if parts else what
