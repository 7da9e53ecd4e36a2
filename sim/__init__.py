"""Outbreak Lab without its window. The names below are the public API; all else is private."""

from sim.analysis.tanh_fit import NoFit, TanhFit, fit_tanh
from sim.engine.records import Curves, Frame
from sim.engine.simulation import Simulation
from sim.engine.states import State
from sim.errors import Cancelled, InputError
from sim.files.results_folder import write_results
from sim.files.search_folder import write_optimum
from sim.scenario.model import Scenario
from sim.scenario.presets import load_scenario, presets
from sim.scenario.toml_file import save_scenario
from sim.studies.ensemble import run
from sim.studies.optimisation import Optimum, optimise
from sim.studies.result import Result
from sim.version import __version__

__all__ = [
    "Cancelled",
    "Curves",
    "Frame",
    "InputError",
    "NoFit",
    "Optimum",
    "Result",
    "Scenario",
    "Simulation",
    "State",
    "TanhFit",
    "__version__",
    "fit_tanh",
    "load_scenario",
    "optimise",
    "presets",
    "run",
    "save_scenario",
    "write_optimum",
    "write_results",
]
