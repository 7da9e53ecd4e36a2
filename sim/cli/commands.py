"""The commands that need no window."""

import json
from typing import Annotated

import typer
from rich.table import Table

from sim.cli import options
from sim.cli.search_commands import optimise_command
from sim.cli.terminal import finish, plain_console, print_result, progress_bar
from sim.files.results_folder import RESULT_FILES, write_results
from sim.scenario.presets import presets
from sim.storage import prepare_folder
from sim.studies.ensemble import run


def add_commands(app: typer.Typer) -> None:
    app.command("run")(run_command)
    app.command("optimise")(optimise_command)
    app.command("optimize", hidden=True)(optimise_command)
    app.command("presets")(presets_command)


def run_command(
    source: options.Source,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    ensembles: Annotated[
        int, typer.Option(help="Repeat the ensemble this often (10 or more) to get intervals.")
    ] = 1,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Run a scenario, and fit α, β and the knee to its mean curve."""
    scenario = options.chosen_scenario(source, assignments, seed, replicates)
    if out is not None:
        prepare_folder(out)
    with progress_bar() as progress:
        result = run(
            scenario, threads=threads, scheduler=scheduler, ensembles=ensembles, progress=progress
        )
    if not as_json:
        print_result(result)
    if out is not None:
        write_results(result, out)
    finish(result.summary(), as_json, out, RESULT_FILES)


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
