import pytest

from desktop_app.core.document import Document
from desktop_app.core.preferences import Preferences
from desktop_app.core.theme import theme
from desktop_app.shell.window import MainWindow
from desktop_app.startup import Application
from tests.desktop_app.user import User
from tests.helpers import scenario


@pytest.fixture(scope="session")
def qapp_cls():
    return Application


@pytest.fixture
def start(qtbot, tmp_path):
    """Opens the real window on a changed preset, and returns a user sitting at it."""
    windows = []

    def open_window(preset="facility", **values):
        theme().choose("light")
        window = MainWindow(Document(scenario(preset, **values)), Preferences(folder=tmp_path))
        windows.append(window)
        window.resize(1366, 740)
        window.show()
        user = User(qtbot, window)
        user.wait(window.windowHandle().isExposed)
        window.activateWindow()
        window.simulate.start()
        user.wait_for_results()
        return user

    yield open_window
    for window in windows:
        window.close_without_asking()
        window.wait_for_workers()
        window.deleteLater()
    qtbot.wait(10)


@pytest.fixture
def user(start):
    return start()
