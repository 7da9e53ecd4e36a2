"""Random clicks, drags and edits, by someone who reads nothing."""

import gc
import random

import psutil
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QDialog,
    QLineEdit,
    QMenu,
    QSlider,
    QWidget,
)

from desktop_app.core.worker import TaskRunner
from desktop_app.views.charts.chart_view import ChartView
from desktop_app.views.charts.legend import ChartLegend
from desktop_app.views.world.world_view import WorldView
from desktop_app.widgets.form.scenario_bar import ScenarioBar
from desktop_app.widgets.form.scenario_form import ScenarioForm
from desktop_app.workspaces.simulate.timeline import Timeline
from desktop_app.worlds.building.simulate.calendar_view import CalendarView
from sim import load_scenario
from sim.charts.ensemble.catalogue import figure_of
from sim.export.pages.figures import figure_bytes
from tests.desktop_app.user import LEFT

TYPED = (
    "0",
    "1",
    "2",
    "7",
    "40",
    "300",
    "0.5",
    "0.01",
    "-1",
    "1e99",
    "nan",
    "",
    "never",
    "1,5",
    "<b>x",
    "12:30",
    "2 days",
    "80 %",
    "300 km",
    "France, xx",
)
# They would end the test, take minutes, or leave the program.
_AVOIDED = ("Quit", "Replicate", "Preferences", "Paste")
_POINTED_AT = (WorldView, Timeline, QSlider, ChartLegend, CalendarView)
_FEW_RUNS = {"run.replicates": 50}
_SMALL = {
    "dental-practice": _FEW_RUNS,
    "earth-countries": {"run.replicates": 1, "population.size": 3000},
}


class Monkey:
    def __init__(self, user, seed, data_file):
        self.user, self.window, self.rng, self._data_file = (
            user,
            user.window,
            random.Random(seed),
            data_file,
        )
        self._doorman = QTimer(self.window, interval=30)
        self._doorman.timeout.connect(self._answer)
        self._doorman.start()

    def warm_up(self):
        """Load the kernels and the libraries, which come on first use and then stay."""
        for preset in ("office", "planet", "swarm", "facility"):
            for policies in ([], [{}]):
                changes = {"policies": policies, "run.replicates": 1}
                self.window.document.replace(load_scenario(preset).with_values(changes))
                self.user.wait_for_results()
        for preset, changes in _SMALL.items():
            self.window.document.replace(load_scenario(preset).with_values(changes))
            self.user.wait_for_results()
        figure_bytes(figure_of(self.user.simulate.ensemble.result), "png")

    def act(self):
        acts = {
            self._press: 30,
            self._type: 18,
            self._point: 28,
            self._menu: 14,
            self._choose: 8,
            self._row: 1,
            self._open_data: 1,
            self._open_a_world: 2,
        }
        self.rng.choices(list(acts), list(acts.values()))[0]()
        self.user.qtbot.wait(self.rng.choice((1, 1, 10, 60)))
        self._answer()

    def settled(self):
        """Bytes, widgets and threads, back at the same scenario with nothing going on."""
        # These two are only for buildings, and keep what they showed of the last one.
        self.window.document.replace(load_scenario("office-building").with_values(_FEW_RUNS))
        for name in ("Rooms", "Measures"):
            self.window.show_workspace(name)
        self.window.document.replace(load_scenario("facility"))
        for name in ("Data", "Optimise", "Study"):
            self.window.show_workspace(name)
        self.window.show_workspace("Data").tabs.actions()[-1].trigger()
        workspaces = self.window._workspaces
        workspaces["Study"].work.end()
        workspaces["Optimise"].optimiser.cancel()
        workspaces["Data"].calibration.optimiser.cancel()
        workspaces["Data"].overlay.clear.trigger()
        while workspaces["Data"].data.all:
            workspaces["Data"].data.remove()
        self.window.show_workspace("Simulate")
        self.user.simulate.comparer.unpin()
        # Each workspace's form is made on first use, and keeps the widgets of its last page.
        for bar in self.window.findChildren(ScenarioBar):
            bar.edit.trigger()
        self._answer()
        for form in self.window.findChildren(ScenarioForm):
            form.tabs.actions()[0].trigger()
        self.window.document.history.clear()
        self.user.wait_for_results()
        self.user.simulate.ensemble.stop()
        self.user.qtbot.wait(500)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        process = psutil.Process()
        # Each runner keeps its one thread from its first task until the window closes.
        runners = sum(each.isRunning() for each in self.window.findChildren(TaskRunner))
        return (
            process.memory_info().rss,
            len(QApplication.allWidgets()),
            process.num_threads() - runners,
        )

    def _any(self, kinds):
        shown = [
            w
            for w in self.window.centralWidget().findChildren(QWidget)
            if isinstance(w, kinds) and w.isVisible() and w.isEnabled()
        ]
        return self.rng.choice(shown) if shown else None

    def _spot(self, widget):
        return QPoint(
            self.rng.randrange(1, max(widget.width(), 2)),
            self.rng.randrange(1, max(widget.height(), 2)),
        )

    def _press(self):
        button = self._any(QAbstractButton)
        if button and "Paste" not in button.text():
            QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))

    def _type(self):
        if box := self._any(QLineEdit):
            box.selectAll()
            QTest.keyClicks(box, self.rng.choice(TYPED) or " ")
            QTest.keyClick(box, Qt.Key.Key_Return)

    def _point(self):
        widget = (
            self._any(WorldView)
            if self.rng.random() < 0.5
            else self._any((*_POINTED_AT, ChartView))
        )
        if widget := getattr(widget, "canvas", widget):
            start = self._spot(widget)
            self.user.drag(widget, start, self.rng.choice((start, self._spot(widget))))

    def _choose(self):
        if (drop_down := self._any(QComboBox)) and drop_down.count():
            drop_down.setCurrentIndex(place := self.rng.randrange(drop_down.count()))
            text = drop_down.currentText()
            drop_down.activated.emit(place)
            drop_down.textActivated.emit(text)

    def _row(self):
        if table := self._any(QAbstractItemView):
            QTest.mouseClick(table.viewport(), LEFT, pos=self._spot(table.viewport()))

    def _open_data(self):
        self.window.open_any(self._data_file)

    def _open_a_world(self):
        preset, changes = self.rng.choice(list(_SMALL.items()))
        self.window.document.replace(load_scenario(preset).with_values(changes))

    def _menu(self):
        if self.rng.random() < 0.3:
            offered = [each.text() for each in self.window.switcher.actions() if each.isVisible()]
            name = self.rng.choice(["Simulate"] * 4 + offered)
            self.window.show_workspace(name)
        else:
            self._pick_from(self.rng.choice(self.window.menuBar().findChildren(QMenu)))

    def _pick_from(self, menu):
        menu.aboutToShow.emit()
        usable = [
            each
            for each in menu.actions()
            if each.isEnabled()
            and each.isVisible()
            and each.text()
            and not each.text().replace("&", "").startswith(_AVOIDED)
        ]
        if usable and (action := self.rng.choice(usable)).menu():
            self._pick_from(action.menu())
        elif usable:
            action.trigger()

    def _answer(self):
        if isinstance(menu := QApplication.activePopupWidget(), QMenu):
            menu.close()
            # Not from here: a timer does not fire again while its own slot waits in a dialog.
            QTimer.singleShot(0, menu, lambda: self._pick_from(menu))
        elif menu:
            menu.close()
        for dialog in self.window.findChildren(QDialog):
            if dialog.isVisible():
                dialog.close()
