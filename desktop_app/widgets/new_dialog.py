"""The dialog of File ▸ New."""

from itertools import groupby
from operator import attrgetter

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QLabel, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from desktop_app.core.registry import ui_for
from desktop_app.core.theme import theme
from desktop_app.widgets.layout import column, push_button, row
from desktop_app.widgets.parts import label
from desktop_app.widgets.scenario_files import ScenarioFiles
from sim import Scenario
from sim.registry import WORLDS
from sim.scenario.edits.editing import completed

_KIND = Qt.ItemDataRole.UserRole


class StartPage(QWidget):
    """One way to begin a scenario. This one begins with a world's defaults."""

    complained = Signal(str)
    heading, button_text = "Other worlds", "Create"
    holds_work = False
    """Whether what it makes has to be saved, as it has the user's answers in it."""

    def __init__(
        self, kind: str, name: str, icon: str, help: str = "", picture: QPixmap | None = None
    ) -> None:
        super().__init__()
        self.kind, self.name, self.icon, self.help = kind, name, icon, help
        self.body = row(spacing=14, within=self)
        if picture:
            self.body.addWidget(QLabel(pixmap=picture, alignment=Qt.AlignmentFlag.AlignCenter))

    def scenario(self) -> Scenario | None:
        """None, and a complaint, while an answer cannot be used."""
        return Scenario().with_values(completed(Scenario(), {"world.kind": self.kind}))

    def begin(self, files: ScenarioFiles, scenario: Scenario) -> None:
        files.begin(scenario, unsaved=self.holds_work)


class NewDialog(QDialog):
    def __init__(self, window: QWidget, files: ScenarioFiles) -> None:
        super().__init__(window)
        self.setWindowTitle("New")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._files, self._stack = files, QStackedWidget()
        pages = (page for world in WORLDS.values() for page in ui_for(world).start_pages(world))
        self.pages = {page.kind: page for page in sorted(pages, key=attrgetter("heading"))}
        self.kinds = self._list_of_kinds()
        self._title, self._help = label(role="title"), label(role="muted", wrap=True)
        self.problem = label(role="error", wrap=True)
        for each in self.pages.values():
            self._stack.addWidget(each)
            each.complained.connect(self.problem.setText)
        self.finish = push_button("", self._create, "primary")
        cancel = push_button("Cancel", self.reject)
        for push in (self.finish, cancel):
            push.setAutoDefault(False)  # Enter confirms one answer, not all
        last = row((self.problem, 1), cancel, self.finish, spacing=8)
        side = column(self._title, self._help, 6, (self._stack, 1), last)
        row(self.kinds, (side, 1), spacing=14, within=self)
        self.resize(1020, 520)
        self.kinds.currentItemChanged.connect(self._turn_page)
        self.kinds.setCurrentRow(1)

    @property
    def page(self) -> StartPage:
        return self.pages[self.kinds.currentItem().data(_KIND)]

    def _list_of_kinds(self) -> QListWidget:
        kinds = QListWidget()
        kinds.setAccessibleName("What to make")
        kinds.setFixedWidth(196)
        kinds.setIconSize(QSize(20, 20))
        kinds.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for heading, pages in groupby(self.pages.values(), attrgetter("heading")):
            QListWidgetItem(heading, kinds).setFlags(Qt.ItemFlag.NoItemFlags)
            for page in pages:
                QListWidgetItem(theme().icon(page.icon), page.name, kinds).setData(_KIND, page.kind)
        for place in range(kinds.count()):
            kinds.item(place).setSizeHint(QSize(0, 32))
        return kinds

    def _turn_page(self) -> None:
        self._title.setText(self.page.name)
        self._help.setText(self.page.help)
        self.finish.setText(self.page.button_text)
        self.problem.clear()
        self._stack.setCurrentWidget(self.page)

    def _create(self) -> None:
        if scenario := self.page.scenario():
            self.accept()
            self.page.begin(self._files, scenario)
