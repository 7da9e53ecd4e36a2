import numpy as np

from sim import load_scenario
from sim.scenario.geometry import layout_of
from tests.benchmarks.timing import measure, ours, report


def _plans():
    """Partitions that leave everybody within reach, so that the outbreak goes as usual."""
    corners = [(x, y) for x in range(5, 300, 30) for y in range(5, 300, 30)]
    yield (
        "200 partitions in rows",
        [
            {"x1": x, "y1": y, "x2": x + dx, "y2": y + dy}
            for x, y in corners
            for dx, dy in ((20, 0), (0, 20))
        ],
    )
    rng = np.random.default_rng(1)
    middles, turns = rng.uniform(10, 290, (200, 2)), rng.uniform(0, np.pi, 200)
    halves = 7 * np.column_stack((np.cos(turns), np.sin(turns)))
    ends = np.hstack((middles - halves, middles + halves)).tolist()
    yield (
        "200 walls at any angle",
        [dict(zip(("x1", "y1", "x2", "y2"), each, strict=True)) for each in ends],
    )


def benchmark():
    empty = load_scenario("facility").with_values({"world.boundary": "walls", "run.duration": 1500})
    plans = {name: empty.with_values({"walls": walls}) for name, walls in _plans()}
    assert all(len(layout_of(each).walls) == 200 for each in plans.values())
    usual, *others = measure([(ours, each, 120) for each in (empty, *plans.values())])
    print("\nCost per agent-step of a floor plan, P = 1001, the first 1500 steps")
    costs = [usual.agent_steps_per_second / each.agent_steps_per_second for each in others]
    met = [
        report(name, cost, "× empty room", at_most=3)
        for name, cost in zip(plans, costs, strict=True)
    ]
    return all(met)
