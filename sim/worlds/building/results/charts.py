"""A building's own charts: the sizes of its outbreaks, and its rooms through a day."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sim.arrays import Floats
from sim.charts import colours
from sim.charts.chart import Boxes, Chart, Line, Marker, Period, key_line
from sim.charts.ensemble.outbreak import RateChart
from sim.charts.ensemble.over_time import NOT_YET, ChartOverTime, Steps, spaced
from sim.charts.ensemble.states import GroupsChart
from sim.engine.states import NEW_CASES, State
from sim.scenario.geometry import room_names
from sim.scenario.model import Scenario
from sim.scenario.parameters.day import HOURS_PER_DAY, clock_time
from sim.scenario.parameters.week import DAYS_PER_WEEK, WEEKDAYS
from sim.scenario.sections.groups import Group
from sim.worlds.building.keys.activities import ACTIVITIES
from sim.worlds.building.results.ensemble import outbreaks_of
from sim.worlds.building.results.quantities import OUTBREAK_SIZE
from sim.worlds.building.watching.room_air import Day

_EDGES = (0, 1, 2, OUTBREAK_SIZE, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10**9)
_FEWEST_BARS, _MOST_BARS_WITH_A_UNIT, _MOST_ROOMS_DRAWN, _MOST_GROUPS = 5, 7, 6, 12


def size_classes(cases: Floats, largest: float = 0) -> tuple[list[str], Floats]:
    """Ranges of sizes, up to the largest, with the share of the runs in each."""
    count = max(int(np.searchsorted(_EDGES, max(cases.max(), largest), "right")), _FEWEST_BARS)
    edges = _EDGES[: count + 1]
    names = [
        f"{low}" if high == low + 1 else f"{low}+" if high == _EDGES[-1] else f"{low}–{high - 1}"
        for low, high in pairwise(edges)
    ]
    return names, np.histogram(cases, np.array(edges) - 0.5)[0] / cases.size


class SizesChart(ChartOverTime):
    has_time_axis = False

    def _ensemble_chart(self) -> Chart:
        chart = Chart("New cases in a run", "Share of the runs (%)")
        runs, earlier = outbreaks_of(self._result), outbreaks_of(self._pinned)
        if not runs:
            return replace(chart, why_empty=NOT_YET)
        before = earlier.outcome(NEW_CASES) if earlier else None
        cases = runs.outcome(NEW_CASES)
        names, shares = size_classes(cases, 0 if before is None else before.max())
        x, heights = np.arange(len(names), dtype=float), 100 * shares
        states = [State.SUSCEPTIBLE, State.EXPOSED, State.EXPOSED, *[State.INFECTIOUS] * len(names)]
        left = x - (0.42 if before is None else 0.26)
        unit = " %" if len(names) <= _MOST_BARS_WITH_A_UNIT else ""  # the axis has it too
        bars = Boxes(
            "",
            np.column_stack((left, 0 * x, x + 0.42, heights)),
            [colours.STATE_COLOURS[each] for each in states[: len(names)]],
            captions=[_percent(each) + unit if each else "" for each in heights],
        )
        chart = replace(chart, boxes=(bars,), x_ticks=tuple(zip(x.tolist(), names, strict=True)))
        if before is None:
            return chart
        corners = np.column_stack(
            (x - 0.42, 0 * x, left, 100 * size_classes(before, cases.max())[1])
        )
        pinned = Boxes("", corners, [colours.PINNED] * len(names))
        return replace(chart, boxes=(pinned, bars), lines=(key_line("Pinned", colours.PINNED),))


class WorstGroupsChart(GroupsChart):
    def _shows_the_ill(self) -> bool:
        return False

    def _narrowed(self, chart: Chart, groups: Sequence[Group]) -> tuple[Chart, Sequence[Group]]:
        runs = outbreaks_of(self._result)
        assert runs is not None
        worst = np.argsort(-runs.tally.by_group.sum(axis=0), kind="stable")[:_MOST_GROUPS]
        title = "First cases, and those caught outside, count too"
        if len(groups) > _MOST_GROUPS:
            title += f".\nThese {_MOST_GROUPS} groups have the most cases caught here"
        chart = replace(chart, title=title, y_label="Infected here or elsewhere (%)")
        return chart, [groups[each] for each in sorted(worst)]


class DailyRateChart(RateChart):
    def _spaced(self, length: int) -> Steps:
        """A building's cases come by day, so anything but whole days would beat against that."""
        days = round(length * self._time_per_step)
        return spaced(length, days) if days >= 4 else super()._spaced(length)


def _percent(value: float) -> str:
    return "<0.1" if value < 0.05 else f"{value:.{int(value < 9.5)}f}"


def hourly_risk(quanta: Floats) -> Floats:
    """The chance of catching it in an hour of sitting quietly in such air, with no mask."""
    return np.asarray(-np.expm1(-ACTIVITIES["quiet"].breathing * quanta))


def room_chart(scenario: Scenario, day: Day, hours: float, room: int | None, *, co2: bool) -> Chart:
    """One room's day, or that of the rooms with the worst air."""
    number, names = int(day.times[0] // HOURS_PER_DAY), room_names(scenario)
    x, levels = day.times - day.times[0], day.co2 if co2 else 100 * hourly_risk(day.quanta)
    title = f"{WEEKDAYS[number % DAYS_PER_WEEK]} of week {number // DAYS_PER_WEEK + 1}"
    periods: list[Period] = []
    if room is None:
        shown = sorted(np.argsort(-levels.max(axis=0), kind="stable")[:_MOST_ROOMS_DRAWN].tolist())
        title += ". Click a room to see it alone."
    else:
        shown, people = [room], day.people[:, room]
        edges = x[np.flatnonzero(np.diff(people > 0, prepend=False))].tolist()
        periods = [
            Period("In use", *each, colours.BAND)
            for each in zip(edges[::2], edges[1::2], strict=False)
        ]
        title = f"{names[room]} on {title}: " + (
            f"up to {people.max()} in it" if people.any() else "empty"
        )
    palette = colours.series_colours(len(shown)) if len(shown) > 1 else [colours.MEAN]
    clean = not co2 and levels[:, shown].max() < 1e-7
    return Chart(
        "Time of day",
        "CO₂ (ppm)" if co2 else "Chance to catch it in an hour (%)",
        lines=tuple(
            Line(names[each], x, levels[:, each] * (not clean), colour)
            for each, colour in zip(shown, palette, strict=True)
        ),
        markers=(Marker("Now", hours - day.times[0], colours.PEAK, "dashed"),),
        periods=tuple(periods),
        x_ticks=tuple((float(hour), clock_time(hour)) for hour in range(0, HOURS_PER_DAY + 1, 4)),
        title=title,
    )
