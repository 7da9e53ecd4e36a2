"""Set Outbreak Lab up in .venv, once, and start it. This needs the standard library only.

python3 packaging/launch.py [ARGS]        outbreaklab ARGS; without any, the window
python3 packaging/launch.py test [ARGS]   the tests; ARGS go to pytest
python3 packaging/launch.py benchmark     the benchmarks
python3 packaging/launch.py bundle        dist/outbreaklab, a folder that needs no Python
python3 packaging/launch.py cluster       adds Dask, for --scheduler and .venv's dask command
python3 packaging/launch.py setup         only the set-up, for the window and the tests
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036 - this is the one file that an old Python gets to see
    sys.exit("Outbreak Lab needs Python 3.11 or newer. Install one, and start this with it.")

import hashlib
import importlib.util
import os
import platform
import re
import subprocess
import venv
from pathlib import Path
from typing import NoReturn

import system_packages
import systems

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# -P keeps a file in the user's current folder from being run in place of a module.
RUN_MODULE = [str(PYTHON), "-P", "-m"]


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)  # standard output is the program's, for --json


def make_environment() -> None:
    made = VENV / "made"
    if made.exists() and PYTHON.exists():
        return
    if importlib.util.find_spec("ensurepip") is None:  # Debian packs it separately
        version = f"{sys.version_info.major}.{sys.version_info.minor}"
        if not system_packages.install([f"python{version}-venv"]):
            sys.exit(1)
    say("Making a Python environment in .venv")
    try:
        venv.create(VENV, with_pip=True, clear=not PYTHON.exists(), symlinks=os.name != "nt")
        made.touch()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot make {VENV}: {error}. Move the program to a folder you may write to.")


def install(pins: str, *, with_project: bool = False) -> None:
    """Install a list of pinned packages, unless that very list is installed already."""
    sources = (PACKAGING / pins).read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    fingerprint = hashlib.sha256(sources + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"{pins}.installed"
    if stamp.exists() and stamp.read_text() == fingerprint:
        return
    say(f"Installing the packages in packaging/{pins}. This takes a minute or two, once.")
    suited = VENV / pins
    suited.write_text(systems.pins_for(systems.this_system(), (PACKAGING / pins).read_text()))
    _pip("-r", str(suited))
    if with_project:
        _pip("--no-deps", "--no-build-isolation", "--editable", str(ROOT))
    stamp.write_text(fingerprint)


def _pip(*arguments: str) -> None:
    command = [*RUN_MODULE, "pip", "install", "--quiet", "--disable-pip-version-check"]
    done = subprocess.run(
        [*command, *arguments],
        stdout=sys.stderr,
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
    )
    if done.returncode:
        sys.exit(f"{done.stderr}\nThe installation failed. {why_pip_failed(done.stderr)}")


def why_pip_failed(output: str) -> str:
    if "No space left" in output:
        return "The disk is full. Free about 2 GB, then start again."
    if re.search(r"Retrying|ConnectionError|ProxyError|SSLError|timed out|versions: none", output):
        return "The packages could not be fetched. Check the network, then start again."
    if lacking := re.search(r"No matching distribution found for (\S+)", output):
        return (
            f"There is no {lacking[1]} for Python {platform.python_version()} on "
            f"{platform.platform()}. docs/install.md lists the systems that will do."
        )
    return "The lines above say why."


def become(module: str, arguments: list[str]) -> NoReturn:
    command = [*RUN_MODULE, module, *arguments]
    if os.name == "nt":  # where exec would return to the prompt at once
        sys.exit(subprocess.run(command).returncode)
    os.execv(PYTHON, command)


def main(arguments: list[str]) -> None:
    if why := systems.why_unsupported(systems.this_system()):
        sys.exit(f"Outbreak Lab cannot be installed here. {why}")
    command = arguments[0] if arguments else "gui"
    for_tests = command in ("test", "benchmark", "setup")
    if for_tests or command in ("gui", "bundle"):
        ready = system_packages.install(system_packages.missing(for_tests=for_tests))
        # Without a display the window is not tried, and the program has a job to do all the same.
        if not ready and (for_tests or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()):
            sys.exit(1)
    make_environment()
    install("requirements.txt", with_project=True)
    if (
        for_tests
        or command == "cluster"
        or any(each.startswith("--scheduler") for each in arguments)
    ):
        install("requirements-cluster.txt")
    if command == "cluster":
        return
    if command == "bundle":
        install("requirements-bundle.txt")
        os.chdir(ROOT)
        become("PyInstaller", ["--noconfirm", str(PACKAGING / "outbreaklab.spec"), *arguments[1:]])
    if os.environ.get("PYTHONDONTWRITEBYTECODE"):
        # As pip does for what it installs. Otherwise each start would take a second longer.
        packages = (str(ROOT / name) for name in ("sim", "desktop_app"))
        subprocess.run([*RUN_MODULE, "compileall", "-qq", *packages], check=False)
    if not for_tests:
        become("desktop_app", arguments)
    install("requirements-test.txt")
    if command == "benchmark":
        install("requirements-benchmark.txt")
    os.chdir(ROOT)
    if command == "test" and not any(each.startswith("-n") for each in arguments):
        # Two at a time: each starts threads and processes of its own.
        arguments = [
            *arguments,
            "-n",
            "2" if (os.cpu_count() or 1) > 1 else "0",
            "--dist",
            "worksteal",
        ]
    if command != "setup":
        become("pytest" if command == "test" else "tests.benchmarks", arguments[1:])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
