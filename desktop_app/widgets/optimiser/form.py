"""What to look for, what may vary, and the algorithm's settings."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget

from desktop_app.core.document import Document
from desktop_app.widgets.form.fields import ChoiceField
from desktop_app.widgets.form.page import Page, Scroller
from desktop_app.widgets.optimiser.gene_list import GeneList
from desktop_app.widgets.parts import Card, row, tabs

SETTINGS = ("Search", "Averaging over random starts")


class OptimiserForm(Card):
    def __init__(self, document: Document, *, with_goal: bool = True) -> None:
        super().__init__()
        self._document = document
        self.goal = ChoiceField(document, "search.goal")
        self.genes, self._settings = GeneList(document), Scroller()
        self.page: Page | None = None
        self.tabs, buttons = tabs(self, ("Parameters to vary", "Settings"))
        pages = QStackedWidget()
        pages.addWidget(self.genes)
        pages.addWidget(self._settings)
        self.tabs.triggered.connect(
            lambda tab: pages.setCurrentIndex(self.tabs.actions().index(tab))
        )
        self.goal.setContentsMargins(0, 0, 10, 0)
        self.column.setContentsMargins(12, 9, 2, 6)
        self.column.addWidget(self.goal)
        self.goal.setVisible(with_goal)
        self.column.addLayout(row(*buttons, None))
        self.column.addWidget(pages, 1)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 30 + 170)
        document.changed.connect(self._refresh_if_seen)

    def refresh(self) -> None:
        scenario = self._document.scenario
        if not self.page or self.page.world != scenario.world.kind:
            self.page = Page(self._document, SETTINGS, {})
            self._settings.replace(self.page)
        for part in (self.goal, self.genes, self.page):
            part.refresh()

    def showEvent(self, _event: QShowEvent) -> None:
        self.refresh()

    def _refresh_if_seen(self) -> None:
        if self.isVisible():
            self.refresh()
