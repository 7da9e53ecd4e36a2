"""A curve for each state, with the classical equations laid over them, or for each group."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from sim.analysis.intervals import band_label, band_of
from sim.arrays import Floats
from sim.charts import colours
from sim.charts.chart import Band, Chart, Line, key_line
from sim.charts.colours import STATE_COLOURS
from sim.charts.ensemble.over_time import NOT_YET, THIS_RUN, ChartOverTime, mean_label, steps_so_far
from sim.engine.records import Curves
from sim.engine.states import EVER_INFECTED, ILL, State, group_column, states_of
from sim.results.classical import Classical, living_in
from sim.results.result import ensemble_of, mean_and_rows
from sim.scenario.derived import groups_of, has_births
from sim.scenario.parameters.stages import stages_of
from sim.scenario.sections.groups import Group

EQUATIONS, LIVING, MALTHUS = "Well-mixed equations", "Living", "Malthus's law"
# A curve that stays this many times above the infectious would flatten them against the axis.
_DWARFS = 4


class StatesChart(ChartOverTime):
    def _ensemble_chart(self) -> Chart:
        chart, result, scenario = Chart(self._time_label, "Agents"), self._result, self.scenario
        if not result:
            return chart
        steps, means = result.spaced_means()
        x, states, mean = self._x(steps), states_of(scenario), mean_label(result)
        lines = [Line(s.label, x, means[s.column], STATE_COLOURS[s], family=mean) for s in states]
        hidden = {State.IMMUNE.label, State.DIED_OF_AGE.label}
        if has_births(scenario):
            lines.append(Line(LIVING, x, living_in(scenario, means), colours.MEAN, family=mean))
        elif means["susceptible"].min() > _DWARFS * means["infectious"].max() > 0:
            hidden.add(State.SUSCEPTIBLE.label)
        lines += [key_line(mean, colours.BAND), key_line(THIS_RUN, colours.BAND, thin=True)]
        lines += self._classical_lines(result.classical, means)
        if len(result.runs) > 1:
            counts = mean_and_rows(result, "infectious", steps)[1]
            low, high = band_of(counts)
            colour, family = STATE_COLOURS[State.INFECTIOUS], State.INFECTIOUS.label
            chart = replace(
                chart, bands=(Band(band_label(len(counts)), x, low, high, colour, family),)
            )
        return replace(chart, lines=tuple(lines), hidden=frozenset(hidden))

    def _run_lines(self, run: Curves, length: int) -> list[Line]:
        steps = steps_so_far(run, length)
        return [
            Line(
                state.label,
                self._x(steps),
                run.at(state.column, steps).astype(np.float64),
                STATE_COLOURS[state],
                thin=True,
                family=THIS_RUN,
            )
            for state in states_of(self.scenario)
            if state.column in run.values  # the ensemble can lag a moment behind the scenario
        ]

    def _classical_lines(self, classical: Classical, means: Mapping[str, Floats]) -> Iterator[Line]:
        if fit := classical.epidemic:
            x = self._x(fit.times)
            yield key_line(EQUATIONS, colours.BAND, "dashed", thin=True)
            for state in states_of(self.scenario):
                if state.column in fit.curves:
                    y = fit.curves[state.column]
                    yield Line(state.label, x, y, STATE_COLOURS[state], "dashed", True, EQUATIONS)
            if fit.threshold and fit.threshold < 1.5 * means["susceptible"].max():
                level, family = np.full(2, fit.threshold), State.SUSCEPTIBLE.label
                colour = STATE_COLOURS[State.SUSCEPTIBLE]
                yield Line("Threshold k₂/k₁", x[[0, -1]], level, colour, "dotted", True, family)
        if classical.growth_rate is not None:
            steps = np.linspace(0, classical.growth_until)
            living = self.scenario.population.size * np.exp(classical.growth_rate * steps)
            yield Line(MALTHUS, self._x(steps), living, colours.FIT, "dashed", family=LIVING)


class GroupsChart(ChartOverTime):
    def _ensemble_chart(self) -> Chart:
        groups: Sequence[Group] = groups_of(self.scenario)
        counted = has_births(self.scenario)
        chart = Chart(self._time_label, "Agents" if counted else "Share of the group (%)")
        if not self._result:
            return replace(chart, why_empty=NOT_YET)
        steps, means = self._result.spaced_means()
        x, lines, ends = self._x(steps), [], self._shows_the_ill()
        people = ensemble_of(self._result).people_by_group()
        sizes = dict(zip((each.name for each in groups), people, strict=True))
        chart, groups = self._narrowed(chart, groups)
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
        if ends:
            lines.append(key_line("Ill", colours.BAND, "dashed", thin=True))
        return replace(chart, lines=tuple(lines))

    def _shows_the_ill(self) -> bool:
        return stages_of(self.scenario.disease.model).ends

    def _narrowed(self, chart: Chart, groups: Sequence[Group]) -> tuple[Chart, Sequence[Group]]:
        """The groups to draw, with a chart that says which they are."""
        return chart, groups
