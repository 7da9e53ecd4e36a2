import importlib
import re
import subprocess
import tomllib

import pytest

from tests.helpers import ROOT


@pytest.fixture
def launch(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module("launch")


@pytest.fixture
def commands(monkeypatch):
    """The commands that would have been run."""
    seen = []

    def record(command, **_):
        seen.append(" ".join(command))
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", record)
    monkeypatch.setattr("shutil.which", lambda name: name)
    return seen


def test_packages_are_installed_once_and_again_when_the_pins_change(
    launch, commands, monkeypatch, tmp_path
):
    monkeypatch.setattr(launch, "VENV", tmp_path)
    monkeypatch.setattr(launch, "PACKAGING", tmp_path)
    for pins, installs in (("a==1", 1), ("a==1", 1), ("a==2", 2)):
        (tmp_path / "pins.txt").write_text(pins)
        launch.install("pins.txt")
        assert len(commands) == installs


def test_root_installs_missing_libraries(launch, commands, monkeypatch):
    monkeypatch.setattr("os.geteuid", lambda: 0)
    assert launch.system_packages.install(["libgl1"])
    assert re.match("apt-get install -y .* libgl1", commands[-1])


def test_anyone_else_is_given_the_line_to_run(launch, commands, monkeypatch, capsys):
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    assert not launch.system_packages.install(["libgl1", "xvfb"])
    assert "sudo apt-get install -y --no-install-recommends libgl1 xvfb" in capsys.readouterr().err
    assert not commands


def test_every_dependency_is_pinned_by_name_and_version_alone():
    lines = (ROOT / "packaging" / "requirements.txt").read_text().lower().splitlines()
    pins = [re.fullmatch(r"([\w.-]+)==[\w.]+( *;.*)?", line) for line in lines if line[0] != "#"]
    assert all(pins)
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert {each.lower().split(">=")[0] for each in needed} <= {
        pin[1].replace("_", "-") for pin in pins
    }
