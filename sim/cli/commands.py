"""The commands that need no window."""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer
from rich.table import Table

from sim.cli import options
from sim.cli.building_commands import measures_command, validate_command
from sim.cli.compare_command import compare_command
from sim.cli.data_commands import calibrate_command, fit_command
from sim.cli.new_commands import import_plan_command, new_command
from sim.cli.search_commands import optimise_command
from sim.cli.study_commands import sensitivity_command, sweep_command
from sim.cli.terminal import finish, plain_console, print_result, progress_bar
from sim.export.agent_tables import agents_table, infections_table
from sim.export.replication import REPLICATION_REPORT, write_reproduction
from sim.export.reports import write_report
from sim.export.results_folder import result_files, write_results
from sim.export.table import write_table
from sim.results.quantities import QUANTITIES
from sim.scenario.presets import presets
from sim.scenario.toml_file import save_scenario
from sim.storage import descriptor_of, prepare_folder
from sim.studies.ensemble import run
from sim.studies.replication import reproduce
from sim.studies.set_by_r import set_by_r


def add_commands(app: typer.Typer) -> None:
    app.command("run")(run_command)
    app.command("set-r")(set_r_command)
    app.command("sweep")(sweep_command)
    app.command("sensitivity")(sensitivity_command)
    app.command("compare")(compare_command)
    app.command("reproduce")(reproduce_command)
    app.command("measures")(measures_command)
    app.command("new")(new_command)
    app.command("import-plan")(import_plan_command)
    app.command("validate")(validate_command)
    app.command("optimise")(optimise_command)
    app.command("optimize", hidden=True)(optimise_command)
    app.command("fit")(fit_command)
    app.command("calibrate")(calibrate_command)
    app.command("presets")(presets_command)


def run_command(
    source: options.Source,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    ensembles: options.Ensembles = 1,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    report: options.Report = None,
    as_json: options.Json = False,
    infections: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.csv",
            callback=options.with_a_folder,
            help="List every infection of every run.",
        ),
    ] = None,
    agents: Annotated[
        tuple[int, Path] | None,
        typer.Option(metavar="STEP FILE.csv", help="List the first run's agents at a step."),
    ] = None,
) -> None:
    """Run a scenario, and fit α, β and the knee to its mean curve."""
    scenario = options.chosen_scenario(source, assignments, seed, replicates)
    files = infections, options.with_a_folder(agents[1] if agents else None), report
    options.keep_source(source, files)
    if out is not None:
        prepare_folder(out)
        options.keep_source(source, [out / "scenario.toml"], scenario)
    with progress_bar() as progress:
        result = run(
            scenario, threads=threads, scheduler=scheduler, ensembles=ensembles, progress=progress
        )
    # A table that goes into a pipe must not have words for people mixed into it.
    for_people = (
        sys.stderr if any(each and descriptor_of(each) == 1 for each in files) else sys.stdout
    )
    if not as_json:
        with redirect_stdout(for_people):
            print_result(result)
    if out is not None:
        write_results(result, out)
    if infections:
        write_table(infections_table(scenario), infections)
    if agents:
        write_table(agents_table(scenario, agents[0]), agents[1])
    if report:
        write_report(result, report)
    with redirect_stdout(sys.stdout if as_json else for_people):
        finish(result.summary(), as_json, out, result_files(scenario))


def set_r_command(
    source: options.Source,
    reproduction_number: Annotated[float, typer.Argument(metavar="R", help="Such as 2.5.")],
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.toml", callback=options.with_a_folder, help="Save the scenario with it."
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find the chance of infection that gives a reproduction number."""
    scenario = options.chosen_scenario(source, assignments, seed, None)
    with progress_bar():
        found = set_by_r(scenario, reproduction_number, threads=threads)
    if out:
        save_scenario(found.scenario, out)
    print(json.dumps(found.summary(), indent=2) if as_json else found.answer)


def reproduce_command(
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Simulate both papers' tables and figures afresh, and write a report."""
    out = out or Path("outbreaklab-reproduction")
    prepare_folder(out)
    with progress_bar() as progress:
        replication = reproduce(
            seed=1 if seed is None else seed,
            replicates=15 if replicates is None else replicates,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    write_reproduction(replication, out)
    if not as_json:
        table = Table("Table", "At", "Result", "Paper", "Ours", "Range of ours", "", box=None)
        for row in replication.comparisons():
            show = QUANTITIES[row.quantity]
            figures = (
                show.show(row.published),
                show.show(row.ours),
                show.show_range((row.low, row.high)),
            )
            table.add_row(row.table, f"{row.value:g}", show.symbol, *figures, row.verdict)
        plain_console().print(table)
    finish(replication.summary(), as_json, out, [f"{REPLICATION_REPORT} and its tables"])


def presets_command(as_json: options.Json = False) -> None:
    """List the scenarios that come with the program."""
    if as_json:
        listed = [
            {"name": name, "title": scenario.name, "description": scenario.description}
            for name, scenario in presets().items()
        ]
        print(json.dumps({"presets": listed}, indent=2))
        return
    table = Table(box=None, show_header=False)
    table.add_column(style="bold", no_wrap=True)
    for name, scenario in presets().items():
        table.add_row(name, scenario.description)
    plain_console().print(table)
