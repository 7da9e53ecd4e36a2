"""The results by country, as tables."""

from sim.export.table import Table
from sim.results.countries import TOO_FEW
from sim.results.result import Result, shown_time
from sim.scenario.country_lists import country_name

COUNTRY_FILES = ("countries.csv", "map.png")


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
        doubts = [TOO_FEW] * country.too_few
        doubts += [f"reached in {country.reached:.0%} of runs".replace("%", " %")] * (
            0 < country.reached < 1
        )
        rows.append(
            (
                "* " * country.too_few + country.name,
                _rounded(each["arrival_time"], of_times),
                _rounded(each["peak_time"], of_times),
                _rounded(each["attack_rate"] and 100 * each["attack_rate"], 0),
                _rounded(each["alpha"], 2),
                _rounded(each["beta"], 2),
                _rounded(each["knee_time"], of_times),
                f"{country.agents:,}",
                country_name(country.came_from) if country.came_from else "",
                "; ".join(doubts),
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
            spread = f" ({' to '.join(ends)})" * (len(ends) > 1)
            lines.append(f"Arrives after {each['arrival_time']:.3g} {unit}{spread}")
        origin = country_name(country.came_from) if country.came_from else ""
        lines.append(f"Most often from {origin}" if origin else "It starts here")
        runs = f"; reached in {100 * country.reached:.0f} % of runs" * (country.reached < 1)
        lines.append(f"{100 * each['attack_rate']:.0f} % infected{runs}")
    elif country.agents:
        lines.append("It never arrives")
    if each["alpha"] is not None:
        knee = f"   knee {each['knee_time']:.3g} {unit}" if each["knee_time"] is not None else ""
        lines.append(f"α {_rounded(each['alpha'], 2)}   β {_rounded(each['beta'], 2)}{knee}")
    agents = f"{country.agents:,} agent{'s' * (country.agents != 1)}"
    return [*lines, agents + ": too few to tell" * country.too_few]


def _rounded(value: float | None, decimals: int) -> str:
    return "–" if value is None else f"{value:,.{decimals}f}".replace("-", "−")
