import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QApplication, QScrollArea, QWidget

from desktop_app.core.preferences import Preferences
from desktop_app.shell.layout_memory import LayoutMemory
from desktop_app.shell.manual import Manual
from sim import presets


def nameless(window):
    return [
        each
        for each in window.findChildren(QWidget)
        if each.isVisible()
        and each.focusPolicy() & Qt.FocusPolicy.TabFocus
        and not isinstance(each.parent(), QAbstractSpinBox)
        and not (each.accessibleName() or (isinstance(each, QAbstractButton) and each.text()))
    ]


def too_wide(window):
    return [
        each
        for each in window.findChildren(QScrollArea)
        if each.isVisible() and each.widget() and each.widget().width() > each.viewport().width()
    ]


def test_on_every_page_of_every_preset_controls_have_names_and_fit_a_small_screen(user):
    window, form = user.window, user.simulate.form
    user.simulate.rest()
    for name, preset in presets().items():
        window.document.replace(preset)
        for page in (each for each in form.tabs.actions() if each.isVisible()):
            page.trigger()
            user.qtbot.wait(5)
            assert not nameless(window) and not too_wide(window), (name, page.text())
            assert window.minimumSizeHint().boundedTo(window.size()) == window.minimumSizeHint()
    for name in ("Study", "Optimise", "Data"):
        user.switch_to(name)
        assert not nameless(window) and not too_wide(window), name
        assert window.width() == 1366 and window.height() == 740


def test_the_keyboard_alone_presses_a_button_and_plays(user):
    circles = user.simulate.world.controls.circles
    for _ in range(200):
        QTest.keyClick(user.window.windowHandle(), Qt.Key.Key_Tab)
        if getattr(QApplication.focusWidget(), "defaultAction", lambda: None)() is circles:
            break
    QTest.keyClick(user.window.windowHandle(), Qt.Key.Key_Space)
    assert circles.isChecked() and not user.simulate.playback.playing
    user.simulate.world.timeline.setFocus()
    QTest.keyClick(user.window.windowHandle(), Qt.Key.Key_Space)
    assert user.simulate.playback.playing


def test_the_layout_is_remembered_and_can_be_reset(start):
    user = start()
    usual, handle = user.simulate.sizes(), user.simulate.handle(1)
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=QPoint(3, 50))
    QTest.mouseMove(handle, QPoint(33, 50))
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=QPoint(3, 50))
    changed = user.simulate.sizes()
    user.window.close()
    later = start()
    memory = LayoutMemory(later.window, Preferences.load())
    memory.look_after("Simulate", later.simulate)
    assert later.simulate.sizes() == pytest.approx(changed, abs=2) and changed != usual
    later.choose("View", "Reset the layout")
    assert not Preferences.load().columns
    assert later.simulate.sizes()[0] == pytest.approx(usual[0], abs=3)


def test_help_opens_the_manual_and_its_links_work(user):
    user.choose("Help", "Manual")
    manual = user.window.findChild(Manual)
    assert manual.isVisible() and "ten minutes" in manual.text.toPlainText().lower()
    manual.text.anchorClicked.emit(QUrl("data.md#backtest"))
    assert manual.contents.currentItem().text() == "Real data"
    assert manual.text.verticalScrollBar().value() > 0
