"""What was understood of a file. Each guess can be changed."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFormLayout, QLineEdit, QMenu, QProgressBar, QWidget

from desktop_app.core.theme import Action
from desktop_app.widgets.form.page import Scroller
from desktop_app.widgets.layout import (
    BESIDE_A_SCROLL_BAR,
    Card,
    button,
    column,
    holding,
    menu_button,
    row,
    text_button,
)
from desktop_app.widgets.parts import DropDown, discard, label, set_property, show_or_hide, text_box
from desktop_app.workspaces.data.data_sets import DataSets
from sim.analysis.coverage import notes_on
from sim.analysis.series import ROW_COUNT
from sim.importers.tables.choices import ROW_NUMBER, WORDS, Choices, Doubt, Question

_LISTS = {
    "sheet": ("Sheet", "The sheet of the workbook"),
    "time": ("Time", "The column of dates or steps"),
    "value": ("Cases", "The column of case counts"),
    "counts": ("They count", "Whether the numbers add up by themselves, or have to be added up"),
    "dates": ("Dates", "How the dates are written"),
    "decimal": ("Decimals", "How the numbers are written"),
    "repeats": ("Repeated times", "What to do with several values for one time"),
}
_BOXES = {"year": "First year", "start": "From", "until": "Until"}
_EMPTY = (
    "Open a file of case counts, drop one on the window, or paste cells from a spreadsheet.\n\n"
    "CSV, text, xlsx and ods all work, with a row or a column for each date, or a row for "
    "each case."
)
_MOST_COLUMNS_OFFERED = 60


class DataForm(Card):
    def __init__(self, data: DataSets, opener: QAction, paste: QAction) -> None:
        super().__init__(margins=(12, 9, 2, 6))
        self._data = data
        self.sets = DropDown("Data set")
        self.sets.activated.connect(data.show)
        tip = "Another series from this file"
        self.duplicate = Action(
            self, "D&uplicate the data set", data.duplicate, icon="content-copy", tip=tip
        )
        self.remove = Action(self, "&Close the data set", data.remove, icon="close")
        self.cancel = Action(self, "Stop", data.stop, tip="Stop reading")
        self.question, self._notes = label(role="question", wrap=True), column(spacing=0)
        self.other_choices: dict[str, Action] = {}
        """For each note that tells of a guess."""
        self._bar = QProgressBar(textVisible=False, maximum=0)
        self.fields, self._fields_holder = QFormLayout(), QWidget()
        self.fields.setContentsMargins(0, 0, 0, 0)
        self._fields_holder.setLayout(self.fields)
        self.lists = {choice: self._list(choice, *words) for choice, words in _LISTS.items()}
        self.boxes = {choice: self._box(choice, name) for choice, name in _BOXES.items()}
        filtering = Action(self, "Filter rows", icon="filter-outline", tip="Keep only some rows")
        self.add_filter = menu_button(filtering, QMenu(self))
        self.add_filter.menu().aboutToShow.connect(self._offer_columns)
        self.filters: dict[str, DropDown] = {}
        self._filter_rows, scroller = column(), Scroller()
        page = column(self.question, self._filter_rows, margins=BESIDE_A_SCROLL_BAR)
        page.add(self._fields_holder, row(self.add_filter, None), self._notes, None)
        scroller.replace(holding(page))
        line = partial(row, margins=BESIDE_A_SCROLL_BAR)
        choice = line((self.sets, 1), button(self.duplicate), button(self.remove), spacing=1)
        heading = line(label("Data", "title"), None, paste, text_button(opener, "primary"))
        self.column.add(heading, choice, (scroller, 1), line(self._bar, self.cancel))
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 26 + 130)
        data.changed.connect(self._refresh)
        self._refresh()

    def _list(self, choice: str, name: str, tip: str) -> DropDown:
        made = DropDown(name)
        made.setToolTip(tip)
        made.activated.connect(lambda place: self._data.choose(**{choice: made.itemData(place)}))
        self.fields.addRow(name, made)
        return made

    def _box(self, choice: str, name: str) -> QLineEdit:
        made = text_box(name, for_numbers=False)

        def take() -> None:
            if made.isModified():
                made.setModified(False)
                self._data.choose(**{choice: made.text().strip()})

        made.editingFinished.connect(take)
        self.fields.addRow(name, made)
        return made

    def _refresh(self) -> None:
        data, reading = self._data, self._data.reading
        self._bar.setVisible(data.busy)
        self.cancel.setVisible(data.busy)
        if data.busy:
            return
        self.sets.clear()
        self.sets.addItems([each.name for each in data.all])
        self.sets.setCurrentIndex(data.all.index(data.current) if data.current else -1)
        for part in (self.sets, self.duplicate, self.remove, self._fields_holder):
            part.setVisible(data.current is not None)
        self.add_filter.setVisible(reading.table is not None)
        show_or_hide(self.question, reading.problem.brief if reading.problem else "")
        series = reading.fit.series if reading.fit else None
        notes = notes_on(series) if series else []
        self._show_notes(notes if data.current else [_EMPTY])
        asked = reading.problem if isinstance(reading.problem, Question) else None
        chosen = reading.found.understood if reading.found else Choices()
        self._show_choices(chosen, asked)
        self._show_filters(chosen, asked.column if asked else "")

    def _show_notes(self, notes: list[str]) -> None:
        while (item := self._notes.takeAt(0)) and (old := item.widget()):
            discard(old)
        found, self.other_choices = self._data.reading.found, {}
        for note in notes:
            self._notes.addWidget(words := label(note, "muted", wrap=True))
            words.setContentsMargins(0, 8, 0, 0)
            words.setMinimumWidth(1)  # a long name must not widen the form
            if found and (doubt := found.doubts.get(note)):
                action = Action(words, "See the other choices", partial(self._offer, doubt))
                self.other_choices[note] = action
                self._notes.add(text_button(action, "link"))

    def _offer(self, doubt: Doubt, *_checked: bool) -> None:
        self._data.offer(doubt)

    def _show_choices(self, chosen: Choices, asked: Question | None) -> None:
        reading, table = self._data.reading, self._data.reading.table
        names = [each.name for each in table.columns] if table else []
        options: dict[str, Mapping[str, str]] = {
            "sheet": {name: name for name in reading.sheets},
            "time": {name: name for name in (*names, ROW_NUMBER)},
            "value": {name: name for name in (*names, ROW_COUNT)},
            **WORDS,
            "repeats": {"": "Ask", **WORDS["repeats"]},
        }
        wanted = {asked.choice, ("repeats" if asked.column else "")} if asked else set()
        wanted |= {"time", "value", "counts", "start", "until"} if table else set()
        wanted |= {"sheet"} if len(reading.sheets) > 1 else set()
        wanted -= {"time", "value"} if table and table.wide else set()
        for choice, widget in (*self.lists.items(), *self.boxes.items()):
            value = table.cells.sheet if choice == "sheet" and table else getattr(chosen, choice)
            self.fields.setRowVisible(
                widget, choice in wanted or bool(value and choice not in ("sheet", "time", "value"))
            )
            set_property(widget, "invalid", asked is not None and asked.choice == choice)
            if isinstance(widget, DropDown):
                widget.setPlaceholderText("Choose…" if widget.property("invalid") else "Automatic")
                widget.fill(options[choice])
                widget.show_value(value if value or not widget.property("invalid") else None)
            else:
                self.boxes[choice].setText(value)
        whole = reading.whole
        for choice, end in (("start", 0), ("until", -1)):
            self.boxes[choice].setPlaceholderText(whole.when(whole.times[end]) if whole else "")

    def _show_filters(self, chosen: Choices, asked: str) -> None:
        while (item := self._filter_rows.takeAt(0)) and (old := item.widget()):
            discard(old)
        self.filters = {}
        for name, values in self._data.reading.filters:
            options = {value: value or "(empty)" for value in values}
            made = self.filters[name] = DropDown(f"Value of {name}", options)
            made.setPlaceholderText("Choose…")
            made.show_value(dict(chosen.where).get(name))
            set_property(made, "invalid", name == asked)
            made.activated.connect(
                lambda at, name=name, made=made: self._filter(name, made.itemData(at))
            )
            holder = QWidget()
            drop = Action(holder, "Remove this filter", icon="close")
            drop.triggered.connect(partial(self._filter, name, None))
            drop.setVisible(name in dict(chosen.where))
            heading = label(f"Only rows where {name[:40]} is", wrap=True)
            column(heading, row((made, 1), button(drop), spacing=1), spacing=2, within=holder)
            self._filter_rows.addWidget(holder)
            holder.show()

    def _offer_columns(self) -> None:
        menu, found = self.add_filter.menu(), self._data.reading.found
        menu.clear()
        used = (found.time, found.value) if found else ()
        others = [each for each in found.table.columns if each not in used] if found else []
        for each in [c for c in others if c.name not in self.filters][:_MOST_COLUMNS_OFFERED]:
            assert found is not None
            first = each.text(found.rows[0])
            menu.addAction(each.name.replace("&", "&&"), partial(self._filter, each.name, first))
        if menu.isEmpty():
            menu.addAction("There is no other column").setEnabled(False)

    def _filter(self, name: str, value: str | None) -> None:
        """The conditions after a changed one go, since they were chosen from its rows."""
        assert self._data.current is not None
        where = self._data.current.choices.where
        place = next((at for at, (each, _) in enumerate(where) if each == name), len(where))
        changed = where[place + 1 :] if value is None else ((name, value),)
        self._data.choose(where=(*where[:place], *changed))
