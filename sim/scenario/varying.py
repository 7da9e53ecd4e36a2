"""The numbers of a scenario that a study or a search can vary."""

import math
from collections.abc import Sequence

from sim.errors import InputError
from sim.registry import rules_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import TIME, Number, Parameter, show_value
from sim.scenario.parameters.stages import stages_of
from sim.scenario.sections.search import Gene
from sim.scenario.settings import PARAMETERS, Settings, has_key, keys_of, parameter_in, why_unused


def variable_keys(scenario: Scenario) -> list[str]:
    """The numbers that have an effect on a run, but for the seed. The likeliest come first."""
    keys = [
        key
        for key in keys_of(scenario)
        if isinstance(PARAMETERS[key], Number)
        and PARAMETERS[key].shapes_run
        and key not in ("run.seed", *rules_of(scenario).sampling_keys)
        and scenario.uses(key)
    ]
    return sorted(keys, key=lambda key: key.startswith(("run.", "world.")))


def offered_keys(scenario: Scenario) -> list[str]:
    """The same for the window's lists, where staff and a day's visitors are never one number."""
    keys = variable_keys(scenario)
    are_visitors = {bool(each.stay_minutes) for each in scenario.groups}
    if len(are_visitors) > 1 and has_key(scenario, "groups.1.stay_minutes"):
        keys.remove("population.size")
    return keys


def full_label(scenario: Settings, key: str) -> str:
    """A label that is clear outside the form, where no heading stands above it."""
    parameter, (first, *rest) = parameter_in(scenario, key), key.split(".")
    if rest and rest[0].isdigit():
        item = scenario[first][int(rest[0]) - 1]
        if first == "mixing":
            return f"{item.source} to {item.target}: {parameter.label}"
        numbered = f"{getattr(PARAMETERS[first], 'noun', '').capitalize()} {rest[0]}"
        return f"{getattr(item, 'name', '') or numbered}: {parameter.label}"
    group = parameter.group.removeprefix("Steering by ").capitalize()
    alone = parameter.group.startswith(("Steering", "Start"))
    return f"{group}: {parameter.label}" if alone else parameter.label


def varied(scenario: Scenario, key: str) -> Parameter:
    """A key's declaration, once it is sure that varying it would change something."""
    scenario[key]  # raises if there is no such key or item
    if why := why_unused(scenario, key):
        raise InputError(f"{why} Vary another key.", key=key)
    return parameter_in(scenario, key)


def varied_number(scenario: Scenario, key: str) -> Number:
    parameter = varied(scenario, key)
    if not isinstance(parameter, Number) or not parameter.shapes_run:
        raise InputError(f"{key} is not a number that shapes a run. Vary another key.", key=key)
    return parameter


def usual_gene(scenario: Scenario, key: str) -> Gene:
    """A key with bounds worth searching: its slider's, or else half to twice its value."""
    number, value = varied_number(scenario, key), scenario[key]
    if number.slider:
        low, high = number.slider
    elif isinstance(value, str) or value <= 0:
        longest = _likely_length(scenario) if number.unit == TIME else scenario.run.duration
        low, high = number.low, min(number.high, longest)
    else:
        low, high = max(value / 2, number.low), min(2 * value, number.high)
    return Gene(key=key, low=low, high=high)


def _likely_length(scenario: Scenario) -> float:
    """The longest run, unless that is far longer than an outbreak is likely to last."""
    disease, stages = scenario.disease, stages_of(scenario.disease.model)
    generation = disease.infectious_time + disease.exposed_time * stages.exposed
    likely = 3 * generation if stages.ends else 1000 * scenario.run.time_step
    return likely if scenario.run.duration > 5 * likely else scenario.run.duration


def parse_gene(scenario: Scenario, text: str) -> dict[str, object]:
    """The gene meant by "disease.radius" or "disease.radius=1:8"."""
    key, equals, bounds = (part.strip() for part in text.partition("="))
    if not equals:
        return usual_gene(scenario, key).model_dump()
    number, parts = varied_number(scenario, key), bounds.split(":")
    if len(parts) != 2:
        raise InputError(f'"{text}" has no bounds. Write KEY=LOW:HIGH, as in disease.radius=1:8.')
    return {"key": key, "low": number.parse(parts[0]), "high": number.parse(parts[1])}


def check_genes(scenario: Scenario) -> None:
    if not scenario.genes:
        raise InputError(
            "There are no genes, so nothing could change. Tick a parameter to vary, give "
            "--free KEY, or add [[genes]] to the file.",
            key="genes",
        )
    for gene in scenario.genes:
        check_gene(scenario, gene)


def check_gene(scenario: Scenario, gene: Gene) -> None:
    number = varied_number(scenario, gene.key)
    if gene.low < number.low or gene.high > number.high:
        raise InputError(
            f"The bounds {show_value(gene.low)} to {show_value(gene.high)} of {gene.key} go "
            f"beyond what it can be. Use {number.allowed}.",
            key="genes",
        )
    if number.whole and math.ceil(gene.low) > math.floor(gene.high):
        raise InputError(f"The bounds of {gene.key} hold no whole number. Widen them.")


def _by_ratio(gene: Gene) -> bool:
    """Bounds this far apart are searched by the logarithm, or the low end would never be tried."""
    return gene.low > 0 and gene.high >= 50 * gene.low


def gene_bounds(scenario: Scenario) -> list[tuple[float, float]]:
    """Those within which the algorithm draws its candidates."""
    return [
        (math.log(gene.low), math.log(gene.high)) if _by_ratio(gene) else (gene.low, gene.high)
        for gene in scenario.genes
    ]


def own_genes(scenario: Scenario) -> tuple[float, ...] | None:
    """The candidate that stands for the scenario as it is; None if that is outside the bounds."""
    values = [(gene, scenario[gene.key]) for gene in scenario.genes]
    if any(isinstance(value, str) or not gene.low <= value <= gene.high for gene, value in values):
        return None
    return tuple(math.log(value) if _by_ratio(gene) else value for gene, value in values)


def gene_values(scenario: Scenario, genes: Sequence[float]) -> dict[str, float]:
    """The changes that a candidate stands for."""
    values = {}
    for gene, value in zip(scenario.genes, genes, strict=True):
        if _by_ratio(gene):
            own = scenario[gene.key]  # exp(log(x)) can miss x by a hair
            is_own = not isinstance(own, str) and own > 0 and value == math.log(own)
            value = min(max(own if is_own else math.exp(value), gene.low), gene.high)
        if getattr(PARAMETERS[gene.key], "whole", False):
            value = min(max(round(value), math.ceil(gene.low)), math.floor(gene.high))
        values[gene.key] = value
    return values
