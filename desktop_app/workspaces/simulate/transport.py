"""Play, step, reset, speed and the random seed."""

import secrets

from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QWidget

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_of
from desktop_app.core.theme import Action, theme
from desktop_app.runs.playback import Playback
from desktop_app.widgets.form.fields import TypedField
from desktop_app.widgets.layout import button, column, row, text_button
from desktop_app.widgets.parts import Slider, label
from sim.registry import world_of
from sim.worlds.world import World

SPEEDS = (1, 2, 5, 10, 20, 30, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 50_000)


class Transport(QWidget):
    def __init__(self, document: Document, playback: Playback) -> None:
        super().__init__()
        self._document, self._playback = document, playback
        self.play = Action(
            self, "&Play", playback.toggle, keys="Space", tip="Play or pause the run"
        )
        self.step = Action(
            self, "&Step", playback.step, icon="step-forward", keys=".", tip="Take one step"
        )
        tip = "Go back to the run's start"
        self.reset = Action(
            self, "&Reset", playback.reset, icon="skip-backward", keys="Ctrl+R", tip=tip
        )
        tip = "Try another seed"
        self.new_seed = Action(
            self, "&New random seed", self._draw_seed, icon="dice-5-outline", keys="Ctrl+D", tip=tip
        )

        self.entries = [self.play, self.step, self.reset, self.new_seed]
        self.play_button = text_button(self.play, "primary")
        self.play_button.setFixedWidth(self.fontMetrics().horizontalAdvance("Pause") + 56)
        self.speed = Slider("Speed", len(SPEEDS) - 1)
        self.speed.setPageStep(1)
        self.speed.setToolTip("How fast the run plays. It has no effect on the result.")
        self.speed.setMinimumWidth(50)
        self._speed_text = label(role="muted")
        self._speed_text.setMinimumWidth(self.fontMetrics().horizontalAdvance("50000 steps/s "))
        self.speed.valueChanged.connect(self._change_speed)
        self.seed = TypedField(
            document, "run.seed", self.fontMetrics().horizontalAdvance("000000") + 18
        )
        self.seed.caption.setText("Seed")

        self.seed.refresh()
        document.changed.connect(self.seed.refresh)
        document.changed.connect(self._suit_speed_to_world)
        self._world: World | None = None
        self._suit_speed_to_world()

        controls = row(self.play_button, button(self.step), button(self.reset), 8, label("Speed"))
        controls.add((self.speed, 1), self._speed_text, self.seed, button(self.new_seed))
        column(controls, self.seed.problem, within=self)  # a problem needs the whole width
        playback.playing_changed.connect(self._show_playing)
        theme().changed.connect(self._show_playing)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._lend_the_space_bar)
        self._show_playing()

    def _lend_the_space_bar(self, _before: QWidget | None, now: QWidget | None) -> None:
        """Without a mouse, it is the only way to press the button that has the focus."""
        lent = isinstance(now, QAbstractButton | QComboBox) and now is not self.play_button
        self.play.setShortcut("" if lent else "Space")

    def _show_playing(self) -> None:
        playing = self._playback.playing
        self.play.setText("&Pause" if playing else "&Play")
        self.play.setIcon(theme().icon("pause" if playing else "play", "white"))

    def _suit_speed_to_world(self) -> None:
        scenario = self._document.scenario
        if self._world is not world_of(scenario):
            self._world, usual = world_of(scenario), ui_of(scenario).usual_speed(scenario)
            self.speed.setValue(SPEEDS.index(min(SPEEDS, key=lambda speed: abs(speed - usual))))
        self._change_speed(self.speed.value())

    def _change_speed(self, notch: int) -> None:
        self._playback.set_speed(SPEEDS[notch])
        scenario = self._document.scenario
        self._speed_text.setText(ui_of(scenario).speed_in_words(scenario, SPEEDS[notch]))

    def _draw_seed(self) -> None:
        self._document.edit({"run.seed": secrets.randbelow(1_000_000)})
