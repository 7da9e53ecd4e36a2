"""What stands beside results: warnings, and how far the work on them has got."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QProgressBar, QScrollArea, QWidget

from desktop_app.runs.long_work import LongWork
from desktop_app.widgets.layout import column
from desktop_app.widgets.parts import label, show_or_hide
from sim.scenario.model import Scenario, same_runs


class WarningList(QScrollArea):
    """It is hidden while there are none, and scrolls if they would crowd the results out."""

    def __init__(self, most_lines: int = 5) -> None:
        super().__init__(widgetResizable=True)
        self._most_lines = most_lines
        self._words = label(role="warning", wrap=True)
        self._words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._words.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(self._words)
        self.setAccessibleName("Warnings")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.hide()

    def text(self) -> str:
        return self._words.text()

    def show_warnings(self, warnings: Sequence[str]) -> None:
        self._words.setText("\n".join(f"⚠ {each}" for each in warnings))
        self.setVisible(bool(warnings))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        line = self._words.fontMetrics().lineSpacing()
        needed = self._words.heightForWidth(self.width())
        self.setFixedHeight(min(max(needed, line), self._most_lines * line + 2))


def outdated(run: Scenario, now: Scenario) -> list[str]:
    """The warning for results that stay on show while the scenario moves on, if it has."""
    words = f"These results are of “{run.name}” as it was. The open scenario differs from that."
    return [] if same_runs(run, now) else [words]


class WorkStatus(QWidget):
    def __init__(self, work: LongWork, counted: str = "runs") -> None:
        super().__init__()
        self._work, self._counted = work, counted
        self._bar = QProgressBar(textVisible=False)
        self.text, self.problem = label(role="muted"), label(role="error", wrap=True)
        column(self._bar, self.text, self.problem, within=self)
        work.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        work = self._work
        self._bar.setMaximum(work.total)
        self._bar.setValue(work.done)
        self.text.setText(work.status(self._counted))
        show_or_hide(self.problem, work.problem)
        self._bar.setVisible(work.running)
        self.text.setVisible(work.running)
