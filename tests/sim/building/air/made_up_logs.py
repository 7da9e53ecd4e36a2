"""Made-up CO₂ logs whose air changes are known, from plain steps of a minute."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

MONDAY = datetime(2026, 1, 12)
WEEKS = {
    "school": [(8.5, 10), (10.33, 12), (13, 15)],
    "lessons": [(8 + n, 8.8 + n) for n in (0, 1, 2, 3, 5, 6)],
    "office": [(9, 12.5), (13.25, 17)],
    "one block": [(8.5, 15.5)],
}


class MadeUp(NamedTuple):
    hours: np.ndarray
    ppm: np.ndarray
    air_changes: float
    at_night: float
    outdoor: float
    volume: float
    people: int

    def write(self, path):
        times = (MONDAY + timedelta(minutes=round(60 * each)) for each in self.hours)
        rows = (f"{time},{ppm:.0f}" for time, ppm in zip(times, self.ppm, strict=True))
        path.write_text("\n".join(("Time,CO2 (ppm)", *rows)))
        return path


def wander(random, hours, memory):
    """Noise with a variance of 1, which forgets itself in so many hours."""
    kept = np.exp(-1 / 60 / memory)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=hours.size))


def made_up_log(seed, week=None, air_changes=None, days=None, noise=None, rough=False):
    """With noise, an offset, gaps, absentees, and another rate at night or whenever it is empty.

    In a `rough` one people also drift in and out, the air is patchy, and the meter lags.
    """
    random = np.random.default_rng(seed)
    week = WEEKS[week or random.choice(list(WEEKS))]
    air_changes = air_changes or float(np.exp(random.uniform(np.log(0.5), np.log(6))))
    at_night, outdoor = random.uniform(0.1, 0.4), 420 + random.uniform(-50, 150)
    volume, people = random.uniform(140, 220), int(random.integers(12, 30))
    breath = 12_960 * random.uniform(1.0, 1.6) / volume
    only_with_people, fans_stop = random.random() < 0.3, week[-1][1] + random.choice([0, 0, 1])
    hours = np.arange((days or random.choice([3, 5, 7])) * 1440) / 60
    present, rates = np.zeros(hours.size), np.full(hours.size, at_night)
    for day in range(min(round(hours[-1] / 24), 5)):
        here = random.binomial(people, 0.95)
        for start, end in week:
            start, end = 24 * day + np.array([start, end]) + random.normal(0, 0.05, 2)
            present[(start <= hours) & (hours < end)] = here
        by_day = (24 * day + week[0][0] - 0.2 <= hours) & (hours < 24 * day + fans_stop)
        rates[present > 0 if only_with_people else by_day | (present > 0)] = air_changes
    if rough:
        present = np.convolve(present, np.ones(9) / 9, "same") * np.exp(
            0.12 * wander(random, hours, 0.5)
        )
    excess = np.zeros(hours.size)
    for step in range(1, hours.size):
        level = breath * present[step - 1] / rates[step - 1]
        excess[step] = level + (excess[step - 1] - level) * np.exp(-rates[step - 1] / 60)
    if rough:
        excess = lfilter([0.3], [1, -0.7], excess * (1 + 0.025 * wander(random, hours, 0.2)))
    kept = np.arange(hours.size) % random.choice([1, 2, 5, 10]) == 0
    for start in random.uniform(0, hours[-1], 3):
        kept &= (hours < start) | (hours > start + random.uniform(0.3, 4))
    ppm = outdoor + excess + random.normal(0, noise or random.uniform(5, 30), hours.size)
    return MadeUp(hours[kept], ppm[kept], air_changes, at_night, outdoor, volume, people)
