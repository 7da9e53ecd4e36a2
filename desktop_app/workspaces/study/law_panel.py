"""A sweep's power law, and what it predicts for a value that was not simulated."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout

from desktop_app.views.charts.chart_view import ChartView
from desktop_app.widgets.layout import Card, row
from desktop_app.widgets.parts import Tile, label, show_or_hide, text_box
from sim import InputError
from sim.charts.chart import Chart
from sim.charts.study.curves import prediction_chart
from sim.results.quantities import FIT_KEYS, QUANTITIES
from sim.scenario.settings import PARAMETERS
from sim.scenario.varying import full_label
from sim.studies.sweeps.laws import Range, alpha_means, has_repeats, law_of, predict
from sim.studies.sweeps.study import Study, time_unit_of

# Each result, with the attribute of the predicted curve that gives it.
_PREDICTED = {"ever_infected": "last_count", **{key: key for key in FIT_KEYS}}


class LawPanel(Card):
    def __init__(self, automatic_range: QAction) -> None:
        super().__init__()
        self._study: Study | None = None
        self._within: Range | None = None
        self.exponent = Tile(
            "Exponent",
            "k",
            "The slope of the power law, with its 90 % interval.",
            "That is rough unless the points are repeated.",
        )
        self._range = Tile("Fitted from", "", "Drag the ends of the blue stretch to change it.")
        self._mean = Tile("Mean α", "", "The mean of the points' α, with its standard deviation.")
        self._bar = Tile("Mean of α's law", "ᾱ", "The mean of α's power law over the fitted range.")
        self.predicted = {
            key: Tile(QUANTITIES[key].label, QUANTITIES[key].symbol, QUANTITIES[key].help)
            for key in _PREDICTED
        }
        self.value = text_box("Value to predict for", width=82)
        self.value.textEdited.connect(self._predict)
        self._name = label()
        self.warning = label(role="warning", wrap=True)
        self.chart_view = ChartView()
        self.column.add(row(label("Power law", "title"), None, automatic_range))
        self.column.add(_two_by_two([self.exponent, self._range, self._mean, self._bar]), 6)
        self.column.add(label("Predict", "title"), row(self._name, None, self.value), self.warning)
        self.column.add(_two_by_two(list(self.predicted.values())), (self.chart_view, 1))
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 32 + 70)

    def show_study(self, study: Study, quantity: str, within: Range | None) -> None:
        self._study, self._within = study, within
        law = law_of(study, quantity, within)
        means = alpha_means(study, within)
        number = QUANTITIES["alpha"]
        self.exponent.show_value(
            number.show(law.exponent if law else None),
            below=("roughly " if law and law.interval and not has_repeats(study) else "")
            + number.show_range(law.interval if law else None),
        )
        self._range.show_value(
            f"{law.low:g}" if law else "–", below=f"to {law.high:g}" if law else ""
        )
        spread = means["alpha_deviation"]
        self._mean.show_value(
            number.show(means["mean_alpha"]), below=f"± {spread:.3f}" if spread else ""
        )
        self._bar.show_value(number.show(means["alpha_bar"]))
        self._name.setText(full_label(study.scenario, study.key))
        self._predict()

    def _predict(self) -> None:
        assert self._study is not None
        chart = Chart("", "", why_empty="Type a value to see the outbreak there.")
        warning = ""
        fit = None
        value = PARAMETERS["genes.1.low"].parse(self.value.text())
        try:
            if isinstance(value, int | float):
                prediction = predict(self._study, float(value), self._within)
                chart = prediction_chart(prediction, time_unit_of(self._study))
                warning = prediction.warning
                fit = prediction.fit
            elif value:
                warning = "This is not a number."
        except (InputError, OverflowError) as error:
            warning = str(error)
        for key, tile in self.predicted.items():
            tile.show_value(
                QUANTITIES[key].show(getattr(fit, _PREDICTED[key], None)),
                QUANTITIES[key].unit(time_unit_of(self._study)) if fit else "",
            )
        show_or_hide(self.warning, warning)
        self.chart_view.show_chart(chart)


def _two_by_two(tiles: list[Tile]) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(5)
    for place, tile in enumerate(tiles):
        grid.addWidget(tile, *divmod(place, 2))
    return grid
