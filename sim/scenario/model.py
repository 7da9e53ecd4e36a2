"""The scenario: all that a user asks for, frozen and validated."""

import math
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import reduce
from typing import Annotated, Any, Self

import numpy as np
from pydantic import ValidationError, model_validator
from pydantic_core import ErrorDetails

from sim.errors import InputError
from sim.scenario.parameter import RANDOM, Parameter, Text, show_value
from sim.scenario.sections import Disease, Movement, Population, Run, Section, World

MOST_STEPS = 2_000_000_000
# Positions have 24 bits, so a much shorter step would be rounded away without a word.
_SHORTEST_STEP_PER_SIDE = 1e-6
_MOST_PROBLEMS_SHOWN = 5


class Scenario(Section):
    """A complete description of an experiment. `with_values` makes a changed copy."""

    name: Annotated[
        str,
        Text(
            label="Name",
            help="The title on figures and in results.",
            longest=200,
            group="About",
            advanced=True,
            shapes_run=False,
        ),
    ] = "Untitled"
    description: Annotated[
        str,
        Text(label="Description", help="What the scenario is for.", longest=2000, shapes_run=False),
    ] = ""
    run: Run = Run()
    world: World = World()
    population: Population = Population()
    movement: Movement = Movement()
    disease: Disease = Disease()

    def __getitem__(self, key: str) -> Any:
        """The value of a key such as "disease.radius"."""
        parameter_named(key)
        return reduce(getattr, key.split("."), self)

    def with_values(self, changes: Mapping[str, object]) -> "Scenario":
        """A copy with other values for some keys, such as {"disease.radius": 8}."""
        data = self.model_dump()
        for key, value in changes.items():
            parameter_named(key)
            section, _, name = key.rpartition(".")
            plain = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
            (data[section] if section else data)[name] = plain
        return scenario_from(data)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        for key, problem in _conflicts(self):
            raise _problem_with(key, problem)
        return self


def last_step(scenario: Scenario) -> int:
    """The step at which the duration cuts a run off."""
    # 0.3 / 0.1 falls a hair short of 3.
    return math.floor(scenario.run.duration / scenario.run.time_step * (1 + 1e-12))


def same_runs(one: Scenario, other: Scenario) -> bool:
    """Whether each replicate goes the same way in both."""
    return all(one[key] == other[key] for key, each in PARAMETERS.items() if each.shapes_run)


def _conflicts(scenario: Scenario) -> Iterator[tuple[str, str]]:
    world, people, run = scenario.world, scenario.population, scenario.run
    if people.infected > people.size:
        yield (
            "population.infected",
            f"{people.infected} first cases are more than the population of {people.size}. "
            "Use fewer first cases or a larger population.",
        )
    if people.seed_position != RANDOM:
        x, y = people.seed_position
        if not (0 <= x <= world.width and 0 <= y <= world.height):
            yield (
                "population.seed_position",
                f"The first cases at {show_value(people.seed_position)} would be outside the "
                f"{world.width:g} × {world.height:g} facility. Move them or make it larger.",
            )
    shortest = max(world.width, world.height) * _SHORTEST_STEP_PER_SIDE
    if 0 < scenario.movement.step < shortest:
        yield (
            "movement.step",
            f"A step of {scenario.movement.step:g} is too short to measure in a facility this "
            f"large. Use 0 or at least {shortest:g}, or a smaller facility.",
        )
    if not 1 <= last_step(scenario) <= MOST_STEPS:
        yield (
            "run.duration",
            f"A longest run of {show_value(run.duration)} with steps of {run.time_step:g} makes "
            f"{last_step(scenario):,} steps. Change either, so that it makes 1 to {MOST_STEPS:,}.",
        )


def _declarations(section: type[Section], prefix: str = "") -> Iterator[tuple[str, Parameter]]:
    for name, field in section.model_fields.items():
        if field.metadata:
            yield prefix + name, field.metadata[0]
        else:
            yield from _declarations(type(field.default), f"{prefix}{name}.")


PARAMETERS: Mapping[str, Parameter] = dict(_declarations(Scenario))
_SECTIONS = sorted({key.partition(".")[0] for key in PARAMETERS if "." in key})


def parameter_named(key: str) -> Parameter:
    if key not in PARAMETERS:
        raise _unknown_key(key)
    return PARAMETERS[key]


def parse_assignment(text: str) -> tuple[str, object]:
    """The key and value meant by text such as "disease.radius=8"."""
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f'"{text}" has no value. Write KEY=VALUE, as in disease.radius=8.')
    return key.strip(), parameter_named(key.strip()).parse(value)


def scenario_from(data: Mapping[str, Any]) -> Scenario:
    """Validate nested tables, as TOML gives them."""
    try:
        return Scenario.model_validate(data)
    except ValidationError as invalid:
        problems = [_explain(error) for error in invalid.errors()]
    if len(problems) == 1:
        raise problems[0]
    lines = [str(problem) for problem in problems[:_MOST_PROBLEMS_SHOWN]]
    if len(problems) > len(lines):
        lines.append(f"… and {len(problems) - len(lines)} more.")
    raise InputError("\n".join(lines), key=problems[0].key)


def _explain(error: ErrorDetails) -> InputError:
    key = ".".join(map(str, error["loc"]))
    if error["type"] == "extra_forbidden":
        return _unknown_key(key)
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause
    return _problem_with(key, str(cause or f"This is a section. Write [{key}] above its keys."))


def _problem_with(key: str, problem: str) -> InputError:
    return InputError(f"{key}: {problem}", key=key, brief=problem)


def _unknown_key(key: str) -> InputError:
    section, _, name = key.lower().rpartition(".")
    close = get_close_matches(key.lower(), [*PARAMETERS, *_SECTIONS], n=1, cutoff=0.8)
    elsewhere = [known for known in PARAMETERS if known.rpartition(".")[2] == name]
    siblings = [known for known in PARAMETERS if known.startswith(f"{section or name}.")]
    guesses = [guess for guess in close if guess != key] or elsewhere
    if guesses:
        remedy = f"Did you mean {' or '.join(guesses)}?"
    elif siblings:
        remedy = f"Use one of {', '.join(siblings)}."
    else:
        remedy = f"Keys belong to one of the sections {', '.join(_SECTIONS)}."
    return InputError(f'Unknown key "{key[:80]}". {remedy}', key=key)
