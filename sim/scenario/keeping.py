"""Moving a change between a scenario and its list of measures."""

from collections.abc import Sequence

from sim.scenario.edit import Edit, edit_between
from sim.scenario.measures import measure_between, with_measures, with_names_of
from sim.scenario.model import Scenario, with_plain_values
from sim.scenario.references.following import with_policies_followed
from sim.scenario.references.losses import loss_of_measure_in_words
from sim.scenario.references.matching import Matches
from sim.scenario.references.pairing import MeaningLost
from sim.scenario.sections.measures import Measure


def taking(scenario: Scenario, measures: Sequence[Measure]) -> Edit:
    """They become part of the scenario, and the others stay candidates."""
    others = [each for each in scenario.measures if each not in measures]
    return _with_candidates(scenario, with_measures(scenario, measures), others)


def keeping_as_a_measure(pinned: Scenario, now: Scenario, name: str) -> Edit:
    """Go back to the pinned scenario, with what was changed since as one more measure.

    New names stay.
    """
    pinned = with_names_of(pinned, now)
    untouched = _untouched_measures(pinned, now)
    edited = [each for each in now.measures if each.name not in untouched]
    back = _with_candidates(now, pinned.model_copy(update={"genes": ()}), edited)
    order = {each.name: place for place, each in enumerate(pinned.measures)}
    measures = sorted(
        [*untouched.values(), *back.scenario.measures],
        key=lambda each: order.get(each.name, len(order)),
    )
    new = measure_between(pinned, now, name)
    return back._replace(scenario=with_plain_values(pinned, {"measures": [*measures, new]}))


def _untouched_measures(pinned: Scenario, now: Scenario) -> dict[str, Measure]:
    """By name, those that the changes since have only carried along, or have taken with them."""
    carried = _with_candidates(pinned, now.model_copy(update={"genes": ()}), pinned.measures)
    forth, current = ({m.name: m for m in each.measures} for each in (carried.scenario, now))
    renamed = [(each.policies, each.changes) for each in now.measures if each.name not in forth]

    def is_untouched(measure: Measure) -> bool:
        if (followed := forth.get(measure.name)) is None:
            return measure.name not in current
        if measure.name in current:
            return followed == current[measure.name]
        return bool(measure.changes) and (followed.policies, followed.changes) not in renamed

    return {each.name: each for each in pinned.measures if is_untouched(each)}


def _with_candidates(before: Scenario, after: Scenario, measures: Sequence[Measure]) -> Edit:
    """The edit from one scenario to the other, with measures that were written for the first."""
    matches, kept, lost = Matches(before, after), [], []
    for measure in measures:
        try:
            kept.append(with_policies_followed(matches, measure))
        except MeaningLost:
            lost.append(measure)
    after = after.model_copy(update={"measures": tuple(kept)})
    told = [loss_of_measure_in_words(each) for each in lost]
    return edit_between(before, after, Matches(before, after), told)
