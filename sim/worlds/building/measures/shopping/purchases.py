"""Products in rooms: as a measure, and in words."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from sim.scenario.model import Scenario, with_plain_values
from sim.typesetting import listed
from sim.worlds.building.keys.measures import HEAT_RECOVERY, Measure, Product, unit_policies
from sim.worlds.building.measures.outcome import Purchase

_LONGEST_NAME, _MOST_POLICIES = 100, 16


def measure_of(scenario: Scenario, purchases: Sequence[Purchase], name: str = "") -> Measure:
    products = {each.name: each for each in scenario.products}
    cleaned, fresh = defaultdict[str, float](int), defaultdict[str, float](int)
    for each in purchases:
        product = products[each.product]
        (fresh if product.outdoor else cleaned)[each.room] += each.count * product.cleaner
    policies = [*unit_policies(cleaned, outdoor=False), *unit_policies(fresh, outdoor=True)]
    if len(policies) > _MOST_POLICIES:
        policies = min(policies, _in_layers(products, purchases), key=len)
    counts = units_by_product(purchases).items()
    entry = {
        "name": (name or units_in_words(purchases))[:_LONGEST_NAME],
        "cost": math.fsum(count * products[each].price for each, count in counts),
        "running_cost": math.fsum(count * products[each].running_cost for each, count in counts),
        "heat_recovery": HEAT_RECOVERY if fresh else 0,
        "policies": policies,
    }
    return with_plain_values(scenario, {"measures": [entry]}).measures[0]


def _in_layers(
    products: Mapping[str, Product], purchases: Sequence[Purchase]
) -> list[dict[str, Any]]:
    """Policies add up, so a few for 1, 2, 4, … units of each product can give any room its own."""
    layers = defaultdict[tuple[str, int], dict[str, float]](dict)
    for name, room, count in purchases:
        for units in (2**bit for bit in range(count.bit_length()) if count >> bit & 1):
            layers[name, units][room] = units * products[name].cleaner
    return [
        policy
        for (name, _), flows in layers.items()
        for policy in unit_policies(flows, outdoor=products[name].outdoor)
    ]


def own_measure(scenario: Scenario, purchases: Sequence[Purchase]) -> Measure:
    """For what the user has placed. Its name tells where, and is not yet in the list."""
    name = f"{units_in_words(purchases)} in {listed([*units_by_room(purchases)], most=2)}"[:90]
    taken = {each.name for each in scenario.measures}
    names = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return measure_of(scenario, purchases, next(each for each in names if each not in taken))


def units_by_product(purchases: Sequence[Purchase]) -> Counter[str]:
    return sum((Counter({each.product: each.count}) for each in purchases), Counter())


def units_by_room(purchases: Sequence[Purchase]) -> Counter[str]:
    return sum((Counter({each.room: each.count}) for each in purchases), Counter())


def units_in_words(purchases: Sequence[Purchase]) -> str:
    """Such as "3 × Air cleaner"."""
    return listed([f"{count} × {name}" for name, count in units_by_product(purchases).items()], 10)


def rooms_by_count(purchases: Sequence[Purchase], product: str) -> dict[int, list[str]]:
    """The most first."""
    rooms = defaultdict(list)
    for each in sorted(purchases, key=lambda each: -each.count):
        if each.product == product:
            rooms[each.count].append(each.room)
    return rooms


def placed_in_words(count: int, rooms: Sequence[str], most: int) -> str:
    return f"{count}{' each' if len(rooms) > 1 else ''} in {listed(rooms, most)}"


def purchases_in_words(purchases: Sequence[Purchase]) -> str:
    """Such as "4 × Air cleaner (2 in Lounge; 1 each in Bed 1 and Bed 2)"."""
    words = []
    for product, units in units_by_product(purchases).items():
        places = rooms_by_count(purchases, product).items()
        where = f"({'; '.join(placed_in_words(count, rooms, 3) for count, rooms in places)})"
        if len(own := [each.room for each in purchases if each.product == product]) == 1:
            where = f"for {own[0]}"
        words.append(f"{units} × {product} {where}")
    return listed(words, 10)
