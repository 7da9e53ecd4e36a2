"""Values that are each in range, but do not go together."""

from collections import Counter
from collections.abc import Iterator
from itertools import starmap

from sim.errors import InputError, problem_with
from sim.scenario.derived import groups_of, has_disease, last_step
from sim.scenario.geometry import no_place, places_in
from sim.scenario.parameters.parameter import show_value
from sim.scenario.sections.groups import ANY_GROUP, ANYWHERE, NOWHERE
from sim.scenario.settings import Settings, has_key

Conflicts = Iterator[tuple[str, str]]
"""The key at fault, and the problem with its remedy."""

MOST_STEPS = 2_000_000_000


def conflicts(scenario: Settings) -> Iterator[InputError]:
    """Those that any world can have."""
    yield from starmap(problem_with, _of_the_run(scenario))
    if groups_of(scenario):
        yield from _of_groups(scenario)


def _of_the_run(scenario: Settings) -> Conflicts:
    people, run = scenario.population, scenario.run
    has_visitors = has_key(scenario, "groups.1.stay_minutes")  # its own rules leave those out
    if people.infected > people.size and has_disease(scenario) and not has_visitors:
        yield (
            "population.infected",
            f"{people.infected} first cases are more than the population of {people.size}. "
            "Use fewer first cases or a larger population.",
        )
    if not 1 <= last_step(scenario) <= MOST_STEPS:
        yield (
            "run.duration",
            f"A longest run of {show_value(run.duration)} with steps of {run.time_step:g} makes "
            f"{last_step(scenario):,} steps. Change either, so that it makes 1 to {MOST_STEPS:,}.",
        )
    yield from _of_search(scenario)
    yield from _of_policies(scenario)


def _of_search(scenario: Settings) -> Conflicts:
    search = scenario.search
    if 2 * search.parents > search.strings:
        yield (
            "search.parents",
            f"{search.parents} parents and as many children do not fit among {search.strings} "
            f"candidates. Use at most {search.strings // 2} parents, or more candidates.",
        )
    if search.fewest_starts > search.most_starts and scenario.uses("search.fewest_starts"):
        yield (
            "search.fewest_starts",
            f"At least {search.fewest_starts} runs is more than at most {search.most_starts}. "
            "Change either.",
        )
    keys = [gene.key for gene in scenario.genes]
    for number, gene in enumerate(scenario.genes, start=1):
        if gene.low >= gene.high:
            yield (
                f"genes.{number}.low",
                f"The bounds of {gene.key} are crossed: {gene.low:g} is not below {gene.high:g}. "
                "Give the lower one first.",
            )
        if keys.count(gene.key) > 1:
            yield f"genes.{number}.key", f"{gene.key} is a gene twice. Remove one."


def _of_policies(scenario: Settings) -> Conflicts:
    for number, policy in enumerate(scenario.policies, start=1):
        if policy.end != "never" and policy.end <= policy.start:
            yield (
                f"policies.{number}.end",
                f"It would end at {policy.end:g}, and start at {policy.start:g}. "
                'Use an end after the start, or "never".',
            )
        falls_to = policy.end_prevalence
        if policy.repeats and (falls_to == "never" or falls_to >= policy.start_prevalence):
            yield (
                f"policies.{number}.repeats",
                "To start again, it has to end at a lower share of ill people than it starts at. "
                "Give both shares first.",
            )


def _of_groups(scenario: Settings) -> Iterator[InputError]:
    people, sizes = scenario.population, {each.name: each.size for each in scenario.groups}
    names = Counter([ANY_GROUP, "", *(each.name for each in scenario.groups)])
    for number, group in enumerate(scenario.groups, start=1):
        if names[group.name] > 1:
            problem = f'The name "{group.name}" is taken or empty. Use another.'
            yield problem_with(f"groups.{number}.name", problem)
    if sum(sizes.values()) != people.size:
        yield problem_with(
            "population.size",
            f"The groups add up to {sum(sizes.values())}, and the population is {people.size}. "
            "Make them equal, and at least 1.",
        )
    named = (
        {"population.first_group": people.first_group} if people.first_group != ANY_GROUP else {}
    )
    for number, pair in enumerate(scenario.mixing, start=1):
        named |= {f"mixing.{number}.source": pair.source, f"mixing.{number}.target": pair.target}
    for key, name in named.items():
        if name not in sizes:
            yield problem_with(key, f'There is no group "{name}". Use one of {", ".join(sizes)}.')
    if len({(each.source, each.target) for each in scenario.mixing}) < len(scenario.mixing):
        yield problem_with("mixing", "A pair of groups is there twice. Give each once.")
    if sizes.get(people.first_group, people.size) < people.infected:
        yield problem_with(
            "population.first_group",
            f"{people.first_group} has fewer members than the {people.infected} first cases. "
            "Use fewer first cases, or another group.",
        )


def place_conflicts(scenario: Settings) -> Iterator[InputError]:
    nowhere = no_place(scenario)
    seen = {ANYWHERE, nowhere}
    for key in ("rooms", "zones"):
        for number, place in enumerate(scenario[key], start=1):
            if place.name in seen:
                problem = f'The name "{place.name}" is taken. Use another.'
                yield problem_with(f"{key}.{number}.name", problem, place.middle)
            seen |= {place.name} - {""}
    seen -= {ANYWHERE} - {nowhere}
    for number, group in enumerate(scenario.groups, start=1):
        named = [("start", group.start)] if has_key(scenario, "groups.1.start") else []
        if group.waits_in not in (NOWHERE, *seen - {nowhere}) and has_key(
            scenario, "groups.1.waits_in"
        ):
            problem = f'There is no room or zone "{group.waits_in}" to wait in.'
            yield problem_with(f"groups.{number}.waits_in", problem)
        for visit, each in enumerate(group.schedule, start=1):
            named += [(f"schedule.{visit}.place", name) for name in each.places]
        for key, name in named:
            if name not in seen:
                known = ", ".join(f'"{each}"' for each in (*places_in(scenario), nowhere))
                problem = f'There is no room or zone "{name}". Use one of {known[:300]}.'
                yield problem_with(f"groups.{number}.{key}", problem)
