"""The list of the commands that need no window, and those that run and optimise a scenario."""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer
from rich.table import Table

from sim.cli import options
from sim.cli.data_commands import calibrate_command, fit_command
from sim.cli.study_commands import compare_command, sensitivity_command, sweep_command
from sim.cli.terminal import (
    finish,
    generations_bar,
    plain_console,
    print_result,
    print_table,
    print_warnings,
    progress_bar,
)
from sim.export.agent_tables import agents_table, infections_table
from sim.export.reports import write_report
from sim.export.results_folder import result_files, write_results
from sim.export.search_folder import SEARCH_FILES, readable_optimum, write_optimum
from sim.export.table import write_table
from sim.optimisation.search import check_search, optimise
from sim.registry import WORLDS
from sim.scenario.presets import presets
from sim.scenario.varying import parse_gene
from sim.storage import descriptor_of, prepare_folder
from sim.studies.ensemble import run


def add_commands(app: typer.Typer) -> None:
    app.command("run")(run_command)

    app.command("sweep")(sweep_command)
    app.command("sensitivity")(sensitivity_command)
    app.command("compare")(compare_command)
    own = {
        name: each for world in WORLDS.values() for name, each in world.outputs.commands().items()
    }
    for name, command in own.items():
        app.command(name)(command)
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


def optimise_command(
    source: options.Source,
    free: options.Free = None,
    goal: Annotated[str | None, typer.Option(help="arrivals, balance, peak or infected.")] = None,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: Annotated[
        int | None, typer.Option(help="Average each cost over exactly this many runs.")
    ] = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Search for the values that meet a goal best, with a genetic algorithm."""
    scenario = options.chosen_scenario(source, assignments, seed, replicates)
    changes: dict[str, object] = {"search.goal": goal} if goal else {}
    if free:
        changes["genes"] = [parse_gene(scenario, text) for text in free]
    if replicates:
        changes |= {"search.fewest_starts": replicates, "search.most_starts": replicates}
    scenario = scenario.with_values(changes)
    check_search(scenario)
    if out is not None:
        prepare_folder(out)
        options.keep_source(source, [out / "best.toml"])
    with generations_bar(scenario) as progress:
        optimum = optimise(scenario, threads=threads, scheduler=scheduler, progress=progress)
    if not as_json:
        plain_console().print(f"{scenario.name}: {len(optimum.history)} generations", style="bold")
        print_table(readable_optimum(optimum))
        print_warnings(optimum.warnings)
    if out is not None:
        write_optimum(optimum, out)
    if report:
        write_report(optimum, report)
    finish(optimum.summary(), as_json, out, SEARCH_FILES)
