"""The building: its speed against other ways of doing the same, its growth, and the slider."""

import os
import statistics
import time
import tracemalloc

from sim import load_scenario, new_building, rank_measures, run
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.engine.runner import batches
from sim.worlds.building.measures.suggestions import suggested_measures
from tests import plain_building
from tests.benchmarks.timing import in_a_process, ours, report, virtual_display


def seconds_each(work, runs, rounds=3):
    work()  # compiles
    return min(_timed(work) for _ in range(rounds)) / runs


def _timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _covasim():
    os.environ |= {"STARSIM_INSTALL_FONTS": "0", "COVASIM_VERBOSE": "0"}
    import covasim

    for seed in range(3):
        covasim.Sim(pop_size=80, pop_infected=1, n_days=56, rand_seed=seed, verbose=0).run()


def classrooms(rooms, first_cases, joined, handlers=0):
    """Ten people a room, with Omicron. Doors join `joined` rooms at a time, in a row."""
    supplied = [
        {"air_handler": f"{n * handlers // rooms}", "supply": 300} if handlers else {}
        for n in range(rooms)
    ]
    week = [{"hour": 9, "days": "mon-fri", "activity": "talking"}, {"hour": 17}]
    return load_scenario("office-building").with_values(
        {
            "disease.name": "omicron",
            "population.infected": first_cases,
            "rooms": [
                {"name": f"{n}", "x": 6 * n, "width": 6, "height": 5, **supplied[n]}
                for n in range(rooms)
            ],
            "air_handlers": [{"name": f"{n}"} for n in range(handlers)],
            "doors": [{"x": 6 * n, "y": 2, "airflow": 100} for n in range(rooms) if n % joined],
            "groups": [
                {"name": f"{n}", "size": 10, "schedule": [week[0] | {"place": f"{n}"}, week[1]]}
                for n in range(rooms)
            ],
        }
    )


def _cost(scenario):
    """Of a run. It takes as many as fit into about a second."""
    model, runs, seconds = model_of(scenario), 1, 0
    while seconds < 0.5:
        runs *= 2
        seconds = _timed(lambda runs=runs: list(batches(model, range(runs))))
    return seconds / runs


def _peak_bytes(scenario):
    tracemalloc.start()
    run(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure():
    from tests.benchmarks.live_window import LiveWindow

    live = LiveWindow(load_scenario("office-building"))
    live.simulate.start()
    live.wait_for_results()
    live.window.document.select("rooms.1")
    slider = live.simulate.form.page.fields["rooms"].items[0].fields["air_changes"].slider
    ensemble, firsts, wholes = live.simulate.ensemble, [], []
    for notch in [slider.value() + change for change in (1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6)]:
        live.wait(seconds=0.4)
        start = time.perf_counter()
        slider.setValue(notch)
        live.wait(lambda: ensemble.fresh)
        firsts.append(1000 * (time.perf_counter() - start))
        live.wait(lambda: ensemble.current)
        wholes.append(1000 * (time.perf_counter() - start))
    live.close()
    return statistics.median(firsts), statistics.median(wholes)


def benchmark():
    print("\nThe building")
    office, old = load_scenario("office-building"), load_scenario("office")
    own = seconds_each(lambda: run(office, threads=1), office.run.replicates)
    report("a run of office-building, with its analysis", 1e6 * own, "µs")
    stepped = seconds_each(lambda: [ours(old, seed) for seed in range(20)], 20)
    met = [report("against the preset office", stepped / own, "×", at_least=300)]
    # The plain implementation has one set of values and no talk, as edition 1 has.
    first = office.with_values({"disease.edition": 1})
    plain = seconds_each(lambda: plain_building.new_cases(first, 500, 1), 500, rounds=1)
    alike = seconds_each(lambda: run(first, threads=1), first.run.replicates)
    report("against plain NumPy, 500 runs at once", plain / alike, "×")
    report("against Covasim, 80 people for 56 days", seconds_each(_covasim, 3) / own, "×")
    mean, theirs = run(first).numbers["new_cases"], plain_building.new_cases(first, 2000, 2)
    errors = abs(theirs.mean() - mean) / theirs.std() * theirs.size**0.5
    met.append(report("NumPy's mean is off ours by", errors, "standard errors", at_most=4))

    for edition in (2, 1):
        for name, joined, handlers in (("doors", 500, 0), ("one handler", 1, 1), ("both", 500, 10)):
            large = classrooms(500, 100, joined, handlers).with_values({"disease.edition": edition})
            cost, label = min(_cost(large) for _ in range(3)), f"500 rooms joined by {name}"
            met.append(report(f"{label}, edition {edition}", 1000 * cost, "ms", at_most=50))
    for name, scaled, joined in (
        ("one first case, doors join 5 rooms", False, 5),
        ("first cases in step, doors join 5 rooms", True, 5),
        ("one first case, doors join all", False, 500),
        ("first cases in step, doors join all", True, 500),
    ):
        costs = [_cost(classrooms(n, n // 5 if scaled else 1, joined)) for n in (5, 50, 500)]
        for people, cost, before in zip((500, 5000), costs[1:], costs, strict=False):
            unit = f"× ({1000 * cost:.2g} ms)"
            met.append(report(f"{people} people, {name}", cost / before, unit, at_most=15))
    ten, start = (
        office.with_values({"measures": suggested_measures(office)[-10:]}),
        time.perf_counter(),
    )
    outcomes = rank_measures(ten).ranking.outcomes
    met.append(report("ten measures are ranked in", time.perf_counter() - start, "s", at_most=10))
    widest = max(100 * (each.averted - each.averted_interval[0]) for each in outcomes)
    met.append(report("their widest interval is ±", widest, "points", at_most=3))
    school = new_building("school", pupils=1200, classrooms=48, way_in="wave")
    for disease in ("influenza", "omicron"):
        large = school.with_values({"disease.name": disease})
        for name, budget, most in (("ranking", None, 30), ("shopping list", 5000, 90)):
            start = time.perf_counter()
            rank_measures(large, budget=budget, threads=2)
            label = f"the {name} for 1,200 pupils in a wave of {disease}"
            met.append(report(label, time.perf_counter() - start, "s", at_most=most))
    finer = office.with_values({"run.time_step": office.run.time_step / 100})
    report("peak memory of 10,000 runs", _peak_bytes(office) / 1e6, "MB")
    report("the same with 100 times the steps", _peak_bytes(finer) / 1e6, "MB")

    with virtual_display() as environment:
        estimate, whole = in_a_process(__name__, environment=environment)
    met.append(report("slider moved to a first estimate, median", estimate, "ms", at_most=150))
    met.append(report("slider moved to 10,000 runs, median", whole, "ms", at_most=1000))
    return all(met)
