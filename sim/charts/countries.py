"""The curves of a few countries, or of one."""

from dataclasses import replace

import numpy as np

from sim import earth
from sim.analysis.tanh_fit import TanhFit
from sim.charts import colours
from sim.charts.chart import Chart, Line, Marker, Period
from sim.charts.over_time import NOT_YET, THIS_RUN, ChartOverTime
from sim.engine.records import Curves
from sim.engine.states import State
from sim.results.countries import CountryResult
from sim.results.result import Result
from sim.scenario.model import Scenario
from sim.scenario.sections.groups import ANYWHERE

_LARGEST = 30


class CountriesChart(ChartOverTime):
    def __init__(
        self,
        scenario: Scenario,
        result: Result | None,
        time_unit: str = "",
        code: str = "",
        pinned: Result | None = None,
    ) -> None:
        """With a `code`, it is of that country alone."""
        self._code = code if result and code in result.countries else ""
        self._pinned = pinned.countries.get(code) if pinned else None
        super().__init__(scenario, result, time_unit)

    def _ensemble_chart(self) -> Chart:
        chart = Chart(self._time_label, "Share ill (%)")
        if not (self._result and self._result.countries):
            return replace(chart, why_empty=NOT_YET)
        if self._code:
            return self._of_one(self._result.countries[self._code])
        countries = self._result.countries
        large = sorted(countries.values(), key=lambda each: -each.agents)[:_LARGEST]
        large.sort(key=lambda each: each.ill.argmax())
        # Where it starts and where policies are tried; then large ones, early and late.
        chosen = [max(countries.values(), key=lambda each: each.ever_infected[0])]
        chosen += [
            countries[code]
            for each in self.scenario.policies
            for code in each.countries[:2]
            if code in countries
        ]
        chosen += [
            large[round(share * (len(large) - 1))] for share in (1, 0.1, 0.5, 0.25, 0.75, 0.05, 0.9)
        ]
        inhabited = [each for each in dict.fromkeys(chosen) if each.agents]
        lines = (
            Line(each.name, self._x(each.steps), 100 * each.ill / each.agents, colour)
            for each, colour in zip(inhabited, colours.CATEGORIES, strict=False)
        )
        return replace(chart, lines=tuple(lines))

    def _of_one(self, country: CountryResult) -> Chart:
        chart = Chart(self._time_label, "Share of its people (%)", title=country.name)
        if not country.agents:
            return replace(chart, why_empty=f"No agent lives in {country.name}. Use more agents.")
        x, scale, fit = self._x(country.steps), 100 / country.agents, country.fit
        lines = [
            Line("Ever infected", x, scale * country.ever_infected, colours.MEAN),
            Line("Ill", x, scale * country.ill, colours.STATE_COLOURS[State.INFECTIOUS]),
        ]
        steps = [("Arrival", country.arrival_step, colours.PEAK)]
        title = country.name + ": too few agents to tell" * country.too_few
        if isinstance(fit, TanhFit):
            lines.append(
                Line("Fit", x, scale * fit.counts_at(country.steps), colours.FIT, "dashed")
            )
            steps.append(("Knee", fit.knee, colours.KNEE))
            title = f"{title}: α = {fit.alpha:.2f}, β = {fit.beta:.2f}".replace("= -", "= −")
        if self._pinned:
            title = f"{country.name}: {self._fate(country)}. Pinned: {self._fate(self._pinned)}"
        markers = (
            Marker(name, step * self._time_per_step, colour) for name, step, colour in steps if step
        )
        return replace(chart, lines=tuple(lines), markers=tuple(markers), title=title)

    def _fate(self, country: CountryResult) -> str:
        if country.arrival_step is None:
            return "spared"
        share = 100 * country.ever_infected[-1] / country.agents
        return f"arrives at {country.arrival_step * self._time_per_step:.3g}, hits {share:.0f} %"

    def _run_lines(self, run: Curves, _length: int) -> list[Line]:
        if not (self._code and (books := run.by_country)):
            return []
        number = earth.country_numbers()[self._code]
        shares = 100 * books.ever_infected[:, number] / np.maximum(books.living[0, number], 1)
        return [Line(THIS_RUN, self._x(books.steps), shares, colours.CATEGORIES[0], thin=True)]

    def _periods(self, result: Result) -> tuple[Period, ...]:
        elsewhere = {
            each.title
            for each in self.scenario.policies
            if self._code
            and each.countries
            and each.region == ANYWHERE
            and self._code not in each.countries
        }
        return tuple(each for each in super()._periods(result) if each.label not in elsewhere)
