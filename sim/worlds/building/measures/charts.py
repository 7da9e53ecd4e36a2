"""Ranked measures, and the plan that they are for."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from shapely.ops import polylabel

from sim.charts import colours
from sim.charts.chart import Boxes, Chart, Figure, Line, RoomCaption
from sim.charts.colours import Colour
from sim.fitting import RANK_SPACE
from sim.scenario.geometry import floors_of, layout_of, room_names
from sim.scenario.model import Scenario
from sim.scenario.sections.plan import Room
from sim.worlds.building.air_quality.check import AirCheck
from sim.worlds.building.air_quality.words import share_of_need
from sim.worlds.building.measures.advice import Advice
from sim.worlds.building.measures.outcome import Purchase
from sim.worlds.building.measures.ranking import Ranking
from sim.worlds.building.measures.shopping.purchases import units_by_room

BAR = Colour("#2B87C8", "#3F92CC")
APART = Colour("#A9B2BD", "#6B7684")
BOUGHT_FOR = Colour("#BFE8D9", "#173A31")
PASSES, FAILS = Colour("#C6E2F5", "#1B3A52"), Colour("#F8CFAE", "#63351A")
BARS_ON_THE_FIRST_PAGE = 12


def ranking_chart(ranking: Ranking, most: int = 60) -> Chart:
    if not (ranking.baseline.effect.is_telling and ranking.outcomes):
        return Chart("", "", why_empty="There is next to nothing to avert.")
    shown = ranking.outcomes[:most]
    y = -np.arange(len(shown), dtype=float)
    shares = 100 * np.array([each.effect.share or 0 for each in shown], float)
    ends = 100 * np.array([(*(each.effect.shown or [np.nan] * 2), np.nan) for each in shown])
    shares, ends = shares.clip(-100), ends.clip(-100)  # a closure can multiply the days off
    bars = np.column_stack((np.minimum(shares, 0), y - 0.35, np.maximum(shares, 0), y + 0.35))
    held = "Plausible range" if ranking.carries_doubt else "90 % interval"
    held += ". After each name is its rank, with = for a tie"
    # A last point, which is joined to nothing, leaves room after the ranges and the last tick.
    beyond = 1.06 * 10 * max(math.ceil(np.nanmax([*ends.ravel(), *shares]) / 10), 1)
    line = Line(held, np.append(ends, beyond), np.append(y.repeat(3), 0), colours.MEAN, thin=True)
    names = (f"{each.name}{RANK_SPACE}{ranking.rank_text(n)}" for n, each in enumerate(shown))
    ticks = tuple((-float(n), name) for n, name in enumerate(names))
    apart = np.array([each.keeps_away for each in shown])
    boxes = [Boxes("", bars[~apart], [BAR]), Boxes("", bars[apart], [APART])]
    what = "days off" if ranking.baseline.goal == "absence" else "cases"
    return Chart(
        f"Share of the {what} averted (%){'. Grey keeps people away' if apart.any() else ''}",
        "",
        lines=(line,),
        boxes=tuple(each for each in boxes if each.corners.size),
        y_ticks=ticks,
    )


def plan_chart(scenario: Scenario, purchases: Sequence[Purchase] = ()) -> Chart:
    """The walls, with each room's name, and what is bought for it or else its air changes."""
    units = units_by_room(purchases)

    def note(room: Room) -> str:
        if units:
            return f"+{units[room.name]}" if room.name in units else ""
        return f"{room.air_changes:g}/h"

    names = room_names(scenario)
    notes = dict(zip(names, map(note, scenario.rooms), strict=True))
    return _marked_plan(scenario, notes, dict.fromkeys(units, BOUGHT_FOR))


def air_chart(check: AirCheck) -> Chart:
    """The plan, coloured by which rooms pass."""
    used = {name: each for name, each in check.rooms.items() if each.people}
    fills = {name: PASSES if each.passes else FAILS for name, each in used.items()}
    return _marked_plan(check.scenario, {n: share_of_need(each) for n, each in used.items()}, fills)


def _marked_plan(
    scenario: Scenario, notes: Mapping[str, str], fills: Mapping[str, Colour]
) -> Chart:
    walls, floors = layout_of(scenario).walls, floors_of(scenario)
    x, y = (
        np.column_stack((walls[:, n], walls[:, n + 2], np.full(len(walls), np.nan))).ravel()
        for n in (0, 1)
    )
    lines = [Line("", x, y, colours.MEAN, thin=True)]
    places = [
        RoomCaption(name, notes.get(name, ""), *_space_in(shape))
        for name, shape in zip(room_names(scenario), floors.shapes, strict=True)
        if not shape.is_empty
    ]
    # Within a room, a zone's name and outline would run into the room's name.
    taken = shapely.union_all(floors.shapes)
    for zone in scenario.zones:
        shape = shapely.Polygon(zone.outline)
        if zone.name and shape.intersection(taken).area < 0.01 * shape.area:
            x, y = np.array([*zone.outline, zone.outline[0]]).T
            lines.append(Line("", x, y, colours.BAND, "dashed", thin=True))
            places.append(RoomCaption(zone.name, "", *_space_in(shape)))
            taken = taken.union(shape)
    filled = [each for each in places if each.name in fills]
    spaces = np.array([(p.x, p.y, p.width, p.height) for p in filled]).reshape(-1, 4)
    corners = np.hstack([spaces[:, :2] + side * spaces[:, 2:] / 2 for side in (-1, 1)])
    boxes = (Boxes("", corners, [fills[each.name] for each in filled]),) if filled else ()
    return Chart("", "", lines=(*lines,), boxes=boxes, places=(*places,), to_scale=True, bare=True)


def _space_in(shape: Any) -> tuple[float, float, float, float]:
    """The middle, width and height of a large rectangle within a floor of any shape."""
    shape = max(shapely.get_parts(shape), key=shapely.area)
    left, lower, right, upper = shape.bounds
    if shape.area > 0.99 * shape.envelope.area:
        return (left + right) / 2, (lower + upper) / 2, right - left, upper - lower
    middle = polylabel(shape, 0.05)
    reach, spaces = shape.boundary.distance(middle), []
    for half in np.linspace(0.3, 0.95, 6) * reach:
        strip = shapely.box(left, middle.y - half, right, middle.y + half)
        outside = shapely.bounds(shapely.get_parts(strip.difference(shape)))
        start = max((each for each in outside[:, 2] if each < middle.x), default=left)
        end = min((each for each in outside[:, 0] if each > middle.x), default=right)
        spaces.append(((start + end) / 2, middle.y, end - start, 2 * half))
    return max(spaces, key=lambda space: space[2] * space[3])


def advice_figure(advice: Advice) -> Figure:
    chart = ranking_chart(advice.ranking, BARS_ON_THE_FIRST_PAGE)
    return Figure(advice.scenario.name, (chart,), advice.answer)
