import errno
import io
import os
import tempfile
import threading
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from tests.helpers import outbreaklab

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Leave out the window and slow tests.")


@pytest.hookimpl(tryfirst=True)  # before the workers start
def pytest_sessionstart(session):
    """The whole suite needs every engine, and each worker would compile them all for itself."""
    config = session.config
    choices = ("keyword", "markexpr", "quick", "lf", "collectonly", "showfixtures")
    is_whole = config.args_source != config.ArgsSource.ARGS and not any(
        config.getoption(each, None) for each in choices
    )
    if is_whole and not hasattr(config, "workerinput"):
        print("Compiling whatever the cache lacks of the engine. All of it takes two minutes.")
        with tempfile.TemporaryDirectory() as logs:
            print(outbreaklab("warm-up", seconds=1200, XDG_STATE_HOME=logs).stderr, end="")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        slow = {
            each for each in items if "qapp" in each.fixturenames or each.get_closest_marker("slow")
        }
        config.hook.pytest_deselected(items=list(slow))
        items[:] = [each for each in items if each not in slow]


@pytest.fixture(autouse=True)
def private_preferences(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setattr("desktop_app.core.preferences._file", lambda: tmp_path / "preferences.json")


@pytest.fixture
def denied_as_on_windows(monkeypatch):
    """Nothing can be written, `os.access` says otherwise, and `tempfile` acts as it does there."""
    tries = []

    def deny(function, writes):
        def denying(*arguments, **options):
            if not writes(*arguments, **options):
                return function(*arguments, **options)
            tries.append(arguments)
            assert len(tries) < 1000, "It tries without end."
            raise PermissionError(errno.EACCES, "Permission denied")

        return denying

    tempfile.gettempdir()
    monkeypatch.setattr(
        os, "open", deny(os.open, lambda _, flags, *__, **___: flags & (os.O_WRONLY | os.O_RDWR))
    )
    monkeypatch.setattr(io, "open", deny(io.open, lambda _, mode="r", *__, **___: "x" in mode))
    monkeypatch.setattr(os, "mkdir", deny(os.mkdir, lambda *_, **__: True))
    monkeypatch.setattr(os, "access", lambda *_, **__: True)
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**{**vars(os), "name": "nt"}))


@pytest.fixture(autouse=True)
def no_leaked_threads():
    def running():
        # Python lists a QThread that once ran Python code for ever, as a dummy.
        return {each for each in threading.enumerate() if not each.name.startswith("Dummy")}

    before = running()
    yield
    assert not running() - before
