"""An edit as a whole: the new scenario, and what the user has to agree to."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sim.errors import problem_with
from sim.scenario.editing import completed
from sim.scenario.measures import can_be_taken
from sim.scenario.model import Scenario, with_plain_values
from sim.scenario.references.following import followed
from sim.scenario.references.losses import losses_in_words
from sim.scenario.references.matching import Matches
from sim.scenario.references.pairing import Heirs
from sim.scenario.sections.groups import NOWHERE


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
    found, old = followed(matches), {each.name: each for each in before.measures}
    # Trying each measure takes some milliseconds, which a slider cannot spare and does not need.
    if matches.has_other_lists and not matches.only_slid:
        broken = [
            each
            for each in found.measures
            if each.changes and each.name in old and not can_be_taken(after, each)
            if can_be_taken(before, old[each.name])
        ]
        kept = tuple(each for each in found.measures if each not in broken)
        found = found._replace(measures=kept, lost_measures=(*found.lost_measures, *broken))
    after = after.model_copy(update={"measures": found.measures, "genes": found.genes})
    told = (*consequences, *losses_in_words(matches, found))
    return Edit(after, matches, told)
