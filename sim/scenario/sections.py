"""Every scenario parameter, declared once. The defaults are Thomas & Marvell's facility."""

from functools import partial
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict

from sim.scenario.parameter import RANDOM, Choice, Number, Point, Position, Switch

LENGTH = "length units"
TIME = "time units"

_Share = partial(Number, low=0, high=1, slider=(0, 1))
_Side = partial(Number, unit=LENGTH, low=0.001, high=1_000_000, group="Facility")


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Run(Section):
    seed: Annotated[
        int,
        Number(
            label="Random seed",
            help="The same seed gives the same luck, so a result can be repeated exactly.",
            low=0,
            high=2**63 - 1,
            whole=True,
        ),
    ] = 1
    replicates: Annotated[
        int,
        Number(
            label="Runs to average",
            help="How many runs, each with its own luck, make up the ensemble behind the results.",
            low=1,
            high=10_000,
            whole=True,
            slider=(1, 100),
            group="Runs",
            advanced=True,
            shapes_run=False,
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
            advanced=True,
        ),
    ] = 1_000_000.0
    time_unit: Annotated[
        str,
        Choice(
            label="Time unit",
            help="The real unit in which the time axis and all lengths of time are given.",
            options={
                "none": "None",
                **{
                    unit: unit.capitalize()
                    for unit in ("seconds", "minutes", "hours", "days", "weeks", "months", "years")
                },
            },
            group="Real time",
            advanced=True,
            shapes_run=False,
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
            advanced=True,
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
            advanced=True,
            shapes_run=False,
        ),
    ] = 0.0


class World(Section):
    kind: Annotated[
        str,
        Choice(label="World", help="Where the agents live.", options={"facility": "Facility"}),
    ] = "facility"
    width: Annotated[float, _Side(label="Width", help="The facility's size along x.")] = 300.0
    height: Annotated[float, _Side(label="Height", help="The facility's size along y.")] = 300.0
    boundary: Annotated[
        str,
        Choice(
            label="Edges",
            help="Periodic edges join opposite sides; at walls a move that would leave is dropped.",
            options={"periodic": "Wrap around", "walls": "Walls"},
            group="Facility",
        ),
    ] = "periodic"


class Population(Section):
    size: Annotated[
        int,
        Number(
            label="People",
            symbol="P",
            unit="agents",
            help="How many agents there are, the first cases included.",
            low=1,
            high=1_000_000_000,
            whole=True,
            slider=(10, 20_000),
            logarithmic=True,
            why_not_higher="A larger population does not fit in memory.",
            group="Population",
        ),
    ] = 1001
    infected: Annotated[
        int,
        Number(
            label="First cases",
            unit="agents",
            help="How many agents are infectious at the start.",
            low=0,
            high=1_000_000_000,
            whole=True,
            group="Population",
        ),
    ] = 1
    seed_position: Annotated[
        Point | Literal["random"],
        Position(
            label="They start at",
            unit=LENGTH,
            help="Where the first cases stand at the start, measured from the lower left corner.",
            group="Population",
        ),
    ] = RANDOM
    susceptible_share: Annotated[
        float,
        _Share(
            label="Susceptible share",
            help="The chance that any other agent can catch the disease; the rest are immune.",
            group="Differences between people",
            advanced=True,
        ),
    ] = 1.0


class Movement(Section):
    probability: Annotated[
        float,
        _Share(
            label="Chance of moving",
            unit="per step",
            help="The chance that an agent moves in a step; at 0 nobody does, whatever the spread.",
            group="Movement",
        ),
    ] = 0.15
    probability_spread: Annotated[
        float,
        _Share(
            label="Spread in moving",
            symbol="±",
            help="Each agent's own chance of moving lies within this much of the common one.",
            slider=(0, 0.5),
            group="Differences between people",
            advanced=True,
        ),
    ] = 0.05
    step: Annotated[
        float,
        Number(
            label="Step length",
            unit=LENGTH,
            help="A local move goes up to this far along x and up to this far along y.",
            low=0,
            high=1_000_000,
            slider=(0, 50),
            group="Movement",
        ),
    ] = 5.0
    long_distance_probability: Annotated[
        float,
        _Share(
            label="Long-distance moves",
            unit="share of moves",
            help="The chance that a move goes to a random point anywhere in the facility.",
            slider=(0, 0.2),
            group="Movement",
        ),
    ] = 0.0
    freeze_in_contact: Annotated[
        bool,
        Switch(
            label="Healthy people freeze in contact",
            help="A quirk of Cuevas's code: a susceptible agent in contact does not move.",
            group="Original code",
            advanced=True,
        ),
    ] = False


class Disease(Section):
    model: Annotated[
        str,
        Choice(
            label="Model",
            help="The stages of the disease; in SI nobody recovers.",
            options={"SI": "SI"},
        ),
    ] = "SI"
    radius: Annotated[
        float,
        Number(
            label="Contagion radius",
            symbol="h",
            unit=LENGTH,
            help="An agent this close to an infectious one, or closer, is in contact.",
            low=0,
            high=10_000_000,
            slider=(0.25, 256),
            logarithmic=True,
            group="Disease",
        ),
    ] = 4.0
    probability: Annotated[
        float,
        _Share(
            label="Chance of infection",
            symbol="Φ",
            unit="per step in contact",
            help="The chance of catching it in a step of contact; at 0 nobody does, whatever the "
            "spread.",
            group="Disease",
        ),
    ] = 0.2
    probability_spread: Annotated[
        float,
        _Share(
            label="Spread in infection",
            symbol="±",
            help="Each agent's own chance of infection lies within this much of the common one.",
            slider=(0, 0.5),
            group="Differences between people",
            advanced=True,
        ),
    ] = 0.1
