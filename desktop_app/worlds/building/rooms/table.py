"""The table of rooms, whose cells can be changed many at a time, sorted and pasted into."""

import csv
import io
from collections.abc import Mapping

from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.core.worker import delayed
from desktop_app.widgets.parts import DropDown
from desktop_app.worlds.building.rooms.table_model import COLUMNS, Index, RoomsModel
from sim import AirCheck, InputError
from sim.export.table import Table, tabbed_text
from sim.importers.tables.cells import clean, text_of
from sim.worlds.building.editing.room_cells import HEADINGS, offered_for, typed_into

_Select, _Key = QItemSelectionModel.SelectionFlag, QKeySequence.StandardKey
_WORKED_OUT = (
    "This column is worked out. People come from the groups: change those in Simulate, under "
    "People and Week."
)
_PADDING, _WIDEST_TEXT, _MOST_PASTED_LETTERS = 20, 170, 1_000_000


class _Editors(QStyledItemDelegate):
    def __init__(self, table: "RoomsTable", document: Document) -> None:
        super().__init__(table)
        self._table, self._document = table, document

    def createEditor(self, parent: QWidget, _option: QStyleOptionViewItem, index: Index) -> QWidget:
        name = COLUMNS[index.column()]
        if not (offered := offered_for(self._document.scenario, name)):
            return QLineEdit(parent, maxLength=200)
        editor = DropDown(HEADINGS[name])
        editor.setParent(parent)
        editor.setEditable(True)
        editor.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        editor.addItems(offered)
        editor.activated.connect(lambda: self._finish(editor))
        if self._table.opened_by_mouse:
            delayed(editor, 0, editor.showPopup).start()
        return editor

    def _finish(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if editor.property("first_text") is None:  # new results must not undo what is being typed
            editor.setProperty("first_text", index.data())
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findText(index.data()))
            _box_of(editor).setText(index.data())
            _box_of(editor).selectAll()

    def setModelData(self, editor: QWidget, _model: QAbstractItemModel, index: Index) -> None:
        text = _box_of(editor).text()
        # Looking into a cell and leaving it must not give its text to the others.
        if text != editor.property("first_text") or editor.hasFocus():
            self._table.fill(COLUMNS[index.column()], text)


def _box_of(editor: QWidget) -> QLineEdit:
    box = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(box, QLineEdit)
    return box


class RoomsTable(QTableView):
    told = Signal(str, bool)
    """What came of an edit, and whether it was refused."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.content = document, RoomsModel(document)
        self.opened_by_mouse = False
        self._rows_held: set[int] = set()
        self.setModel(self.content)
        self.setItemDelegate(_Editors(self, document))
        self.setAccessibleName("The rooms")
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        header.setSortIndicatorShown(False)  # it would cover a narrow heading
        self.copy = Action(self, "&Copy cells", self._copy)
        self.paste = Action(self, "&Paste into the cells", self._paste)
        self.clear = Action(self, "C&lear the cells", self._clear)
        self.addActions([self.copy, self.paste, self.clear])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def show_rooms(self, check: AirCheck | None, *, is_fresh: bool) -> None:
        content, measure = self.content, self.fontMetrics().horizontalAdvance
        content.show_rooms(check, is_fresh=is_fresh)
        for column, name in enumerate(COLUMNS):
            widest = max(map(measure, {content.text_of(place, name) for place in content.order}))
            widest = widest if name == COLUMNS[-1] else min(widest, _WIDEST_TEXT)
            heading = max(map(measure, f"▾{content.lines(column)}".splitlines())) - 6
            self.setColumnWidth(column, max(widest, heading) + _PADDING)

    @property
    def selected_rooms(self) -> list[int]:
        """Their places in the scenario, from the top row down."""
        rows = {each.row() for each in self.selectedIndexes()}
        return [self.content.order[row] for row in sorted(rows)]

    def select_room(self, place: int, *, toggle: bool = False) -> None:
        index = self.content.index(self.content.order.index(place), 0)
        how = _Select.Toggle if toggle else _Select.ClearAndSelect
        self.selectionModel().setCurrentIndex(index, how | _Select.Rows)
        self.scrollTo(index)

    def fill(self, name: str, text: str) -> None:
        """Give all the selected rooms one value. A name is only for the room that is in hand."""
        own = [self.content.cell_of(self.currentIndex())[0]]
        rooms = own if name == "name" else self.selected_rooms or own
        self._type({(place, name): text for place in rooms})

    def _type(self, texts: Mapping[tuple[int, str], str]) -> None:
        try:
            changes = typed_into(self._document.scenario, texts)
            if changes:
                self._document.edit(changes, text="change of the rooms")
        except InputError as error:
            self.told.emit(error.brief, True)
        else:
            if added := [key for key in changes if key.startswith("air_handlers")]:
                self._document.select(added[0].removesuffix(".name"))
            rooms = {key.split(".")[1] for key in changes if key.startswith("rooms.")}
            self.told.emit(f"{len(rooms)} rooms are changed." if len(rooms) > 1 else "", False)

    def _selected_cells(self) -> list[tuple[int, str]]:
        return [self.content.cell_of(each) for each in self.selectedIndexes()]

    def _clear(self) -> None:
        self._type({cell: "" for cell in self._selected_cells() if cell[1] in HEADINGS})

    def _copy(self) -> None:
        """Whole rows get their headings."""
        names = sorted({name for _, name in self._selected_cells()}, key=COLUMNS.index)
        rows = [[self.content.text_of(at, name) for name in names] for at in self.selected_rooms]
        if len(names) == len(COLUMNS):
            rows.insert(0, [*map(self.content.heading, range(len(COLUMNS)))])
        if rows:
            QApplication.clipboard().setText(tabbed_text(Table(rows[0], rows[1:])))

    def _paste(self) -> None:
        try:
            self._type(self._pasted(QApplication.clipboard().text()))
        except InputError as error:
            self.told.emit(error.brief, True)

    def _pasted(self, text: str) -> dict[tuple[int, str], str]:
        """One cell goes into all that are selected, and a block from their top left corner on."""
        if not (text.strip() and (chosen := self.selectedIndexes())):
            raise InputError("Copy some cells in a spreadsheet, and select where they go.")
        try:
            lines = csv.reader(io.StringIO(text[:_MOST_PASTED_LETTERS].rstrip("\r\n")), "excel-tab")
            rows = [[text_of(clean(cell)) for cell in line] for line in lines]
        except csv.Error:
            raise InputError("What was copied is no table.") from None
        top, left = min(each.row() for each in chosen), min(each.column() for each in chosen)
        if len(rows) > 1 and rows[0][:1] == [text_of(clean(self.content.heading(left)))]:
            del rows[0]
        if len(rows) == len(rows[0]) == 1:
            return {cell: rows[0][0] for cell in self._selected_cells() if cell[1] in HEADINGS}
        if len(rows) > (free := len(self.content.order) - top):
            raise InputError(f"{len(rows)} rows were copied, but from here on there are {free}.")
        names = [name for name in COLUMNS[left:] if name in HEADINGS]
        if not names:
            raise InputError("These columns are worked out, so nothing can be pasted into them.")
        return {
            (place, name): cell
            for place, row in zip(self.content.order[top:], rows, strict=False)
            for name, cell in zip(names, row, strict=False)
        }

    def keyboardSearch(self, _typed: str) -> None:
        """Qt would jump to another row, at typing into a cell that cannot be changed."""
        self.told.emit(_WORKED_OUT, True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.opened_by_mouse = False
        keys = {_Key.Copy: self.copy, _Key.Paste: self.paste, _Key.Delete: self.clear}
        if action := next((each for key, each in keys.items() if event.matches(key)), None):
            action.trigger()
        elif event.key() == Qt.Key.Key_Return and self.state() != QTableView.State.EditingState:
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.opened_by_mouse, chosen = True, self.selectedIndexes()
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        is_all = len(chosen) == len(self.content.order) * len(COLUMNS)  # a click has to end that
        again = is_plain and not is_all and self.indexAt(event.position().toPoint()) in chosen
        self._rows_held = {each.row() for each in chosen} if again else set()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A click on one of the selected cells opens it, for all the selected rooms."""
        super().mouseReleaseEvent(event)
        rows, self._rows_held = self._rows_held, set()
        index = self.indexAt(event.position().toPoint())
        if rows and self.selectedIndexes() == [index] and COLUMNS[index.column()] in HEADINGS:
            cells = QItemSelection()
            for row in rows:
                cells.select(cell := index.siblingAtRow(row), cell)
            self.selectionModel().select(cells, _Select.ClearAndSelect)
            self.edit(index)
