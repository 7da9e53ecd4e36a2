"""The commands that make a building's file: from answers, or from a drawing."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sim.cli import options
from sim.cli.terminal import finish, plain_console, print_table
from sim.errors import InputError
from sim.export.table import Table
from sim.importers.floor_plans.plan import PLACEHOLDERS, building_on, plan_in
from sim.results.rooms import room_facts
from sim.scenario.model import Scenario
from sim.scenario.parameter import show_value
from sim.scenario.templates.kinds import TEMPLATES
from sim.scenario.templates.making import complete_answers, new_building, template_of
from sim.scenario.toml_file import save_scenario

_OUT = typer.Option(metavar="FILE.toml", callback=options.with_a_folder, help="Save it here.")


def new_command(
    kind: Annotated[str, typer.Argument(help=f"One of {', '.join(TEMPLATES)}.")],
    answers: Annotated[
        list[str] | None,
        typer.Option("--answer", metavar="QUESTION=VALUE", help="Can be repeated."),
    ] = None,
    out: Annotated[Path | None, _OUT] = None,
    as_json: options.Json = False,
) -> None:
    """Make a building from a few answers. Without --out, this lists the questions."""
    given = {
        name.strip(): text for name, _, text in (each.partition("=") for each in answers or ())
    }
    taken, scenario = complete_answers(kind, given), new_building(kind, **given)
    if not as_json:
        rows = [
            (name, show_value(taken[name]), f"{each.label}. Use {each.useful}.")
            for name, (each, _) in template_of(kind).questions.items()
        ]
        print_table(Table(("Question", "Answer", ""), rows))
        print()
    _hand_over(scenario, out, as_json, {"answers": taken})


def import_plan_command(
    file: Annotated[Path, typer.Argument(metavar="FILE.dxf", help="The drawing of one floor.")],
    out: Annotated[Path, _OUT],
    unit: Annotated[
        str | None,
        typer.Option(metavar="mm|cm|m|in|ft", help="The drawing's. It is judged if left out."),
    ] = None,
    layers: Annotated[
        list[str] | None,
        typer.Option("--layer", metavar="NAME", help="A layer with walls. Can be repeated."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find the rooms and doors in a DXF drawing, and save them as a building."""
    if out.resolve() == file.resolve():
        raise InputError("--out names the drawing itself. Give a file that ends in .toml.")
    plan = plan_in(file, unit and unit.lower(), layers or ())
    scenario, (width, depth) = building_on(plan, file.stem), plan.size
    if not as_json:
        console, counts = (
            plain_console(),
            f"{len(scenario.rooms)} rooms and {len(scenario.doors)} doors",
        )
        console.print(f"{file.name} is {width:.1f} × {depth:.1f} m, with {counts}.", style="bold")
        console.print("\n".join((*plan.notes, PLACEHOLDERS)), end="\n\n", soft_wrap=True)
    _hand_over(scenario, out, as_json, {"width": width, "depth": depth, "notes": plan.notes})


def _hand_over(scenario: Scenario, out: Path | None, as_json: bool, more: dict[str, Any]) -> None:
    facts = room_facts(scenario)
    if out:
        save_scenario(scenario, out)
    if not as_json:
        rows = [
            (each.name, f"{each.area:.1f}", f"{each.volume:.0f}", each.most_people)
            for each in facts
        ]
        print_table(Table(("Room", "m²", "m³", "People at most"), rows))
    summary = {**more, "rooms": [each._asdict() for each in facts], "doors": len(scenario.doors)}
    finish(summary, as_json, out and out.parent, [out.name] if out else [])
