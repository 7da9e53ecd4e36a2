"""Everything about a search, in one folder."""

import os
from pathlib import Path

from sim.charts.search import search_figure
from sim.export.pages.figures import write_figure
from sim.export.results_folder import write_json
from sim.export.table import Table, write_table
from sim.optimisation.search import Optimum
from sim.scenario.toml_file import save_scenario
from sim.scenario.varying import full_label, gene_values
from sim.storage import prepare_folder

SEARCH_FILES = ("best.toml", "history.csv", "strings.csv", "summary.json", "history.png")


def history_table(optimum: Optimum) -> Table:
    rows = [(number, *costs) for number, costs in enumerate(optimum.population.history, start=1)]
    return Table(("generation", "best_cost", "parent_mean_cost", "mean_cost"), rows)


def candidates_table(optimum: Optimum) -> Table:
    """The last generation, best first."""
    rows = [
        (rank, score.cost, score.starts, *gene_values(optimum.scenario, genes).values())
        for rank, (genes, score, _) in enumerate(optimum.population.ranked, start=1)
    ]
    return Table(("rank", "cost", "runs", *optimum.values), rows)


def readable_optimum(optimum: Optimum) -> Table:
    rows = [
        ("Cost at the start", optimum.starting_cost, ""),
        ("Best cost", optimum.best_cost, ""),
        ("The same values with new seeds", optimum.fresh_cost, ""),
        ("The start with those seeds", optimum.fresh_starting_cost, ""),
        *((full_label(optimum.scenario, key), value, key) for key, value in optimum.values.items()),
    ]
    return Table(("", "Value", ""), rows)


def write_optimum(optimum: Optimum, folder: str | os.PathLike[str]) -> None:
    """Write best.toml, history.csv, strings.csv, summary.json and history.png.

    Args:
        optimum: What `optimise` gave.
        folder: It is made if need be, and files of the same names are replaced.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """
    prepare_folder(Path(folder))
    best, history, candidates, summary, figure = (Path(folder, name) for name in SEARCH_FILES)
    save_scenario(optimum.best, best)
    write_table(history_table(optimum), history)
    write_table(candidates_table(optimum), candidates)
    write_json(optimum.summary(), summary)
    write_figure(search_figure(optimum), figure)
