"""From a log's stretches to the meter's outdoor level and the room's air changes.

Each stretch has air changes of its own, as windows are opened and shut. They scatter around a
typical value, which is what is asked for. All unknowns are on grids, so their posterior is a sum.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Floats
from sim.worlds.building.co2_logs.stretches import RATES, Stretch

_OUTDOORS = np.arange(200.0, 900, 3)
_USUAL_OUTDOOR, _METER_ERROR, _DRIFT = 430, 60, 8  # in ppm
_SPAN_OF_LEVELS, _STRAY = 1000, 0.02
_LEAST_RISE, _LEAST_EXCESS = 80, 100  # in ppm
_SHORTEST_HOURS, _LONGEST_BREAK, _SHORTEST_NIGHT = 0.24, 3, 2

_USUAL_RATE, _SPREAD_OF_RATES = 1.5, 1.2  # nine rooms in ten have from 0.2 to 11
_SCATTERS = np.array([0.02, 0.08, 0.17, 0.3, 0.45, 0.65, 0.9, 1.3])  # of the logarithm
_SCATTER_PRIOR = np.array([6, 3, 2, 2, 2, 1.5, 1, 0.5])
_ODD_STRETCHES, _SHORT_HOURS = 0.05, 0.5
_BIAS = 0.4  # as a share of the scatter
_BREATH_FACTORS = np.linspace(-2.5, 2.5, 11)  # in standard deviations
_SHARE_FULL, _FULL_ERROR = 0.75, 0.1


class Breath(NamedTuple):
    """What the room's people would add to its CO₂, in ppm an hour."""

    rises: Floats
    """In each stretch, at the most."""
    doubt: float
    """The standard deviation of its logarithm."""


class TypicalRate(NamedTuple):
    value: float
    interval: tuple[float, float]
    scatter: float
    """The factor by which single stretches typically differ from it."""


def _bell(gaps: Floats, widths: Floats | float) -> Floats:
    return np.asarray(np.exp(-0.5 * (gaps / widths) ** 2) / (np.sqrt(2 * np.pi) * widths))


def _step(gaps: Floats, widths: Floats | float) -> Floats:
    """Nearly the normal distribution's cumulative function."""
    return np.asarray(0.5 + 0.5 * np.tanh(0.85 * gaps / widths))


def _likelihood(stretch: Stretch) -> Floats:
    return np.asarray(np.exp(-stretch.misfit / 2))


def _empty_or_not(stretch: Stretch, outdoor: Floats | float) -> tuple[Floats, Floats]:
    """For each rate, how well the stretch suits an empty room, and one with people in it."""
    above, error = stretch.level - outdoor, np.hypot(stretch.level_error, _DRIFT)
    own = _likelihood(stretch)
    return own * _bell(above, error), own * _step(above, error) / _SPAN_OF_LEVELS


def outdoor_level(stretches: Sequence[Stretch]) -> float:
    """What the meter shows for outdoor air: an empty room tends to that, and none goes below."""
    logs = -2 * np.log1p(((_OUTDOORS - _USUAL_OUTDOOR) / _METER_ERROR) ** 2 / 3)
    for each in (each for each in stretches if each.length >= _SHORTEST_HOURS):
        empty, used = _empty_or_not(each, _OUTDOORS[:, np.newaxis])
        chance = (empty + used).sum(axis=1) / _likelihood(each).sum()
        chance *= _step(each.curve.min() + 3 * _DRIFT - _OUTDOORS, _DRIFT)
        logs += np.log(chance + _STRAY / _SPAN_OF_LEVELS) * min(each.length, 1)
    return float(_OUTDOORS[logs.argmax()])


def in_use(stretches: Sequence[Stretch], outdoor: float) -> NDArray[np.bool_]:
    """Whether each one tells of the room with people in it.

    A rise does. A fall after hours has the night's rate, so any other stretch counts only if it
    heads for a level well above outdoors, and either stays there or rises again soon.
    """
    ends = np.array([(each.hours[0], each.hours[-1]) for each in stretches]).reshape(-1, 2)
    changes = np.array([each.curve[-1] - each.curve[0] for each in stretches])
    rises = changes >= _LEAST_RISE
    found = []
    for each, (start, end), change, is_rise in zip(stretches, ends, changes, rises, strict=True):
        empty, used = _empty_or_not(each, outdoor)
        is_high = each.ppm.min() > outdoor + _LEAST_EXCESS and used.sum() > 20 * empty.sum()
        last_rise = ends[rises & (ends[:, 1] <= start), 1].max(initial=-np.inf)
        next_rise = ends[rises & (ends[:, 0] >= end), 0].min(initial=np.inf)
        goes_on = change > -_LEAST_RISE or next_rise - last_rise < _LONGEST_BREAK
        counts = is_rise or (is_high and goes_on)
        found.append(counts and each.length >= _SHORTEST_HOURS)
    return np.array(found, bool)


def rate_in_use(stretches: Sequence[Stretch], outdoor: float, breath: Breath | None) -> TypicalRate:
    logs, factors = np.log(RATES), _BREATH_FACTORS if breath else np.zeros(1)
    kernels = _bell(np.subtract.outer(logs, logs)[..., np.newaxis], _SCATTERS)
    kernels /= kernels.sum(axis=0)
    usual = np.log(_bell(logs - np.log(_USUAL_RATE), _SPREAD_OF_RATES))[:, np.newaxis]
    posterior = np.log(_SCATTER_PRIOR) + usual - (factors**2 / 2)[:, np.newaxis, np.newaxis]
    for place, each in enumerate(stretches):
        source = RATES * (each.level - outdoor)
        error = RATES * np.hypot(each.level_error, 2 * _DRIFT)
        suits = _step(source, error)[np.newaxis]
        if breath:
            # People are mostly all there, and now and then only some of them.
            full = breath.rises[place] * np.exp(breath.doubt * factors)[:, np.newaxis]
            error = np.hypot(error, _FULL_ERROR * full)
            some = suits * _step(full - source, error)
            suits = _SHARE_FULL * full * _bell(source - full, error) + (1 - _SHARE_FULL) * some
        chances = _likelihood(each) * (suits + _STRAY * 0.1)
        # A short stretch is often only a gust, or the corner between two others.
        odd = _ODD_STRETCHES + (1 - _ODD_STRETCHES) * np.exp(-each.length / _SHORT_HOURS)
        anyhow = chances.mean(axis=1)[:, np.newaxis, np.newaxis]
        posterior = posterior + np.log((1 - odd) * np.tensordot(chances, kernels, 1) + odd * anyhow)
    chances = np.exp(posterior - posterior.max())
    # Stretches that disagree show a room that is not as simple as the model. More days do not
    # average all of that away.
    blurs = _bell(np.subtract.outer(logs, logs)[..., np.newaxis], _BIAS * _SCATTERS)
    by_rate = np.tensordot(blurs / blurs.sum(axis=0), chances.sum(axis=0), 2)
    below = (by_rate.cumsum() - by_rate / 2) / by_rate.sum()
    low, middle, high = np.exp(np.interp([0.05, 0.5, 0.95], below, logs)).tolist()
    scatter = np.average(_SCATTERS, weights=chances.sum(axis=(0, 1)))
    return TypicalRate(middle, (low, high), float(np.exp(scatter)))


def breath_found(
    stretches: Sequence[Stretch], outdoor: float, rate: float, breath: Breath
) -> float:
    """How the source in the fuller stretches compares with that of the people, at a rate."""
    at = int(np.abs(np.log(RATES / rate)).argmin())
    sources = np.array([RATES[at] * (each.level[at] - outdoor) for each in stretches])
    return float(np.quantile(sources / breath.rises, 0.75))


def rate_when_empty(
    stretches: Sequence[Stretch], outdoor: float
) -> tuple[list[Stretch], float | None]:
    """The long falls towards the outdoor level, and the air changes during most of their time."""
    falls, rates = [], []
    for each, later in pairwise([*stretches, None]):
        stays_down = later and later.length >= _SHORTEST_NIGHT and np.ptp(later.curve) < _LEAST_RISE
        if each is None or each.length < (_SHORT_HOURS if stays_down else _SHORTEST_NIGHT):
            continue
        empty, used = _empty_or_not(each, outdoor)
        is_empty = empty.sum() > used.sum() / 20 or each.length > 2 * _LONGEST_BREAK
        if is_empty and each.curve[0] - each.curve[-1] >= _LEAST_RISE:
            falls.append(each)
            rates.append(np.exp(np.average(np.log(RATES), weights=empty + used + 1e-300)))
    if not falls:
        return [], None
    # Once a fall has come down, it tells no more.
    hours = np.minimum([each.length for each in falls], 3 / np.array(rates))
    return falls, float(np.quantile(rates, 0.5, weights=hours, method="inverted_cdf"))
