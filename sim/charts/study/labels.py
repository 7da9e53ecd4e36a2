"""The words on a study's figures."""

from sim.charts.chart import Ticks
from sim.results.quantities import QUANTITIES
from sim.scenario.derived import people_word
from sim.scenario.parameter import show_value
from sim.scenario.settings import parameter_in
from sim.scenario.varying import full_label
from sim.studies.sweeps.study import Point, Study, time_unit_of
from sim.typesetting import subscripted

MOST_CURVES, _MOST_TICKS = 14, 12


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
    unit = people_word(study.scenario) if unit == "agents" else unit
    return f"{f'{each.label} {each.symbol}'.strip()} ({unit})"


def value_ticks(study: Study, key: str) -> Ticks:
    values = study.design.axes[key]
    every = -(-len(values) // _MOST_TICKS)
    return tuple((float(place), value_text(value)) for place, value in enumerate(values))[::every]
