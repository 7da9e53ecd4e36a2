"""Whether a ranking stands when its doubtful inputs are varied, and where air cleaners do most."""

import threading
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from sim.engine.building.outbreaks import tally_runs
from sim.scenario.model import Scenario
from sim.scenario.sections.measures import Measure
from sim.scenario.settings import PARAMETERS
from sim.studies.measures.ranking import Ranking, ranked
from sim.studies.measures.suggestions import CLEANER
from sim.studies.measures.trials import Trials

_MOST_RUNS = 3000
_FEWER_COMPLY = 0.6
_MOST_ROOMS, _RUNS_TO_PICK_ROOMS = 8, 1000


class Variant(NamedTuple):
    name: str
    ranking: Ranking
    averted: tuple[float | None, ...]
    """For each measure, in the order in which they were given."""
    ranks: tuple[int, ...]


def variants(scenario: Scenario, measures: Sequence[Measure], trials: Trials) -> Iterator[Variant]:
    runs = min(scenario.run.replicates, _MOST_RUNS)
    for name, changed, taken in _doubts(scenario, measures):
        ranking = ranked(changed, taken, trials, runs)
        outcomes = [ranking.outcome_of(each) for each in taken]
        ranks = tuple(ranking.ranks[ranking.outcomes.index(each)] for each in outcomes)
        yield Variant(name, ranking, tuple(each.averted for each in outcomes), ranks)


def _doubts(
    scenario: Scenario, measures: Sequence[Measure]
) -> Iterator[tuple[str, Scenario, Sequence[Measure]]]:
    def within(key: str, value: float) -> dict[str, float]:
        return {key: min(max(value, 0), getattr(PARAMETERS[key], "high", value))}

    def aired(factor: float) -> dict[str, float]:
        rooms = enumerate(scenario.rooms, start=1)
        return {
            k: v
            for n, room in rooms
            for k, v in within(f"rooms.{n}.air_changes", factor * room.air_changes).items()
        }

    emission, spread = scenario.disease.emission, scenario.disease.emission_spread
    for name, changes in {
        "Emission ÷ 3": within("disease.emission", emission / 3),
        "Emission × 3": within("disease.emission", emission * 3),
        "Less spread": within("disease.emission_spread", spread - 0.3),
        "More spread": within("disease.emission_spread", spread + 0.2),
        "Ventilation ÷ 2": aired(0.5),
        "Ventilation × 2": aired(2),
    }.items():
        yield name, scenario.with_values(changes), measures
    yield "Fewer comply", scenario, [_less_followed(each) for each in measures]


def _less_followed(measure: Measure) -> Measure:
    """Windows get shut and cleaners switched off, too."""
    policies = (
        p.model_copy(update={"compliance": _FEWER_COMPLY * p.compliance}) for p in measure.policies
    )
    return measure.model_copy(update={"policies": tuple(policies)})


def leaders_in_words(
    measures: Sequence[Measure], ranking: Ranking, tried: Sequence[Variant]
) -> str:
    if ranking.baseline.averted is None or len(measures) < 2:
        return ""
    best = ranking.outcomes[0]
    place = list(measures).index(best.measures[0])
    beaten = [each for each in tried if each.ranks[place] > 1]
    shares = [share for each in tried if (share := each.averted[place]) is not None]
    ends = f"{100 * min(shares):.0f} to {100 * max(shares):.0f} %" if shares else ""
    averts = f" Across them, “{best.name}” averts {ends}." * bool(ends)
    top = {each.measures[0].name for each in ranking.outcomes[:3]}
    holds = sum(
        all(each.ranks[n] <= 3 for n, m in enumerate(measures) if m.name in top) for each in tried
    )
    three = f" The top three measures stay the top three in {holds} of the {len(tried)}."
    three *= len(measures) > 3
    if not beaten:
        stays = f"“{best.name}” stays first, or tied for first, in all {len(tried)} variants."
        return f"{stays}{averts}{three}"
    others = "; ".join(
        f"in “{each.name}” it is “{each.ranking.outcomes[0].name}”" for each in beaten
    )
    return (
        f"“{best.name}” does not stay ahead in all {len(tried)} variants. "
        f"Another is clearly better: {others}.{averts}{three}"
    )


def cleaners_by_room(scenario: Scenario, trials: Trials) -> Ranking:
    """One unit in each of the named rooms that have the most cases, in turn."""
    trials.workers.prepare(scenario)
    cases = trials.workers.all(_cases_by_room, [(scenario,)])[0]
    worst = [n for n in np.argsort(-cases, kind="stable") if scenario.rooms[n].name and cases[n]]
    entries = [
        {"name": name, "policies": [{"kind": "air_cleaner", "cleaner": CLEANER, "room": name}]}
        for name in (scenario.rooms[n].name for n in worst[:_MOST_ROOMS])
    ]
    measures = scenario.with_values({"measures": entries}).measures
    return ranked(scenario, measures, trials, scenario.run.replicates)


def _cases_by_room(scenario: Scenario, stop: threading.Event) -> Any:
    runs = range(min(scenario.run.replicates, _RUNS_TO_PICK_ROOMS))
    return tally_runs(scenario, runs, 0, stop).sums["rooms"][:-1]
