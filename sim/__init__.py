"""Outbreak Lab without its window. The names below are the public API; all else is private."""

from sim.analysis.forecast import Forecast, forecast
from sim.analysis.observed_fit import DataFit, fit_series
from sim.analysis.renewal import ReproductionNumbers, reproduction_numbers
from sim.analysis.series import Series
from sim.analysis.tanh_fit import NoFit, TanhFit, fit_tanh
from sim.engine.records import Agent, Curves, Frame, Infections
from sim.engine.simulation import Rewindable, Simulation
from sim.engine.states import State
from sim.errors import Cancelled, InputError
from sim.export.comparison_folder import write_comparison
from sim.export.data_folder import write_calibration, write_fit
from sim.export.reports import write_report
from sim.export.results_folder import write_results
from sim.export.search_folder import write_optimum
from sim.export.study_folder import write_study
from sim.importers.case_counts.opening import read_series
from sim.optimisation.calibration import Calibration, calibrate
from sim.optimisation.search import Optimum, optimise
from sim.results.country import CountryResult
from sim.results.result import Result
from sim.scenario.model import Scenario
from sim.scenario.presets import load_scenario, presets
from sim.scenario.toml_file import save_scenario
from sim.studies.comparison import Comparison, compare
from sim.studies.ensemble import run
from sim.studies.sweeps.laws import law_of, predict
from sim.studies.sweeps.runner import open_study, sweep
from sim.studies.sweeps.sensitivity import rank, sensitivity
from sim.studies.sweeps.study import Study
from sim.version import __version__
from sim.worlds import catalogue  # noqa: F401 - it registers the worlds
from sim.worlds.agents.papers.replication import reproduce
from sim.worlds.agents.papers.report import write_reproduction
from sim.worlds.agents.set_by_r import SetByR, set_by_r
from sim.worlds.building.air_quality.check import AirCheck, check_air
from sim.worlds.building.co2_logs.fit import Co2Fit, fit_co2_log
from sim.worlds.building.evidence.check import Check
from sim.worlds.building.evidence.validation import validate
from sim.worlds.building.measures.advice import Advice
from sim.worlds.building.measures.advising import rank_measures
from sim.worlds.building.measures.tables import write_advice
from sim.worlds.building.plans.importing import import_plan
from sim.worlds.building.templates.making import new_building
from sim.worlds.building.ventilation import air_changes_from_co2

__all__ = [
    "Advice",
    "Agent",
    "AirCheck",
    "Calibration",
    "Cancelled",
    "Check",
    "Co2Fit",
    "Comparison",
    "CountryResult",
    "Curves",
    "DataFit",
    "Forecast",
    "Frame",
    "Infections",
    "InputError",
    "NoFit",
    "Optimum",
    "ReproductionNumbers",
    "Result",
    "Rewindable",
    "Scenario",
    "Series",
    "SetByR",
    "Simulation",
    "State",
    "Study",
    "TanhFit",
    "__version__",
    "air_changes_from_co2",
    "calibrate",
    "check_air",
    "compare",
    "fit_co2_log",
    "fit_series",
    "fit_tanh",
    "forecast",
    "import_plan",
    "law_of",
    "load_scenario",
    "new_building",
    "open_study",
    "optimise",
    "predict",
    "presets",
    "rank",
    "rank_measures",
    "read_series",
    "reproduce",
    "reproduction_numbers",
    "run",
    "save_scenario",
    "sensitivity",
    "set_by_r",
    "sweep",
    "validate",
    "write_advice",
    "write_calibration",
    "write_comparison",
    "write_fit",
    "write_optimum",
    "write_report",
    "write_reproduction",
    "write_results",
    "write_study",
]
