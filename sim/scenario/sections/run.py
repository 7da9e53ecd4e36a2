"""How long and how often a scenario is run, and what its time means."""

from sim.scenario.parameters.parameter import TIME, Choice, Hour, Number, Section
from sim.scenario.parameters.units import SECONDS
from sim.scenario.sections.common import SOME

MOST_BUILDING_RUNS, MOST_STEPPED_RUNS = 100_000, 10_000


class RunSection(Section):
    seed: int = Number(
        label="Random seed",
        help="The same seed gives the same runs, so a result can be repeated exactly.",
        high=2**63 - 1,
        whole=True,
    ).with_default(1)
    replicates: int = Number(
        label="Runs to average",
        help="How many runs, which differ by chance, make up the ensemble behind the results.",
        low=1,
        high=MOST_BUILDING_RUNS,
        whole=True,
        slider=(1, 100),
        group="Runs",
        shapes_run=False,
    ).with_default(15)
    duration: float = Number(
        label="Longest run",
        unit=TIME,
        help="A run is cut off at this time; it ends sooner once nothing more can happen.",
        low=1e-6,
        high=1e12,
        group="Runs",
    ).with_default(1_000_000.0)
    time_unit: str = Choice(
        label="Time unit",
        help="The real unit in which the time axis and all lengths of time are given.",
        options={unit: unit.capitalize() for unit in ("none", *SECONDS)},
        group="Real time",
        shapes_run=False,
    ).with_default("none")
    time_step: float = Number(
        label="One step lasts",
        symbol="Δt",
        unit=TIME,
        help="The time that one step stands for; chances and moves are per step regardless.",
        low=1e-6,
        high=1e6,
        group="Real time",
    ).with_default(1.0)
    outbreak_length: float = Number(
        label="Whole outbreak lasts",
        symbol="T",
        unit=TIME,
        help="If above 0, the time axis is stretched so that saturation falls at this time.",
        high=1e12,
        group="Real time",
        shapes_run=False,
    ).with_default(0.0)
    start_hour: float = Hour(
        label="The clock starts at",
        unit="hours",
        help="The time of day at step 0, for the groups' schedules.",
        group="Real time",
        only={"groups": SOME},
    ).with_default(8.0)
