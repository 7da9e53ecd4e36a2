"""How the cost of an agent-step changes with the population and the contagion radius."""

from sim import load_scenario
from tests.benchmarks.timing import measure, ours, report


def crowd(size, **changes):
    """The facility preset's density, and as many first cases for the area."""
    side = 300 * (size / 1001) ** 0.5
    values = {"population.size": size, "population.infected": size // 1000, "run.duration": 800}
    return load_scenario("facility").with_values(
        {**values, "world.width": side, "world.height": side, **changes}
    )


def _costs(*cases):
    first, *others = measure([(ours, scenario, runs) for scenario, runs in cases])
    return [first.agent_steps_per_second / each.agent_steps_per_second for each in others]


def benchmark():
    print("\nCost per agent-step, whole runs, one core")
    (million,) = _costs((crowd(10_000), 60), (crowd(1_000_000), 2))
    met = [report("a million agents", million, "× 10,000", at_most=2)]
    facility = load_scenario("facility")
    narrow, wide = (facility.with_values({"disease.radius": each}) for each in (0.25, 256))
    costs = _costs((facility, 120), (narrow, 6), (wide, 1200))
    met += [
        report(f"radius {r}, P = 1001", cost, "× radius 4", at_most=2)
        for r, cost in zip((0.25, 256), costs, strict=True)
    ]
    # A quadratic search would cost 100 times as much.
    for radius, steps in ((0.25, 2000), (256, 100)):
        small, large = (
            facility.with_values(
                {"disease.radius": radius, "population.size": size, "run.duration": steps}
            )
            for size in (1001, 100_100)
        )
        (cost,) = _costs((small, 60), (large, 3))
        met.append(
            report(
                f"radius {radius}, P = 100,100 on the same floor", cost, "× P = 1001", at_most=10
            )
        )
    return all(met)
