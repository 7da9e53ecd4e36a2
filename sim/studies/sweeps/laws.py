"""The power laws of a study of one number, and what they predict."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from sim.analysis.intervals import margin_of_mean
from sim.analysis.power_law import PowerLaw, fit_power_law, range_of_law
from sim.analysis.tanh_fit import TanhFit
from sim.arrays import Floats
from sim.errors import InputError
from sim.registry import outputs_of
from sim.scenario.derived import has_births
from sim.scenario.parameters.parameter import Number
from sim.scenario.settings import PARAMETERS
from sim.studies.ensemble import FEWEST_ENSEMBLES
from sim.studies.sweeps.study import (
    Point,
    Study,
    comparable_points,
    in_steps_of,
    study_quantities,
    time_unit_of,
)
from sim.version import __version__

Range = tuple[float, float]


def is_numeric(study: Study, key: str) -> bool:
    values = study.design.axes[key]
    return isinstance(PARAMETERS[key], Number) and not any(isinstance(each, str) for each in values)


def series(study: Study, quantity: str, within: Range | None = None) -> tuple[Floats, Floats]:
    """The sound points with a value above 0 for the key, in rising order."""
    if len(study.design.axes) > 1 or not is_numeric(study, study.key):
        return np.zeros(0), np.zeros(0)
    low, high = within or (0, math.inf)
    sound = (each for each in comparable_points(study) if each.sound)
    pairs = [(each.values[study.key], each.numbers[quantity]) for each in sound]
    kept = sorted((x, y) for x, y in pairs if y is not None and x > 0 and low <= x <= high)
    x, y = np.array(kept, np.float64).reshape(-1, 2).T
    return x, y


def proposed_range(study: Study, quantity: str) -> Range | None:
    """Where the law holds. α and β take the range of the saturation, which shows it best."""
    x, y = series(study, "saturation_step" if quantity in ("alpha", "beta") else quantity)
    return range_of_law(x[y > 0], y[y > 0]) if (y > 0).sum() > 1 else None


def law_of(study: Study, quantity: str, within: Range | None = None) -> PowerLaw | None:
    """Fit a power law to one result of a sweep of one number.

    Args:
        study: The sweep.
        quantity: The key of a result, such as "saturation_step".
        within: The lowest and highest value to fit laws over; by default, where they seem to hold.

    Returns:
        Its `coefficient`, `exponent` and the exponent's `interval`; or None if fewer than two
        points have a value above 0.
    """
    x, y = series(study, quantity, within or proposed_range(study, quantity))
    if x.size < 2 or not (y > 0).all():
        return None
    law = fit_power_law(x, y)
    # The points share their seeds and so err together, which their scatter does not show.
    in_order = sorted(study.points, key=lambda each: each.values[study.key])
    repeats = [each.repeats for each in in_order if each.values[study.key] in x]
    rows = np.array(
        [[each[quantity] for each in row] for row in zip(*repeats, strict=False)], float
    )
    if not (law.interval and len(rows) >= FEWEST_ENSEMBLES and (rows > 0).all()):
        return law
    exponents = np.polyfit(np.log(x), np.log(rows).T, 1)[0].tolist()
    reach = max(margin_of_mean(exponents) * math.sqrt(len(rows)), law.interval[1] - law.exponent)
    return replace(law, interval=(law.exponent - reach, law.exponent + reach))


def has_repeats(study: Study) -> bool:
    """Without them, the interval of an exponent is only a rough one."""
    return all(len(each.repeats) >= FEWEST_ENSEMBLES for each in study.points)


@dataclass(frozen=True)
class Prediction:
    value: float
    fit: TanhFit
    warning: str


def predict(study: Study, value: float, within: Range | None = None) -> Prediction:
    """Predict the outbreak at a value that a sweep did not simulate.

    N_S, α and the number of new cases follow their power laws. β can be negative, so it follows a
    straight line in the logarithm of the value.

    Args:
        study: A sweep of one number.
        value: The value of that number.
        within: The lowest and highest value to fit laws over; by default, where they seem to hold.

    Returns:
        The predicted `fit`, and a `warning` if the value is outside the fitted range.

    Raises:
        InputError: The value is not above 0, or fewer than two points have a fit.
    """
    if not 0 < value < math.inf:
        raise InputError("A power law predicts for values above 0 only.")
    within = within or proposed_range(study, "saturation_step")
    saturation, alpha = (law_of(study, key, within) for key in ("saturation_step", "alpha"))
    if not (saturation and alpha):
        raise InputError("A prediction needs one varied number, and two or more points with a fit.")
    x, betas = series(study, "beta", within)
    beta = float(np.polyval(np.polyfit(np.log(x), betas, 1), math.log(value)))
    by_value: dict[float, Point] = {each.values[study.key]: each for each in study.points}
    firsts, lasts = np.array([by_value[each].counts[[0, -1]] for each in x]).T
    first = float(fit_power_law(x, firsts).at(value))
    last = first + float(fit_power_law(x, lasts - firsts).at(value))
    if not (has_births(study.scenario) or study.key.startswith("groups.")):
        last = min(
            last, value if study.key == "population.size" else study.scenario.population.size
        )
    nothing = np.zeros(0)
    fit = TanhFit(
        float(saturation.at(value)), float(alpha.at(value)), beta, first, last, nothing, nothing
    )
    warning = (
        f"{value:g} is outside the fitted range of {saturation.low:g} to {saturation.high:g}. "
        "The law may not hold there."
    )
    return Prediction(value, fit, "" if saturation.low <= value <= saturation.high else warning)


def alpha_means(study: Study, within: Range | None = None) -> dict[str, float | None]:
    """The mean of the points' α with its standard deviation, and ᾱ, the mean of the fitted law."""
    alphas = [alpha for each in study.points if each.sound and (alpha := each.numbers["alpha"])]
    law = law_of(study, "alpha", within)
    return {
        "mean_alpha": float(np.mean(alphas)) if alphas else None,
        "alpha_deviation": float(np.std(alphas, ddof=1)) if len(alphas) > 1 else None,
        "alpha_bar": law.mean if law else None,
    }


def study_summary(study: Study, within: Range | None = None) -> dict[str, Any]:
    """The results as plain values, as in summary.json."""
    keys = list(study.design.axes)
    times = [each.key for each in study_quantities(study.scenario) if each.kind == "step"]

    def entry(point: Point) -> dict[str, Any]:
        values = [point.values[key] for key in keys]
        return {
            "value": values[0] if len(keys) == 1 else values,
            **point.numbers,
            "intervals": point.intervals,
            "unfinished": point.unfinished_runs > 0,
            "failed_runs": point.failed_runs,
            "note": point.note,
            "warnings": list(point.warnings),
            "time_per_step": point.time_step,
            "times": {key: in_steps_of(point, 1).numbers[key] for key in times},
        }

    laws = {each.key: law_of(study, each.key, within) for each in study_quantities(study.scenario)}
    filling = outputs_of(study.scenario).filling_value(study)
    return {
        "name": study.scenario.name,
        "version": __version__,
        "seed": study.scenario.run.seed,
        "replicates": study.scenario.run.replicates,
        "ensembles": study.design.ensembles,
        "keys": keys,
        "warnings": list(study.warnings),
        "time_unit": time_unit_of(study),
        "points": [entry(point) for point in study.points],
        "power_laws": {key: asdict(law) if law else None for key, law in laws.items()},
        **alpha_means(study, within),
        "circles_fill_floor_at": filling[1] if filling else None,
    }
