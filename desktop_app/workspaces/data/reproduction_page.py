"""R(t) of a data set."""

from desktop_app.widgets.form.controls import AmountBox
from desktop_app.widgets.layout import row
from desktop_app.widgets.parts import DropDown, label
from desktop_app.workspaces.data.data_sets import DataSets
from desktop_app.workspaces.data.page import DataPage
from sim import DataFit
from sim.analysis.renewal import ReproductionNumbers, reproduction_numbers, serial_interval_of
from sim.charts.chart import Chart, Figure
from sim.charts.epidemic_curve import reproduction_chart
from sim.scenario.parameters.diseases import diseases
from sim.scenario.parameters.parameter import Number

_INVITATION = (
    "R(t) is how many people each case infects. It depends on the serial interval: the time from "
    "one person's symptoms to those of the people they infect.\n\nChoose a disease, or type its "
    "serial interval."
)
_HELP = "From one person's symptoms to those of the people they infect."


class ReproductionPage(DataPage):
    def __init__(self, data: DataSets) -> None:
        super().__init__(data)
        self._shown = data.current
        self._chosen: dict[object, tuple[int, str, str]] = {}
        self.disease = DropDown("Disease")
        self.disease.setPlaceholderText("Choose…")  # first, or the first disease would seem chosen
        self.disease.fill({name: each.label for name, each in diseases().items()})
        self.disease.setFixedWidth(170)
        self.disease.activated.connect(self._take_disease)
        self.mean, self.sd = (
            AmountBox(Number(label=name, unit="days", help=_HELP, low=low, high=1000), "")
            for name, low in (("Serial interval", 1.01), ("with a standard deviation of", 0.01))
        )
        for box in (self.mean, self.sd):
            box.textEdited.connect(lambda: self.disease.setCurrentIndex(-1))
            box.editingFinished.connect(self.refresh)
        self.answer = label(role="answer", wrap=True)
        boxes = (part for box in (self.mean, self.sd) for part in (label(box.number.label), box))
        self.column.insertLayout(0, row(label("Disease"), self.disease, *boxes, None, spacing=8))
        self.column.insertWidget(1, self.answer)

    def numbers_of(self, fit: DataFit | None) -> ReproductionNumbers | None:
        self._follow_data_set()
        try:
            return self._numbers(fit) if fit else None
        except ValueError:
            return None

    def figure(self) -> Figure | None:
        found, chart = self.numbers_of(self.data.reading.fit), self.chart_view.as_seen()
        if not (found and chart):
            return None
        interval = "Serial interval {:g} days, SD {:g}.".format(*found.serial_interval)
        return Figure(found.series.name, (chart,), f"{found.answer}\n{interval}")

    def _follow_data_set(self) -> None:
        """Each has its own serial interval, as the next file can be of another disease."""
        if self.data.current is not self._shown:
            texts = self.mean.text(), self.sd.text()
            self._chosen[self._shown] = self.disease.currentIndex(), *texts
            self._shown = self.data.current
            self._chosen = {
                each: self._chosen[each] for each in self._chosen.keys() & self.data.all
            }
            place, *kept = self._chosen.get(self._shown, (-1, "", ""))
            self.disease.setCurrentIndex(place)
            for box, text in zip((self.mean, self.sd), kept, strict=True):
                box.setText(text)

    def refresh(self) -> None:
        self._follow_data_set()
        fit, found, why = self.data.reading.fit, None, self.why_empty
        try:
            found, why = (self._numbers(fit), _INVITATION) if fit else (None, why)
        except ValueError as error:
            why = str(error)
        self.answer.setText(found.answer if found else "")
        self.warning.show_warnings(found.warnings if found else ())
        self.chart_view.show_chart(
            reproduction_chart(found) if found else Chart("", "", why_empty=why)
        )

    def _numbers(self, fit: DataFit) -> ReproductionNumbers | None:
        if not (self.mean.text().strip() and self.sd.text().strip()):
            return None
        return reproduction_numbers(fit.series, (float(self.mean.value()), float(self.sd.value())))

    def _take_disease(self) -> None:
        for box, value in zip(
            (self.mean, self.sd), serial_interval_of(self.disease.currentData()), strict=True
        ):
            box.set_value(value)
        self.refresh()
