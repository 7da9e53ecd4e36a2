"""The commands that are about agents alone."""

import json
from pathlib import Path
from typing import Annotated

import typer
from rich.table import Table

from sim.cli import options
from sim.cli.terminal import finish, plain_console, progress_bar
from sim.results.quantities import QUANTITIES
from sim.scenario.toml_file import save_scenario
from sim.storage import prepare_folder
from sim.worlds.agents.papers.replication import reproduce
from sim.worlds.agents.papers.report import REPLICATION_REPORT, write_reproduction
from sim.worlds.agents.set_by_r import set_by_r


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
            bounds = show.show_range((row.low, row.high))
            figures = show.show(row.published), show.show(row.ours), bounds
            table.add_row(row.table, f"{row.value:g}", show.symbol, *figures, row.verdict)
        plain_console().print(table)
    finish(replication.summary(), as_json, out, [f"{REPLICATION_REPORT} and its tables"])
