import numpy as np
from scipy.spatial import cKDTree

from sim import load_scenario
from tests.benchmarks.timing import compare


def numpy_with_kdtree(scenario, seed):
    """Zohdi's planet written the usual way. Returns the number ever infected at each step."""
    rng, people, disease = np.random.default_rng(seed), scenario.population, scenario.disease
    size, amplitude = people.size, scenario.movement.amplitude
    theta, phi = rng.uniform(0, np.pi, size), rng.uniform(0, 2 * np.pi, size)
    lasts = round(disease.infectious_time / scenario.run.time_step)
    steps_left = np.where(np.arange(size) < people.infected, lasts, 0)
    susceptible = (rng.random(size) < people.susceptible_share) & (steps_left == 0)
    curve = [people.infected]
    while steps_left.any() and len(curve) <= round(scenario.run.duration / scenario.run.time_step):
        # An inclination beyond 0 or π comes down the other side by itself.
        from_axis = np.sin(theta)
        points = np.column_stack((from_axis * np.cos(phi), from_axis * np.sin(phi), np.cos(theta)))
        healthy, tree = np.flatnonzero(susceptible), cKDTree(points[steps_left > 0])
        distance, _ = tree.query(points[healthy], distance_upper_bound=disease.radius)
        caught = healthy[np.isfinite(distance)]
        steps_left[steps_left > 0] -= 1
        susceptible[caught], steps_left[caught] = False, lasts
        theta += rng.uniform(-amplitude, amplitude, size)
        phi += rng.uniform(-amplitude, amplitude, size)
        curve.append(curve[-1] + caught.size)
    return np.array(curve)


def benchmark():
    return compare(
        "Planet preset, one core. Outcome: the number ever infected",
        load_scenario("planet"),
        runs=90,
        outcome=lambda curve: curve[-1],
        baselines=[("NumPy with cKDTree", numpy_with_kdtree, 12, 50)],
    )
