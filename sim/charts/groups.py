"""A curve for each group."""

from dataclasses import replace

import numpy as np

from sim.charts import colours
from sim.charts.chart import Chart, Line, key_line
from sim.charts.over_time import NOT_YET, ChartOverTime
from sim.engine.building.outbreaks import Outbreaks
from sim.engine.states import EVER_INFECTED, ILL, group_column
from sim.scenario.derived import groups_of, has_births
from sim.scenario.stages import stages_of

_MOST_GROUPS = 12


class GroupsChart(ChartOverTime):
    def _ensemble_chart(self) -> Chart:
        groups, counted = groups_of(self.scenario), has_births(self.scenario)
        chart = Chart(self._time_label, "Agents" if counted else "Share of the group (%)")
        if not self._result:
            return replace(chart, why_empty=NOT_YET)
        steps, means = self._result.spaced_means()
        x, lines, ends = self._x(steps), [], stages_of(self.scenario.disease.model).ends
        sizes = {each.name: each.size for each in groups}
        if isinstance(runs := self._result.runs, Outbreaks):
            sizes, ends = dict(zip(sizes, runs.model.people_by_group(), strict=True)), False
            worst = np.argsort(-runs.tally.by_group.sum(axis=0), kind="stable")[:_MOST_GROUPS]
            title = "First cases, and those caught outside, count too"
            if len(groups) > _MOST_GROUPS:
                title += f".\nThese {_MOST_GROUPS} groups have the most cases caught here"
            groups = tuple(groups[each] for each in sorted(worst))
            chart = replace(chart, title=title, y_label="Infected here or elsewhere (%)")
        for group, colour in zip(groups, colours.series_colours(len(groups)), strict=True):
            scale = 1 if counted else 100 / max(sizes[group.name], 1)
            ever = means[group_column(EVER_INFECTED, group.name)]
            lines.append(Line(group.name, x, scale * ever, colour, family="Ever infected"))
            if ends:
                ill = [means.get(group_column(s.column, group.name), 0 * x) for s in ILL]
                lines.append(
                    Line(group.name, x, scale * np.sum(ill, 0), colour, "dashed", True, "Ill")
                )
        lines.append(key_line("Ever infected", colours.BAND))
        lines += [key_line("Ill", colours.BAND, "dashed", thin=True)] * ends
        return replace(chart, lines=tuple(lines))
