"""The results by country, as tables."""

from sim.export.table import Table
from sim.results.result import Result, shown_time
from sim.worlds.agents.by_country.results import TOO_FEW, agent_in_words
from sim.worlds.agents.keys.country_lists import country_name

_COUNTRIES_SHOWN = 25


def countries_table(result: Result) -> Table:
    rows = [
        {"code": code, **each.summary(result.time_per_step), "time_unit": result.time_unit}
        for code, each in result.countries.items()
    ]
    return Table(list(rows[0]), [list(row.values()) for row in rows])


def readable_countries(result: Result) -> Table:
    """In the order of arrival, with those last that have too few agents to tell."""
    scale, unit = shown_time(result)
    rows, of_times = [], 0 if result.steps[-1] * scale > 50 else 1
    for country in sorted(
        result.countries.values(),
        key=lambda each: (each.too_few, not each.reached, each.arrival_step or 0, -each.agents),
    ):
        each = country.summary(scale)
        notes = [TOO_FEW] if country.too_few else []
        if 0 < country.reached < 1:
            notes.append(f"reached in {country.reached:.0%} of runs".replace("%", " %"))
        rows.append(
            (
                ("* " if country.too_few else "") + country.name,
                _rounded(each["arrival_time"], of_times),
                _rounded(each["peak_time"], of_times),
                _rounded(each["attack_rate"] and 100 * each["attack_rate"], 0),
                _rounded(each["alpha"], 2),
                _rounded(each["beta"], 2),
                _rounded(each["knee_time"], of_times),
                f"{country.agents:,}",
                country_name(country.came_from) if country.came_from else "",
                "; ".join(notes),
            )
        )
    arrival = f"Arrives ({unit})"
    return Table(
        ("Country", arrival, "Peak", "Infected %", "α", "β", "Knee", "Agents", "Mostly from", ""),
        rows,
    )


def country_in_words(result: Result, code: str) -> list[str]:
    """A few short lines."""
    country, (scale, unit) = result.countries[code], shown_time(result)
    each, lines = country.summary(scale), []
    if country.reached:
        if each["latest_arrival"]:
            ends = dict.fromkeys(
                f"{each[end]:.3g}" for end in ("earliest_arrival", "latest_arrival")
            )
            spread = f" ({' to '.join(ends)})" if len(ends) > 1 else ""
            lines.append(f"Arrives after {each['arrival_time']:.3g} {unit}{spread}")
        origin = country_name(country.came_from) if country.came_from else ""
        lines.append(f"Most often from {origin}" if origin else "It starts here")
        runs = f"; reached in {100 * country.reached:.0f} % of runs" if country.reached < 1 else ""
        lines.append(f"{100 * each['attack_rate']:.0f} % infected{runs}")
    elif country.agents:
        lines.append("It never arrives")
    if each["alpha"] is not None:
        knee = f"   knee {each['knee_time']:.3g} {unit}" if each["knee_time"] is not None else ""
        lines.append(f"α {_rounded(each['alpha'], 2)}   β {_rounded(each['beta'], 2)}{knee}")
    agents = f"{country.agents:,} agent{'s' if country.agents != 1 else ''}"
    return [*lines, agents + (": too few to tell" if country.too_few else "")]


def _rounded(value: float | None, decimals: int) -> str:
    return "–" if value is None else f"{value:,.{decimals}f}".replace("-", "−")


def largest_countries(result: Result) -> list[Table | str]:
    """For the terminal: a table, and a note below it."""
    table = readable_countries(result)
    rows = list(table.rows)
    sizes = sorted(each.agents for each in result.countries.values())
    least = sizes[-_COUNTRIES_SHOWN:][0]
    names = {each.name for each in result.countries.values() if each.agents >= least}
    shown = [row[:-2] for row in rows if str(row[0]).removeprefix("* ") in names]
    note = f"{agent_in_words(result.scenario)}."
    if any(str(row[0]).startswith("*") for row in shown):
        note += " * Too few agents to tell."
    if len(shown) < len(rows):
        note += f" --json and --out have all {len(rows)} countries."
    return ["", Table(table.columns[:-2], shown), note]
