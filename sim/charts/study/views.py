"""The ways of looking at a study, and the words on its figures."""

from enum import Enum

from sim.charts.chart import Ticks
from sim.registry import rules_of
from sim.results.quantities import QUANTITIES
from sim.scenario.parameters.parameter import show_value
from sim.scenario.settings import parameter_in
from sim.scenario.varying import full_label
from sim.studies.sweeps.study import Point, Study, time_unit_of
from sim.typesetting import subscripted

MOST_CURVES, _MOST_TICKS = 14, 12


class StudyView(Enum):
    RANKING = "Ranking"
    HEAT_MAP = "Heat map"
    LAW = "Power law"
    RAW = "Curves"
    RESCALED = "Rescaled"
    COLLAPSE = "Collapse"
    COST = "Cost"
    COST_CENTRED = "Cost, β = 0"


STUDY_VIEW_HELP = {
    StudyView.RANKING: "Which parameters matter most for the chosen result.",
    StudyView.HEAT_MAP: "The chosen result for each pair of values.",
    StudyView.LAW: "The chosen result against the parameter. A power law is a straight line here.",
    StudyView.RAW: "The mean curve of each point.",
    StudyView.RESCALED: "The curves with both axes stretched to run from −1 to 1, and their fits.",
    StudyView.COLLAPSE: "The fits without their shift β. What still differs is α alone.",
    StudyView.COST: "The fitted cost functions. The maximum of each is its knee.",
    StudyView.COST_CENTRED: "The fitted cost functions without their shift β.",
}
SHOW_A_RESULT = (StudyView.RANKING, StudyView.HEAT_MAP, StudyView.LAW)


def value_text(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else show_value(value).strip('"')


def point_label(study: Study, point: Point) -> str:
    symbols = [
        subscripted(parameter_in(study.scenario, key).symbol.strip("×±")) for key in point.values
    ]
    parts = zip(symbols, map(value_text, point.values.values()), strict=True)
    label = ", ".join(f"{symbol} = {text}" if symbol else text for symbol, text in parts)
    return f"{label} (unfinished)" if point.unfinished_runs else label


def axis_label(study: Study, key: str) -> str:
    parameter = parameter_in(study.scenario, key)
    name = f"{full_label(study.scenario, key)} {subscripted(parameter.symbol)}".strip()
    return f"{name} ({parameter.unit})" if parameter.unit else name


def result_label(study: Study, quantity: str) -> str:
    each = QUANTITIES[quantity]
    unit = "share" if each.kind == "share" else each.unit(time_unit_of(study)) or "no unit"
    unit = rules_of(study.scenario).people_word if unit == "agents" else unit
    return f"{f'{each.label} {each.symbol}'.strip()} ({unit})"


def value_ticks(study: Study, key: str) -> Ticks:
    values = study.design.axes[key]
    every = -(-len(values) // _MOST_TICKS)
    return tuple((float(place), value_text(value)) for place, value in enumerate(values))[::every]
