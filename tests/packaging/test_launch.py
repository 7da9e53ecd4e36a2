import importlib
import re
import subprocess
import sys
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


def test_no_python_that_is_started_looks_in_the_current_folder(
    launch, commands, monkeypatch, tmp_path
):
    monkeypatch.setattr(launch, "VENV", tmp_path)
    monkeypatch.setattr(launch, "make_environment", lambda: None)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setattr("os.execv", lambda _, command: sys.exit(commands.append(" ".join(command))))
    with pytest.raises(SystemExit):
        launch.main(["presets"])
    modules = [each.removeprefix(f"{launch.PYTHON} -P -m ").split()[0] for each in commands]
    assert modules == ["pip", "pip", "compileall", "desktop_app"]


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


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (("darwin", "x86_64", (14, 1), (3, 12)), "Intel Mac"),
        (("darwin", "arm64", (11, 7), (3, 12)), "macOS 11.7"),
        (("linux", "x86_64", (2, 17), (3, 12)), "glibc 2.17"),
        (("linux", "x86_64", (), (3, 12)), "Alpine"),
        (("linux", "x86_64", (2, 31), (3, 14)), "use Python 3.11 to 3.13"),
        (("win32", "amd64", (), (3, 16)), "Python 3.16"),
        (("linux", "armv7l", (2, 36), (3, 12)), "armv7l"),
    ],
)
def test_a_system_that_cannot_be_served_is_named_before_anything_is_installed(
    launch, commands, monkeypatch, system, words
):
    monkeypatch.setattr(launch.systems, "this_system", lambda: launch.systems.System(*system))
    with pytest.raises(SystemExit, match=words):
        launch.main([])
    assert not commands


@pytest.mark.parametrize(
    ("system", "qt"),
    [
        (("darwin", "arm64", (13, 6), (3, 12)), "6.11.3"),
        (("linux", "x86_64", (2, 31), (3, 11)), "6.9.3"),
        (("linux", "x86_64", (2, 39), (3, 15)), "9.9"),
    ],
)
def test_an_older_system_gets_an_older_qt(launch, system, qt):
    system = launch.systems.System(*system)
    assert not launch.systems.why_unsupported(system)
    pins = launch.systems.pins_for(system, "numba==1\nshiboken6==9.9\n")
    assert pins == f"numba==1\nshiboken6=={qt}\n"


def test_only_a_failure_of_the_network_is_blamed_on_it(launch):
    lacking = "(from versions: 1.0)\nERROR: No matching distribution found for numba==2"
    assert "no numba==2 for Python" in launch.why_pip_failed(lacking)
    assert "Check the network" in launch.why_pip_failed(f"WARNING: Retrying (Retry…)\n{lacking}")
