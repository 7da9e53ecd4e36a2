"""A first list of measures that suits a building, its people and its disease.

The prices are only examples, in euros.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from sim.errors import InputError
from sim.scenario.geometry import areas_of, volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.week import DAYS_PER_WEEK
from sim.scenario.sections.groups import ANY_GROUP, Group
from sim.scenario.warnings import why_idle
from sim.worlds.building.derived import supplies_of
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.engine.timetable import lives_in
from sim.worlds.building.keys.air import FILTERS
from sim.worlds.building.keys.measures import (
    EXAMPLE_PRODUCT,
    EXAMPLE_UNIT,
    HEAT_RECOVERY,
    Measure,
    Product,
    unit_policies,
)
from sim.worlds.building.measures.costs import occupancy

_VENTILATION_A_M2, _FANS_A_M2 = 40, 2
_UV_A_M2, _LAMPS_A_M2, _FILTERS_A_FLOW = 60, 6, 0.1  # the last is for each m³/h
_LOWEST_CEILING_FOR_UV, _FEWEST_PEOPLE_FOR_UV = 2.6, 10
_TEST_PRICE, _VACCINE_PRICE = 2, 25
_MASKS = {"surgical": ("Surgical masks", 0.15), "ffp2": ("FFP2 masks", 0.6)}
_WILLING, _VACCINATED = 0.8, 0.7
_CLEANERS_AIR_CHANGES = 3
_UNITS_IN_A_ROOM = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64])  # few, for few policies

Entry = dict[str, Any]


class People(NamedTuple):
    """The groups that have anybody, by what can be asked of them."""

    residents: list[Group]
    visitors: list[Group]
    children: list[Group]
    adults: list[Group]
    """The others. Wherever there are residents, visitors or children, these are the staff."""

    @property
    def everybody(self) -> list[Group]:
        return [each for kind in self for each in kind]


def people_of(scenario: Scenario) -> People:
    people = People([], [], [], [])
    for each in (each for each in scenario.groups if each.size):
        if lives_in(each):
            people.residents.append(each)
        elif each.stay_minutes:
            people.visitors.append(each)
        else:
            (people.children if each.age == "child" else people.adults).append(each)
    return people


def suggested_measures(scenario: Scenario) -> tuple[Measure, ...]:
    entries = [*_on_air(scenario), *_on_handlers(scenario), *_uv(scenario)]
    entries += [*_masks(scenario), *_on_people(scenario)]
    for entry in entries:
        entry |= {key: float(f"{entry.get(key, 0):.2g}") for key in ("cost", "running_cost")}
    measures = scenario.with_values({"measures": entries}).measures
    return tuple(m for m in measures if not all(why_idle(scenario, each) for each in m.policies))


def adding_the_usual(scenario: Scenario) -> dict[str, Any]:
    """The changes that add the suggestions that it lacks, and a product if it has none."""
    names = {each.name for each in scenario.measures}
    usual = [each for each in suggested_measures(scenario) if each.name not in names]
    changes = {
        "measures": (*scenario.measures, *usual),
        "products": scenario.products or (EXAMPLE_PRODUCT,),
    }
    has_own_prices = scenario.advice.currency or scenario.measures or scenario.products
    return changes if has_own_prices else changes | {"advice.currency": "€"}


def example_priced(scenario: Scenario) -> dict[int, Measure]:
    """By their places: the measures that have a suggestion's price, each with that suggestion."""
    if not any(each.cost and each.policies for each in scenario.measures):
        return {}
    suggestions = [each for each in suggested_measures(scenario) if each.cost]
    return {
        place: suggestion
        for place, measure in enumerate(scenario.measures)
        for suggestion in suggestions
        if measure.cost == suggestion.cost and _is_the_same(measure, suggestion)
    }


def priced_as_examples(scenario: Scenario) -> list[Measure | Product]:
    """The usual cleaners' price is no example once it follows from a product of the user's."""
    measures = [scenario.measures[place] for place in example_priced(scenario)]
    if _product_of(scenario) != EXAMPLE_PRODUCT:
        measures = [each for each in measures if not each.is_only_cleaners]
    return [
        *measures,
        *(each for each in scenario.products if each in (EXAMPLE_PRODUCT, EXAMPLE_UNIT)),
    ]


def _product_of(scenario: Scenario) -> Product:
    return next((each for each in scenario.products if not each.outdoor), EXAMPLE_PRODUCT)


def with_example_prices(edited: Scenario, before: Scenario) -> Scenario:
    """Prices that are still examples follow the building: masks for more people cost more."""
    if _priced_by(edited) == _priced_by(before):
        return edited
    try:
        examples = {before.measures[n].name: each for n, each in example_priced(before).items()}
        suggestions = suggested_measures(edited) if examples else ()
    except InputError:  # the results say what is wrong
        return edited
    measures = list(edited.measures)
    for place, measure in enumerate(measures):
        for new in suggestions:
            if (old := examples.get(measure.name)) and _is_the_same(measure, new):
                own = dict(measure).items()
                usual = [key for key, value in own if key != "name" and value == getattr(old, key)]
                measures[place] = measure.model_copy(update={k: getattr(new, k) for k in usual})
    return edited.model_copy(update={"measures": tuple(measures)})


def _priced_by(scenario: Scenario) -> object:
    rooms = [(n.outline, n.ceiling, n.area, n.air_handler, n.supply) for n in scenario.rooms]
    return (
        scenario.groups,
        rooms,
        scenario.run.duration,
        scenario.disease.name,
        _product_of(scenario),
    )


def _is_the_same(measure: Measure, suggestion: Measure) -> bool:
    return measure.name == suggestion.name or measure.policies == suggestion.policies


def _used_up(name: str, cost: float, policy: Entry) -> Entry:
    """What is used up has to be bought again for each year's season."""
    return {"name": name, "cost": cost, "running_cost": cost, "policies": [policy]}


def _on_air(scenario: Scenario) -> Iterator[Entry]:
    rooms, in_use = scenario.rooms, occupancy(model_of(scenario).layout).max(axis=1) > 0
    if any(room.air_changes < 2 for room, used in zip(rooms, in_use, strict=True) if used):
        yield {"name": "Open the windows", "policies": [{"kind": "ventilation", "air_changes": 2}]}
    area = areas_of(scenario).sum()
    yield {
        "name": "Mechanical ventilation",
        "cost": _VENTILATION_A_M2 * area,
        "running_cost": _FANS_A_M2 * area,
        "heat_recovery": HEAT_RECOVERY,
        "policies": [{"kind": "ventilation", "air_changes": 6}],
    }
    product = _product_of(scenario)
    needed = _CLEANERS_AIR_CHANGES * volumes_of(scenario) / product.cleaner
    nearest = _UNITS_IN_A_ROOM[np.abs(needed[:, np.newaxis] - _UNITS_IN_A_ROOM).argmin(axis=1)]
    each_room = zip(rooms, nearest.tolist(), in_use, strict=True)
    if units := {room.name: count for room, count, used in each_room if used and room.name}:
        flows = {name: count * product.cleaner for name, count in units.items()}
        yield {
            "name": "Air cleaners in every room" if len(rooms) > 1 else "Air cleaners",
            "cost": product.price * sum(units.values()),
            "running_cost": product.running_cost * sum(units.values()),
            "policies": unit_policies(flows, outdoor=False),
        }


def _uv(scenario: Scenario) -> Iterator[Entry]:
    """The lamps have to hang well above people's heads. Edition 1 keeps the list that it had."""
    busy = occupancy(model_of(scenario).layout).max(axis=1) >= _FEWEST_PEOPLE_FOR_UV
    areas = {
        room.name: area
        for room, area, is_busy in zip(scenario.rooms, areas_of(scenario), busy, strict=True)
        if is_busy and room.name and room.ceiling >= _LOWEST_CEILING_FOR_UV
    }
    if areas and scenario.disease.edition > 1:
        yield {
            "name": "UV lamps in the busy rooms" if len(scenario.rooms) > 1 else "UV lamps",
            "cost": _UV_A_M2 * sum(areas.values()),
            "running_cost": _LAMPS_A_M2 * sum(areas.values()),
            "policies": [{"kind": "uv", "room": [*areas]}],
        }


def _on_handlers(scenario: Scenario) -> Iterator[Entry]:
    if flow := supplies_of(scenario).sum():
        policy = {"kind": "air_handler", "filter": FILTERS["MERV 13"]}
        yield _used_up("MERV 13 filters", _FILTERS_A_FLOW * flow, policy)
        for name, share in (("Half", 0.5), ("All", 1)):
            policy = {"kind": "air_handler", "filter": 0, "outdoor_share": share}
            yield {"name": f"{name} outdoor air in the ducts", "policies": [policy]}


def _masks(scenario: Scenario) -> Iterator[Entry]:
    """Never for residents or for patients, and respirators are not made for children."""
    people = people_of(scenario)
    guests = people.visitors if people.residents or not people.adults else []
    for mask, (label, price) in _MASKS.items():
        wearers = [
            each
            for each in (*people.adults, *people.children, *guests)
            if mask != "ffp2" or each.age != "child"
        ]
        choices = [wearers, people.adults] if mask == "surgical" else [wearers]
        for groups in (each for n, each in enumerate(choices) if each and each not in choices[:n]):
            policy = {"kind": "masks", "mask": mask, "compliance": _WILLING}
            cost = price * _WILLING * _attendances(scenario, groups)
            name = f"{label} for {_whom(people, groups)}"
            yield _used_up(name, cost, policy | _only_for(people, groups))


def _on_people(scenario: Scenario) -> Iterator[Entry]:
    people, days = people_of(scenario), scenario.run.duration
    members = [*people.residents, *people.adults, *people.children]
    if days < DAYS_PER_WEEK or not members:  # a single event, or only new faces
        test = {"kind": "testing", "every": 0.01, "compliance": _WILLING}
        cost = _TEST_PRICE * _WILLING * _attendances(scenario, people.everybody)
        yield _used_up("A test at the door", cost, test)
        return
    if scenario.disease.stay_home_share < 0.9:
        policy = {"kind": "stay_home", "compliance": _WILLING}
        is_the_rule = scenario.disease.stay_home_share >= _WILLING
        name = "Keep the ill away more strictly" if is_the_rule else "Stay home when ill"
        yield {"name": name, "policies": [policy]}
    if tested := [*people.adults, *people.children]:
        test = {"kind": "testing", "compliance": _WILLING, **_only_for(people, tested)}
        cost = _TEST_PRICE * _WILLING * _size(tested) * days / 3.5
        yield _used_up(f"Test {_whom(people, tested)} twice a week", cost, test)
    vaccine = {"kind": "vaccination", "compliance": _VACCINATED, **_only_for(people, members)}
    if scenario.disease.edition == 1:  # it knows no disease's own vaccine
        vaccine["efficacy"] = 0.5
    doses = _VACCINATED * _size(members)
    if scenario.disease.name == "measles":  # records tell who needs it, and it lasts
        cost = _VACCINE_PRICE * doses * scenario.population.susceptible_share
        yield {"name": "Vaccinate those who are not immune", "cost": cost, "policies": [vaccine]}
    else:
        yield _used_up(f"Vaccinate {_whom(people, members)}", _VACCINE_PRICE * doses, vaccine)
    yield from _keeping_away(people)


def _keeping_away(people: People) -> Iterator[Entry]:
    """Never staff on whom residents, patients or children depend."""
    on_their_own = people.adults if people.adults == people.everybody else []
    if spared := people.children or on_their_own:
        only = _only_for(people, spared)
        name = "Quarantine a case's class" if people.children else "Quarantine a case's room"
        yield {"name": name, "policies": [{"kind": "quarantine", "scope": "room", **only}]}
        yield {"name": "Half come each day", "policies": [{"kind": "rota", **only}]}
    if people.residents and people.visitors:
        ban = {"kind": "closure", **_only_for(people, people.visitors)}
        yield {"name": "No visitors", "policies": [ban]}


def _only_for(people: People, groups: Sequence[Group]) -> Entry:
    is_all = len(groups) == len(people.everybody)
    return {"group": ANY_GROUP if is_all else [each.name for each in groups]}


def _whom(people: People, groups: Sequence[Group]) -> str:
    if len(groups) == len(people.everybody):
        return "everybody"
    words = "residents", "visitors", "children", "staff"
    kinds = [word for word, kind in zip(words, people, strict=True) if {*kind} & {*groups}]
    return " and ".join(sorted(kinds))


def _size(groups: Sequence[Group]) -> int:
    return sum(each.size for each in groups)


def _attendances(scenario: Scenario, groups: Sequence[Group]) -> float:
    """About how often these people come in the period."""
    layout = model_of(scenario).layout
    chosen = np.array([each in groups for each in scenario.groups])[layout.timetable.groups]
    stays = layout.stays[chosen[layout.stays["person"]]]
    in_a_week = float(((stays["end"] - stays["start"]) * stays["day_share"]).sum())
    return in_a_week * max(scenario.run.duration / DAYS_PER_WEEK, 1)
