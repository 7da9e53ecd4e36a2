"""Results and progress as they look in a terminal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBar
from rich.table import Table

from sim.engine.building.outbreaks import Outbreaks
from sim.execution.workers import Progress
from sim.export import table as tables
from sim.export.building_tables import readable_breakdown, readable_sizes
from sim.export.country_tables import readable_countries
from sim.export.results_folder import as_json
from sim.export.run_tables import readable_numbers
from sim.results.building import CAVEAT, LEFT_OUT
from sim.results.countries import agent_in_words
from sim.results.result import Result

_COUNTRIES_SHOWN = 25


def plain_console(*, stderr: bool = False) -> Console:
    """A console on which users' text stays text."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


@contextmanager
def progress_bar(counted: str = "Runs") -> Iterator[Progress]:
    console = plain_console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
    with ProgressBar(
        *columns,
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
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
    shown = Table(box=None)
    for place, heading in enumerate(table.columns):
        shown.add_column(heading, justify="right" if place and heading else "left")
    for row in table.rows:
        shown.add_row(*map(tables.cell_text, row))
    console = plain_console()
    console.width = max(console.width, narrowest)
    console.print(shown)


def print_result(result: Result) -> None:
    console, scenario = plain_console(), result.scenario
    console.print(
        f"{scenario.name}: {result.size_in_words}, seed {scenario.run.seed}", style="bold"
    )
    if isinstance(result.runs, Outbreaks):
        console.print(result.answer, end="\n\n")
        for table in (readable_sizes(result.runs), *readable_breakdown(result.runs).values()):
            print_table(table)
            console.print()
    print_table(readable_numbers(result))
    if result.countries:
        _print_countries(result)
    if result.answer:
        console.print(f"\n{CAVEAT} {LEFT_OUT}")
    print_warnings(result.warnings)


def _print_countries(result: Result) -> None:
    table = readable_countries(result)
    rows = list(table.rows)
    sizes = sorted(each.agents for each in result.countries.values())
    least = sizes[-_COUNTRIES_SHOWN:][0]
    names = {each.name for each in result.countries.values() if each.agents >= least}
    shown = [row[:-2] for row in rows if str(row[0]).removeprefix("* ") in names]
    plain_console().print()
    print_table(tables.Table(table.columns[:-2], shown))
    others = f" --json and --out have all {len(rows)} countries." * (len(shown) < len(rows))
    marked = " * Too few agents to tell." * any(str(row[0]).startswith("*") for row in shown)
    plain_console().print(f"{agent_in_words(result.scenario)}.{marked}{others}")


def print_warnings(warnings: Iterable[str]) -> None:
    for each in warnings:
        plain_console().print(each, style="yellow", soft_wrap=True)
