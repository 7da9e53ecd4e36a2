"""The arguments and options that commands share."""

import sys
import warnings
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from sim.scenario.edits.editing import side_effects
from sim.scenario.model import Scenario, parse_assignment
from sim.scenario.presets import load_scenario, scenario_file
from sim.scenario.settings import why_unused
from sim.storage import is_stream, prepare_folder, write_bytes


def with_a_folder(path: Path | None) -> Path | None:
    """No long run should end with nowhere to go."""
    if path and not is_stream(path):
        prepare_folder(path.parent)
    return path


Source = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A TOML file, or the name of a preset.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a scenario key. Can be repeated."),
]
Seed = Annotated[int | None, typer.Option("--seed", help="The random seed (run.seed).")]
Replicates = Annotated[
    int | None, typer.Option("--replicates", help="How many runs to average (run.replicates).")
]
Threads = Annotated[
    int | None, typer.Option("--threads", min=1, help="How many cores to use; all by default.")
]
Ensembles = Annotated[
    int, typer.Option(help="Repeat each ensemble this often (10 or more) to get intervals.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
]
Free = Annotated[
    list[str] | None,
    typer.Option(
        "--free",
        metavar="KEY[=LOW:HIGH]",
        help="Vary this key, in place of the scenario's genes. Can be repeated.",
    ),
]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Write the results into this folder.")
]
Report = Annotated[
    Path | None,
    typer.Option(
        "--report",
        metavar="FILE.html",
        callback=with_a_folder,
        help="Write a self-contained report.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def chosen_scenario(
    source: str, assignments: Sequence[str] | None, seed: int | None, replicates: int | None
) -> Scenario:
    changes = dict(map(parse_assignment, assignments or ()))
    if seed is not None:
        changes["run.seed"] = seed
    if replicates is not None:
        changes["run.replicates"] = replicates
    stored = load_scenario(source)
    with warnings.catch_warnings(record=True) as losses:
        warnings.simplefilter("always")
        scenario = stored.with_values(changes)
    lost = [str(each.message) for each in losses]
    unused = [why_unused(scenario, key) for key in changes]
    for note in (*lost, *unused, side_effects(stored, scenario, changes)):
        if note:
            print(f"Note: {note}", file=sys.stderr)
    return scenario


def keep_source(source: str, written: Iterable[Path | None], kept: Scenario | None = None) -> None:
    """Copy a scenario's file before the command writes over it, unless it writes the same."""
    file = scenario_file(source)
    if file is None or not any(each and each.resolve() == file.resolve() for each in written):
        return
    if kept == load_scenario(source):
        return
    names = (file.with_name(f"{file.stem}-before-{number}{file.suffix}") for number in count(1))
    copy = next(each for each in names if not each.exists())
    write_bytes(copy, file.read_bytes())
    print(f"Note: The results replace {file}, so it is kept as {copy.name}.", file=sys.stderr)
