"""The share of people who catch the disease, in a form that two scenarios can be compared by.

First cases are left out, and a group counts the same in both. Otherwise sending the visitors away
would "raise" the share infected, merely because those who remain were at more risk all along.
"""

import numpy as np

from sim.arrays import Floats
from sim.results.result import Result, ensemble_of
from sim.scenario.derived import groups_of
from sim.scenario.model import Scenario


def group_sizes(scenario: Scenario) -> dict[str, int]:
    """Those of the groups that have anybody in them."""
    return {each.name: each.size for each in groups_of(scenario) if each.size}


def people_in_both(one: Scenario, other: Scenario) -> dict[str, int]:
    """How many of each group both scenarios have."""
    sizes = group_sizes(other)
    return {name: min(n, sizes[name]) for name, n in group_sizes(one).items() if name in sizes}


def standardised_shares(result: Result, people: dict[str, int]) -> Floats:
    """In each run, the share for a population with so many of each group; or else of all."""
    ensemble = ensemble_of(result)
    if not people:
        return ensemble.shares_infected(None)
    # Each day's visitors are other people, so such a group weighs more than its size.
    groups = zip(result.scenario.groups, ensemble.people_by_group(), strict=True)
    visits = {group.name: count / max(group.size, 1) for group, count in groups}
    sizes = zip(people, _without_first_cases(result.scenario, people), strict=True)
    weights = [max(size * visits[name], 1e-9) for name, size in sizes]
    shares = [ensemble.shares_infected(name) for name in people]
    return np.asarray(np.average(shares, axis=0, weights=weights))


def _without_first_cases(scenario: Scenario, people: dict[str, int]) -> list[float]:
    first = scenario.population
    left = [n - first.infected * (name == first.first_group) for name, n in people.items()]
    return [max(n, 1e-9) for n in left]
