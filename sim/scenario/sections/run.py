"""How long and how often a scenario is run, and what its time means."""

from typing import Annotated

from sim.scenario.parameter import (
    TIME,
    Choice,
    Hour,
    Number,
    Section,
)
from sim.scenario.sections.common import FACILITY, SOME, STEPPED
from sim.scenario.units import SECONDS

MOST_BUILDING_RUNS, MOST_STEPPED_RUNS = 100_000, 10_000


class Run(Section):
    seed: Annotated[
        int,
        Number(
            label="Random seed",
            help="The same seed gives the same runs, so a result can be repeated exactly.",
            low=0,
            high=2**63 - 1,
            whole=True,
        ),
    ] = 1
    replicates: Annotated[
        int,
        Number(
            label="Runs to average",
            help="How many runs, which differ by chance, make up the ensemble behind the results.",
            low=1,
            high=MOST_BUILDING_RUNS,
            whole=True,
            slider=(1, 100),
            group="Runs",
            shapes_run=False,
            by_world={
                "facility": {"high": MOST_STEPPED_RUNS},
                "planet": {"high": MOST_STEPPED_RUNS},
                "swarm": {"default": 6, "high": MOST_STEPPED_RUNS},
                "building": {"default": 10_000, "slider": (100, 100_000), "logarithmic": True},
            },
        ),
    ] = 15
    duration: Annotated[
        float,
        Number(
            label="Longest run",
            unit=TIME,
            help="A run is cut off at this time; it ends sooner once nothing more can happen.",
            low=1e-6,
            high=1e12,
            group="Runs",
            by_world={
                "planet": {"default": 30},
                "swarm": {"default": 2000},
                "building": {
                    "default": 56,
                    "label": "Period",
                    "help": "The results are for this many days, from a Monday on.",
                    "high": 730,
                },
            },
        ),
    ] = 1_000_000.0
    time_unit: Annotated[
        str,
        Choice(
            label="Time unit",
            help="The real unit in which the time axis and all lengths of time are given.",
            options={unit: unit.capitalize() for unit in ("none", *SECONDS)},
            group="Real time",
            shapes_run=False,
            by_world={
                "swarm": {"default": "seconds"},
                "building": {"default": "days", "options": {"days": "Days"}, "group": ""},
            },
        ),
    ] = "none"
    time_step: Annotated[
        float,
        Number(
            label="One step lasts",
            symbol="Δt",
            unit=TIME,
            help="The time that one step stands for; chances and moves are per step regardless.",
            low=1e-6,
            high=1e6,
            group="Real time",
            by_world={
                "planet": {"default": 0.1},
                "swarm": {"default": 0.25},
                "building": {
                    "default": 5 / 1440,
                    "label": "Picture every",
                    "symbol": "",
                    "help": "How often the view and the curves are sampled. No infection changes.",
                    "group": "Runs",
                },
            },
        ),
    ] = 1.0
    outbreak_length: Annotated[
        float,
        Number(
            label="Whole outbreak lasts",
            symbol="T",
            unit=TIME,
            help="If above 0, the time axis is stretched so that saturation falls at this time.",
            low=0,
            high=1e12,
            group="Real time",
            only=STEPPED,
            shapes_run=False,
        ),
    ] = 0.0
    start_hour: Annotated[
        float,
        Hour(
            label="The clock starts at",
            unit="hours",
            help="The time of day at step 0, for the groups' schedules.",
            group="Real time",
            only={**FACILITY, "groups": SOME},
        ),
    ] = 8.0
