"""A building's results in plain words."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from desktop_app.core.dialogs import Dialogs
from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.runs.ensemble_follower import EnsembleFollower
from desktop_app.widgets.layout import Card, holding, row, text_button
from desktop_app.widgets.parts import label
from desktop_app.worlds.building.form.disease_fields import update_action
from sim.scenario.parameters.diseases import EDITION
from sim.worlds.building.derived import is_building
from sim.worlds.building.results.answer import CAVEAT, LEFT_OUT, stuffy_rooms_in_words
from sim.worlds.building.results.ensemble import outbreaks_of

_LINES = 3
_OLD = "These are the old figures, set by households alone."
_WHY = (
    "The diseases are calibrated to ordinary outbreaks in homes, schools, care homes and offices. "
    "Places differ even so, and the range of the answer allows for that. It takes your rooms, "
    "weeks and air changes as you gave them. The share that a measure averts is less in doubt than "
    "the count."
)


class AnswerCard(Card):
    def __init__(
        self,
        document: Document,
        ensemble: EnsembleFollower,
        dialogs: Dialogs,
        show_rooms: Callable[[], object],
    ) -> None:
        super().__init__(spacing=0, margins=(12, 8, 8, 2))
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
        self.update_disease = update_action(self, document)
        self._caveat = label(CAVEAT, "small")
        self._caveat.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        links = (text_button(each, "link") for each in (self.update_disease, self.limits))
        self.stuffy = label(role="warning", wrap=True)
        tip = "See which rooms meet a guideline, and what the others need"
        self.check_air = Action(self, "Check the air", lambda: show_rooms(), tip=tip)
        link = text_button(self.check_air, "link")
        link.setMinimumHeight(1)  # the table below needs the room
        self._air = holding(row((self.stuffy, 1), link))
        self.column.add(self.sentence, self._air, row((self._caveat, 1), *links))
        ensemble.changed.connect(self._refresh)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        ensemble = self._ensemble
        self.setHidden(not is_building(self._document.scenario))
        is_old = self._document.scenario.disease.edition < EDITION
        self.limits.setVisible(not is_old)
        self._caveat.setText(_OLD if is_old else CAVEAT)
        answer = ensemble.result.answer if ensemble.result else ""
        self.sentence.setText(
            answer or ("No answer yet." if ensemble.problem else "Working it out…")
        )
        runs = outbreaks_of(ensemble.result)
        self.stuffy.setText(stuffy_rooms_in_words(runs.scenario) if runs else "")
        self._air.setVisible(bool(self.stuffy.text()))
        self.sentence.setEnabled(bool(answer) and ensemble.fresh)
