"""Which parameters matter most for a result, by SALib's Morris or Sobol analysis."""

import math
import threading
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim.analysis.intervals import student_factor
from sim.errors import InputError
from sim.execution.cluster import open_workers
from sim.execution.workers import Progress
from sim.scenario.model import Scenario
from sim.scenario.varying import full_label
from sim.studies.sweeps.design import bounds_around, sensitivity_design, usual_sensitivity_keys
from sim.studies.sweeps.runner import Folder, finished_study
from sim.studies.sweeps.study import Study, comparable_points

USUAL_SPREAD = 0.25
_FEWEST_SAMPLES = 4
_NORMAL_FACTOR = 1.6449


class Influence(NamedTuple):
    key: str
    importance: float
    """Morris's μ*, in the result's own unit, or Sobol's total index."""
    margin: float
    """Half the width of its 90 % interval."""
    detail: float
    """Morris's signed mean effect μ, or Sobol's first-order index."""


@dataclass(frozen=True)
class InfluenceRanking:
    influences: list[Influence]
    """The most important first."""
    samples: int
    """How many had a result at all of their points."""
    warnings: tuple[str, ...] = ()


def sensitivity(
    scenario: Scenario,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    *,
    method: str = "morris",
    samples: int | None = None,
    folder: Folder | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Study:
    """Run the points that `rank` needs.

    Args:
        scenario: The values around which to look.
        bounds: The lowest and highest value of each key; by default, the main numbers ± 25 %.
        method: "morris", or the slower and more exact "sobol".
        samples: 10 for Morris and 64 for Sobol by default.
        folder: It keeps the runs as they finish, and the same call takes an interrupted study up.
        threads: How many cores to use; all by default. It changes no result.
        scheduler: The address of a Dask scheduler to run on instead.
        progress: It is told how many runs are done, and of how many.
        cancel: Set it from another thread to stop the work.

    Returns:
        The study.

    Raises:
        InputError: The bounds or samples cannot be used, or the folder holds another study.
        Cancelled: `cancel` was set.
    """
    if bounds is None:
        bounds = {
            key: bounds_around(scenario, key, USUAL_SPREAD)
            for key in usual_sensitivity_keys(scenario)
        }
    design = sensitivity_design(scenario, bounds, method, samples).checked()
    with open_workers(threads, scheduler, cancel) as workers:
        return finished_study(design, folder, workers, progress)


def rank(study: Study, quantity: str) -> InfluenceRanking:
    """Rank the parameters of a sensitivity study by their influence on a result.

    Args:
        study: What `sensitivity` or `open_study` gave.
        quantity: The key of a result, such as "knee".

    Returns:
        The `influences`, the most important first, and the `warnings` on them.

    Raises:
        InputError: The study is a sweep, or too few of its samples have that result.
    """
    from SALib.analyze import morris, sobol  # imported late: it takes long to load

    design, results = study.design, np.full(len(study.design.points), np.nan)
    if design.method == "grid":
        raise InputError("This study is a sweep. A ranking needs a sensitivity study.")
    for point in comparable_points(study):
        if quantity not in point.numbers:
            raise InputError(
                f'There is no result "{quantity}". Use one of {", ".join(point.numbers)}.'
            )
        if not point.failed_runs and point.numbers[quantity] is not None:
            results[point.place] = point.numbers[quantity]
    # Both methods compare points within a sample, so a sample is used whole or not at all.
    whole = np.isfinite(results).reshape(design.samples, -1).all(axis=1)
    if whole.sum() < _FEWEST_SAMPLES:
        raise InputError(
            f"Only {whole.sum()} samples have this result at all their points, and a ranking needs "
            f"{_FEWEST_SAMPLES}. Wait for more, narrow the ranges or choose another result."
        )
    used = whole.repeat(results.size // design.samples)
    if not np.ptp(results[used]):
        raise InputError("This result is the same at every point, so no parameter matters to it.")
    options = {"conf_level": 0.9, "seed": 1}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a resample without any spread
        if design.method == "morris":
            found = morris.analyze(design.problem, design.sampled[used], results[used], **options)
            columns = found["mu_star"], found["mu_star_conf"], found["mu"]
        else:
            found = sobol.analyze(design.problem, results[used], calc_second_order=False, **options)
            columns = found["ST"], found["ST_conf"], found["S1"]
    # SALib's margins take the normal quantile and the resampled spread, too narrow for few samples.
    samples = int(whole.sum())
    wider = student_factor(samples - 1) / _NORMAL_FACTOR * math.sqrt(samples / (samples - 1))
    rows = (np.nan_to_num(np.array(columns, np.float64)).T * (1, wider, 1)).tolist()
    influences = [Influence(key, *row) for key, row in zip(design.axes, rows, strict=True)]
    influences.sort(key=lambda each: -each.importance)
    return InfluenceRanking(
        influences, samples, (*_caveats(study, influences, samples), *study.warnings)
    )


def _caveats(study: Study, influences: list[Influence], samples: int) -> Iterator[str]:
    if samples < study.design.samples:
        yield (
            f"Only {samples} of {study.design.samples} samples have this result at all their "
            "points. The ranking holds for those alone."
        )
    first, second = influences[:2]
    if first.importance - second.importance < math.hypot(first.margin, second.margin):
        names = (full_label(study.scenario, each.key) for each in (first, second))
        yield "The samples cannot tell whether “{}” or “{}” matters more.".format(*names)
