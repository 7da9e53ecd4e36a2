"""What-ifs: scenarios run with the same luck, and their paired differences."""

import math
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sim.errors import InputError
from sim.scenario.model import Scenario
from sim.scenario.sections.common import SECONDS
from sim.studies.ensemble import FEWEST_ENSEMBLES, check_ensembles, run_replicates
from sim.studies.outcomes import outcomes
from sim.studies.quantities import QUANTITIES, quantities_of
from sim.studies.result import Result, analyse
from sim.studies.workers import Progress, Workers, open_workers
from sim.version import __version__

_OF_RUNS = ("arrived", "ever_infected", "attack_rate", "peak_infectious", "peak_step", "deaths")
_OF_ENSEMBLES = ("peak_rate_step", "knee", "saturation_step", "alpha", "beta")
_FOREMOST = ("arrived", "ever_infected", "attack_rate", "peak_infectious", "knee")
_IN_ORDER = tuple(dict.fromkeys((*_FOREMOST, *_OF_RUNS, *_OF_ENSEMBLES)))
MOST_COMPARED = 12
Numbers = Mapping[str, float | None]


class Difference(NamedTuple):
    """Times are in steps of the first scenario."""

    quantity: str
    first: float | None
    other: float | None
    difference: float | None
    interval: tuple[float, float] | None
    """The difference's 90 % interval."""


@dataclass(frozen=True, eq=False)
class Comparison:
    results: Sequence[Result] = field(repr=False)
    repeats: Sequence[Sequence[Numbers]] = field(repr=False, default=())
    """The numbers of further ensembles, each with an entry for every scenario."""

    @property
    def names(self) -> list[str]:
        """The scenarios' names, made distinct."""
        names = [each.scenario.name for each in self.results]
        return [
            f"{n}. {name}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)
        ]

    def differences(self, place: int = 1) -> list[Difference]:
        """How one scenario differs from the first."""
        first, other = self.results[0], self.results[place]
        known = [{each.key for each in quantities_of(r.scenario)} for r in (first, other)]
        by_run = [
            (outcomes(first.scenario, one), outcomes(other.scenario, two))
            for one, two in zip(first.runs, other.runs, strict=True)
        ]
        by_ensemble = [(first.numbers, other.numbers), *((r[0], r[place]) for r in self.repeats)]
        rows = []
        for key in (each for each in _IN_ORDER if each in known[0] | known[1]):
            scale = self.step_ratio(place) if QUANTITIES[key].kind == "step" else 1
            pairs: Sequence[tuple[Numbers, Numbers]] = by_run if key in _OF_RUNS else by_ensemble
            gaps = [
                scale * two - one
                for a, b in pairs
                if (one := a.get(key)) is not None and (two := b.get(key)) is not None
            ]
            before, after = first.numbers[key], other.numbers[key]
            after = None if after is None else after * scale
            gap = None if before is None or after is None else after - before
            rows.append(Difference(key, before, after, gap, _interval(gap, gaps, key in _OF_RUNS)))
        return rows

    def step_ratio(self, place: int) -> float:
        """How many of the first scenario's steps one of another's lasts."""
        first, other = self.results[0].scenario.run, self.results[place].scenario.run
        real = first.time_unit in SECONDS and other.time_unit in SECONDS
        units = SECONDS[other.time_unit] / SECONDS[first.time_unit] if real else 1
        return units * other.time_step / first.time_step

    def summary(self) -> dict[str, Any]:
        return {
            "version": __version__,
            "ensembles": 1 + len(self.repeats),
            "scenarios": [each.summary() for each in self.results],
            "differences": [
                {"name": name, **{row.quantity: _entry(row) for row in self.differences(place)}}
                for place, name in enumerate(self.names)
                if place
            ],
        }


def _entry(row: Difference) -> dict[str, object]:
    return {"difference": row.difference, "interval": row.interval}


def _interval(gap: float | None, gaps: list[float], is_mean: bool) -> tuple[float, float] | None:
    """Student's: of the mean of the runs' gaps, or of the first of the ensembles' gaps."""
    from scipy.special import stdtrit  # imported late: it takes long to load

    if gap is None or len(gaps) < (2 if is_mean else FEWEST_ENSEMBLES):
        return None
    error = float(np.std(gaps, ddof=1)) / (math.sqrt(len(gaps)) if is_mean else 1)
    reach = float(stdtrit(len(gaps) - 1, 0.95)) * error
    return gap - reach, gap + reach


def with_luck_of(scenario: Scenario, other: Scenario) -> Scenario:
    return scenario.with_values({key: other[key] for key in ("run.seed", "run.replicates")})


def compare(
    scenarios: Sequence[Scenario],
    *,
    ensembles: int = FEWEST_ENSEMBLES,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Comparison:
    """Run scenarios with the seed and the number of runs of the first, and hold them against it.

    The knee and the other fitted numbers get their intervals from so many `ensembles`.
    """
    if not 2 <= len(scenarios) <= MOST_COMPARED:
        raise InputError(f"A comparison needs 2 to {MOST_COMPARED} scenarios.")
    check_ensembles(ensembles)
    size, paired = scenarios[0].run.replicates, [with_luck_of(s, scenarios[0]) for s in scenarios]
    with open_workers(threads, scheduler, cancel) as workers:
        results = [analyse(each, run_replicates(each, range(size), workers)) for each in paired]
        for comparison in repeated(results, ensembles, workers):
            if progress:
                progress(1 + len(comparison.repeats), ensembles)
    return comparison


def repeated(
    results: Sequence[Result], ensembles: int, workers: Workers, known: list[Numbers] | None = None
) -> Iterator[Comparison]:
    """Yield the comparison as it is, and again after each further ensemble.

    `known` keeps the numbers of the first scenario's further ensembles, for another comparison.
    """
    size, known, repeats = len(results[0].runs), [] if known is None else known, []

    def numbers(scenario: Scenario, repeat: int) -> Numbers:
        replicates = range(repeat * size, (repeat + 1) * size)
        return analyse(scenario, run_replicates(scenario, replicates, workers)).numbers

    yield Comparison(results)
    for repeat in range(1, ensembles):
        if len(known) < repeat:
            known.append(numbers(results[0].scenario, repeat))
        repeats.append(
            [known[repeat - 1], *(numbers(each.scenario, repeat) for each in results[1:])]
        )
        yield Comparison(results, tuple(repeats))
