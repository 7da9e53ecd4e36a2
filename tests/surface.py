"""What programs can rely on, as sets of lines: names, parameters, flags and JSON keys."""

import dataclasses
import inspect
import json
from enum import Enum

import numpy as np
import typer
from typer.testing import CliRunner

import sim

_SMALL = "--set population.size=200 --set world.width=100 --set world.height=100 --replicates 2"
_SEARCH = f"{_SMALL} --free disease.radius=2:8 --set search.generations=1 --set search.polish=0"
COMMANDS = (
    "presets",
    f"run facility {_SMALL} --ensembles 10",
    f"compare facility facility {_SMALL} --set disease.model=SIRD --change disease.radius=8",
    f"sweep facility {_SMALL} --vary disease.radius=2,4,8 --predict 3",
    f"sensitivity facility {_SMALL} --free disease.radius --free movement.step --samples 4",
    f"optimise facility {_SEARCH}",
    "fit DATA --forecast",
    f"calibrate facility DATA {_SEARCH}",
    f"set-r facility 1.5 {_SMALL.removesuffix(' --replicates 2')} --set disease.model=SIR",
    "run choir --replicates 50",
    "run earth-countries --replicates 1 --set population.countries=NZ --set population.size=500",
    "compare choir choir --replicates 50 --change rooms.1.air_changes=6",
    "measures dental-practice --replicates 50 --budget 2000",
)


def _parameters(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        position = f" at {place}" if each.kind is each.POSITIONAL_OR_KEYWORD else ""
        yield f"{name}({each.name}){position}"
        if isinstance(each.default, int | float | str | None):
            yield f"{name}({each.name}={each.default!r})"


def _members(name, kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    yield from (f"{name}.{each.name}" for each in fields)
    for base in kind.__mro__:
        for member, value in vars(base).items() if base.__module__.startswith("sim.") else ():
            if member.startswith("model_") or (member.startswith("_") and member != "__init__"):
                continue
            yield f"{name}.{member}"
            if inspect.isfunction(value):
                yield from _parameters(f"{name}.{member}", value)


def python_surface():
    lines = set(sim.__all__)
    for name in sim.__all__:
        thing = getattr(sim, name)
        if inspect.isfunction(inspect.unwrap(thing)):
            lines |= {*_parameters(name, thing)}
        elif inspect.isclass(thing) and issubclass(thing, Enum):
            lines |= {f"{name}.{each.name} = {each.value}" for each in thing}
        if inspect.isclass(thing):
            lines |= {*_members(name, thing)}
    return lines


def command_surface(app):
    commands = typer.main.get_command(app).commands
    return {
        f"{name} {flag if flag.startswith('-') else place}"
        for name, command in commands.items()
        for place, each in enumerate(command.params)
        for flag in (*each.opts, *each.secondary_opts)
    }


def keys_in(value, prefix):
    if isinstance(value, dict):
        for key, each in value.items():
            yield f"{prefix}.{key}"
            yield from keys_in(each, f"{prefix}.{key}")
    elif isinstance(value, list):
        for each in value:
            yield from keys_in(each, f"{prefix}[]")


def json_surface(app, folder):
    data, lines = folder / "data.csv", set()
    counts = np.round(100 + 100 * np.tanh(np.linspace(-3, 3, 30)))
    rows = (f"2024-01-{day:02},{count:g}\n" for day, count in enumerate(counts, start=1))
    data.write_text("date,total\n" + "".join(rows))
    for command in COMMANDS:
        words = [str(data) if each == "DATA" else each for each in command.split()]
        done = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)
        lines |= {*keys_in(json.loads(done.stdout), words[0])}
    return lines
