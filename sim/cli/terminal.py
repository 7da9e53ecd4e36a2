"""Results and progress as they look in a terminal."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    ProgressColumn,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)
from rich.progress import Progress as ProgressBar
from rich.table import Table

from sim.execution.workers import Progress
from sim.export import table as tables
from sim.export.results_folder import as_json
from sim.optimisation.search import Optimum
from sim.registry import outputs_of
from sim.results.result import Result
from sim.scenario.model import Scenario
from sim.typesetting import holds_numbers


def plain_console(*, stderr: bool = False) -> Console:
    """A console on which users' text stays text."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


@contextmanager
def progress_bar(counted: str = "Runs") -> Iterator[Progress]:
    console = plain_console(stderr=True)
    columns: tuple[ProgressColumn, ...] = (
        TextColumn("{task.description}"),
        BarColumn(),
        MofNCompleteColumn(),
    )
    columns += TimeElapsedColumn(), TimeRemainingColumn()
    with ProgressBar(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Starting (the first time, this compiles)", total=None)
        yield lambda done, total: bar.update(task, description=counted, completed=done, total=total)


def finish(
    summary: Mapping[str, object], wants_json: bool, folder: Path | None, files: Sequence[str]
) -> None:
    """Print the JSON, or else say what was written."""
    if wants_json:
        print(as_json(summary))
    elif folder is not None:
        print(f"Wrote {', '.join(files)} to {folder}")


def print_table(table: tables.Table, *, narrowest: int = 0) -> None:
    """A table that needs `narrowest` columns of text gets them, even in a narrower terminal."""
    shown, rows = Table(box=None), list(table.rows)
    for place, heading in enumerate(table.columns):
        is_text = not (place and heading and holds_numbers([row[place] for row in rows]))
        shown.add_column(heading, justify="left" if is_text else "right")
    for row in rows:
        shown.add_row(*map(tables.cell_text, row))
    console = plain_console()
    console.width = max(console.width, narrowest)
    console.print(shown)


def print_result(result: Result) -> None:
    console, scenario = plain_console(), result.scenario
    console.print(
        f"{scenario.name}: {result.size_in_words}, seed {scenario.run.seed}", style="bold"
    )
    for part in outputs_of(scenario).in_the_terminal(result):
        if isinstance(part, str):
            console.print(part)
        else:
            print_table(part)
    print_warnings(result.warnings)


def print_warnings(warnings: Iterable[str]) -> None:
    for each in warnings:
        plain_console().print(each, style="yellow", soft_wrap=True)


@contextmanager
def generations_bar(scenario: Scenario) -> Iterator[Callable[[Optimum], None]]:
    most = scenario.search.generations
    with progress_bar("Generations") as progress:
        yield lambda so_far: progress(min(len(so_far.history), most), most)
