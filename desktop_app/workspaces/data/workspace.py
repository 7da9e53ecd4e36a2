"""Open case counts, fit and forecast them, and calibrate the scenario to them."""

from pathlib import Path

from PySide6.QtWidgets import QApplication

from desktop_app.core.theme import Action
from desktop_app.widgets.layout import Card, Tabs, row
from desktop_app.workspaces.base import Services, Workspace
from desktop_app.workspaces.data.calibration_page import CalibrationPage
from desktop_app.workspaces.data.candidates_page import CandidatesPage
from desktop_app.workspaces.data.curve_page import CurvePage
from desktop_app.workspaces.data.data_sets import DataSets
from desktop_app.workspaces.data.fit_page import FitPage
from desktop_app.workspaces.data.forecast_page import ForecastPage
from desktop_app.workspaces.data.form import DataForm
from desktop_app.workspaces.data.overlay_page import OverlayPage
from desktop_app.workspaces.data.page import DataPage
from desktop_app.workspaces.data.reproduction_page import ReproductionPage
from sim import Calibration, DataFit
from sim.export import data_folder
from sim.resources import resource_path


class DataWorkspace(Workspace):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.data = data = DataSets(self)
        tip = "Open a file of case counts"
        self.open = Action(
            self, "Open &data…", self._choose_file, keys="Ctrl+Shift+O", tip=tip, short="Open…"
        )
        self.paste = Action(
            self, "&Paste data", icon="content-paste", keys="Ctrl+V", tip="Paste a table"
        )
        self.paste.setIconText("Paste")
        self.paste.triggered.connect(self._paste)
        self.example = Action(self, "Open a simulated &example")
        self.example.triggered.connect(lambda: data.open(resource_path("simulated example.csv")))
        self.curve, self.reproduction = CurvePage(data, self.example), ReproductionPage(data)
        self.candidates = CandidatesPage(data)
        self.form = DataForm(data, self.open, self.paste)
        self.fit, self.forecast = FitPage(data), ForecastPage(data)
        self.overlay = OverlayPage(data, self.document, services.workers)
        self.calibration = CalibrationPage(
            data, self.document, services.workers, self.scenario_bar()
        )
        pages = {
            "Curve": self.curve,
            "Fit": self.fit,
            "R(t)": self.reproduction,
            "Overlay": self.overlay,
            "Forecast": self.forecast,
            "Calibrate": self.calibration,
        }
        self.tabs = Tabs(self, list(pages))
        self._stack = self.tabs.turning(*pages.values())
        for number, action in enumerate(self.tabs.actions(), 1):
            action.setShortcut(f"Ctrl+{number}")
        heading = row(*self.tabs.buttons, None, self.export_menu.make_button())
        card = Card(heading, (self._stack, 1), (self.candidates, 1))
        self._follow_offer()
        data.offered.connect(self._follow_offer)
        self.tabs.triggered.connect(lambda: data.offer(None))
        self.lay_out((self.form, 305, 0), (card, 1033, 1))
        self.menu_entries = {
            "File": [self.open, self.example, self.form.remove],
            "Edit": [self.paste, self.form.duplicate, self.calibration.apply],
            "View": self.tabs.actions(),
            "Run": [self.overlay.add, None, *self.calibration.controls.entries],
        }
        data.refused.connect(lambda why: services.dialogs.complain("The data cannot be read.", why))
        data.found_co2_log.connect(services.open_co2_log)
        self.calibration.applied.connect(services.announce)
        self._offer_exports()

    @property
    def page(self) -> DataPage:
        page = self._stack.currentWidget()
        assert isinstance(page, DataPage)
        return page

    def open_path(self, path: Path) -> None:
        self.data.open(path)

    def _follow_offer(self) -> None:
        asking = self.data.doubt is not None
        self._stack.setVisible(not asking)
        self.candidates.setVisible(asking)

    def _choose_file(self) -> None:
        if path := self.services.dialogs.table_to_open("Open case counts"):
            self.open_path(path)

    def _paste(self) -> None:
        held = QApplication.clipboard().mimeData()
        files = [url.toLocalFile() for url in held.urls() if url.isLocalFile()] if held else []
        if files or QApplication.clipboard().text().strip():
            self.data.open(Path(files[0]) if files else QApplication.clipboard().text())
        else:
            self.services.dialogs.complain("There is nothing to paste.", "Copy some cells first.")

    def _offer_exports(self) -> None:
        menu, exports = self.export_menu, self.services.exports

        def fit() -> DataFit | None:
            return self.data.reading.fit

        def calibration() -> Calibration | None:
            return self.calibration.calibration

        def fit_folder(found: DataFit) -> None:
            ahead, renewal = self.forecast.ahead_of(found), self.reproduction.numbers_of(found)
            files = (*data_folder.FIT_FILES, *data_folder.FIT_EXTRAS)
            exports.folder(files, lambda to, _: data_folder.write_fit(found, to, ahead, renewal))

        def calibration_folder(found: Calibration) -> None:
            files = data_folder.CALIBRATION_FILES
            exports.folder(files, lambda to, _: data_folder.write_calibration(found, to))

        menu.offer_table("Cleaned &series", fit, data_folder.series_table)
        menu.offer_table("&Waves", fit, data_folder.waves_table)
        menu.offer_table(
            "&R(t)", lambda: self.reproduction.numbers_of(fit()), data_folder.reproduction_table
        )
        menu.offer_table(
            "α and β of &each curve", lambda: self.overlay.fits() or None, data_folder.overlay_table
        )
        menu.offer_table(
            "&Forecast", lambda: self.forecast.ahead_of(fit()), data_folder.forecast_table
        )
        menu.offer_table("Ca&libration", calibration, data_folder.calibration_table)
        menu.addSeparator()
        menu.offer_plot(lambda: self.page.figure())
        menu.offer_window()

        def extras(_subject: object) -> dict[str, object]:
            renewal = self.reproduction.numbers_of(fit())
            return {"ahead": self.forecast.ahead_of(fit()), "renewal": renewal}

        menu.offer_report(lambda: calibration() if self.page is self.calibration else fit(), extras)
        menu.offer("&All of the fit into a folder…", fit, fit_folder)
        menu.offer("All of the cali&bration into a folder…", calibration, calibration_folder)
