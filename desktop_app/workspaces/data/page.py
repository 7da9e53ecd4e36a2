"""What the pages of the Data workspace share."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from desktop_app.views.charts.chart_view import ChartView
from desktop_app.widgets.layout import column
from desktop_app.widgets.notices import WarningList
from desktop_app.workspaces.data.data_sets import DataSets
from sim.charts.chart import Figure


class DataPage(QWidget):
    """A chart with a warning above it. It is kept up to date while it is seen."""

    def __init__(self, data: DataSets) -> None:
        super().__init__()
        self.data, self.chart_view, self.warning = data, ChartView(), WarningList()
        self.column = column(self.warning, (self.chart_view, 1), within=self)

        data.changed.connect(self._refresh_if_seen)

    @property
    def why_empty(self) -> str:
        if self.data.current is None:
            return "Open some data on the left."
        return "The file leaves something open. See the note on the left."

    def figure(self) -> Figure | None:
        """What it shows, for exporting."""
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, _event: QShowEvent) -> None:
        self.refresh()

    def _refresh_if_seen(self) -> None:
        if self.isVisible() and not self.data.busy:
            self.refresh()
