"""Ranked measures as tables, and as a report for the person who decides."""

import os
from pathlib import Path

from sim.charts.chart import Figure
from sim.charts.measures import front_chart, plan_chart, ranking_chart
from sim.export.figures import write_figure
from sim.export.html_page import HtmlPage
from sim.export.pdf_page import PdfPage
from sim.export.results_folder import write_json
from sim.export.table import Table, write_table
from sim.optimisation.advice import Advice
from sim.optimisation.advice_words import VARIANTS_KEY, count_text, share_text
from sim.optimisation.best_set import BestSet
from sim.results.building import CAVEAT, LEFT_OUT, first_cases_in_words
from sim.results.building_quantities import OUTBREAK_SIZE
from sim.results.odds import odds_in_words
from sim.scenario.clock import period_in_words
from sim.scenario.day import clock_time
from sim.scenario.diseases import OUR_CHOICES, diseases
from sim.scenario.floors import room_names, volumes_of
from sim.scenario.measure_words import measure_in_words, policy_in_words
from sim.scenario.model import Scenario
from sim.scenario.sections.groups import AWAY, Visit
from sim.scenario.settings import overridden_keys, parameter_in
from sim.scenario.toml_file import save_scenario
from sim.scenario.week import EVERY_DAY
from sim.scenario.words import listed
from sim.storage import prepare_folder
from sim.studies.measures.ranking import Ranking
from sim.studies.measures.trials import Outcome

ADVICE_FILES = ("measures.csv", "summary.json", "scenario.toml", "measures.png")
_BARS_ON_THE_FIRST_PAGE = 12
_FIGURE_SPACE = "\u2007"  # as wide as a digit, so that the names line up
_FIGURES = (
    "Averted",
    "90 % interval",
    "New cases",
    f"Chance of {OUTBREAK_SIZE}+",
    "Days away",
    "Cost",
)


def measures_table(advice: Advice) -> Table:
    ranking = advice.ranking
    rows = [
        (
            rank,
            each.name,
            each.new_cases,
            each.averted,
            *(each.averted_interval or (None, None)),
            *each[5:],
        )
        for rank, each in zip(
            (None, *ranking.ranks), (ranking.baseline, *ranking.outcomes), strict=True
        )
    ]
    return Table(
        ("rank", "name", "new_cases", "averted", "low", "high", *Outcome._fields[5:]), rows
    )


def _figures(outcome: Outcome) -> tuple[str, ...]:
    ends = [f"{round(100 * each)}".replace("-", "−") for each in outcome.averted_interval or ()]
    taken = bool(outcome.measures)
    return (
        share_text(outcome.averted) * taken,
        " to ".join(ends) * taken,
        count_text(outcome.new_cases),
        f"{count_text(100 * outcome.outbreak_chance)} %",
        count_text(outcome.days_away),
        f"{outcome.cost:,.0f}" * taken,
    )


def readable_ranking(ranking: Ranking, noun: str = "Measure") -> Table:
    """A row for each measure, and last one for the baseline."""
    ranks = [ranking.rank_text(place) for place in range(len(ranking.outcomes))]
    width = max(map(len, ranks), default=0) + 1
    names = (
        rank.ljust(width, _FIGURE_SPACE) + each.name
        for rank, each in zip(ranks, ranking.outcomes, strict=True)
    )
    rows = [(name, *_figures(each)) for name, each in zip(names, ranking.outcomes, strict=True)]
    return Table(
        (noun, *_FIGURES),
        [*rows, (_FIGURE_SPACE * width + ranking.baseline.name, *_figures(ranking.baseline))],
    )


def readable_cleaners(cleaners: Ranking) -> Table:
    table = readable_ranking(cleaners, "Room")
    return Table(table.columns[:4], [row[:4] for row in table.rows])


def readable_front(best: BestSet) -> Table:
    rows = [(each.name, *_figures(each)[:1], *_figures(each)[4:]) for each in reversed(best.front)]
    return Table(("Set", "Averted", "Days away", "Cost"), rows)


def readable_variants(advice: Advice) -> Table:
    """The share that each measure averts in each variant."""
    places = [advice.scenario.measures.index(each.measures[0]) for each in advice.ranking.outcomes]
    rows = [
        (
            each.name,
            share_text(each.averted),
            *(share_text(v.averted[place]) for v in advice.variants),
        )
        for each, place in zip(advice.ranking.outcomes, places, strict=True)
    ]
    cases = [
        count_text(each.baseline.new_cases)
        for each in (advice.ranking, *(v.ranking for v in advice.variants))
    ]
    return Table(
        ("Measure", "As given", *(each.name for each in advice.variants)),
        [*rows, ("New cases with none", *cases)],
    )


def write_advice(advice: Advice, folder: str | os.PathLike[str]) -> None:
    """Write measures.csv, summary.json, scenario.toml and measures.png.

    Args:
        advice: What `rank_measures` gave.
        folder: It is made if need be, and files of the same names are replaced.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """
    prepare_folder(Path(folder))
    table, summary, scenario, figure = (Path(folder, name) for name in ADVICE_FILES)
    write_table(measures_table(advice), table)
    write_json(advice.summary(), summary)
    save_scenario(advice.scenario, scenario)
    write_figure(advice_figure(advice), figure)


def advice_figure(advice: Advice) -> Figure:
    return Figure(
        advice.scenario.name,
        (ranking_chart(advice.ranking, _BARS_ON_THE_FIRST_PAGE),),
        advice.answer,
    )


def write_advice_report(advice: Advice, path: Path) -> None:
    """As a PDF file if its name ends so, and otherwise as HTML."""
    title = f"{advice.scenario.name}: which measures help?"
    page = PdfPage(title) if path.suffix.lower() == ".pdf" else HtmlPage(title)
    _first_page(page, advice)
    page.new_sheet()
    _details(page, advice)
    _inputs(page, advice.scenario)
    page.write(path)


def _first_page(page: HtmlPage | PdfPage, advice: Advice) -> None:
    scenario, ranking = advice.scenario, advice.ranking
    page.lead(advice.answer)
    page.lead(advice.best_in_words)
    odds = odds_in_words(ranking.baseline.outbreak_chance)
    happens = "does not happen in any run" if odds == "never" else f"happens {odds}"
    outbreak = f"With no measure, an outbreak of {OUTBREAK_SIZE} or more cases {happens}."
    page.text(f"{outbreak} {advice.doubts_in_words}")
    bars = min(len(ranking.outcomes), _BARS_ON_THE_FIRST_PAGE)
    page.chart(ranking_chart(ranking, bars), 0.3 + 0.17 * bars)
    if bars < len(ranking.outcomes):
        page.text(f"These are the best {bars}. The next page has all {len(ranking.outcomes)}.")
    page.chart(plan_chart(scenario), 2.5)
    page.heading("What this assumes")
    page.text(_assumptions(scenario))
    page.text(f"{CAVEAT} {LEFT_OUT}")
    page.warnings(advice.warnings)


def _assumptions(scenario: Scenario) -> str:
    people, disease = scenario.population, scenario.disease
    visitors = sum(each.size for each in scenario.groups if each.stay_minutes)
    ways = [first_cases_in_words(scenario)] * bool(people.infected)
    ways += [f"the {100 * people.community_prevalence:g} % who are infectious outside"] * bool(
        people.community_prevalence
    )
    in_force = "; ".join(policy_in_words(scenario, each) for each in scenario.policies)
    who = f"{people.size - visitors} people{f' and {visitors} visitors a day' * bool(visitors)}"
    return (
        f"{who} use the building for {period_in_words(scenario)}. The plan gives each room's air "
        f"changes an hour. {diseases()[disease.name].label} is brought in by "
        f"{' and '.join(ways) or 'nobody'}. Of the people, {100 * people.susceptible_share:.3g} % "
        f"can catch it, and {100 * disease.stay_home_share:.0f} % stay home if they have symptoms."
        + f" Already in force: {in_force}."
        * bool(in_force)
    )


def _details(page: HtmlPage | PdfPage, advice: Advice) -> None:
    scenario = advice.scenario
    page.heading("Each measure on its own")
    page.text(
        f"Means of {advice.ranking.runs:,} runs each, all with seed {scenario.run.seed}. The "
        "intervals hold only the runs' chance, and “=” marks measures that they cannot tell apart."
    )
    page.table(readable_ranking(advice.ranking))
    page.table(
        Table(
            ("Measure", "Consists of"),
            [(m.name, measure_in_words(scenario, m)) for m in scenario.measures],
        )
    )
    if best := advice.best:
        page.heading("The best set for the budget")
        how = "Every set was tried" if best.exhaustive else "A genetic algorithm searched the sets"
        within = sum(bool(each.measures) for each in best.tried)
        page.text(f"{advice.best_in_words} {how}: {within} within the budget.")
        page.chart(front_chart(best), 2.2)
        page.table(readable_front(best))
    if advice.variants:
        page.heading("How sure is that?")
        page.text(f"{advice.doubts_in_words} Below are the shares averted in each. {VARIANTS_KEY}")
        page.table(readable_variants(advice))
    if advice.cleaners and advice.cleaners_in_words:
        page.heading("Where an air cleaner does most")
        page.text(advice.cleaners_in_words)
        page.table(readable_cleaners(advice.cleaners))


def _entry_in_words(entry: Visit) -> str:
    when = clock_time(entry.hour)
    if entry.days != EVERY_DAY:
        when = f"{entry.days.title()} {when}"
    if entry.place == AWAY:
        return f"{when} {AWAY}"
    return f"{when} {listed(entry.places, most=5)} ({entry.activity})"


def _inputs(page: HtmlPage | PdfPage, scenario: Scenario) -> None:
    page.heading("The building")
    rooms = zip(room_names(scenario), volumes_of(scenario), scenario.rooms, strict=True)
    rows = [
        (name, f"{volume:,.0f}", f"{room.air_changes:g}", f"{room.cleaner:g}")
        for name, volume, room in rooms
    ]
    page.table(Table(("Room", "m³", "Air changes an hour", "Cleaner, m³/h"), rows))
    weeks = [
        (
            each.title + f", visitors for {each.stay_minutes:g} min" * bool(each.stay_minutes),
            "; ".join(map(_entry_in_words, each.schedule)),
        )
        for each in scenario.groups
    ]
    page.table(Table(("Group", "Week"), weeks))
    page.heading("The disease")
    disease = diseases()[scenario.disease.name]
    page.table(Table((disease.label, "Source"), list(disease.sources.items())))
    changed = [
        f"{parameter_in(scenario, key).label.lower()} {scenario[key]}"
        for key in overridden_keys(scenario)
    ]
    page.text(OUR_CHOICES + f" This scenario has its own {', '.join(changed)}." * bool(changed))
