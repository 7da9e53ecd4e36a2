"""The controls of a search: what to look for, what may vary, and start, pause and cancel."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.widgets.form.fields import ChoiceField
from desktop_app.widgets.form.page import Page, Scroller
from desktop_app.widgets.layout import BESIDE_A_SCROLL_BAR, Card, Tabs, column, row, text_button
from desktop_app.widgets.optimiser.gene_list import GeneList
from desktop_app.widgets.optimiser.runner import Optimiser
from desktop_app.widgets.parts import label, show_or_hide
from sim import InputError
from sim.registry import world_of

SETTINGS = ("Search", "Averaging over random starts")


class OptimiserForm(Card):
    def __init__(self, document: Document, *, with_goal: bool = True) -> None:
        super().__init__(margins=(12, 9, 2, 6))
        self._document = document
        self.goal = ChoiceField(document, "search.goal")
        self.genes, self._settings = GeneList(document), Scroller()
        self.page: Page | None = None
        self.tabs = Tabs(self, ("Parameters to vary", "Settings"))
        pages = self.tabs.turning(self.genes, self._settings)
        self.goal.setContentsMargins(*BESIDE_A_SCROLL_BAR)
        self.column.add(self.goal, row(*self.tabs.buttons, None), (pages, 1))
        self.goal.setVisible(with_goal)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 30 + 170)
        document.changed.connect(self._refresh_if_seen)

    def refresh(self) -> None:
        scenario = self._document.scenario
        if not self.page or self.page.world != world_of(scenario):
            self.page = Page(self._document, SETTINGS, {})
            self._settings.replace(self.page)
        for part in (self.goal, self.genes, self.page):
            part.refresh()

    def showEvent(self, _event: QShowEvent) -> None:
        self.refresh()

    def _refresh_if_seen(self) -> None:
        if self.isVisible():
            self.refresh()


class OptimiserControls(QWidget):
    def __init__(self, optimiser: Optimiser, begin: Callable[[], None]) -> None:
        """`begin` starts the searcher, or raises an InputError."""
        super().__init__()
        self._optimiser, self._begin = optimiser, begin
        self.start = Action(
            self, "&Start", self._start, keys="Ctrl+Return", tip="Search from the beginning"
        )
        self.pause = Action(self, "&Pause", optimiser.pause, icon="pause")
        self.go_on = Action(
            self, "C&ontinue", optimiser.go_on, icon="play", tip="Go on with more generations"
        )
        self.cancel = Action(
            self, "&Cancel", optimiser.cancel, icon="stop", tip="Stop, and keep the best so far"
        )
        self.entries = [self.start, self.pause, self.go_on, self.cancel]
        self.status, self.problem = label(role="muted"), label(role="error", wrap=True)
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self.line = row(text_button(self.start, "primary"), *self.entries[1:], None, self.status)
        column(self.line, self._bar, self.problem, within=self)
        optimiser.changed.connect(self._refresh)
        optimiser.progressed.connect(self._show_progress)
        self._refresh()

    def _start(self) -> None:
        try:
            self._begin()
        except InputError as error:
            self._optimiser.refuse(error.brief)

    def _refresh(self) -> None:
        optimiser, phase = self._optimiser, self._optimiser.phase
        done = len(optimiser.optimum.history) if optimiser.optimum else 0
        self.start.setText("&Start again" if done else "&Start")
        self.start.setVisible(phase != "running")
        self.pause.setVisible(phase == "running")
        self.go_on.setVisible(optimiser.can_go_on)
        self.cancel.setVisible(phase in ("running", "paused"))
        doing = f"Generation {done + 1} of {optimiser.generations}"
        if done >= optimiser.generations:
            doing = "Polishing and checking…"
        after = f"{phase.capitalize()} after {done} generation{'s' if done != 1 else ''}"
        self.status.setText({"idle": "", "running": doing}.get(phase, after))
        show_or_hide(self.problem, optimiser.problem)
        self._show_progress(0, 1)

    def _show_progress(self, scored: int, candidates: int) -> None:
        optimiser = self._optimiser
        done = (len(optimiser.optimum.history) if optimiser.optimum else 0) + scored / candidates
        share = 1 if optimiser.phase == "finished" else done / max(optimiser.generations, 1)
        self._bar.setValue(min(round(1000 * share), 1000))
