"""Which products go into which rooms, for any amount of money.

Simulating one more cleaner in each of fifty rooms would take an hour. So each room has a weight,
from one set of runs: the cases that hang on its air. A cleaner is taken to avert as many of those
as the room's lower dose would. That makes a knapsack problem, which is solved exactly. Its
answers are only proposals, and the search then simulates them.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.scenario.geometry import volumes_of
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY
from sim.scenario.references.matching import Matches
from sim.worlds.building.engine.layout import Layout
from sim.worlds.building.engine.model import model_of
from sim.worlds.building.keys.activities import ACTIVITIES
from sim.worlds.building.keys.measures import MOST_AIR_CHANGES, Product
from sim.worlds.building.measures.costs import SLOTS_PER_HOUR, occupancy
from sim.worlds.building.measures.outcome import Purchase
from sim.worlds.building.measures.trials import RoomWeights

_MOST_FOR_A_ROOM, _MOST_FOR_ALL = 64, 2000
_ROUNDING, _ALIKE, _HIGHEST_ATTACK_RATE = 1e-9, 0.07, 0.999


class Options(NamedTuple):
    """Ways to spend money on one thing. The first costs nothing."""

    costs: Floats
    values: Floats


class Knapsack:
    """The best choice of one option from each part, for every cost at which that changes."""

    def __init__(self, parts: Sequence[Options], money: float, most: int) -> None:
        """Beyond `most` such choices, they are thinned out."""
        self.costs, self.values = np.zeros(1), np.zeros(1)
        self._steps: list[tuple[np.ndarray, int]] = []
        for part in parts:
            costs = np.add.outer(self.costs, part.costs).ravel()
            values = np.add.outer(self.values, part.values).ravel()
            kept = np.lexsort((-values, costs.round(9)))
            kept = kept[costs[kept] <= money + _ROUNDING]
            kept = kept[np.diff(np.maximum.accumulate(values[kept]), prepend=-np.inf) > 0]
            kept = kept[np.linspace(0, kept.size - 1, min(kept.size, most)).round().astype(int)]
            self.costs, self.values = costs[kept], values[kept]
            self._steps.append((kept, part.costs.size))

    def best_for(self, money: float) -> int:
        return int(np.searchsorted(self.costs, money + _ROUNDING, "right")) - 1

    def options_of(self, choice: int) -> list[int]:
        chosen = []
        for kept, count in reversed(self._steps):
            choice, option = divmod(int(kept[choice]), count)
            chosen.append(option)
        return chosen[::-1]


class _Room:
    """What clean air does for the cases that hang on one room's air."""

    def __init__(self, volume: float, loss: float, attack_rate: float, people: Floats) -> None:
        self._volume, self._loss = volume, max(loss, _ROUNDING)
        self._dose = -math.log1p(-min(max(attack_rate, _ROUNDING), _HIGHEST_ATTACK_RATE))
        # How often somebody breathes in so many slots after somebody has breathed out.
        pairs = np.fft.irfft(np.abs(np.fft.rfft(people)) ** 2, people.size)
        pairs = pairs[: int(HOURS_PER_DAY * SLOTS_PER_HOUR) + 1].clip(0)
        self._pairs = (pairs[1:] + pairs[:-1]) / 2

    def cut_by(self, clean_air: Floats) -> Floats:
        """The share of those cases that each of these m³/h takes away."""
        rates = np.append(0, clean_air)[:, np.newaxis] / self._volume + self._loss
        decay = np.exp(-rates * np.arange(self._pairs.size + 1) / SLOTS_PER_HOUR)
        doses = -np.diff(decay) / rates @ self._pairs
        left = doses[1:] / (doses[0] or 1)
        # Where nearly all are infected, half the dose spares far fewer than half.
        return np.asarray(1 - np.expm1(-self._dose * left) / math.expm1(-self._dose))

    def mixes(self, products: Sequence[Product], money: float, least_cut: float) -> Floats:
        """How many of each product, in a row for each mix that gives the most air for its price.

        They fit the room, and their last unit still cuts `least_cut` for each m³/h.
        """
        flows, prices = np.array([(each.cleaner, each.price) for each in products]).T
        most = MOST_AIR_CHANGES * self._volume
        counts = map(
            np.arange, np.minimum((most // flows).clip(1), np.floor(money / prices + _ROUNDING)) + 1
        )
        parts = [Options(n * p, n * flow) for n, p, flow in zip(counts, prices, flows, strict=True)]
        knapsack = Knapsack(parts, money, _MOST_FOR_ALL)
        fit = np.flatnonzero((knapsack.values <= most) | np.isin(knapsack.values, flows))
        fit = np.unique(fit[np.linspace(0, fit.size - 1, _MOST_FOR_A_ROOM).round().astype(int)])
        mixes = np.array([knapsack.options_of(each) for each in fit.tolist()], np.float64)
        air = mixes @ flows
        last = np.minimum(np.where(mixes > 0, flows, np.inf).min(axis=1), air)
        return np.asarray(
            mixes[self.cut_by(air) - self.cut_by(air - last) >= least_cut * last - _ROUNDING]
        )


def _pooled(weights: Floats, layout: Layout, volumes: Floats, losses: Floats) -> Floats:
    """Rooms that are alike in size, air and use get their mean, or chance would pick among them."""
    stays = layout.stays[layout.stays["room"] < volumes.size]
    uses = layout.timetable.groups[stays["person"]] * len(ACTIVITIES) + stays["activity"]
    uses = np.unique(uses, return_inverse=True)[1]
    hours = np.zeros((volumes.size, uses.max(initial=0) + 1))
    np.add.at(hours, (stays["room"], uses), stays["end"] - stays["start"])
    traits, pooled = np.column_stack((volumes, losses, hours)), weights.copy()
    for room, own in enumerate(traits):
        pooled[room] = weights[np.isclose(traits, own, rtol=_ALIKE).all(axis=1)].mean(axis=0)
    return pooled


def names_as_given(plain: Scenario, taken: Scenario) -> dict[int, str]:
    """The rooms' names as the user has them, by their places once measures are taken."""
    heirs = zip(plain.rooms, Matches(plain, taken).heirs("rooms"), strict=True)
    return {heir: room.name for room, heir in heirs if room.name and heir is not None}


class Allocator:
    """For a building with some measures taken."""

    def __init__(
        self,
        scenario: Scenario,
        found: RoomWeights,
        names: Mapping[int, str],
        money: float,
        least: float,
    ) -> None:
        """It buys for the rooms at the places in `names`, while a m³/h averts `least` cases."""
        model, volumes, self._products = model_of(scenario), volumes_of(scenario), scenario.products
        air, people = model.lasting_air, occupancy(model.layout)
        losses = air.clean_air() / volumes + air.decay
        weights, attack_rates = _pooled(np.column_stack(found), model.layout, volumes, losses).T
        flows, prices = np.array([(each.cleaner, each.price) for each in self._products]).T
        self._money, self.weights = money, dict[str, float]()
        self._rooms: dict[str, tuple[Floats, Options]] = {}
        """Each one's mixes, with what they cost and the share of its weight that they cut."""
        for place, name in names.items():
            if weights[place] > 0 and people[place].any():
                room = _Room(volumes[place], losses[place], attack_rates[place], people[place])
                mixes = room.mixes(self._products, money, least / weights[place])
                self._rooms[name] = mixes, Options(mixes @ prices, room.cut_by(mixes @ flows))
                self.weights[name] = float(weights[place])
        self._knapsack = self._solved(self.weights)

    def _solved(self, weights: dict[str, float]) -> Knapsack:
        parts = [
            Options(options.costs, weights[name] * options.values)
            for name, (_, options) in self._rooms.items()
        ]
        return Knapsack(parts, self._money, _MOST_FOR_ALL)

    def purchases(
        self, money: float, weights: dict[str, float] | None = None
    ) -> tuple[Purchase, ...]:
        """The best for the rooms' own weights, or for others."""
        knapsack = self._solved(weights) if weights else self._knapsack
        options = knapsack.options_of(knapsack.best_for(money))
        return tuple(
            Purchase(product.name, name, int(count))
            for (name, (mixes, _)), option in zip(self._rooms.items(), options, strict=True)
            for product, count in zip(self._products, mixes[option], strict=True)
            if count
        )

    def gain(self, money: float) -> float:
        """The cases that so much would avert, if each averted one took its descendants along."""
        return float(self._knapsack.values[self._knapsack.best_for(money)])
