"""Run the benchmarks that are named, or all. Exits 1 if a target is missed."""

import importlib
import sys

CASES = (
    *("facility", "planet", "swarm", "plan", "building", "co2", "cores", "scale", "ten_million"),
    *("response", "view", "start", "warm_up", "forecast"),
)

chosen = sys.argv[1:] or CASES
if unknown := set(chosen) - set(CASES):
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(CASES)}.")
met = [importlib.import_module(f"tests.benchmarks.{case}").benchmark() for case in chosen]
sys.exit(0 if all(met) else 1)
