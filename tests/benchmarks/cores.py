"""What a second core gains."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

from sim import Simulation, load_scenario, optimise, run, sweep
from tests.benchmarks.timing import report


def _speed_up(work):
    work(2)
    best = {1: float("inf"), 2: float("inf")}
    for threads in (1, 2) * 4:
        start = time.perf_counter()
        work(threads)
        best[threads] = min(best[threads], time.perf_counter() - start)
    return best[1] / best[2]


def benchmark():
    facility = load_scenario("facility")
    search = load_scenario("swarm").with_values(
        {"search.generations": 6, "search.polish": 0, "search.good_enough": 0}
    )

    def two_long_runs(threads):
        long = facility.with_values({"disease.radius": 0.25, "run.duration": 40_000})
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda _: Simulation(long).advance(), range(2)))

    def a_sweep(threads):
        with tempfile.TemporaryDirectory() as folder:
            sweep(
                facility, {"disease.radius": "1, 1.5, 2, 3, 4, 6"}, folder=folder, threads=threads
            )

    print("\nTwo cores against one")
    report("this machine: two long runs, nothing else", _speed_up(two_long_runs), "×")
    cases = {
        "ensemble of 200 facility runs": lambda n: run(
            facility.with_values({"run.replicates": 200}), threads=n
        ),
        "ensemble of 60 planet runs": lambda n: run(
            load_scenario("planet").with_values({"run.replicates": 60}), threads=n
        ),
        "sweep of the radius": a_sweep,
        "genetic algorithm on the swarm, six generations": lambda n: optimise(search, threads=n),
    }
    met = [report(name, _speed_up(work), "×", at_least=1.8) for name, work in cases.items()]
    return all(met)
