"""Whatever goes wrong, the window lives, the scenario stays and no file is left half written."""

import errno
import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

from desktop_app.core import preferences
from desktop_app.core.log import keep_a_log, log_file
from desktop_app.core.preferences import Preferences
from tests.helpers import files_in, outbreaklab
from tests.patience import wait_for

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("fault", "words"), [(errno.ENOSPC, "Free some space"), (errno.EROFS, "may write to")]
)
def test_a_disk_that_takes_nothing_more(user, fault, words, tmp_path, monkeypatch):
    keep_a_log()
    (folder := tmp_path / "work").mkdir()
    user.window.document.save(folder / "mine.toml")
    user.type("disease.radius", 9)
    user.wait_for_results()
    before, played = files_in(folder), user.scenario

    def fail(_file):
        raise OSError(fault, os.strerror(fault))

    monkeypatch.setattr(os, "fsync", fail)
    user.choose("File", "Save")
    assert words in user.read_message() and user.window.isWindowModified()
    user.export("Curves", folder / "curves.csv")
    assert words in user.read_message()
    assert files_in(folder) == before and user.scenario == played
    assert words in log_file().read_text()


def test_a_recent_file_that_has_gone(user, tmp_path):
    user.window.files.open(tmp_path / "gone.toml")
    assert "There is no file" in user.read_message()


def test_a_fault_in_the_worker_is_shown_and_logged_and_work_goes_on(user, monkeypatch):
    keep_a_log()
    with monkeypatch.context() as patch:
        patch.setattr("desktop_app.runs.ensemble_follower.growing_results", lambda *_: 1 / 0)
        user.type("disease.radius", 9)
        user.wait(lambda: str(log_file()) in user.simulate.results.warning.text())
    assert "ZeroDivisionError" in log_file().read_text() and user.scenario.disease.radius == 9
    user.choose("Help", "Show the log")
    assert str(log_file()) in user.read_message()
    user.press(user.simulate.recompute)
    assert user.wait_for_results().scenario == user.scenario


@pytest.mark.parametrize(
    "content", [b"{", b"\xff\xfe\0", b"[1]", b'{"recent": 4}', b'{"columns": {"Data": [-1]}}']
)
def test_damaged_preferences_give_way_to_the_usual_ones(content):
    preferences._file().write_bytes(content)
    assert Preferences.load() == Preferences(was_damaged=True)


def test_a_scenarios_name_cannot_lead_a_file_elsewhere(start, tmp_path):
    user = start(name="../../outside/..\\x", run__replicates=1)
    study = user.switch_to("Study")
    study.form.first.listed.setText("900, 1000")
    study.form.first.form.setCurrentIndex(0)
    user.press(study.run)
    user.wait(lambda: study.folder and not study.work.running)
    assert study.folder.resolve().parent == tmp_path / "data" / "outbreaklab" / "studies"


@pytest.mark.parametrize(
    "arguments", [("run", "facility", "--replicates", 10_000), ("optimise", "swarm")]
)
def test_ctrl_c_stops_a_command_without_a_traceback_or_a_file(arguments, tmp_path):
    outbreaklab("run", arguments[1], "--replicates", 1)  # compiling cannot be interrupted
    command = [sys.executable, "-m", "desktop_app", *map(str, arguments), "--out", tmp_path / "out"]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job would not
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        while psutil.Process(process.pid).cpu_times().user < 3:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        wait_for(lambda: process.poll() is not None, 20)
        assert process.returncode == 130 and "Traceback" not in process.stderr.read()
    assert not files_in(tmp_path / "out")
