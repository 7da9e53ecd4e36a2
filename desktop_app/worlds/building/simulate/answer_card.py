"""A building's results in plain words."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from desktop_app.core.dialogs import Dialogs
from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.widgets.layout import Card, row, text_button
from desktop_app.widgets.parts import label
from sim.worlds.building.derived import is_building
from sim.worlds.building.results.answer import CAVEAT, LEFT_OUT

_LINES = 3
_WHY = (
    "Published rates of emission differ a thousandfold. Ours are set so that a home gets the "
    "published share of its members infected, and a real building's count can still be several "
    "times higher or lower. Which of two measures does more depends on that much less."
)


class AnswerCard(Card):
    def __init__(self, document: Document, ensemble: EnsembleFollower, dialogs: Dialogs) -> None:
        super().__init__(spacing=0, margins=(12, 9, 8, 3))
        self._document, self._ensemble = document, ensemble
        self.sentence = label(role="answer", wrap=True)
        self.sentence.setAccessibleName("The answer")
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.sentence.ensurePolished()
        # The chart below must not jump while a slider changes the words.
        self.sentence.setMinimumHeight(_LINES * self.sentence.fontMetrics().lineSpacing())
        tip = "What the model leaves out"
        self.limits = Action(
            self, "Limits", lambda: dialogs.inform(CAVEAT, f"{_WHY}\n\n{LEFT_OUT}"), tip=tip
        )
        caveat = label(CAVEAT, "small")
        caveat.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.column.add(self.sentence, row((caveat, 1), text_button(self.limits, "link")))
        ensemble.changed.connect(self._refresh)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        ensemble = self._ensemble
        self.setHidden(not is_building(self._document.scenario))
        answer = ensemble.result.answer if ensemble.result else ""
        self.sentence.setText(
            answer or ("No answer yet." if ensemble.problem else "Working it out…")
        )
        self.sentence.setEnabled(bool(answer) and ensemble.fresh)
