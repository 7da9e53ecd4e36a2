"""Someone at the window, with a mouse and a keyboard."""

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
    QToolButton,
)

from desktop_app.widgets.destination_dialog import DestinationDialog
from desktop_app.widgets.export.view_exports import SizeDialog
from desktop_app.widgets.form.scenario_form import page_of
from desktop_app.worlds.agents.add_on import AgentAddOn
from desktop_app.worlds.building.simulate.add_on import BuildingAddOn
from sim.results.quantities import QUANTITIES, pages_of
from sim.scenario.model import same_runs
from tests.patience import wait_for

LEFT = Qt.MouseButton.LeftButton


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), -1, 4)[:, : image.width(), :3]


def share_of(picture, colour, tolerance=12):
    """How much of a picture has a colour."""
    return (
        np.abs(picture.astype(int) - QColor(colour).getRgb()[:3]).max(axis=-1) <= tolerance
    ).mean()


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.simulate = qtbot, window, window.simulate

    @property
    def scenario(self):
        return self.window.document.scenario

    @property
    def snapshot(self):
        return self.simulate.playback.snapshot

    @property
    def view(self):
        return self.simulate.world.view

    def picture(self):
        return pixels(self.view.grabFramebuffer())

    def wait(self, condition):
        wait_for(condition, pause=lambda: self.qtbot.wait(10))

    def wait_for_results(self):
        self.wait(lambda: self.simulate.ensemble.current and self.snapshot)
        self.wait(lambda: same_runs(self.snapshot.scenario, self.scenario))
        return self.simulate.ensemble.result

    def click(self, widget, at=None):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=at or widget.rect().center())

    def press(self, action):
        """Click the button of an action."""
        self.qtbot.wait(1)  # a button that has just been made is shown on the next turn
        buttons = self.window.findChildren(QToolButton)
        self.click(next(b for b in buttons if b.defaultAction() is action and b.isVisible()))

    def drag(self, widget, start, end):
        QTest.mousePress(widget, LEFT, pos=start)
        for share in (0.5, 1):
            QTest.mouseMove(widget, start + (end - start) * share)
        QTest.mouseRelease(widget, LEFT, pos=end)

    def drag_slowly(self, widget, start, end):
        """pyqtgraph needs to see the pointer arrive, and drops moves that come too fast."""
        for act, at in (
            (None, start + QPoint(0, 3)),
            (None, start),
            (QTest.mousePress, start),
            (None, (start + end) / 2),
            (None, end),
            (QTest.mouseRelease, end),
        ):
            if act:
                act(widget, LEFT, pos=at)
            else:
                QTest.mouseMove(widget, at)
            self.qtbot.wait(40)

    def tab(self, group, text):
        if group.checkedAction().text() != text:
            self.press(next(action for action in group.actions() if action.text() == text))

    def field(self, key):
        """Turn to a key's page, open the items that it is in, and return its field."""
        form = self.simulate.form
        self.tab(form.tabs, page_of(key))
        self.qtbot.wait(1)
        if key in form.page.fields:
            return form.page.fields[key]
        first, *rest = key.split(".")
        field = form.page.fields[first]
        for number, name in zip(rest[::2], rest[1::2], strict=True):
            if hasattr(field, "chooser") and int(number) - 1 not in field.items:
                self.select(field.chooser, field.chooser.itemText(int(number) - 1))
                self.qtbot.wait(1)
            item = field.items[int(number) - 1]
            if not item.header.isChecked():
                self.click(item.header)
                self.qtbot.wait(1)
            field = item.fields[name]
        self.qtbot.wait(1)
        return field

    def add(self, list_key, kind=None):
        """Use a list's Add button."""
        add = self.field(list_key).add_button
        if kind:  # the click may return only once the menu has closed
            entry = next(action for action in add.menu().actions() if action.text() == kind)
            QTimer.singleShot(
                50, lambda: self.click(add.menu(), add.menu().actionGeometry(entry).center())
            )
        before = self.scenario
        self.click(add)
        self.wait(lambda: self.scenario != before)

    def tick(self, box):
        self.click(box, QPoint(8, box.height() // 2))

    def switch_to(self, name):
        self.tab(self.window.switcher, name)
        self.qtbot.wait(20)
        return self.window.workspace

    def export(self, entry, path, kind=""):
        self.will_pick_file(path, kind)
        self.choose("File", "Export", entry)
        self.wait(lambda: not self.window.exports.busy)

    def shown(self, key):
        """The text of a result, on whichever page it is."""
        page = next(
            name
            for name, page in pages_of(self.simulate.document.scenario).items()
            if QUANTITIES[key] in page
        )
        self.tab(self.simulate.results.pages, page)
        return self.simulate.results.tiles[key].value.text()

    def enter(self, box, text):
        self.click(box)
        QTest.keyClick(box, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClicks(box, str(text))
        QTest.keyClick(box, Qt.Key.Key_Return)

    def type(self, key, text):
        self.enter(self.field(key).box, text)

    def select(self, drop_down, text):
        self.click(drop_down)
        items = drop_down.view()
        index = items.model().index(drop_down.findText(text), 0)
        assert index.isValid()
        items.setCurrentIndex(index)
        QTest.keyClick(items, Qt.Key.Key_Return)

    def choose(self, *path):
        """Click through the menus. Each word is the start of an entry."""
        menu = self.window.menuBar()
        for words in path:
            action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(words))
            assert action.isEnabled()
            entry = menu.actionGeometry(action).center()
            QTest.mouseMove(menu.window().windowHandle(), menu.mapTo(menu.window(), entry))
            QTest.mouseClick(menu, LEFT, pos=entry)
            if words is not path[-1]:
                self.wait(lambda opener=action: open_menu_of(opener))
                menu = open_menu_of(action)

    def new(self, kind):
        """Open File ▸ New, click on a kind, and return the dialog."""
        self.choose("File", "New")
        self.wait(QApplication.activeModalWidget)
        dialog = QApplication.activeModalWidget()
        item = dialog.kinds.findItems(kind, Qt.MatchFlag.MatchExactly)[0]
        self.click(dialog.kinds.viewport(), dialog.kinds.visualItemRect(item).center())
        return dialog

    def will_type(self, text):
        def answer(dialog):
            dialog.setTextValue(text)
            dialog.accept()

        self._when_open(QInputDialog, answer)

    def play_to_the_end(self):
        transport = self.simulate.world.transport
        self.click(transport.speed, QPoint(transport.speed.width() - 2, 8))
        self.click(transport.play_button)
        self.wait(lambda: self.snapshot.ended)

    def will_pick_size(self, width, height, seconds=1):
        def pick(dialog):
            for box, value in zip(
                (*dialog.sides, dialog.seconds), (width, height, seconds), strict=True
            ):
                box.setValue(value)
            dialog.accept()

        self._when_open(SizeDialog, pick)

    def will_pick_file(self, path, kind=""):
        def pick(dialog):
            dialog.selectNameFilter(next(each for each in dialog.nameFilters() if kind in each))
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        self._when_open(QFileDialog, pick)

    def will_answer(self, button):
        """A standard button, or a button's words. Returns a list that gets the question."""
        asked = []

        def answer(box):
            asked.append(box.text())
            named = (each for each in box.buttons() if each.text() == button)
            self.click(next(named) if isinstance(button, str) else box.button(button))

        self._when_open(QMessageBox, answer)
        return asked

    def will_send_people(self, destinations=(), *, agree=True):
        """Choose in some of the lists. Returns a list that gets the consequences that are shown."""
        shown = []

        def answer(dialog):
            for row, words in dict(destinations).items():
                choices = dialog.lists[row]
                found = choices.findText(words, Qt.MatchFlag.MatchStartsWith)
                self.select(choices, choices.itemText(found))
            shown.append(dialog.consequences.text())
            self.click(dialog.finish if agree else dialog.cancel)

        self._when_open(DestinationDialog, answer)
        return shown

    def read_message(self):
        self.wait(lambda: isinstance(QApplication.activeModalWidget(), QMessageBox))
        box = QApplication.activeModalWidget()
        text = box.text()
        box.accept()
        return text

    def _when_open(self, kind, act):
        def look():
            if isinstance(dialog := QApplication.activeModalWidget(), kind):
                timer.stop()
                try:
                    act(dialog)
                except BaseException:
                    dialog.reject()  # or the test would wait in it for ever
                    raise

        timer = QTimer(self.window, interval=20)
        timer.timeout.connect(look)
        timer.start()


def open_menu_of(action):
    """On a busy computer, Qt may not count it as the active popup."""
    menus = (each for each in QApplication.topLevelWidgets() if isinstance(each, QMenu))
    return next((each for each in menus if each.isVisible() and each.menuAction() == action), None)


def building_part(simulate):
    return simulate.add_ons[BuildingAddOn]


def agents_part(simulate):
    return simulate.add_ons[AgentAddOn]
