"""What a study is to run."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from sim.arrays import Floats
from sim.errors import InputError
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import Number, show_value
from sim.scenario.sections.search import Gene
from sim.scenario.settings import PARAMETERS, parameter_in
from sim.scenario.varying import check_gene, variable_keys, varied, varied_number
from sim.studies.ensemble import check_ensembles
from sim.studies.sweeps.morris import trajectories
from sim.studies.sweeps.values import MOST_POINTS, checked_values, parse_values

METHODS = {"morris": "Morris", "sobol": "Sobol"}
USUAL_SAMPLES = {"morris": 10, "sobol": 64}
_MOST_RUNS = 10_000_000


REVISION = 3
"""Of the engine's results. A stored study that names none has that of its format."""


@dataclass(frozen=True)
class Design:
    scenario: Scenario
    axes: Mapping[str, tuple[Any, ...]]
    """Each key that varies with its values or, for a sensitivity analysis, its two bounds."""
    ensembles: int = 1
    method: str = "grid"
    """Or one of METHODS."""
    samples: int = 0
    stored_sample: Floats | None = field(default=None, compare=False, repr=False)
    """The points at which a stored sensitivity analysis was run."""
    revision: int = field(default=REVISION, compare=False)
    """Of the engine that began it."""

    @cached_property
    def points(self) -> list[dict[str, Any]]:
        """The changes that make each point's scenario."""
        if self.method == "grid":
            rows: Iterable[Any] = product(*self.axes.values())
        else:
            whole = [getattr(PARAMETERS[key], "whole", False) for key in self.axes]
            rows = np.where(whole, self.sampled.round(), self.sampled).tolist()
        return [dict(zip(self.axes, row, strict=True)) for row in rows]

    @property
    def problem(self) -> dict[str, Any]:
        """As SALib wants it."""
        bounds = [list(each) for each in self.axes.values()]
        return {"num_vars": len(bounds), "names": list(self.axes), "bounds": bounds}

    @cached_property
    def sampled(self) -> Any:
        if self.stored_sample is not None:
            return self.stored_sample
        seed = self.scenario.run.seed % 2**32
        if self.method == "morris":
            return trajectories([*self.axes.values()], self.samples, np.random.default_rng(seed))
        from SALib.sample import sobol  # imported late: it takes long to load

        return sobol.sample(self.problem, self.samples, calc_second_order=False, seed=seed)

    @property
    def runs(self) -> int:
        return len(self.points) * self.ensembles * self.scenario.run.replicates

    def scenario_at(self, point: int) -> Scenario:
        return self.scenario.with_values(self.points[point])

    def checked(self) -> "Design":
        if self.runs > _MOST_RUNS:
            raise InputError(f"That makes {self.runs:,} runs. Use at most {_MOST_RUNS:,}.")
        for place, changes in enumerate(self.points):
            try:
                self.scenario_at(place)
            except InputError as error:
                where = ", ".join(f"{key} = {show_value(each)}" for key, each in changes.items())
                raise InputError(f"With {where}: {error}", key=error.key) from None
        return self


def grid_design(
    scenario: Scenario, vary: Mapping[str, Iterable[Any] | str], ensembles: int = 1
) -> Design:
    if not 1 <= len(vary) <= 2:
        raise InputError("A study varies one key or two, as in --vary disease.radius=1,2,4.")
    check_ensembles(ensembles)
    axes = {}
    for key, values in vary.items():
        parameter = varied(scenario, key)
        if not parameter.shapes_run:
            raise InputError(f"{key} changes no run. Vary another key.", key=key)
        try:
            if isinstance(values, str):
                axes[key] = parse_values(parameter, values)
            else:
                plain = [each.item() if isinstance(each, np.generic) else each for each in values]
                axes[key] = checked_values(parameter, plain)
        except InputError as error:
            raise InputError(f"{key}: {error}", key=key, brief=str(error)) from None
    if (points := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise InputError(f"That makes {points:,} points. Use at most {MOST_POINTS:,}.")
    return Design(scenario, axes, ensembles)


def usual_sensitivity_keys(scenario: Scenario) -> list[str]:
    """The main numbers, but for those at 0, which no share of change would move."""
    return [
        key
        for key in variable_keys(scenario)
        if getattr(parameter_in(scenario, key), "slider", None)
        and scenario[key] != 0
        and "spread" not in key
        and not key.split(".")[1].isdigit()
    ]


def bounds_around(scenario: Scenario, key: str, share: float) -> tuple[float, float]:
    number: Number = varied_number(scenario, key)
    if isinstance(scenario[key], str) or scenario[key] == 0:
        raise InputError(
            f"{key} is {show_value(scenario[key])}, so a share of it is no range. "
            "Give it another value, or bounds."
        )
    reach = max(abs(scenario[key]) * share, number.whole)
    return max(scenario[key] - reach, number.low), min(scenario[key] + reach, number.high)


def sensitivity_design(
    scenario: Scenario, bounds: Mapping[str, tuple[float, float]], method: str, samples: int | None
) -> Design:
    if method not in METHODS:
        raise InputError(f'There is no method "{method}". Use morris or sobol.')
    if len(bounds) < 2:
        raise InputError("A ranking needs two parameters or more. Choose some.")
    for key, (low, high) in bounds.items():
        if not low < high:
            raise InputError(f"The bounds of {key} are crossed. Give the lower one first.")
        check_gene(scenario, Gene(key=key, low=low, high=high))
    samples = USUAL_SAMPLES[method] if samples is None else samples
    if samples < 4 or (method == "sobol" and samples & (samples - 1)):
        raise InputError(f"Cannot take {samples} samples. Use 4 or more; for Sobol, a power of 2.")
    if (points := samples * (len(bounds) + 2)) > MOST_POINTS:
        raise InputError(f"That makes about {points:,} points. Use at most {MOST_POINTS:,}.")
    axes = {key: (float(low), float(high)) for key, (low, high) in bounds.items()}
    return Design(scenario, axes, 1, method, samples)
