import numpy as np

from sim import load_scenario
from sim.scenario.floor_plan import layout_of
from tests.benchmarks.timing import measure, ours

_TARGET = 3


def _plans():
    """Partitions that leave everybody within reach, so that the outbreak takes its usual course."""
    corners = [(x, y) for x in range(5, 300, 30) for y in range(5, 300, 30)]
    yield (
        "200 partitions in rows",
        [
            {"x1": x, "y1": y, "x2": x + dx, "y2": y + dy}
            for x, y in corners
            for dx, dy in ((20, 0), (0, 20))
        ],
    )
    luck = np.random.default_rng(1)
    middles, turns = luck.uniform(10, 290, (200, 2)), luck.uniform(0, np.pi, 200)
    halves = 7 * np.column_stack((np.cos(turns), np.sin(turns)))
    ends = np.hstack((middles - halves, middles + halves)).tolist()
    yield (
        "200 walls at any angle",
        [dict(zip(("x1", "y1", "x2", "y2"), each, strict=True)) for each in ends],
    )


def benchmark():
    empty = load_scenario("facility").with_values({"world.boundary": "walls", "run.duration": 1500})
    usual = measure(ours, empty, 150, len).agent_steps_per_second
    print("\nFacility with walls, P = 1001, the first 1500 steps, one core")
    print(f"  {'':26}{'M agent-steps/s':>16}{'cost':>8}{'target':>8}")
    print(f"  {'empty room':26}{usual / 1e6:16.1f}")
    well = True
    for name, walls in _plans():
        plan = empty.with_values({"walls": walls})
        assert len(layout_of(plan).walls) == 200
        rate = measure(ours, plan, 90, len).agent_steps_per_second
        met = usual / rate <= _TARGET
        print(
            f"  {name:26}{rate / 1e6:16.1f}{usual / rate:7.1f}×{_TARGET:7}×", "MISSED" * (not met)
        )
        well &= met
    return well
