"""The commands for a building's air: holding it against a guideline, and reading a CO₂ log."""

from pathlib import Path
from typing import Annotated

import typer

from sim.cli import data_commands as reading
from sim.cli import options
from sim.cli.terminal import finish, plain_console, print_table, print_warnings, progress_bar
from sim.execution.workers import Workers
from sim.export.pages.figures import write_figure
from sim.export.results_folder import write_json
from sim.export.table import Table, write_table
from sim.scenario.presets import load_scenario
from sim.scenario.warnings import setting_warnings
from sim.storage import prepare_folder
from sim.worlds.building.air_quality.check import check_air
from sim.worlds.building.air_quality.tables import air_table, readable_air
from sim.worlds.building.air_quality.words import NO_CERTIFICATE
from sim.worlds.building.co2_logs.charts import co2_figure
from sim.worlds.building.co2_logs.fit import fit_co2_log
from sim.worlds.building.co2_logs.room_use import disagreement, own_air_changes, room_called
from sim.worlds.building.keys.guidelines import GUIDELINES, OWN_LIMIT
from sim.worlds.building.measures.advising import advice_to_pass
from sim.worlds.building.measures.air_report import counted_on
from sim.worlds.building.measures.report import write_air_report
from sim.worlds.building.measures.trials import Trials

_NAMED = [name for name in GUIDELINES if name != OWN_LIMIT]
GuidelineName = Annotated[
    str | None,
    typer.Option(metavar="NAME", help=f"{', '.join(_NAMED)}; or a CO₂ limit such as 1200ppm."),
]
Report = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", callback=options.with_a_folder, help="Write a report, as .html or .pdf."
    ),
]


def guideline_meant(text: str | None) -> dict[str, object]:
    """The changes that a --guideline stands for."""
    if text and text[0].isdecimal():
        return {
            "advice.guideline": OWN_LIMIT,
            "advice.co2_limit": f"{text.lower().removesuffix('ppm')} ppm",
        }
    return {} if text is None else {"advice.guideline": text}


def air_command(
    source: options.Source,
    guideline: GuidelineName = None,
    buy: Annotated[
        bool, typer.Option("--buy", help="Also find the cheapest list with which all rooms pass.")
    ] = False,
    assignments: options.Assignments = None,
    threads: options.Threads = None,
    out: options.Out = None,
    report: Report = None,
    as_json: options.Json = False,
) -> None:
    """Tell which of a building's rooms meet a guideline for their air, and what the others need."""
    scenario = options.chosen_scenario(source, assignments, None, None)
    scenario, advice = scenario.with_values(guideline_meant(guideline)), None
    options.keep_source(source, [report])
    with progress_bar() as progress:
        check = check_air(scenario)
        if buy or report:
            advice = advice_to_pass(scenario, Trials(Workers(threads), None, progress))
    summary = check.summary() | ({"best": advice.summary()["best"]} if advice else {})
    if not as_json:
        console = plain_console()
        console.print(check.answer, style="bold")
        console.print(f"{counted_on(scenario)} {check.notes}".strip())
        console.print(f"The guideline asks for this: {check.guideline.asks}", end="\n\n")
        print_table(readable_air(check), narrowest=120)
        if check.failing:
            hint = "Add --buy for the cheapest list with which every room passes."
            console.print(f"\n{advice.best_in_words if advice else hint}", style="bold")
        console.print(f"\n{NO_CERTIFICATE}")
        print_warnings(advice.warnings if advice else setting_warnings(scenario))
    if out is not None:
        prepare_folder(out)
        write_table(air_table(check), out / "air.csv")
        write_json(summary, out / "summary.json")
    if advice and report:
        write_air_report(advice, report)
    finish(summary, as_json, out, ("air.csv", "summary.json"))


def co2_command(
    file: reading.File,
    volume: Annotated[float | None, typer.Option(help="The room's, in m³.")] = None,
    people: Annotated[int | None, typer.Option(help="How many are usually in it.")] = None,
    source: Annotated[
        str | None,
        typer.Option("--scenario", metavar="SCENARIO", help="It gives the room's size and week."),
    ] = None,
    room: Annotated[str | None, typer.Option(metavar="NAME", help="The room in that.")] = None,
    value: Annotated[str, typer.Option(metavar="NAME", help="The column or the sensor.")] = "",
    time: Annotated[str, typer.Option(metavar="COL", help="The column of times.")] = "",
    sheet: reading.Sheet = "",
    dates: Annotated[str, typer.Option(metavar="ORDER", help="day-first or month-first.")] = "",
    decimal: reading.Decimal = "",
    encoding: reading.Encoding = "",
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Find a room's ventilation from the log of a CO₂ meter."""
    scenario = load_scenario(source) if source else None
    choices = {"value": value, "time": time, "sheet": sheet, "dates": dates, "decimal": decimal}
    fit = fit_co2_log(
        file,
        volume=volume,
        people=people,
        scenario=scenario,
        room=room,
        encoding=encoding,
        **choices,
    )
    summary, setting = fit.summary(), ""
    if scenario and fit.air_changes:
        place = room_called(scenario, room)
        summary["room_air_changes"] = own = own_air_changes(scenario, place, fit.air_changes)
        setting = f"To use that in the scenario: --set rooms.{place + 1}.air_changes={own:g}"
        if words := disagreement(scenario, place, own, fit.highest_in_use):
            summary["notes"].append(words)
    if not as_json:
        plain_console().print(fit.answer, style="bold")
        shares = [f"{100 * each:.0f} %" for each in fit.share_above.values()]
        print_table(
            Table(("Above, in ppm", *map(str, fit.share_above)), [("Of the time", *shares)])
        )
        print_warnings(filter(None, (*summary["notes"], setting)))
    if out is not None:
        prepare_folder(out)
        write_figure(co2_figure(fit), out / "co2.png")
        write_json(summary, out / "summary.json")
    finish(summary, as_json, out, ("co2.png", "summary.json"))
