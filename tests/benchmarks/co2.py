"""How well CO₂ logs give the air changes, on made-up logs that the method was not adjusted to."""

import numpy as np

from sim.importers.co2_log import Co2Log
from sim.worlds.building.co2_logs.fit import cut_log, fit_of
from tests.benchmarks.timing import report
from tests.sim.building.air.made_up_logs import made_up_log


def benchmark():
    print("\nCO₂ logs")
    met = []
    for rough in (False, True):
        logs = [made_up_log(seed, rough=rough) for seed in range(2000, 2400)]
        cuts = [cut_log(Co2Log("", "", each.hours, each.ppm, False)) for each in logs]
        for known in (False, True):
            close = held = 0
            for log, cut in zip(logs, cuts, strict=True):
                fit = fit_of(cut, *((log.volume, log.people) if known else (None, None)), None)
                low, high = fit.air_changes_interval or (np.nan, np.nan)
                close += abs((fit.air_changes or 0) / log.air_changes - 1) < 0.2
                held += low < log.air_changes < high
            kind = f"{'rough' if rough else 'plain'} logs{', people known' if known else ''}"
            for name, count in (("within 20 %", close), ("the interval holds", held)):
                least = {} if rough else {"at_least": 85}
                met.append(report(f"{kind}: {name}", 100 * count / len(logs), "%", **least))
    return all(met)
