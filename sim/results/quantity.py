"""How a result is declared: how it is computed, averaged and shown."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from sim.analysis.tanh_fit import TanhFit
from sim.engine.records import Curves
from sim.results.classical import Classical
from sim.scenario.model import Scenario
from sim.typesetting import readable


def mean(values: Sequence[float]) -> float:
    return math.fsum(values) / len(values)  # the same in any order


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """It is computed by one of `of_run`, `of_fit` and `of_equations`. None is for no value.

    A world that keeps no curves computes it in its `Ensemble`, and can do without all three.
    """

    key: str
    label: str
    help: str
    kind: Literal["step", "number", "agents", "share", "rate", "metres", "days", "ppm"]
    symbol: str = ""
    of_run: Callable[[Scenario, Curves], float | None] | None = None
    average: Callable[[Sequence[float]], float] = mean
    """Over the runs that have a value."""
    of_fit: Callable[[TanhFit], float | None] | None = None
    of_equations: Callable[[Classical], float | None] | None = None
    """A rate is per step. Studies and comparisons fit no equations, as that is slow."""
    applies: Callable[[Scenario], bool] = lambda _: True
    """Where it does not, it is not shown."""
    compared: int | None = 100
    """Comparisons list the lowest first, and leave None out."""
    lumpy: Callable[[Scenario, Sequence[float]], bool] = lambda _scenario, _values: False
    """Whether the runs' values are too alike for an interval of their mean to hold."""
    needs_good_fit: bool = False
    low: float = 0
    high: float = math.inf
    """A share is at most 1 in any case."""
    decimals: int = 3
    """Of a plain number."""

    def has_interval(self, scenario: Scenario, values: Sequence[float]) -> bool:
        """Whether the values of some runs give their average an interval."""
        return self.average is mean and len(values) > 1 and not self.lumpy(scenario, values)

    def possible(self, low: float, high: float) -> tuple[float, float]:
        """The part of an interval that the quantity can reach: no time or count is below 0."""
        return max(low, float(self.low)), min(high, 1.0 if self.kind == "share" else self.high)

    def show(self, value: float | None, time_per_step: float = 1) -> str:
        """The value for reading, with steps turned into time."""
        if value is None:
            return "–"
        if self.kind == "number":
            return f"{value:.{self.decimals}f}".replace("-", "−")
        value *= {"step": time_per_step, "share": 100}.get(self.kind, 1)
        return readable(value, 3)

    def show_range(self, bounds: tuple[float, float] | None, time_per_step: float = 1) -> str:
        return " to ".join(self.show(bound, time_per_step) for bound in bounds or ())

    def unit(self, time_unit: str) -> str:
        units = {"step": time_unit, "share": "%", "rate": f"per {time_unit.removesuffix('s')}"}
        return units.get(self.kind, "" if self.kind == "number" else self.kind)
