"""Who infects whom, as a table of the groups."""

from collections.abc import Sequence
from itertools import product

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from desktop_app.core.document import Document
from desktop_app.widgets.form.fields import Field
from desktop_app.widgets.parts import label
from sim.scenario.parameters.parameter import show_value
from sim.scenario.sections.groups import Mixing
from sim.scenario.settings import PARAMETERS

_HELP = "Factors on the chance that a row's group infects a column's. Click one to change it."


class MixingField(Field):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key, label())
        self.caption.setProperty("role", "heading")
        self.table = table = QTableWidget()
        table.setAccessibleName(self.parameter.label)
        table.setTabKeyNavigation(False)
        table.setCornerButtonEnabled(False)
        table.setEditTriggers(
            QTableWidget.EditTrigger.AnyKeyPressed | QTableWidget.EditTrigger.EditKeyPressed
        )
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        table.verticalHeader().setMaximumWidth(90)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.horizontalHeader().setMinimumSectionSize(42)
        table.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        table.itemClicked.connect(table.editItem)
        table.itemChanged.connect(self._take)
        self.column.insertWidget(1, label(_HELP, "muted", wrap=True))
        self.column.insertWidget(2, table)

    def _take(self, cell: QTableWidgetItem) -> None:
        scenario = self._document.scenario
        source, target = (scenario.groups[place].name for place in (cell.row(), cell.column()))
        others = [
            each for each in scenario.mixing if (each.source, each.target) != (source, target)
        ]
        factor = PARAMETERS["mixing.1.factor"].parse(cell.text())
        self._commit(
            others
            + ([{"source": source, "target": target, "factor": factor}] if factor != 1 else [])
        )
        self._show(self._document.scenario.mixing)

    def _show(self, value: Sequence[Mixing]) -> None:
        table, names = self.table, [each.name for each in self._document.scenario.groups]
        factors = {(each.source, each.target): each.factor for each in value}
        with QSignalBlocker(table):
            table.setRowCount(len(names))
            table.setColumnCount(len(names))
            table.setVerticalHeaderLabels(names)
            table.setHorizontalHeaderLabels(names)
            for (row, source), (column, target) in product(enumerate(names), repeat=2):
                if (cell := table.item(row, column)) is None:
                    table.setItem(row, column, cell := QTableWidgetItem())
                    cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                cell.setText(show_value(factors.get((source, target), 1)))
        table.setFixedHeight((len(names) + 1) * table.verticalHeader().defaultSectionSize() + 12)
