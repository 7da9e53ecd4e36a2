"""What a reader of an ensemble's numbers has to know. Runs, comparisons and studies all show it."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sim.analysis.observed_fit import blurred_rate, count_waves, shape_warnings
from sim.analysis.tanh_fit import NoFit, TanhFit
from sim.arrays import Floats
from sim.engine.records import Curves
from sim.engine.states import EVER_INFECTED, ILL
from sim.scenario.derived import follows_the_clock, has_disease, hours_per_step, obeyed_policies
from sim.scenario.model import Scenario
from sim.scenario.warnings import idle_policy_warning, setting_warnings, why_idle

UNFINISHED = "unfinished"
_CAPPED, _STILL_ARRIVING = "capped", "still arriving"
_A_TENTH, _NEARLY_ALL = 0.1, 0.95
_FEWEST_CASES_OF_AN_OUTBREAK = 10
_HOURS_OF_BLUR = 12  # cases come by day, and a night is no dip between two waves


def flags_of(scenario: Scenario, run: Curves) -> list[str]:
    """What is amiss with one run. A study keeps these in place of the run."""
    flags = ([UNFINISHED] if run.unfinished else []) + ([_CAPPED] if run.not_born else [])
    if "arrived" in run.values:
        earlier, at_the_end = run.at("arrived", [0.9 * run.last_step, run.last_step])
        coming = earlier < _NEARLY_ALL * at_the_end and at_the_end < scenario.population.size
        if coming:
            flags.append(_STILL_ARRIVING)
    late = (place for place in obeyed_policies(scenario) if _misses_the_outbreak(run, place))
    return flags + [_idle(place) for place in late]


def _idle(place: int) -> str:
    return f"policy {place + 1} idle"


def _misses_the_outbreak(run: Curves, place: int) -> bool:
    if not (periods := run.policy_periods(place)):
        return True
    row, ill, ever = run.rows_at(periods[0][0]), run.total(ILL), run.values[EVER_INFECTED]
    nobody_left = run.values["susceptible"][row:].max() < (1 - _NEARLY_ALL) * ever[row]
    died_down = ill[row:].max() < _A_TENTH * ill.max()
    return bool(ever[row] >= _NEARLY_ALL * ever[-1] and (nobody_left or died_down))


def ensemble_warnings(
    scenario: Scenario,
    fit: TanhFit | NoFit,
    steps: NDArray[np.int64],
    mean: Floats,
    cases: Sequence[float],
    flags: Counter[str],
) -> list[str]:
    """`mean` is the mean number ever infected at the `steps`, and `cases` each run's last."""
    warnings, runs = [], len(cases)
    if isinstance(fit, NoFit) and has_disease(scenario):
        warnings.append(f"No fit. {fit.reason}")
    if flags[UNFINISHED]:
        warnings.append(unfinished_warning(flags[UNFINISHED], runs))
    if flags[_STILL_ARRIVING] > runs / 2:
        warnings.append("Agents were still arriving at the end. A longer run would bring more in.")
    if flags[_CAPPED]:
        warnings.append(f"The population reached its cap of {scenario.births.cap}.")
    warnings += setting_warnings(scenario)
    for place, policy in obeyed_policies(scenario).items():
        if (idle := flags[_idle(place)]) > 0.75 * runs and not why_idle(scenario, policy):
            why = f"in {idle} of {runs} runs it starts late in the outbreak, or never"
            warnings.append(idle_policy_warning(scenario, place, why))
    if isinstance(fit, TanhFit):
        blur = _HOURS_OF_BLUR / hours_per_step(scenario) if follows_the_clock(scenario) else 1.5
        rate = blurred_rate(steps.astype(np.float64), mean, blur, noisy=True)
        warnings += shape_warnings(fit, count_waves(rate), "Read the curves, and not α and β.")
    return warnings + _of_early_ends(np.array(cases) - mean[0])


def unfinished_warning(cut_off: int, runs: int) -> str:
    return (
        f"Unfinished: {cut_off} of {runs} runs were cut off before the outbreak was over, so more "
        "may fall ill or die. Raise the longest run (run.duration)."
    )


def _of_early_ends(new_cases: Floats) -> list[str]:
    large = float(np.quantile(new_cases, 0.9))
    early = new_cases < _A_TENTH * large
    if large < _FEWEST_CASES_OF_AN_OUTBREAK or early.mean() < _A_TENTH:
        return []
    return [
        f"In {early.sum()} of {early.size} runs the outbreak dies out early. The means mix those "
        f"with the others, which average {new_cases[~early].mean():,.0f} new cases."
    ]
