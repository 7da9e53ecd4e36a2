"""The rooms as a table: first what can be typed, and then what the guideline makes of it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from desktop_app.core.document import Document
from desktop_app.core.theme import theme
from desktop_app.views.hover import plain_tip
from sim import AirCheck
from sim.scenario.parameters.units import plain_number
from sim.scenario.settings import parameter_in
from sim.worlds.building.air_quality.room_check import RoomCheck
from sim.worlds.building.air_quality.tables import flow_text
from sim.worlds.building.air_quality.words import remedies_in_words
from sim.worlds.building.editing.room_cells import HEADINGS, RoomCell, room_cells, unit_of
from sim.worlds.building.keys.guidelines import STUFFY_CO2

Index = QModelIndex | QPersistentModelIndex
_Role, _Flag, _Side = Qt.ItemDataRole, Qt.ItemFlag, Qt.AlignmentFlag
_ROOT = QModelIndex()
_RESULTS = {
    "people": ("People", "The most at once. It follows from the groups' weeks."),
    "has": ("Has", "The air that the guideline counts."),
    "needs": ("Needs", "What the guideline asks for, in the same unit."),
    "co2": ("CO₂", f"The highest, in ppm, while nobody is ill. Over {STUFFY_CO2:,} is stuffy."),
    "remedies": ("To pass by itself", "Any one of these is enough. The list combines them."),
}
COLUMNS = (*HEADINGS, *_RESULTS)
_TEXTS = "name", "use", "air_handler", "remedies"


class RoomsModel(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.order: list[int] = []
        """For each row, its room's place in the scenario. An edit moves no row."""
        self._cells: list[dict[str, RoomCell]] = []
        self._checked: list[RoomCheck] = []
        self._is_fresh, self._sorted = False, (-1, "")

    def show_rooms(self, check: AirCheck | None, *, is_fresh: bool) -> None:
        scenario = self._document.scenario
        count = len(scenario.rooms)
        if is_new := count != len(self.order):
            self.beginResetModel()
            self.order, self._sorted = list(range(count)), (-1, "")
        self._cells, self._is_fresh = room_cells(scenario), is_fresh
        self._checked = [*check.rooms.values()] if check and len(check.rooms) == count else []
        for cells, room in zip(self._cells, self._checked, strict=False):
            cells |= {name: RoomCell(text) for name, text in self._results_of(room).items()}
        if is_new:
            self.endResetModel()
        self.dataChanged.emit(self.index(0, 0), self.index(count - 1, len(COLUMNS) - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(COLUMNS) - 1)

    def _results_of(self, room: RoomCheck) -> Mapping[str, str]:
        scenario = self._document.scenario
        return {
            "people": str(room.people),
            "has": flow_text(scenario, room.clean_air),
            "needs": flow_text(scenario, room.needed),
            "co2": f"{room.peak_co2:,.0f}",
            "remedies": remedies_in_words(room),
        }

    def rowCount(self, _parent: Index = _ROOT) -> int:
        return len(self.order)

    def columnCount(self, _parent: Index = _ROOT) -> int:
        return len(COLUMNS)

    def cell_of(self, index: Index) -> tuple[int, str]:
        """Its room's place, and its column's name."""
        return self.order[index.row()], COLUMNS[index.column()]

    def text_of(self, place: int, name: str) -> str:
        return self._cells[place].get(name, RoomCell("")).text

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
        return usual | _Flag.ItemIsEditable if COLUMNS[index.column()] in HEADINGS else usual

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        place, name = self.cell_of(index)
        if role in (_Role.DisplayRole, _Role.EditRole):
            return self.text_of(place, name)
        if role == _Role.TextAlignmentRole:
            return (_Side.AlignLeft if name in _TEXTS else _Side.AlignRight) | _Side.AlignVCenter
        if role == _Role.ForegroundRole:
            return QColor(self._tone(place, name))
        if role == _Role.ToolTipRole and name in _TEXTS:
            return plain_tip(self.text_of(place, name))
        return None

    def _tone(self, place: int, name: str) -> str:
        tones = theme().tones
        if name in HEADINGS:
            return tones.text if self._cells[place][name].is_given else tones.muted
        if not self._is_fresh or not self._checked:
            return tones.faint
        room = self._checked[place]
        is_poor = room.peak_co2 > STUFFY_CO2 if name == "co2" else not room.passes
        if room.people and is_poor and name in ("has", "co2", "remedies"):
            return tones.warning
        return tones.text if room.people else tones.muted

    def heading(self, column: int) -> str:
        name = COLUMNS[column]
        if name in _RESULTS and name != "has":
            return _RESULTS[name][0]
        unit = unit_of(self._document.scenario, "supply" if name == "has" else name)
        return ", ".join(filter(None, (HEADINGS.get(name, "Has"), unit)))

    def lines(self, column: int) -> str:
        """The heading in two lines, which leaves more room for the last column."""
        return self.heading(column).replace(", ", "\n").replace("Air c", "Air\nc")

    def headerData(self, column: int, way: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if way != Qt.Orientation.Horizontal or not self.order:
            return None
        name = COLUMNS[column]
        if role == _Role.DisplayRole:
            return (self._sorted[1] if column == self._sorted[0] else "") + self.lines(column)
        if role == _Role.ToolTipRole:
            if name in _RESULTS:
                return plain_tip(_RESULTS[name][1])
            return plain_tip(parameter_in(self._document.scenario, f"rooms.1.{name}").help)
        return self.data(self.index(0, column), role) if role == _Role.TextAlignmentRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if column < 0:
            return
        name, down = COLUMNS[column], order == Qt.SortOrder.DescendingOrder

        def key(place: int) -> Any:
            if name == "remedies" and self._checked:
                return -self._checked[place].shortfall, self._checked[place].passes
            words = self.text_of(place, name).replace(",", "").casefold().split()
            numbers = [plain_number(each) for each in words]  # so that 10 comes after 9
            return [
                ("", n) if n is not None else (w, 0) for w, n in zip(words, numbers, strict=True)
            ]

        self.beginResetModel()
        self.order.sort(key=key, reverse=down)
        if name not in _TEXTS:  # those without a number stay at the end
            self.order.sort(key=lambda place: not self.text_of(place, name)[:1].isdigit())
        self._sorted = column, "▾" if down else "▴"
        self.endResetModel()
