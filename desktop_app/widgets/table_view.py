"""A table to read."""

import html
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from sim.export.table import Table, aligned_text, cell_text, column_decimals, tabbed_text
from sim.scenario.units import plain_number
from sim.typesetting import padded

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_ROLES = _DISPLAY, _ALIGNMENT, _ = [
    int(role) for role in (_Role.DisplayRole, _Role.TextAlignmentRole, _Role.ToolTipRole)
]
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING, _CELL_MARGIN, _ROWS_MEASURED = 16, 6, 40


class _Model(QAbstractTableModel):
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[object]] = ()
    numbers_as_text = False
    _sorted = -1, ""

    def rowCount(self, _parent: _Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, _parent: _Index = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: _Index, role: int = _DISPLAY) -> Any:
        if role not in _ROLES:  # Qt asks for seven of each cell that it paints
            return None
        value = self.rows[index.row()][index.column()]
        if role == _ALIGNMENT:
            is_text = isinstance(value, str) and not (self.numbers_as_text and index.column())
            return _LEFT if is_text else _RIGHT
        if role == _DISPLAY:
            return cell_text(value)
        # A row's name may have been cut short.
        return (
            f"<p>{html.escape(value)}</p>"
            if isinstance(value, str) and not index.column()
            else None
        )

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Text that is a number counts as one. Rows without a value stay at the end."""

        def key(row: Sequence[object]) -> tuple[float, str]:
            text = cell_text(row[column])
            return plain_number(text.replace(",", "")) or 0, text

        if 0 <= column < len(self.columns):
            self._sorted = column, "▴▾"[order == Qt.SortOrder.DescendingOrder]
            self.beginResetModel()
            rows = sorted(self.rows, key=key, reverse=order == Qt.SortOrder.DescendingOrder)
            self.rows = sorted(rows, key=lambda row: cell_text(row[column]) == cell_text(None))
            self.endResetModel()

    def headerData(self, place: int, way: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if way != Qt.Orientation.Horizontal or place >= len(self.columns):
            return None
        if role == _Role.TextAlignmentRole and self.rows:
            return self.data(self.index(0, place), role)
        arrow = self._sorted[1] * (place == self._sorted[0])
        return arrow + self.columns[place] if role == _Role.DisplayRole else None


class _WholeNumbers(QStyledItemDelegate):
    """Shows an arrow for a number that the table's edge would cut: 10 must not read as 1."""

    def __init__(self, table: "TableView") -> None:
        super().__init__(table)
        self._table = table
        self.decimals: list[int] = []

    def initStyleOption(self, option: QStyleOptionViewItem, index: _Index) -> None:
        """Lines the decimal points up."""
        super().initStyleOption(option, index)
        if option.displayAlignment == _RIGHT and index.column() < len(self.decimals):
            option.text = padded(option.text, self.decimals[index.column()])

    def _paint_plain(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        """Qt's own painting asks the model seven questions about each cell, which stalls."""
        model, box = self._table.content, option.rect.adjusted(_CELL_MARGIN, 0, -_CELL_MARGIN, 0)
        text, side = model.data(index), model.data(index, _ALIGNMENT)
        if side == _LEFT:
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        elif index.column() < len(self.decimals):
            text = padded(text, self.decimals[index.column()])
        painter.setPen(option.palette.text().color())
        painter.drawText(box, side | Qt.TextFlag.TextDontClip | Qt.TextFlag.TextSingleLine, text)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        cell, seen = option.rect, self._table.viewport().rect()
        right = cell.right() - _CELL_MARGIN
        whole = cell.left() >= 0 and right <= seen.right()
        if whole and not option.state & QStyle.StateFlag.State_Selected:
            self._paint_plain(painter, option, index)
            return
        if whole:
            super().paint(painter, option, index)
            return
        left = right - option.fontMetrics.horizontalAdvance(index.data())
        if index.data(_ALIGNMENT) == _LEFT or (left >= 0 and right <= seen.right()):
            super().paint(painter, option, index)
        else:
            painter.setPen(option.palette.placeholderText().color())
            painter.drawText(cell & seen, Qt.AlignmentFlag.AlignCenter, "‹" if left < 0 else "›")


class TableView(QTableView):
    def __init__(self, name: str, *, numbers_as_text: bool = False, sortable: bool = False) -> None:
        """With `numbers_as_text`, the first column names the rows and takes the spare room."""
        super().__init__()
        self.content = _Model(self)
        self.content.numbers_as_text = numbers_as_text
        self.setModel(self.content)
        self._cells = _WholeNumbers(self)
        self.setItemDelegate(self._cells)
        self.horizontalScrollBar().valueChanged.connect(lambda: self.viewport().update())
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        if sortable:
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            self.setSortingEnabled(True)
            self.horizontalHeader().setSortIndicatorShown(False)  # it would cover a narrow heading
            self.horizontalHeader().sortIndicatorChanged.connect(self.scrollToTop)

    def show_table(self, table: Table | None) -> None:
        scrolled = self.verticalScrollBar().value()
        self.content.beginResetModel()
        self.content.columns = table.columns if table else ()
        self.content.rows = list(table.rows) if table else ()
        self.content.endResetModel()
        if self.isSortingEnabled():
            header = self.horizontalHeader()
            self.content.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self.verticalScrollBar().setValue(scrolled)
        rows, tight = self.content.rows, self.content.numbers_as_text
        measured, metrics = rows[:: len(rows) // _ROWS_MEASURED + 1], self.fontMetrics()
        self._cells.decimals = decimals = column_decimals(measured)
        for place, heading in enumerate(self.content.columns):
            texts = (aligned_text(each[place], decimals[place]) for each in measured)
            longest = max(texts, key=len, default="")
            width = max(map(metrics.horizontalAdvance, (longest, heading)))
            self.setColumnWidth(place, width + (_PADDING - 2 if tight else _PADDING + 8))
        if tight and table:
            self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
        rows = [self.content.rows[place] for place in chosen]
        QApplication.clipboard().setText(tabbed_text(Table(self.content.columns, rows)))
