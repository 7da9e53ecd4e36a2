"""The curves of a few countries or of one, and a flat map of when the disease reaches each."""

import io
from dataclasses import replace

import numpy as np

from sim.analysis.tanh_fit import TanhFit
from sim.charts import colours
from sim.charts.chart import Chart, Line, Marker, Period
from sim.charts.ensemble.over_time import NOT_YET, THIS_RUN, ChartOverTime
from sim.engine.records import Curves
from sim.engine.states import State
from sim.export.pages.fonts import as_drawn, drawing, ruler
from sim.fitting import Names
from sim.results.country import FEWEST_AGENTS, CountryResult
from sim.results.result import Result, shown_time
from sim.scenario.sections.groups import ANYWHERE
from sim.worlds.agents import earth
from sim.worlds.agents.by_country.colours import arrival_shades
from sim.worlds.agents.by_country.results import agent_in_words

_LARGEST = 30
_SEA, _BORDER, _NORTH, _SOUTH = (0.89, 0.93, 0.97), (0.35, 0.39, 0.45), 84, -58


class CountriesChart(ChartOverTime):
    @property
    def _code(self) -> str:
        """If a country is chosen, the chart is of that alone."""
        return self._chosen if self._result and self._chosen in self._result.countries else ""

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
        codes = (code for each in self.scenario.policies for code in each.countries[:2])
        chosen += [countries[code] for code in codes if code in countries]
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
        title = country.name + (": too few agents to tell" if country.too_few else "")
        if isinstance(fit, TanhFit):
            lines.append(
                Line("Fit", x, scale * fit.counts_at(country.steps), colours.FIT, "dashed")
            )
            steps.append(("Knee", fit.knee, colours.KNEE))
            title = f"{title}: α = {fit.alpha:.2f}, β = {fit.beta:.2f}".replace("= -", "= −")
        if pinned := self._pinned and self._pinned.countries.get(self._code):
            title = f"{country.name}: {self._fate(country)}. Pinned: {self._fate(pinned)}"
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
        if not (self._code and (tallies := run.by_country)):
            return []
        number = earth.country_numbers()[self._code]
        shares = 100 * tallies.ever_infected[:, number] / np.maximum(tallies.living[0, number], 1)
        return [Line(THIS_RUN, self._x(tallies.steps), shares, colours.CATEGORIES[0], thin=True)]

    def _periods(self, result: Result) -> tuple[Period, ...]:
        local = (p for p in self.scenario.policies if p.countries and p.region == ANYWHERE)
        elsewhere = {
            each.title for each in local if self._code and self._code not in each.countries
        }
        return tuple(each for each in super()._periods(result) if each.label not in elsewhere)


def arrival_map_png(result: Result) -> bytes:
    import matplotlib.figure  # imported late, as it takes long to load

    shades, numbers = arrival_shades(result, *shown_time(result)), earth.country_map()
    pixels = shades.palette(dark=False).astype(np.float32)[numbers]
    stripes = np.add.outer(*map(np.arange, numbers.shape)) % 10 < 4
    pixels[stripes & shades.too_few[numbers]] = 1
    pixels[(numbers != np.roll(numbers, 1, 0)) | (numbers != np.roll(numbers, 1, 1))] = _BORDER
    pixels[earth.land() == 0] = _SEA
    with drawing(result.scenario.name) as note:
        name = Names(()).fitted(result.scenario.name, 8.5, ruler(14, bold=True))
        page = matplotlib.figure.Figure(figsize=(12, 6))
        axes, key = page.add_axes((0.02, 0.13, 0.96, 0.76)), page.add_axes((0.02, 0.07, 0.3, 0.025))
        axes.imshow(pixels, extent=(-180, 180, -90, 90))
        axes.set_ylim(_SOUTH, _NORTH)
        axes.set_axis_off()
        scale = shades.colours(np.linspace(0, 1, 200), dark=False)
        key.imshow([scale], extent=(0, shades.top, 0, 1), aspect="auto")
        key.set_yticks([])
        page.text(0.02, 0.93, as_drawn(f"{name}: arrival in {shades.unit}"), size=14, weight="bold")
        notes = (
            f"Median of {result.size_in_words}; {agent_in_words(result.scenario)}. "
            f"Striped: under {FEWEST_AGENTS} agents, too few to tell. Cream: never reached.\n"
            "Illustrative: travel is a gravity model, not flight data. "
            "Data: Natural Earth, GeoNames."
        )
        page.text(0.35, 0.095, notes, size=9, va="top", color="#3A4452")
        page.text(0.02, 0.92, note, size=7, va="top", color="#935A00", wrap=True)
        page.savefig(data := io.BytesIO(), format="png", dpi=150)
    return data.getvalue()
