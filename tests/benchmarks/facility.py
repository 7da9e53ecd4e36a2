from sim import load_scenario
from tests.benchmarks.facility_baselines import numpy_with_kdtree, only_moving, rebuilt_cell_list
from tests.benchmarks.mesa_facility import mesa
from tests.benchmarks.timing import compare


def benchmark():
    return compare(
        "Facility preset, P = 1001, one core. Outcome: the step of the last case",
        load_scenario("facility"),
        runs=450,
        outcome=lambda curve: len(curve) - 1,
        baselines=[
            ("NumPy with cKDTree", numpy_with_kdtree, 12, 100),
            ("rebuilt cell list", rebuilt_cell_list, 60, 10),
            ("Mesa", mesa, 3, None),
        ],
        move_only=only_moving,
    )
