"""What is kept of a run until its ensemble is complete, and of an ensemble for good."""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from sim.analysis.intervals import margin_of_mean, student_factor
from sim.analysis.observed_fit import POOR_R_SQUARED, poor_fit_warning
from sim.analysis.tanh_fit import NoFit
from sim.engine.states import EVER_INFECTED
from sim.errors import Cancelled, InputError
from sim.results.ensemble import common_steps, fit_of, last_case, mean_curve
from sim.results.quantities import NUMBERS, outcomes
from sim.results.result import numbers_of
from sim.results.warnings import UNFINISHED, ensemble_warnings, flags_of, unfinished_warning
from sim.scenario.derived import has_disease
from sim.scenario.model import Scenario
from sim.scenario.warnings import setting_warnings
from sim.studies.ensemble import run_one

CURVE_POINTS = 120
_NORMAL_FACTOR_OF_FORMAT_1 = 1.645


class RunRecord(BaseModel):
    replicate: int
    failure: str = ""
    unfinished: bool = False
    flags: list[str] = []
    last_case: int = 0
    outcomes: dict[str, float | None] = {}
    steps: list[int] = []
    counts: list[int] = []
    """The number ever infected or, without a disease, arrived, from each of the steps on."""

    @property
    def is_whole(self) -> bool:
        """False if it was kept before some result existed, and so has to be run again."""
        wanted = {key for key, each in NUMBERS.items() if each.of_run}
        return bool(self.failure) or wanted <= self.outcomes.keys()


class EnsembleRecord(BaseModel):
    model_config = ConfigDict(frozen=True)

    numbers: dict[str, float | None]
    margins: dict[str, float] = {}
    """For the numbers that are means over runs: half the width of a 90 % interval."""
    warnings: list[str] | None = None
    """None in format 1, and in no other."""
    no_fit_reason: str = ""
    unfinished_runs: int = 0
    failed_runs: int = 0
    failure: str = ""
    steps: list[int] = []
    counts: list[float] = []
    """The mean curve, up to where it stops rising."""


def migrated(ensemble: EnsembleRecord, scenario: Scenario) -> EnsembleRecord:
    """One of format 1, with Student's margins and the warnings that can still be told."""
    runs, fit = scenario.run.replicates - ensemble.failed_runs, ensemble.numbers.get("r_squared")
    wider = student_factor(max(runs - 1, 1)) / _NORMAL_FACTOR_OF_FORMAT_1
    warnings = setting_warnings(scenario)
    if ensemble.no_fit_reason and has_disease(scenario):
        warnings.append(f"No fit. {ensemble.no_fit_reason}")
    if ensemble.unfinished_runs:
        warnings.append(unfinished_warning(ensemble.unfinished_runs, runs))
    if fit is not None and fit < POOR_R_SQUARED:
        warnings.append(poor_fit_warning(fit))
    margins = {key: wider * margin for key, margin in ensemble.margins.items()}
    return ensemble.model_copy(update={"margins": margins, "warnings": warnings})


def record_run(scenario: Scenario, replicate: int, stop: threading.Event) -> RunRecord:
    try:
        run = run_one(scenario, replicate, stop)
    except Cancelled:
        raise
    except Exception as error:  # one run must not cost the study
        failure = str(error) if isinstance(error, InputError) else repr(error)
        return RunRecord(replicate=replicate, failure=failure)
    counts = run.values[EVER_INFECTED if has_disease(scenario) else "arrived"]
    rises = np.diff(counts, prepend=-1) > 0
    return RunRecord(
        replicate=replicate,
        unfinished=run.unfinished,
        flags=flags_of(scenario, run),
        last_case=last_case(run),
        outcomes=outcomes(scenario, run),
        steps=run.change_steps[rises].tolist(),
        counts=counts[rises].tolist(),
    )


def summarise(scenario: Scenario, read: Callable[[], Iterable[RunRecord]]) -> EnsembleRecord:
    """The runs are read twice and never all held, and their order does not matter."""
    each_run = []
    failures, flags, latest_case, latest_rise = {}, Counter[str](), 0, 0
    for run in read():
        if run.failure:
            failures[run.replicate] = run.failure
            continue
        flags.update({*run.flags, *([UNFINISHED] if run.unfinished else [])})
        latest_case, latest_rise = max(latest_case, run.last_case), max(latest_rise, run.steps[-1])
        each_run.append(run.outcomes)
    samples = samples_of(each_run)
    failed: dict[str, Any] = {
        "failed_runs": len(failures),
        "failure": failures[min(failures)] if failures else "",
    }
    if not samples:
        numbers = numbers_of(NoFit(""), {})
        return EnsembleRecord(
            numbers=numbers, warnings=[], no_fit_reason="Every run failed.", **failed
        )
    steps = common_steps(int(max(samples["median_end_step"])), latest_case)
    mean = mean_curve(((run.steps, run.counts) for run in read() if not run.failure), steps)
    fit = fit_of(scenario, steps, mean) if has_disease(scenario) else NoFit("There is no disease.")
    kept = np.unique(np.searchsorted(steps, np.linspace(0, latest_rise, CURVE_POINTS).round()))
    return EnsembleRecord(
        numbers=numbers_of(fit, samples),
        margins={
            key: margin_of_mean(values)
            for key, values in sorted(samples.items())
            if NUMBERS[key].has_interval(scenario, values)
        },
        warnings=ensemble_warnings(scenario, fit, steps, mean, samples[EVER_INFECTED], flags),
        no_fit_reason=fit.reason if isinstance(fit, NoFit) else "",
        unfinished_runs=flags[UNFINISHED],
        steps=steps[kept].tolist(),
        counts=mean[kept].tolist(),
        **failed,
    )


def samples_of(runs: Iterable[Mapping[str, float | None]]) -> dict[str, list[float]]:
    """From each run's outcomes, each outcome's values in the runs that have it."""
    samples: dict[str, list[float]] = {}
    for run in runs:
        for key, value in run.items():
            if value is not None and key in NUMBERS:
                samples.setdefault(key, []).append(value)
    return samples
