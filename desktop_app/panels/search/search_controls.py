"""Start, pause, continue and cancel, with what the search is doing."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from desktop_app.panels.parts import button, label, primary_button, row
from desktop_app.searcher import Searcher
from desktop_app.theme import Action
from sim.errors import InputError


class SearchControls(QWidget):
    def __init__(self, searcher: Searcher, begin: Callable[[], None]) -> None:
        """`begin` starts the searcher, or raises an InputError."""
        super().__init__()
        self._searcher, self._begin = searcher, begin
        self.start = Action(self, "&Start", keys="Ctrl+Return", tip="Search from the beginning")
        self.pause = Action(self, "&Pause", icon="pause")
        self.go_on = Action(self, "C&ontinue", icon="play", tip="Go on with more generations")
        self.cancel = Action(self, "&Cancel", icon="stop", tip="Stop, and keep the best so far")
        self.start.triggered.connect(self._start)
        self.pause.triggered.connect(searcher.pause)
        self.go_on.triggered.connect(searcher.go_on)
        self.cancel.triggered.connect(searcher.cancel)
        self.entries = [self.start, self.pause, self.go_on, self.cancel]
        self.status, self.problem = label(role="muted"), label(role="error", wrap=True)
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        others = (button(action, with_text=True) for action in self.entries[1:])
        self.line = row(primary_button(self.start), *others, None, self.status)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self.line)
        column.addWidget(self._bar)
        column.addWidget(self.problem)
        searcher.changed.connect(self._refresh)
        searcher.progressed.connect(self._show_progress)
        self._refresh()

    def _start(self) -> None:
        try:
            self._begin()
        except InputError as error:
            self._searcher.refuse(error.brief)

    def _refresh(self) -> None:
        searcher, phase = self._searcher, self._searcher.phase
        done = len(searcher.optimum.history) if searcher.optimum else 0
        self.start.setText("&Start again" if done else "&Start")
        self.start.setVisible(phase != "running")
        self.pause.setVisible(phase == "running")
        self.go_on.setVisible(searcher.can_go_on)
        self.cancel.setVisible(phase in ("running", "paused"))
        doing = f"Generation {done + 1} of {searcher.generations}"
        if done >= searcher.generations:
            doing = "Polishing and checking…"
        after = f"{phase.capitalize()} after {done} generation{'s' * (done != 1)}"
        self.status.setText({"idle": "", "running": doing}.get(phase, after))
        self.problem.setText(searcher.problem)
        self.problem.setVisible(bool(searcher.problem))
        self._show_progress(0, 1)

    def _show_progress(self, scored: int, strings: int) -> None:
        searcher = self._searcher
        done = (len(searcher.optimum.history) if searcher.optimum else 0) + scored / strings
        share = 1 if searcher.phase == "finished" else done / max(searcher.generations, 1)
        self._bar.setValue(min(round(1000 * share), 1000))
