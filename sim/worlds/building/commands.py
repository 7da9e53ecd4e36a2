"""The commands for buildings: making one, ranking its measures, and validating the model."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sim.cli import options
from sim.cli.terminal import finish, plain_console, print_table, print_warnings, progress_bar
from sim.errors import InputError
from sim.execution.workers import Workers
from sim.export.table import Table
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import show_value
from sim.scenario.toml_file import save_scenario
from sim.storage import prepare_folder
from sim.worlds.building.air_commands import GuidelineName, Report, guideline_meant
from sim.worlds.building.evidence.check import MEANINGS, ORDINARY
from sim.worlds.building.evidence.validation import evidence
from sim.worlds.building.measures import tables
from sim.worlds.building.measures.advice import Advice
from sim.worlds.building.measures.advising import rank_measures
from sim.worlds.building.measures.report import write_advice_report
from sim.worlds.building.plans.finding import plan_in
from sim.worlds.building.plans.importing import PLACEHOLDERS, building_on
from sim.worlds.building.results.answer import CAVEAT
from sim.worlds.building.results.rooms import room_facts
from sim.worlds.building.templates.kinds import TEMPLATES
from sim.worlds.building.templates.making import complete_answers, new_building, template_of

_OUT = typer.Option(metavar="FILE.toml", callback=options.with_a_folder, help="Save it here.")


def measures_command(
    source: options.Source,
    budget: Annotated[
        float | None, typer.Option(help="Find what to buy and to do for so much money.")
    ] = None,
    budget_days: Annotated[
        float | None, typer.Option(help="The days away that may be added; 2 % of all by default.")
    ] = None,
    protect: Annotated[
        list[str] | None,
        typer.Option(metavar="GROUP", help="Whose cases count, or “everybody”. Can be repeated."),
    ] = None,
    goal: Annotated[
        str | None,
        typer.Option(
            metavar="infections|absence|guideline",
            help="What is to be averted; or that every room passes, at the least cost.",
        ),
    ] = None,
    guideline: GuidelineName = None,
    thorough: Annotated[
        bool,
        typer.Option("--thorough", help="Also try other inputs, and one cleaner in each room."),
    ] = False,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    report: Report = None,
    as_json: options.Json = False,
) -> None:
    """Rank a building's measures by what they avert, and find what to buy."""
    scenario = options.chosen_scenario(source, assignments, seed, replicates)
    scenario = scenario.with_values(_aims(scenario, protect, goal) | guideline_meant(guideline))
    options.keep_source(source, [report])
    if out is not None:
        prepare_folder(out)
        options.keep_source(
            source, [out / "scenario.toml"], scenario if scenario.measures else None
        )
    with progress_bar() as progress:
        advice = rank_measures(
            scenario,
            budget=budget,
            budget_days=budget_days,
            # With a report, the JSON has always had the keys that this adds.
            thorough=thorough or bool(report and (as_json or out)),
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    if not as_json:
        _print_advice(advice)
    if out is not None:
        tables.write_advice(advice, out)
    if report:
        write_advice_report(advice, report)
    finish(advice.summary(), as_json, out, tables.files_of(advice))


def _aims(scenario: Scenario, protect: list[str] | None, goal: str | None) -> dict[str, object]:
    aims: dict[str, object] = {} if goal is None else {"advice.goal": goal}
    if protect:
        names = {"everybody": "", **{each.name.casefold(): each.name for each in scenario.groups}}
        own = {each.name for each in scenario.groups}
        meant = [each if each in own else names.get(each.casefold(), each) for each in protect]
        aims["advice.protect"] = [] if "" in meant else meant
    return aims


def _print_advice(advice: Advice) -> None:
    ranking = tables.readable_ranking(advice.ranking, advice.scenario.advice.currency)
    parts = [(f"{advice.answer} {advice.notes}", ranking)]
    if advice.best:
        parts.append((advice.best_in_words, tables.readable_steps(advice)))
    if advice.cleaners:
        parts.append((advice.cleaners_in_words, tables.readable_cleaners(advice.cleaners)))
    if advice.variants:
        parts.append((advice.doubts_in_words, tables.readable_variants(advice)))
    for words, table in parts:
        plain_console().print(words, style="bold")
        if table.rows:
            print_table(table, narrowest=14 * len(table.columns))
        plain_console().print()
    plain_console().print(CAVEAT)
    print_warnings(advice.warnings)


def validate_command(threads: options.Threads = None, as_json: options.Json = False) -> None:
    """Hold the building model against closed forms, ordinary outbreaks, trials and events."""
    # Imported late: it needs much of SciPy, which would slow every other command.
    from sim.worlds.building.evidence.ordinary import summary_in_words, summary_of

    with progress_bar():
        checks, predicted = evidence(Workers(threads))
    for kind, meaning in () if as_json else MEANINGS.items():
        plain_console().print(f"\n{kind}. {meaning}", style="bold")
        rows = [
            (*each[1:4], "holds" if each.holds else "FAILS") for each in checks if each.kind == kind
        ]
        print_table(Table(("", "Expected", "Ours", ""), rows), narrowest=110)
        if kind == ORDINARY:
            plain_console().print(summary_in_words(predicted))
    summary = {"checks": [each._asdict() for each in checks], "ordinary": summary_of(predicted)}
    finish(summary, as_json, None, ())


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
        console = plain_console()
        counts = f"{len(scenario.rooms)} rooms and {len(scenario.doors)} doors"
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
