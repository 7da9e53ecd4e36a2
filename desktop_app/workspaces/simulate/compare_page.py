"""Pinning a scenario, and reading what has changed since."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QWidget

from desktop_app.core.theme import Action
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.views.hover import tooltip
from desktop_app.widgets.layout import column, row, text_button
from desktop_app.widgets.parts import label
from desktop_app.widgets.table_view import TableView
from desktop_app.workspaces.simulate.comparer import Comparer
from sim.export.comparison_folder import readable_differences
from sim.scenario.settings import changed_keys, parameter_in
from sim.studies.comparison import labelled_warnings
from sim.studies.ensemble import FEWEST_ENSEMBLES, usual_ensembles

_INVITATION = (
    "Would masks help, or a partition, or half the people? Pin the scenario as it is, then change "
    "it. Both get the same turns of chance, so that what differs is due to the change."
)
_MOST_ROWS_IN_SIGHT = 10
_NAMES = "Pinned", "Now"


class ComparePage(QWidget):
    changed = Signal()

    def __init__(self, comparer: Comparer, ensemble: EnsembleFollower) -> None:
        super().__init__()
        self._comparer, self._ensemble = comparer, ensemble
        tip = "Compare changes with this"
        self.pin = Action(
            self, "P&in this scenario", comparer.pin, icon="pin-outline", keys="Ctrl+P", tip=tip
        )
        self.unpin = Action(
            self, "&Unpin", comparer.unpin, icon="pin-off-outline", tip="Stop comparing"
        )

        self.verdict, self._changes = label(wrap=True), label(role="small")
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.verdict.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._changes.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.table = TableView("Differences from the pinned scenario", numbers_as_text=True)
        self.table.lines_up_points = False
        self.table.setWordWrap(True)
        self.table.use_small_type()
        self.table.grow_to(_MOST_ROWS_IN_SIGHT)
        self._last_line = row(text_button(self.pin, "outlined"), self.unpin, (self._changes, 1))
        column(self.verdict, self.table, self._last_line, spacing=3, within=self)
        comparer.changed.connect(self._refresh)
        comparer.changed.connect(self.changed)
        ensemble.changed.connect(self._enable)
        self._refresh()

    @property
    def warnings(self) -> tuple[str, ...]:
        comparison = self._comparer.comparison
        return labelled_warnings(comparison, _NAMES) if comparison else ()

    def offer(self, action: QAction) -> None:
        """While it is visible, it takes the place of the list of changes."""
        self._last_line.insertWidget(2, text_button(action, "outlined"))
        action.visibleChanged.connect(lambda: self._changes.setVisible(not action.isVisible()))

    def _enable(self) -> None:
        self.pin.setEnabled(self._ensemble.current)

    def _refresh(self) -> None:
        comparer, comparison = self._comparer, self._comparer.comparison
        self._enable()
        self.pin.setIconText("Pin this instead" if comparer.pinned else "Pin this scenario")
        self.unpin.setVisible(comparer.pinned is not None)
        self.table.setVisible(comparer.pinned is not None)
        self.table.setEnabled(comparison is not None)

        if comparison is None:
            self.verdict.setText(
                comparer.problem or ("Comparing…" if comparer.pinned else _INVITATION)
            )
            self._changes.clear()
            return
        pinned, now = (each.scenario for each in comparison.results)
        changes = ", ".join(
            parameter_in(now, key).label.lower() for key in changed_keys(pinned, now)
        )
        invitation = "Pinned. Now change something, and see what it does."
        self.verdict.setText(comparison.verdict() if changes else invitation)
        self.table.show_table(readable_differences(comparison, 1, _NAMES))
        done = len(comparison.repeats) + 1
        note = f"Changed: {changes}"
        if done < usual_ensembles(pinned):
            note = f"Knee's interval: {done} of {FEWEST_ENSEMBLES}"
        elided = self.fontMetrics().elidedText(
            note, Qt.TextElideMode.ElideRight, self._changes.width()
        )
        self._changes.setText(elided if changes else "")
        self._changes.setToolTip(tooltip(f"Changed from {pinned.name}", "", changes))
