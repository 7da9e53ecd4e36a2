"""The report on measures, for the person who decides."""

from datetime import date
from pathlib import Path

from sim.export.pages.html_page import HtmlPage
from sim.export.pages.pdf_page import PdfPage
from sim.export.table import Table
from sim.scenario.geometry import room_names, volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import clock_time
from sim.scenario.parameters.diseases import diseases
from sim.scenario.parameters.week import EVERY_DAY
from sim.scenario.sections.groups import AWAY, Visit
from sim.scenario.settings import overridden_keys, parameter_in
from sim.scenario.warnings import setting_warnings
from sim.typesetting import listed
from sim.worlds.building.air_quality.check import check_air
from sim.worlds.building.derived import handlers_of, period_in_words, supplies_of
from sim.worlds.building.disease_words import basis_in_words, immunity_in_words, outside_in_words
from sim.worlds.building.keys.air import filter_name
from sim.worlds.building.keys.measures import Measure, Product
from sim.worlds.building.measures import advice_words as words
from sim.worlds.building.measures.advice import Advice
from sim.worlds.building.measures.air_report import air_page, page_for
from sim.worlds.building.measures.assessor import USUAL_LIMIT
from sim.worlds.building.measures.charts import (
    BARS_ON_THE_FIRST_PAGE,
    plan_chart,
    ranking_chart,
)
from sim.worlds.building.measures.editing.taking import with_measures
from sim.worlds.building.measures.editing.words import measure_in_words, policy_in_words
from sim.worlds.building.measures.figures import money_text
from sim.worlds.building.measures.outcome import Outcome
from sim.worlds.building.measures.shopping.passing import ONLY_IN
from sim.worlds.building.measures.shopping.purchases import placed_in_words, rooms_by_count
from sim.worlds.building.measures.suggestions import priced_as_examples
from sim.worlds.building.measures.tables import (
    ranking_columns,
    readable_cleaners,
    readable_ranking,
    readable_steps,
    readable_variants,
)
from sim.worlds.building.results.answer import CAVEAT, LEFT_OUT, first_cases_in_words, odds_in_words
from sim.worlds.building.results.quantities import OUTBREAK_SIZE


def write_advice_report(advice: Advice, path: Path) -> None:
    """As a PDF file if its name ends so, and otherwise as HTML."""
    title = f"{advice.scenario.name}: {diseases()[advice.scenario.disease.name].label}"
    page = page_for(title, path)
    _first_page(page, advice)
    page.new_sheet()
    _details(page, advice)
    page.new_sheet()
    page.heading("Is the air good enough?")
    page.lead(f"As it is: {(check := check_air(advice.scenario)).answer}")
    if advice.best and advice.best.winner.measures:
        after = check_air(with_measures(advice.scenario, advice.best.winner.measures))
        page.lead(f"With the list: {after.answer}")
    air_page(page, check)
    _inputs(page, advice.scenario)
    _sources(page, advice.scenario)
    page.write(path)


def write_air_report(advice: Advice, path: Path) -> None:
    """The rooms against their guideline, with the list that lets them pass."""
    scenario, best, check = advice.scenario, advice.best, check_air(advice.scenario)
    page = page_for(f"{scenario.name}: the air", path)
    page.text(f"{(today := date.today()).day} {today:%B %Y}")
    page.lead(check.answer)
    if best and check.failing:
        page.lead(words.best_set_in_words(scenario, best, titled=False))
        page.text(f"{_assumptions(scenario)} {words.baseline_in_words(scenario, best.baseline)}")
    if best and best.winner.measures:
        page.table(_to_do(advice, best.winner))
    air_page(page, check)
    page.warnings(setting_warnings(scenario))
    _inputs(page, scenario)
    page.write(path)


def _first_page(page: HtmlPage | PdfPage, advice: Advice) -> None:
    scenario, ranking, best = advice.scenario, advice.ranking, advice.best
    if best:
        page.lead(words.baseline_in_words(scenario, ranking.baseline))
        page.lead(words.best_set_in_words(scenario, best))
        page.text(words.best_set_notes(scenario, best))
    else:
        page.lead(advice.answer)
        page.text(advice.notes)
    for chosen in [best.winner] if best else ranking.recommended[:1]:
        if chosen.measures:
            page.table(_to_do(advice, chosen))
    purchases = best.winner.purchases if best else ()
    bars = min(len(ranking.outcomes), BARS_ON_THE_FIRST_PAGE)
    if not best:
        page.chart(ranking_chart(ranking, bars), 0.3 + 0.17 * bars)
    if bars < len(ranking.outcomes) and not best:
        page.text(f"These are the best {bars}. The next page has all {len(ranking.outcomes)}.")
    page.chart(plan_chart(scenario, purchases), 2.6 if best else 1.9)
    key = (
        "the units for each room; rooms that are alike can swap"
        if purchases
        else "each room's air changes an hour"
    )
    page.heading("What this assumes")
    page.text(f"{_assumptions(scenario)} The plan gives {key}.")
    page.text(f"{CAVEAT} {LEFT_OUT}")
    page.warnings(advice.warnings)


def _assumptions(scenario: Scenario) -> str:
    people, disease = scenario.population, scenario.disease
    visitors = sum(each.size for each in scenario.groups if each.stay_minutes)
    ways = [first_cases_in_words(scenario)] if people.infected else []
    if people.community_prevalence:
        ways.append(f"the {outside_in_words(people.community_prevalence)} who have it outside")
    in_force = "; ".join(policy_in_words(scenario, each) for each in scenario.policies)
    who = f"{people.size - visitors} people{f' and {visitors} visitors a day' if visitors else ''}"
    immune = 100 * (1 - people.susceptible_share)
    return (
        f"{who} use the building for {period_in_words(scenario)}. The cases of "
        f"{words.protected_in_words(scenario) or 'all of them'} count. "
        f"{diseases()[disease.name].label} is brought in by {' and '.join(ways) or 'nobody'}. "
        f"{immunity_in_words(scenario)}{f' Here {immune:.3g} % are immune.' if immune else ''} "
        f"Of those with symptoms, {100 * disease.stay_home_share:.0f} % keep away from others."
        + (f" Already in force: {in_force}." if in_force else "")
    )


def _to_do(advice: Advice, outcome: Outcome) -> Table:
    scenario, rows, yearly_costs = advice.scenario, [], list[float]()
    examples = {each.name for each in priced_as_examples(scenario)}
    alone = *advice.ranking.outcomes, *(advice.best.tried if advice.best else ())

    def row(item: Measure | Product | None, what: str, how: str, *amounts: float) -> None:
        money = (money_text(each, scenario.advice.currency) for each in amounts)
        yearly_costs.append(amounts[1])
        is_example = item and item.name.partition(ONLY_IN)[0] in examples
        rows.append((f"{what} (example price)" if is_example else what, how, *money))

    for product in scenario.products:
        for count, rooms in rooms_by_count(outcome.purchases, product.name).items():
            units, where = count * len(rooms), placed_in_words(count, rooms, len(rooms))
            what = f"{units} × {product.name}, {product.cleaner:g} m³/h"
            row(product, what, where, units * product.price, units * product.running_cost)
    for each in outcome.other_measures:
        yearly = next(own.cost_a_year for own in alone if own.measures == (each,))
        row(each, each.name, measure_in_words(scenario, each, 12), each.cost, yearly)
    if abs(rest := outcome.cost_a_year - sum(yearly_costs)) >= 1:
        why = "For the air that the units bring in" if rest > 0 else "Less, as measures overlap"
        row(None, "Heat", why, 0, rest)
    if len(rows) > 1:
        row(None, "Together", "", outcome.cost, outcome.cost_a_year)
    return Table(("What", "How", "Cost", "Yearly"), rows)


def _details(page: HtmlPage | PdfPage, advice: Advice) -> None:
    scenario, ranking = advice.scenario, advice.ranking
    if advice.best and advice.best.steps:
        page.heading("What more money buys")
        page.text("Each row has the best list that was found for its budget.")
        page.table(readable_steps(advice))
    page.heading("Each measure on its own")
    if advice.best:
        page.text(f"{words.leader_in_words(scenario, ranking)} {advice.notes}".strip())
    if advice.best:
        page.chart(ranking_chart(ranking), 0.3 + 0.17 * min(len(ranking.outcomes), 40))
    page.table(readable_ranking(ranking, scenario.advice.currency))
    odds = odds_in_words(ranking.baseline.outbreak_chance)
    happens = "does not happen in any run" if odds == "never" else f"happens {odds}"
    days = ranking.days_allowed
    limit = f"{100 * USUAL_LIMIT:g} % of the days" if days is None else f"{days:,.0f} days away"
    key = " ".join(
        f"{each.heading}: {each.help[0].lower()}{each.help[1:]}."
        for each in ranking_columns(ranking)
    )
    page.text(
        f"{key} A measure that adds more than {limit} is set apart. "
        f"As it is, an outbreak of {OUTBREAK_SIZE} or more cases {happens}. The figures are "
        f"means of up to {ranking.runs:,} runs with seed {scenario.run.seed}, and “=” marks "
        "measures that those cannot tell apart."
    )
    parts = [(each.name, measure_in_words(scenario, each)) for each in scenario.measures]
    page.table(Table(("Measure", "Consists of"), parts))
    if advice.variants:
        page.heading("With other inputs")
        page.text(f"{advice.doubts_in_words} Below are the shares averted in each.")
        page.table(readable_variants(advice))
    if advice.cleaners and advice.cleaners_in_words:
        page.heading("Where one air cleaner does most")
        page.text(advice.cleaners_in_words)
        page.table(readable_cleaners(advice.cleaners))


def _entry_in_words(entry: Visit) -> str:
    when = clock_time(entry.hour)
    if entry.days != EVERY_DAY:
        when = f"{entry.days.title()} {when}"
    if entry.place == AWAY:
        return f"{when} {AWAY}"
    return f"{when} {listed(entry.places, most=5)} ({entry.activity})"


def _handlers(scenario: Scenario) -> Table:
    handlers, supplies, rows = handlers_of(scenario), supplies_of(scenario), []
    for place, each in enumerate(scenario.air_handlers):
        rooms = zip(room_names(scenario), supplies, handlers, strict=True)
        served = ", ".join(f"{name} ({flow:,.0f})" for name, flow, at in rooms if at == place)
        removes = f"{filter_name(each.filter)} ({100 * each.filter:g} %)".strip()
        rows.append((each.name, f"{100 * each.outdoor_share:g} %", removes, served))
    return Table(("Air handler", "Outdoor air", "Filter", "Rooms, with their m³/h"), rows)


def _inputs(page: HtmlPage | PdfPage, scenario: Scenario) -> None:
    page.heading("The building")
    rooms = zip(room_names(scenario), volumes_of(scenario), scenario.rooms, strict=True)
    rows = [
        (name, f"{volume:,.0f}", f"{room.air_changes:g}", f"{room.cleaner:g}")
        for name, volume, room in rooms
    ]
    page.table(Table(("Room", "m³", "Air changes an hour", "Cleaner, m³/h"), rows))
    if scenario.air_handlers:
        page.table(_handlers(scenario))
    weeks = []
    for each in scenario.groups:
        stay = f", visitors for {each.stay_minutes:g} min" if each.stay_minutes else ""
        weeks.append((each.title + stay, "; ".join(map(_entry_in_words, each.schedule))))
    page.table(Table(("Group", "Week"), weeks))


def _sources(page: HtmlPage | PdfPage, scenario: Scenario) -> None:
    page.heading("The disease")
    disease = diseases()[scenario.disease.name]
    page.table(Table((disease.label, "Source"), list(disease.sources.items())))
    changed = [
        f"“{parameter_in(scenario, key).label}” is {scenario[key]}"
        for key in overridden_keys(scenario)
    ]
    page.text(
        basis_in_words(scenario) + (f" In this scenario, {listed(changed, 20)}." if changed else "")
    )
