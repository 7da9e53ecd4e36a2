"""The dialog of File ▸ New."""

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from desktop_app.core.theme import theme
from desktop_app.views.floor_plan.preview import PlanPreview
from desktop_app.widgets.new_scenario.questions import Questions
from desktop_app.widgets.parts import label, row
from sim.errors import InputError
from sim.resources import resource_path
from sim.scenario.floors import floors_of
from sim.scenario.model import Scenario
from sim.scenario.presets import presets
from sim.scenario.templates.kinds import TEMPLATES
from sim.scenario.templates.making import new_building
from sim.scenario.typed import length_in_words

PLAN = "plan"
_BUILDINGS = {
    "office": "office-building-outline",
    "school": "school-outline",
    "care-home": "bed-outline",
    "practice": "medical-bag",
    "room": "account-group-outline",
    PLAN: "floor-plan",
}
_WORLDS = {"facility": "dots-grid", "planet": "earth", "swarm": "bird"}
_PLAN_HELP = (
    "From a DXF drawing, the rooms, doors and names are found for you. A PDF, a scan or a photo "
    "is laid under the plan, for you to trace."
)
_WORLD_NOTE = "Its chances are per step, and its numbers are illustrative."
_KIND = Qt.ItemDataRole.UserRole
_TYPING_MILLISECONDS = 250


class NewDialog(QDialog):
    made = Signal(object)
    """The scenario."""
    plan_wanted = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setWindowTitle("New")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.kinds = self._list_of_kinds()
        self.questions = {kind: Questions(kind) for kind in TEMPLATES}
        self._title, self._help = label(role="title"), label(role="muted", wrap=True)
        self.preview, self.summary = PlanPreview(), label(role="muted", wrap=True)
        self.problem, self._picture = label(role="error", wrap=True), QLabel()
        self._picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedWidget()
        self._pages.setFixedWidth(372)
        self._settled = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._settled.timeout.connect(self._scenario)
        for each in self.questions.values():
            self._pages.addWidget(each)
            each.changed.connect(self._settled.start)
        self.finish, cancel = QPushButton(), QPushButton("Cancel")
        for push in (self.finish, cancel):
            push.setAutoDefault(False)  # Enter confirms one answer, not all
        self.finish.setProperty("role", "primary")
        self.finish.clicked.connect(self._create)
        cancel.clicked.connect(self.reject)

        seen, page, whole = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        seen.addWidget(self.preview, 1)
        seen.addWidget(self._picture, 1)
        seen.addWidget(self.summary)
        page.addWidget(self._title)
        page.addWidget(self._help)
        page.addSpacing(6)
        page.addLayout(body := row(self._pages, spacing=14), 1)
        body.addLayout(seen, 1)
        page.addLayout(last := row(self.problem, cancel, self.finish, spacing=8))
        last.setStretch(0, 1)
        whole.setSpacing(14)
        whole.addWidget(self.kinds)
        whole.addLayout(page, 1)
        self.resize(1020, 520)
        self.kinds.currentItemChanged.connect(self._turn_page)
        self.kinds.setCurrentRow(1)

    @property
    def kind(self) -> str:
        return str(self.kinds.currentItem().data(_KIND))

    def _list_of_kinds(self) -> QListWidget:
        kinds = QListWidget()
        kinds.setAccessibleName("What to make")
        kinds.setFixedWidth(196)
        kinds.setIconSize(QSize(20, 20))
        kinds.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        names = {kind: each.label for kind, each in TEMPLATES.items()} | {PLAN: "From a floor plan"}
        for heading, icons in (("A building", _BUILDINGS), ("The papers' worlds", _WORLDS)):
            QListWidgetItem(heading, kinds).setFlags(Qt.ItemFlag.NoItemFlags)
            for kind, icon in icons.items():
                item = QListWidgetItem(theme().icon(icon), names.get(kind, kind.title()), kinds)
                item.setData(_KIND, kind)
        for place in range(kinds.count()):
            kinds.item(place).setSizeHint(QSize(0, 32))
        return kinds

    def _turn_page(self) -> None:
        kind, asked = self.kind, self.kind in TEMPLATES
        self._title.setText(self.kinds.currentItem().text())
        self.finish.setText("Choose a file…" if kind == PLAN else "Create")
        for part in (self._pages, self.preview):
            part.setVisible(asked)
        self._picture.setVisible(not asked)
        self.summary.clear()
        self.problem.clear()
        if asked:
            self._help.setText(TEMPLATES[kind].help)
            self._pages.setCurrentWidget(self.questions[kind])
            self._scenario()
        elif kind == PLAN:
            self._help.setText(_PLAN_HELP)
            self._picture.setPixmap(theme().icon("floor-plan", theme().tones.faint).pixmap(160))
        else:
            self._help.setText(f"{presets()[kind].description} {_WORLD_NOTE}")
            look = "dark" if theme().dark else "light"
            self._picture.setPixmap(QPixmap(resource_path("gallery", f"{kind}-{look}.jpg")))

    def _scenario(self) -> Scenario | None:
        """None, and a message beside the buttons, while an answer cannot be used."""
        kind = self.kind
        if kind not in TEMPLATES:
            return Scenario().with_values({"world.kind": kind}) if kind in _WORLDS else None
        questions = self.questions[kind]
        try:
            made = new_building(kind, **questions.answers())
            made = made.with_values({"world.shown_in": questions.lengths.currentData()})
        except InputError as error:
            asked = TEMPLATES[kind].questions.get(error.key or "")
            self.problem.setText(
                f"“{asked.parameter.label}”: {error.brief}" if asked else error.brief
            )
            return None
        self.problem.clear()
        self.preview.show_plan(made)
        people = ", ".join(
            f"{each.name} {each.size}{' a day' * bool(each.stay_minutes)}" for each in made.groups
        )
        floor = length_in_words(made, floors_of(made).areas.sum(), 2)
        self.summary.setText(f"{floor}. {people}. You can change every room and week afterwards.")
        return made

    def _create(self) -> None:
        if self.kind == PLAN:
            self.accept()
            self.plan_wanted.emit()
        elif scenario := self._scenario():
            self.accept()
            self.made.emit(scenario)
