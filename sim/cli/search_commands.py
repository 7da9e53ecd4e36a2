"""The commands that run the genetic algorithm."""

from typing import Annotated

import typer
from rich.table import Table

from sim.cli import options
from sim.cli.terminal import finish, plain_console, progress_bar
from sim.files.search_folder import SEARCH_FILES, write_optimum
from sim.scenario.varying import full_label, parse_gene
from sim.storage import prepare_folder
from sim.studies.optimisation import Optimum, check_search, optimise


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
    most = scenario.search.generations
    with progress_bar("Generations") as progress:
        optimum = optimise(
            scenario,
            threads=threads,
            scheduler=scheduler,
            progress=lambda so_far: progress(min(len(so_far.history), most), most),
        )
    if not as_json:
        print_optimum(optimum)
    if out is not None:
        write_optimum(optimum, out)
    finish(optimum.summary(), as_json, out, SEARCH_FILES)


def print_optimum(optimum: Optimum) -> None:
    console, scenario = plain_console(), optimum.scenario
    console.print(f"{scenario.name}: {len(optimum.history)} generations", style="bold")
    table = Table(box=None, show_header=False)
    table.add_row("Cost at the start", f"{optimum.starting_cost:.4g}")
    table.add_row("Best cost", f"{optimum.best_cost:.4g}", style="bold")
    table.add_row("The same values with a fresh seed", f"{optimum.fresh_cost:.4g}")
    for key, value in optimum.values.items():
        table.add_row(full_label(scenario, key), f"{value:.4g}", key)
    console.print(table)
