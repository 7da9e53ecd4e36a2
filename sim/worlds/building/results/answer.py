"""What a building's runs come to: the answer in words, and where the cases are."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from sim.analysis.intervals import margin_of_mean
from sim.engine.states import NEW_CASES, can_kill
from sim.results.quantities import NUMBERS
from sim.scenario.geometry import areas_of, room_names, volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.week import DAYS_PER_WEEK
from sim.scenario.sections.groups import ANY_GROUP
from sim.scenario.warnings import idle_policy_warning, setting_warnings, why_idle
from sim.typesetting import listed
from sim.worlds.building.air_quality.words import stuffy_in_words
from sim.worlds.building.derived import period_in_words
from sim.worlds.building.disease_words import outside_in_words
from sim.worlds.building.engine.layout import building_layout, fullest
from sim.worlds.building.engine.outbreaks import Outbreaks
from sim.worlds.building.engine.tables import Route
from sim.worlds.building.results.quantities import OUTBREAK_SIZE, bad_run_size
from sim.worlds.building.results.ranges import Range
from sim.worlds.building.watching.room_air import peak_co2

CAVEAT = "This model compares measures better than it predicts counts."
LEFT_OUT = (
    "It leaves out draughts, air that goes one way from room to room, hands and surfaces, and what "
    "happens at home."
)
OUTDOORS = "Outdoors"
ROUTES = {
    Route.FIRST_CASE: "first case",
    Route.OUTSIDE: "outside",
    Route.CAME_INFECTIOUS: "came infectious",
    Route.ROOM_AIR: "room air",
    Route.CLOSE_RANGE: "close range",
}

_FLOOR_EACH, _FLOOR_EACH_IN_A_ZONE = 1.0, 0.5  # in m²; with less, a place is overfull
_UNBEARABLE_CO2 = 5000
_OFTEN, _FEWEST_RUNS = 0.1, 1000
_ROUGH = 0.1  # the share of the mean by which chance could move it
_UP_TO_TEN = "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"
_WORDS = {**dict(enumerate(_UP_TO_TEN, start=1)), 15: "fifteen", 19: "nineteen", 20: "twenty"}
_RARE = [Fraction(1, each) for each in (6, 7, 8, 15, 20, 30, 50, 100, 200, 500, 1000, 3000, 10_000)]
_USUAL = [Fraction(times, of) for of in (2, 3, 4, 5, 10) for times in range(1, of)]
_ODDS = {*_RARE, *_USUAL, *(1 - Fraction(1, each) for each in (6, 7, 20, 50, 100))}


def answer_of(runs: Outbreaks, plausible: Range | None) -> str:
    """A few sentences for the person who has to decide. `plausible` is the range of the mean."""
    scenario, cases = runs.scenario, runs.outcome(NEW_CASES)
    people, period = scenario.population, period_in_words(scenario)
    if not (people.infected or people.community_prevalence):
        return "Nobody brings it in. Give a first case, or a share who are infectious outside."
    nobody = "nobody catches it here" if people.community_prevalence else "nobody else catches it"
    if not cases.any():
        return f"In all {len(runs):,} runs, {nobody} within {period}."
    none, outbreak = float((cases == 0).mean()), float((cases >= OUTBREAK_SIZE).mean())
    many = f"{odds_in_words(outbreak)}, five or more".replace(
        "five, five or more", "five, at least five"
    )
    if none == 0:
        first = f"In every run somebody catches it here; {many} do."
    else:
        first = f"{odds_in_words(none).capitalize()} {nobody}; {many} do."
    if outbreak == 0:
        first = f"{first.partition(';')[0]}, and in no run do five or more."
    average = NUMBERS[NEW_CASES].show(
        float(f"{cases.mean():.2g}" if cases.mean() < 10 else round(cases.mean()))
    )
    catch = f"{average} catch{'es' if average == '1' else ''} it here in {period}"
    visiting = [bool(each.stay_minutes) for each in scenario.groups if each.size]
    catch += ", visitors included" if any(visiting) and not all(visiting) else ""
    if doubt := plausible_in_words(plausible):
        return (
            f"On average about {catch}, and {doubt}. That is {_how_it_comes_in(scenario)}. {first}"
        )
    return f"{first} On average, {catch}, {_how_it_comes_in(scenario)}."


def plausible_in_words(cases: Range | None) -> str:
    """For a mean's range; empty if there is none to speak of."""
    ends = [f"{float(f'{each:.{1 if each < 1 else 2}g}'):,.10g}" for each in cases or ()]
    return f"that average could be anywhere from {' to '.join(ends)}" if len(set(ends)) > 1 else ""


def first_cases_in_words(scenario: Scenario) -> str:
    people = scenario.population
    first = "one first case" if people.infected == 1 else f"{people.infected} first cases"
    return first + (f" among {people.first_group}" if people.first_group != ANY_GROUP else "")


def _how_it_comes_in(scenario: Scenario) -> str:
    people, first = scenario.population, first_cases_in_words(scenario)
    if people.community_prevalence:
        outside = f"{outside_in_words(people.community_prevalence)} infectious outside"
        return f"with {f'{first} and ' if people.infected else ''}{outside}"
    visited = any(each.stay_minutes and each.size for each in scenario.groups)
    return f"from {first}{' and no infectious visitor' if visited else ''}"


def run_to_watch(runs: Outbreaks, *, bad: bool) -> int:
    """The first replicate with the median number of new cases, or with that of a bad run."""
    cases = runs.outcome(NEW_CASES)
    wanted = bad_run_size(cases.tolist()) if bad else np.quantile(cases, 0.5, method="inverted_cdf")
    return runs.replicates[int(np.argmax(cases == wanted))]


def breakdown_of(runs: Outbreaks) -> dict[str, dict[str, Any]]:
    """The mean cases by group, by room and by route, as the JSON has them."""
    scenario, layout = runs.scenario, runs.model.layout
    people, cases = runs.model.people_by_group(), runs.tally.by_group.mean(axis=0).tolist()
    groups = {
        group.name: {
            NEW_CASES: cases[place],
            "people": people[place],
            "deaths": float(runs.average("deaths")[place]) if can_kill(scenario) else None,
        }
        for place, group in enumerate(scenario.groups)
    }
    in_rooms = runs.average("rooms").tolist()
    co2 = peak_co2(scenario)
    volumes = volumes_of(scenario)
    most = fullest(layout, layout.stays["room"], len(scenario.rooms))
    rooms = {
        name: {
            NEW_CASES: in_rooms[place],
            "peak_co2": float(co2[place]),
            "volume": float(volumes[place]),
            "most_people": int(most[place]),
        }
        for place, name in enumerate(room_names(scenario))
    }
    routes = {
        ROUTES[route].replace(" ", "_"): float(runs.average("routes")[route])
        for route in (Route.ROOM_AIR, Route.CLOSE_RANGE, Route.OUTSIDE)
    }
    # These two are parts of the room air and of close range.
    routes |= {"outdoors": in_rooms[-1], "ducts": float(runs.average("ducts")[0])}
    return {"groups": groups, "rooms": rooms, "routes": routes}


def ducts_in_words(runs: Outbreaks) -> str:
    """Empty without an air handler, or without cases."""
    cases, ducted = runs.outcome(NEW_CASES).mean(), runs.average("ducts")[0]
    if not (runs.scenario.air_handlers and cases):
        return ""
    if not ducted:
        return "None of the cases comes through the ducts."
    share = f"{100 * ducted / cases:.0f}" if ducted >= 0.01 * cases else "Under 1"
    return f"{share} % of the cases come through the ducts, from another room."


@lru_cache(maxsize=4)  # the window asks for each estimate
def stuffy_rooms_in_words(scenario: Scenario) -> str:
    """Empty if no room that is in use is stuffy."""
    layout = building_layout(scenario)
    people = fullest(layout, layout.stays["room"], len(scenario.rooms))
    rooms = zip(room_names(scenario), peak_co2(scenario).tolist(), people, strict=True)
    return stuffy_in_words({name: co2 for name, co2, most in rooms if most})


def warnings_of(runs: Outbreaks) -> list[str]:
    scenario = runs.scenario
    warnings = [*setting_warnings(scenario), *_of_crowding(runs)]
    started = runs.average("policies started")
    for place, share in zip(runs.model.policies.places, started, strict=True):
        if share == 0 and not why_idle(scenario, scenario.policies[place]):
            why = "in no run do so many cases become known"
            warnings.append(idle_policy_warning(scenario, place, why))
    spreading = (runs.outcome("ongoing") == 1) & (runs.outcome(NEW_CASES) > 0)
    is_an_event = scenario.run.duration < DAYS_PER_WEEK
    if spreading.mean() >= _OFTEN and not (scenario.population.community_prevalence or is_an_event):
        warnings.append(
            f"In {100 * spreading.mean():.0f} % of the runs it is not over after "
            f"{period_in_words(scenario)}, so a longer period would have more cases."
        )
    return [*warnings, *_of_too_few_runs(runs)]


def _of_too_few_runs(runs: Outbreaks) -> Iterator[str]:
    cases, count = np.sort(runs.outcome(NEW_CASES)), runs.scenario.run.replicates
    if count >= _FEWEST_RUNS or not cases.any():
        return
    if cases.size > 1 and margin_of_mean(cases.tolist()) <= _ROUGH * cases.mean():
        return
    rough = f"{count} runs give only a rough answer" if count > 1 else "1 run is no answer"
    worst_tenth = cases[cases.size - cases.size // 10 :]
    if worst_tenth.sum() > cases.sum() / 2:
        rough = f"A few bad runs have most of the cases, so {rough}"
    yield f"{rough}. Use {_FEWEST_RUNS:,} or more."


def _of_crowding(runs: Outbreaks) -> Iterator[str]:
    scenario, layout, rooms = runs.scenario, runs.model.layout, len(runs.scenario.rooms)
    names = [*room_names(scenario), *(each.name for each in scenario.zones)]
    areas = [*areas_of(scenario), *(each.width * each.height for each in scenario.zones)]
    in_zones = fullest(layout, layout.timetable.stays["place"] - rooms, len(scenario.zones))
    most = [*fullest(layout, layout.stays["room"], rooms), *in_zones]
    least = [_FLOOR_EACH] * rooms + [_FLOOR_EACH_IN_A_ZONE] * len(scenario.zones)
    overfull = [
        place for place, area in enumerate(areas) if most[place] > max(area / least[place], 1)
    ]
    if overfull:
        first, others = overfull[0], [names[place] for place in overfull[1:]]
        more = (
            f", and so {'is' if len(others) == 1 else 'are'} {listed(others, 2)}" if others else ""
        )
        yield (
            f"{names[first]} is overfull, with {most[first]} people on {areas[first]:.3g} m²"
            f"{more}. Check the sizes and the weeks."
        )
    if (co2 := peak_co2(scenario)).max() > _UNBEARABLE_CO2:
        yield (
            f"The CO₂ in {names[int(co2.argmax())]} reaches {co2.max():,.0f} ppm, which is seldom "
            "put up with. Check its air changes."
        )


def odds_in_words(chance: float) -> str:
    """The nearest of some round odds, such as "three times in four"."""
    if not 0 < chance <= 0.995:
        return "never" if chance == 0 else "every time" if chance == 1 else "nearly every time"
    odds = min(sorted(_ODDS), key=lambda each: abs(_logit(float(each)) - _logit(chance)))
    if odds == Fraction(1, 2):
        return "half the time"
    times, of = (_WORDS.get(each, f"{each:,}") for each in odds.as_integer_ratio())
    return f"{times} time{'s' if odds.numerator > 1 else ''} in {of}"


def _logit(chance: float) -> float:
    return math.log(chance / (1 - chance))
