"""The `outbreaklab` command."""

import gc
import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from desktop_app import warm_up
from desktop_app.core.log import keep_a_log, log_fault
from desktop_app.display import has_display
from sim import InputError, __version__
from sim.cli import options
from sim.cli.commands import add_commands, run_command
from sim.engine.memory import runs_that_fit
from sim.scenario.presets import DEFAULT_PRESET, load_scenario, scenario_file
from sim.storage import prepare_folder

_FOLDER_WITHOUT_DISPLAY = Path("outbreaklab-results")

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
add_commands(app)


@app.callback(invoke_without_command=True)
def _without_command(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Agent-based epidemics. Without a command, this opens the window."""
    if version:
        print(f"Outbreak Lab {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        gui()
    elif context.invoked_subcommand != "gui":
        gc.freeze()
        gc.enable()


@app.command()
def gui(
    source: options.Source = DEFAULT_PRESET,
    play: Annotated[bool, typer.Option("--play", help="Start playing at once.")] = False,
    screenshot: Annotated[
        Path | None,
        typer.Option(metavar="FILE.png", help="Save the window once results show, then exit."),
    ] = None,
    movie: Annotated[
        Path | None, typer.Option(metavar="FILE.mp4|gif", help="Record the whole run, then exit.")
    ] = None,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    threads: options.Threads = None,
) -> None:
    """Open the window."""
    scenario = options.chosen_scenario(source, assignments, seed, replicates)
    runs_that_fit(scenario)
    if not has_display():
        if screenshot or movie:
            raise InputError("There is no display to take a screenshot of. Run under xvfb-run.")
        gc.enable()
        print("There is no display, so the window cannot open. Running the scenario here instead.")
        run_command(
            source, assignments, seed, replicates, threads=threads, out=_FOLDER_WITHOUT_DISPLAY
        )
        return
    for picture in filter(None, (screenshot, movie)):
        prepare_folder(picture.parent)
    try:
        from desktop_app.core.document import Document
        from desktop_app.startup import open_window
    except ImportError as error:
        raise InputError(
            f"Qt cannot start: {error}. Start with python3 packaging/launch.py, which installs "
            "or names the libraries that it needs."
        ) from None
    path = scenario_file(source)
    document = Document(scenario, path, saved=load_scenario(source) if path else None)
    open_window(document, play=play, screenshot=screenshot, movie=movie, threads=threads)


@app.command("warm-up")
def warm_up_command(
    as_helper: Annotated[bool, typer.Option("--as-helper", hidden=True)] = False,
    share: Annotated[tuple[int, int], typer.Option(hidden=True)] = (0, 1),
    parent: Annotated[int | None, typer.Option(hidden=True)] = None,
) -> None:
    """Compile every part of the engine now, so that none has to be waited for later."""
    if as_helper:
        warm_up.work_as_a_helper(*share, parent)
        return
    for line in warm_up.compile_everything():
        print(line, flush=True)
    print("The engine is ready.")


def run_command_line() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal has an α
    keep_a_log()
    try:
        app(prog_name="outbreaklab")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("Error: Out of memory. Use a smaller population or fewer threads.", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        print(f"Error: {log_fault(error)}", file=sys.stderr)
        sys.exit(1)
