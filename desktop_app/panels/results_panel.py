"""The ensemble's numbers."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QGridLayout, QMenu, QPushButton, QSizePolicy, QVBoxLayout

from desktop_app.ensemble_follower import EnsembleFollower
from desktop_app.panels.parts import Card, button, label, row, symbol_markup, tooltip
from sim.studies.quantities import QUANTITIES, Quantity
from sim.studies.result import Result

_COLUMNS = 3
_INTERVAL_HELP = "The range below it holds nine in ten repeats of the ensemble with other luck."


class Tile(QFrame):
    def __init__(self, quantity: Quantity) -> None:
        super().__init__()
        self.setObjectName("tile")
        self._quantity = quantity
        self.setToolTip(tooltip(quantity.label, quantity.symbol, quantity.help, _INTERVAL_HELP))
        self.setAccessibleName(quantity.label)
        name = label(f"{html.escape(quantity.label)} {symbol_markup(quantity.symbol)}", "muted")
        name.setTextFormat(Qt.TextFormat.RichText)
        name.setFixedHeight(self.fontMetrics().height() + 2)
        self.value, self._unit = label(role="figure"), label(role="small")
        self._unit.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self._unit.setContentsMargins(0, 0, 0, 2)
        self.interval = label(role="small")
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 2, 4)
        column.setSpacing(0)
        column.addWidget(name)
        column.addLayout(row(self.value, self._unit, None))
        column.addWidget(self.interval)
        # A long number must not push the other panels about.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_result(self, result: Result | None, current: bool) -> None:
        quantity = self._quantity
        value = result.numbers[quantity.key] if result else None
        scale = result.time_per_step if result else 1
        self.value.setText(quantity.show(value, scale))
        self.value.setEnabled(current)
        unit = quantity.unit(result.time_unit) if result and value is not None else ""
        self._unit.setText(unit.removesuffix("s") if self.value.text() == "1" else unit)
        bounds = result.interval(quantity.key) if result and current else None
        unfinished = result and result.unfinished_runs and value is not None
        self.interval.setText("unfinished" if unfinished else quantity.show_range(bounds, scale))


class ResultsPanel(Card):
    def __init__(self, ensemble: EnsembleFollower, export_menu: QMenu, recompute: QAction) -> None:
        super().__init__()
        self._ensemble = ensemble
        self.tiles = {quantity.key: Tile(quantity) for quantity in QUANTITIES}
        grid = QGridLayout()
        grid.setSpacing(5)
        for place, tile in enumerate(self.tiles.values()):
            grid.addWidget(tile, *divmod(place, _COLUMNS))
        self.export_button = QPushButton("Export")
        self.export_button.setProperty("role", "menu")
        self.export_button.setMenu(export_menu)
        self._recompute = button(recompute, with_text=True)
        self._basis = label(role="muted")
        self.warning = label(role="warning", wrap=True)
        title = label("Results", "title")
        self.column.addLayout(
            row(title, self._basis, None, self._recompute, self.export_button, spacing=8)
        )
        self.column.addWidget(self.warning)
        self.column.addLayout(grid)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 52 + 60)
        ensemble.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        ensemble, result = self._ensemble, self._ensemble.result
        for tile in self.tiles.values():
            tile.show_result(result, ensemble.current)
        if result and ensemble.current:
            ranges = ", with 90 % ranges" if result.interval("alpha") else ""
            self._basis.setText(f"of {result.size_in_words}{ranges}")
        else:
            self._basis.setText("" if ensemble.problem else "are on their way…")
        self.warning.setText(ensemble.problem or (result.warning if result else ""))
        self.warning.setVisible(bool(self.warning.text()))
        self._recompute.setVisible(bool(ensemble.problem))
