"""A CO₂ log with its fit, and the air changes to take over from it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from desktop_app.core.worker import Job, TaskRunner, delayed
from desktop_app.views.charts.chart_view import ChartView
from desktop_app.widgets.form.controls import AmountBox
from desktop_app.widgets.layout import column, push_button, row
from desktop_app.widgets.parts import DropDown, label, show_or_hide
from desktop_app.workspaces.base import Services
from sim import Co2Fit, InputError
from sim.charts.chart import Chart
from sim.importers.co2_log import co2_log_in
from sim.importers.tables.choices import Choices, Question
from sim.importers.tables.opening import open_table
from sim.importers.tables.workbook import SheetQuestion
from sim.scenario.geometry import room_names, volumes_of
from sim.scenario.parameters.parameter import Number
from sim.worlds.building.co2_logs.charts import co2_chart, co2_figure
from sim.worlds.building.co2_logs.fit import CutLog, cut_log, fit_of
from sim.worlds.building.co2_logs.room_use import disagreement, own_air_changes, week_of
from sim.worlds.building.derived import is_building

_UNKNOWN, _NO_ROOM = "unknown", "None of these"
_PEOPLE = Number(
    label="People",
    help="How many are usually in the room while it is in use. For one of your rooms, its week "
    "tells that unless you do.",
    low=1,
    high=5000,
    whole=True,
    instead=_UNKNOWN,
)
_VOLUME = Number(label="Its volume, m³", help="Area × height.", low=1, high=1e6, instead=_UNKNOWN)
_SETTLING_MILLISECONDS = 300


class LogDialog(QDialog):
    def __init__(self, parent: QWidget, services: Services, source: Path | str) -> None:
        """The room that is selected is taken as the meter's."""
        super().__init__(parent)
        self._services, self._source, self._choices = services, source, Choices()
        self._scenario = scenario = services.document.scenario
        self._cut: CutLog | None = None
        self._asked = ""
        """Which of the choices the list of series is for."""
        self.fit: Co2Fit | None = None
        self._runner = TaskRunner(self)
        self._runner.failed.connect(self._show_words)
        self.setWindowTitle(
            f"Ventilation from {source.name if isinstance(source, Path) else 'CO₂'}"
        )
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.answer, self.notes = label(role="answer", wrap=True), label(role="warning", wrap=True)
        self.chart, self.room, self.series = ChartView(), DropDown("Room"), DropDown("Series")
        self.series.setPlaceholderText("Choose…")
        self.series.hide()
        names = room_names(scenario) if is_building(scenario) else []
        self.room.addItems([*names, _NO_ROOM])
        self.room.setPlaceholderText("Choose…")
        kind, _, number = services.document.selection.partition(".")
        is_known = kind == "rooms" and bool(names)
        self.room.setCurrentIndex(int(number) - 1 if is_known else 0 if len(names) < 2 else -1)
        self.people, self.volume = AmountBox(_PEOPLE, ""), AmountBox(_VOLUME, "")
        self._volume_label, where = label(_VOLUME.label), label("The meter stood in")
        for part in (where, self.room):
            part.setHidden(not names)
        self.use = push_button("Use it", self._use, "primary")
        self.picture = push_button("Save the picture…", self._save_picture)
        known = row(where, self.room, label("People"), self.people, spacing=8)
        known.add(self._volume_label, self.volume, None, self.series)
        buttons = row(self.picture, None, push_button("Close", self.reject), self.use, spacing=8)
        column(known, self.answer, self.notes, (self.chart, 1), buttons, spacing=8, within=self)
        self._settle()
        self.resize(940, 560)
        self._read()

    def _settle(self) -> None:
        """Follow the controls."""
        for each in (self.room, self.series):
            each.setMinimumWidth(170)
        for button in self.findChildren(type(self.use)):
            button.setAutoDefault(False)  # Enter in a box must not close the dialog
        settling = delayed(self, _SETTLING_MILLISECONDS, self._refit)
        for box in (self.people, self.volume):
            box.textEdited.connect(lambda: settling.start())
            box.textEdited.connect(lambda: self.use.setEnabled(False))
        self.room.activated.connect(self._refit)
        self.series.textActivated.connect(self._choose_series)

    @property
    def _place(self) -> int | None:
        return (
            self.room.currentIndex()
            if 0 <= self.room.currentIndex() < self.room.count() - 1
            else None
        )

    def _read(self) -> None:
        self._cut = None
        self._show_words("Reading it…")
        self._runner.cancel()
        self._runner.submit(partial(self._cut_up, self._choices))

    def _cut_up(self, choices: Choices, job: Job) -> None:
        try:
            log = co2_log_in(open_table(self._source, choices.sheet), choices)
        except Question as asked:
            job.send(self._ask, asked)
        else:
            job.send(self._take, cut_log(log, job.cancel))

    def _ask(self, asked: Question) -> None:
        self._asked = asked.choice
        self.series.clear()
        self.series.addItems(
            asked.sheets if isinstance(asked, SheetQuestion) else asked.doubt.answers
        )
        self.series.setCurrentIndex(-1)
        self.series.show()
        self._show_words(f"{asked.brief} Choose one at the top right.")

    def _choose_series(self, name: str) -> None:
        self._choices = replace(self._choices, **{self._asked: name})  # type: ignore[arg-type]
        self._read()

    def _take(self, cut: CutLog) -> None:
        self._cut = cut
        self._refit()

    def _refit(self) -> None:
        scenario, place, cut = self._scenario, self._place, self._cut
        if not cut:
            return
        try:
            people, volume = (box.value() for box in (self.people, self.volume))
        except ValueError as error:
            show_or_hide(self.notes, str(error))
            return
        size = None if isinstance(volume, str) else volume

        def work(job: Job) -> None:
            week = None if place is None else week_of(scenario, place)
            volume = size if place is None else float(volumes_of(scenario)[place])
            fit = fit_of(cut, volume, None if isinstance(people, str) else int(people), week)
            differs = ""
            if place is not None and fit.air_changes:
                own = own_air_changes(scenario, place, fit.air_changes)
                differs = disagreement(scenario, place, own, fit.highest_in_use)
            job.send(self._show_fit, fit, week.people if week else 0, differs)

        self.use.setEnabled(False)
        self._runner.cancel()
        self._runner.submit(work)

    def _show_words(self, words: str) -> None:
        """In place of a fit."""
        self.fit = None
        self.answer.setText(words)
        self.notes.hide()
        self.chart.show_chart(Chart("", "", why_empty=" "))
        self._show_controls()

    def _show_fit(self, fit: Co2Fit, planned_people: int, differs: str) -> None:
        self.fit, notes = fit, [*filter(None, (*fit.notes, differs))]
        self.answer.setText(fit.answer)
        self.people.setPlaceholderText(str(planned_people or ""))
        self.chart.show_chart(co2_chart(fit))
        self._show_controls()
        if (own := self._own()) is not None and fit.air_changes and own < 0.9 * fit.air_changes:
            supplied = "less than its air handler and units are said to supply: check those"
            notes.append(
                f"Beside what its air handler and units supply, that leaves {own:g} of its own."
                if own
                else f"That is {supplied}."
            )
        show_or_hide(self.notes, "\n".join(notes))

    def _own(self) -> float | None:
        """The air changes that the room is to get."""
        if self._place is None or not (self.fit and self.fit.air_changes):
            return None
        return own_air_changes(self._scenario, self._place, self.fit.air_changes)

    def _show_controls(self) -> None:
        own, room = self._own(), self.room.currentText().replace("&", "&&")
        self.use.setText("Use it for a room" if own is None else f"Use {own:g} for {room}")
        self.use.setEnabled(own is not None)
        self.use.setHidden(self.room.count() == 1)
        self.picture.setEnabled(self.fit is not None)
        for part in (self._volume_label, self.volume):
            part.setHidden(self._place is not None)

    def _use(self) -> None:
        assert self._place is not None
        try:
            self._services.document.edit({f"rooms.{self._place + 1}.air_changes": self._own()})
        except InputError as error:
            show_or_hide(self.notes, error.brief)
        else:
            self._services.announce(
                f"{self.room.currentText()} now has {self._own():g} air changes."
            )
            self.accept()

    def _save_picture(self) -> None:
        if self.fit:
            self._services.exports.figure(co2_figure(self.fit))

    def done(self, result: int) -> None:
        self._runner.cancel()
        self._runner.finish()
        super().done(result)
