"""The epidemic curve, with a row for each wave."""

import numpy as np
from PySide6.QtGui import QAction

from desktop_app.core.theme import Action
from desktop_app.widgets.layout import Tabs, row, text_button
from desktop_app.widgets.parts import label
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.data.data_sets import DataSets
from desktop_app.workspaces.data.page import DataPage
from sim.charts.chart import Chart, Figure
from sim.charts.epidemic_curve import BORDER, can_be_by_day, epidemic_curve, is_usually_by_week
from sim.export.data_folder import readable_waves, waves_in_words

_EMPTY = "Open case counts on the left, or see what they would show with an example."
_MOST_ROWS_SHOWN = 7


class CurvePage(DataPage):
    def __init__(self, data: DataSets, example: QAction) -> None:
        super().__init__(data)
        self._drawn_for: object = None
        self.answer = label(role="answer", wrap=True)
        self.waves = TableView("The waves", numbers_as_text=True)
        self.bars = Tabs(self, ("By day", "By week"))
        self.bars.triggered.connect(self.refresh)
        tip = "Then click on the curve where a new wave begins"
        self.add_border = Action(self, "Add a border", icon="plus", tip=tip, checkable=True)
        self.add_border.toggled.connect(self._show_hint)
        tip = "Make one of the chosen wave and the next"
        self.join = Action(
            self, "Join with the next", self._join, icon="arrow-collapse-horizontal", tip=tip
        )
        self.find_again = Action(
            self, "Find them again", lambda: data.set_borders(None), icon="restore"
        )
        self.waves.selectionModel().selectionChanged.connect(self._show_hint)
        self._hint, self._example = label(role="muted"), text_button(example, "primary")
        self.column.insertLayout(0, row((self.answer, 1), *self.bars.buttons))
        self.column.add(row(self._hint, None, self.find_again, self.join, self.add_border))
        self.column.add(self.waves)
        self.column.insertStretch(0, 0)
        self.column.add(row(None, self._example, None))
        self.column.addStretch(0)
        self.chart_view.borders_dragged.connect(data.set_borders)
        self.chart_view.clicked.connect(self._click)

    @property
    def _borders(self) -> list[float]:
        fit = self.data.reading.fit
        return [float(each.series.times[0]) for each in fit.waves[1:]] if fit else []

    def figure(self) -> Figure | None:
        if not (fit := self.data.reading.fit):
            return None
        seen = {each.label for each in self.chart_view.shown.legend}
        hidden = {each.label for each in self.chart_view.chart.legend} - seen
        chart = self.chart_view.as_zoomed(self._chart().without(hidden))
        return Figure(fit.series.name, (chart,), waves_in_words(fit))

    def _chart(self) -> Chart:
        fit = self.data.reading.fit
        assert fit is not None
        return epidemic_curve(fit, by_week=self.bars.actions()[1].isChecked())

    def refresh(self) -> None:
        fit, current = self.data.reading.fit, self.data.current
        self._example.setVisible(current is None)
        for edge in (0, self.column.count() - 1):  # they hold the invitation in the middle
            self.column.setStretch(edge, 9 * (current is None))
        for part in (self.answer, self.waves, self._hint, self.add_border):
            part.setVisible(fit is not None)
        self.find_again.setVisible(bool(fit and current and current.borders is not None))
        self.join.setVisible(bool(self._borders))
        for action in self.bars.actions():
            action.setVisible(fit is not None and can_be_by_day(fit.series))
        self.chart_view.show_borders(self._borders)
        self.warning.show_warnings(fit.warnings if fit and len(fit.waves) == 1 else ())
        if not fit:
            self.chart_view.show_chart(
                Chart("", "", why_empty=self.why_empty if current else _EMPTY)
            )
            return
        if (shown := (current, is_usually_by_week(fit.series))) != self._drawn_for:
            self._drawn_for = shown
            self.bars.actions()[int(shown[1])].setChecked(True)
        self.answer.setText(waves_in_words(fit))
        self.chart_view.show_chart(self._chart().without({BORDER}))  # here they can be dragged
        self.waves.show_table(readable_waves(fit))
        rows = min(len(fit.waves), _MOST_ROWS_SHOWN)
        self.waves.setFixedHeight(
            self.waves.horizontalHeader().sizeHint().height() + rows * self.waves.rowHeight(0) + 4
        )
        self._show_hint()

    def _show_hint(self) -> None:
        self.join.setEnabled(self.waves.selectionModel().hasSelection())
        hint = "Drag a blue line to move the border between two waves." if self._borders else ""
        self._hint.setText(
            "Click on the curve where a new wave begins." if self.add_border.isChecked() else hint
        )

    def _click(self, time: float, _cases: float) -> None:
        if self.add_border.isChecked():
            self.add_border.setChecked(False)
            self.data.set_borders([*self._borders, time])
        else:
            self.waves.selectRow(int(np.searchsorted(self._borders, time)))

    def _join(self) -> None:
        borders = self._borders
        del borders[min(self.waves.currentIndex().row(), len(borders) - 1)]
        self.data.set_borders(borders)
