"""What the genetic algorithm looks for, and how. None of it changes a run."""

from functools import partial
from typing import Literal

from sim.scenario.parameters.parameter import Choice, Items, Number, Section, Text
from sim.scenario.sections.common import Share, Time

_Count = partial(Number, whole=True, shapes_run=False, group="Search")
_Starts = partial(_Count, low=1, high=100_000, group="Averaging over random starts")
_Bound = partial(Number, low=-1e18, high=1e18, shapes_run=False)


class Search(Section):
    form_group = "Search"

    goal: str = Choice(
        label="Goal",
        help="What the search makes as small as it can.",
        options={
            "arrivals": "All arrive",
            "balance": "Balance I and R",
            "peak": "Lowest peak",
            "infected": "Fewest infected",
        },
        explanations={
            "arrivals": "The cost is the share of agents who did not arrive.",
            "balance": "The cost is |I − R|/(I + R) at the end: 0 if as many are ill as have "
            "recovered or died.",
            "peak": "The cost is the highest share of people ill at once.",
            "infected": "The cost is the share of people ever infected.",
        },
        group="Goal",
        shapes_run=False,
    ).with_default("infected")
    generations: int = _Count(
        label="Generations", help="The search ends after so many.", low=1, high=100_000
    ).with_default(40)
    good_enough: float = Share(
        label="Good enough cost",
        help="The search ends sooner if the best cost is this or less.",
        slider=None,
        shapes_run=False,
    ).with_default(0.0)
    strings: int = _Count(
        label="Candidates",
        symbol="S",
        help="How many sets of values make up a generation.",
        low=4,
        high=10_000,
    ).with_default(20)
    parents: int = _Count(
        label="Parents",
        symbol="K",
        help="So many of the best are kept, and have as many children.",
        low=2,
        high=5000,
    ).with_default(6)
    restart_every: int = _Count(
        label="Restart every",
        unit="generations",
        help="Narrow the bounds around the best, and start afresh from there; 0 is never.",
        low=0,
        high=100_000,
    ).with_default(0)
    narrowing: float = Share(
        label="Narrow bounds to",
        symbol="×",
        help="What a restart multiplies the width of the bounds by.",
        low=0.01,
        slider=None,
        shapes_run=False,
    ).with_default(0.5)
    polish: int = _Count(
        label="Polishing tries",
        help="How many more sets a final local search (Nelder–Mead) may try; 0 is none.",
        low=0,
        high=100_000,
    ).with_default(40)
    time_step: float | Literal["same"] = Time(
        label="Search with a step of",
        help="A longer step searches faster. The winner is confirmed with the scenario's own.",
        instead="same",
        shapes_run=False,
    ).with_default("same")
    fewest_starts: int = _Starts(
        label="At least", unit="runs", help="Each set's cost is a mean of so many or more."
    ).with_default(2)
    most_starts: int = _Starts(
        label="At most", unit="runs", help="The mean stops here, settled or not."
    ).with_default(6)
    tolerance: float = Share(
        label="Settled within",
        symbol="TOL",
        help="The mean has settled once one more run moves it by no more than this share.",
        slider=None,
        group="Averaging over random starts",
        shapes_run=False,
    ).with_default(0.05)
    fresh_starts: int = _Starts(
        label="Check the winner on",
        unit="runs",
        help="The winner is scored again on so many runs of the next seed, which it never saw.",
    ).with_default(12)


class Gene(Section):
    key: str = Text(
        label="Key", help="A number of the scenario.", longest=100, shapes_run=False
    ).with_default("disease.radius")
    low: float = _Bound(label="From", help="The lowest value to try.").with_default(0.0)
    high: float = _Bound(label="To", help="The highest value to try.").with_default(1.0)


GENES = Items(
    label="Parameters to vary",
    noun="gene",
    help="The numbers that the search may change, with their bounds.",
    most=200,
    shapes_run=False,
)
