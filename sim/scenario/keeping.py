"""Moving a change between a scenario and its list of measures."""

from collections.abc import Sequence

from sim.scenario.edit import Edit, edit_between
from sim.scenario.measures import measure_between, with_measures
from sim.scenario.model import Scenario, with_plain_values
from sim.scenario.references.matching import Matches
from sim.scenario.sections.measures import Measure


def taking(scenario: Scenario, measures: Sequence[Measure]) -> Edit:
    """They become part of the scenario, and the others stay candidates."""
    others = [each for each in scenario.measures if each not in measures]
    return _with_candidates(scenario, with_measures(scenario, measures), others)


def keeping_as_a_measure(pinned: Scenario, now: Scenario, name: str) -> Edit:
    """Go back to the pinned scenario, with what was changed since as one more measure."""
    forth = _with_candidates(pinned, now.model_copy(update={"genes": ()}), pinned.measures)
    # A measure that was only carried along, or lost to the change, is again as it was.
    carried = {each.name: each for each in forth.scenario.measures}
    untouched = {
        each.name: each
        for each in pinned.measures
        if each.name not in carried or carried[each.name] in now.measures
    }
    edited = [each for each in now.measures if each.name not in untouched]
    back = _with_candidates(now, pinned.model_copy(update={"genes": ()}), edited)
    order = {each.name: place for place, each in enumerate(pinned.measures)}
    measures = sorted(
        [*untouched.values(), *back.scenario.measures],
        key=lambda each: order.get(each.name, len(order)),
    )
    new = measure_between(pinned, now, name)
    return back._replace(scenario=with_plain_values(pinned, {"measures": [*measures, new]}))


def _with_candidates(before: Scenario, after: Scenario, measures: Sequence[Measure]) -> Edit:
    """The edit from one scenario to the other, with measures that were written for the first."""
    after = after.model_copy(update={"measures": tuple(measures)})
    return edit_between(before, after, Matches(before, after))
