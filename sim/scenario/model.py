"""The scenario: all that a user asks for, frozen and validated."""

import copy
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, Self

from pydantic import ValidationError, model_validator
from pydantic_core import ErrorDetails

from sim.errors import InputError, problem_with
from sim.scenario.building_conflicts import building_conflicts
from sim.scenario.catalogue import declared_key
from sim.scenario.conflicts import conflicts
from sim.scenario.derived import has_schedules, may_never_end
from sim.scenario.diseases import values_of
from sim.scenario.floors import volumes_of
from sim.scenario.group_sizes import match_sizes
from sim.scenario.nested import fill_in, own_defaults, plain, put
from sim.scenario.parameter import Number
from sim.scenario.plan_conflicts import plan_conflicts
from sim.scenario.references.following import followed
from sim.scenario.references.losses import losses_in_words
from sim.scenario.references.matching import Matches
from sim.scenario.references.names import with_names_followed
from sim.scenario.sections.disease import DEFAULT_DISEASE
from sim.scenario.sections.policy import KINDS
from sim.scenario.settings import (
    PARAMETERS,
    SINGLE_KEYS,
    Settings,
    changed_keys,
    default_in,
    parameter_in,
    parameter_with_units,
)
from sim.scenario.stages import stages_of
from sim.scenario.units import plain_number
from sim.scenario.ventilation import air_changes_meant

# The facility's million steps are meant for runs that end by themselves.
_STEPS_IF_ENDLESS = 5000
_MOST_PROBLEMS_SHOWN = 5


class Scenario(Settings):
    """A complete description of an experiment, frozen and validated.

    `Scenario()` has the defaults, `scenario["disease.radius"]` reads a key, and `with_values` makes
    a changed copy. docs/scenario-reference.md lists every key.
    """

    def with_values(self, changes: Mapping[str, object]) -> "Scenario":
        """Make a copy with other values for some keys.

        A key of the item after a list's last adds that item. With another kind of world, the keys
        that have another default there take it. With another disease's name, its values are taken,
        but for those that were overridden.

        Whatever points at a room, a door, a group or the like goes on pointing at it, under a new
        name or number too. A measure or a gene that has lost what it changed is removed, with a
        UserWarning; a zone that is left outdoors gets one too. New measures, and genes that are
        among the changes, are taken as they are.

        Args:
            changes: Such as {"disease.radius": 8}. A number with its unit can be given as text,
                such as "2 days" or "80 %".

        Returns:
            The changed scenario.

        Raises:
            InputError: A key is unknown, or a value is out of range or does not go with another.
        """
        changed = with_plain_values(self, changes)
        found = followed(matches := Matches(self, changed, changes))
        if "genes" in changes:
            found = found._replace(genes=changed.genes, lost_genes=())
        for loss in losses_in_words(matches, found):
            warnings.warn(loss, stacklevel=2)
        return changed.model_copy(update={"measures": found.measures, "genes": found.genes})

    @model_validator(mode="before")
    @classmethod
    def _fill_in_the_worlds_defaults(cls, data: Any) -> Any:
        world = data.get("world") if isinstance(data, dict) else None
        kind = world.get("kind") if isinstance(world, dict) else getattr(world, "kind", "")
        kind = str(kind).strip().lower()
        own = own_defaults(kind)
        data = copy.deepcopy(data) if own else data
        if kind == "building" and isinstance(disease := data.setdefault("disease", {}), dict):
            own = {**own, **values_of(disease.get("name", DEFAULT_DISEASE))}
        for key, value in own.items():
            fill_in(data, key, value)
        return data

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        for key in _limited_by_the_world(self):
            try:
                parameter_in(self, key).check(self[key])
            except ValueError as error:
                raise problem_with(key, f"In a {self.world.kind}, {error}") from None
        for key, problem in conflicts(self):
            raise problem_with(key, problem)
        for conflict in plan_conflicts(self):
            raise conflict
        for conflict in building_conflicts(self) if self.world.kind == "building" else ():
            raise conflict
        return self


def with_plain_values(scenario: Scenario, changes: Mapping[str, object]) -> Scenario:
    """As `Scenario.with_values`, but the keys in measures and genes are left as they are."""
    data = scenario.model_dump()
    before = scenario.world.kind
    after = str(changes.get("world.kind", before)).strip().lower()
    for key in SINGLE_KEYS if after != before else ():
        if PARAMETERS.default(key, after) != default_in(scenario, key) or PARAMETERS[key].since > 1:
            put(data, key, plain(PARAMETERS.default(key, after)))
    if after == "building" and (after != before or "disease.name" in changes):
        for key, named in values_of(changes.get("disease.name", DEFAULT_DISEASE)).items():
            if after != before or scenario[key] == default_in(scenario, key):
                put(data, key, named)
    for key, value in with_names_followed(scenario, changes).items():
        PARAMETERS.named(key)
        put(data, key, plain(value))
    _convert_units(data, changes, after)
    match_sizes(data, changes)
    changed = scenario_from(data)
    if after != "building" and _suit_new_policies(data, changed, changes):
        changed = scenario_from(data)
    usual = _usual_duration(scenario if after == before else None, after)
    if "run.duration" not in changes and changed.run.duration == usual:
        data["run"]["duration"] = _usual_duration(changed, after)
        return changed if data["run"]["duration"] == usual else scenario_from(data)
    return changed


def _convert_units(data: dict[str, Any], changes: Mapping[str, object], kind: str) -> None:
    """Turn texts such as "2 days" into numbers. Any other text is left to be refused."""
    given = data["run"]["time_unit"], data["world"]["length_unit"], data["world"]["surface"]
    own_units = [str(each).lower() for each in given]
    ventilated = {}
    for key, text in changes.items():
        if not (isinstance(text, str) and isinstance(PARAMETERS[key], Number)):
            continue
        if (number := parameter_with_units(key, kind, *own_units).parse(text)) != text:
            put(data, key, number if plain_number(text) is None else text)
        elif declared_key(key) == "rooms.N.air_changes":
            ventilated[key] = text
            put(data, key, 0)
    volumes = volumes_of(scenario_from(data)).tolist() if ventilated else []
    for key, text in ventilated.items():
        try:
            air_changes = air_changes_meant(text, volumes[int(key.split(".")[1]) - 1])
        except InputError as error:
            raise problem_with(key, str(error)) from None
        put(data, key, text if air_changes is None else air_changes)


def _limited_by_the_world(scenario: Scenario) -> Iterator[str]:
    yield from ("world.boundary", "disease.model", "groups")
    yield from ("run.replicates", "run.duration", "run.time_unit")
    yield from (f"policies.{number + 1}.kind" for number in range(len(scenario.policies)))
    if scenario.world.kind == "facility":
        yield from (f"groups.{number + 1}.schedule" for number in range(len(scenario.groups)))


def same_runs(one: Scenario, other: Scenario) -> bool:
    """Whether each replicate goes the same way in both."""
    if has_schedules(one) and one.run.time_unit != other.run.time_unit:
        return False
    return not any(PARAMETERS[key].shapes_run for key in changed_keys(one, other))


def parse_assignment(text: str) -> tuple[str, object]:
    """The key and value meant by text such as "disease.radius=8"."""
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f'"{text}" has no value. Write KEY=VALUE, as in disease.radius=8.')
    return key.strip(), PARAMETERS.named(key.strip()).parse(value)


def scenario_from(data: dict[str, Any]) -> Scenario:
    """Validate nested tables, as TOML gives them."""
    if data.get("groups") and isinstance(people := data.get("population", {}), dict):
        data = {**data, "population": {**people}}
        match_sizes(data, ("groups", "population.size") if "size" in people else ())
    try:
        scenario = Scenario.model_validate(data)
    except ValidationError as invalid:
        raise _as_one([_explain(error) for error in invalid.errors()]) from None
    usual = _usual_duration(scenario, scenario.world.kind)
    if "duration" not in data.get("run", {}) and scenario.run.duration != usual:
        return with_plain_values(scenario, {"run.duration": usual})
    return scenario


def _suit_new_policies(
    data: dict[str, Any], scenario: Scenario, changes: Mapping[str, object]
) -> bool:
    """Replace a default with which a new policy could hardly act. Tells whether there was one."""
    disease, world, replaced = scenario.disease, scenario.world, False
    ill_for = disease.infectious_time if stages_of(disease.model).ends else scenario.run.duration
    side = 2 if world.kind == "planet" else min(world.width, world.height)
    # For each value, the largest default that is kept, and what is taken instead.
    suited = {"delay": (ill_for / 2, ill_for / 4), "radius": (side / 4, side / 20)}
    for number, (given, policy) in enumerate(
        zip(data["policies"], scenario.policies, strict=True), 1
    ):
        for name in suited.keys() & KINDS[policy.kind].keys:
            (largest, instead), key = suited[name], f"policies.{number}.{name}"
            default = PARAMETERS.default(key, world.kind)
            new_kind = f"policies.{number}.kind" in changes and key not in changes
            if default > largest and (name not in given or (new_kind and given[name] == default)):
                given[name], replaced = float(f"{instead:.2g}"), True
    return replaced


def _usual_duration(scenario: Scenario | None, world: str) -> float:
    if scenario and world == "facility" and may_never_end(scenario):
        return _STEPS_IF_ENDLESS * scenario.run.time_step
    return float(PARAMETERS.default("run.duration", world))


def _explain(error: ErrorDetails) -> InputError:
    key = ".".join(str(part + 1) if isinstance(part, int) else part for part in error["loc"])
    if error["type"] == "extra_forbidden":
        return PARAMETERS.unknown(key)
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause
    heading = f"[[{key.rpartition('.')[0]}]]" if key[-1:].isdigit() else f"[{key}]"
    return problem_with(key, str(cause or f"This is a section. Write {heading} above its keys."))


def _as_one(problems: list[InputError]) -> InputError:
    if len(problems) == 1:
        return problems[0]
    lines = [str(problem) for problem in problems[:_MOST_PROBLEMS_SHOWN]]
    if len(problems) > len(lines):
        lines.append(f"… and {len(problems) - len(lines)} more.")
    return InputError("\n".join(lines), key=problems[0].key)
