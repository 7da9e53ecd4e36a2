"""Which systems the pinned packages have ready-made builds for."""

import platform
import sys
import sysconfig
from typing import NamedTuple

NEWEST_PYTHON = (3, 15)
# The newest Qt needs a newer system than all else does. Each older one has its newest Python.
_QT_FOR_MACOS_13 = "6.11.3", (3, 14)
_QT_FOR_OLDER_SYSTEMS = "6.9.3", (3, 13)
_QT_FOR_OLDER_ARM_LINUX = "6.8.0.2", (3, 13)
_QT_PACKAGES = ("PySide6_Essentials", "shiboken6")


class System(NamedTuple):
    name: str
    """As sys.platform gives it."""
    processor: str
    version: tuple[int, ...]
    """That of macOS, or of Linux's glibc; empty if there is none."""
    python: tuple[int, ...]
    usual_python: bool = True
    """False for PyPy, a 32-bit build, or one without the global interpreter lock."""


def this_system() -> System:
    library, glibc = platform.libc_ver()
    version = platform.mac_ver()[0] or (glibc if library == "glibc" else "")
    return System(
        sys.platform,
        platform.machine().lower(),
        tuple(int(part) for part in version.split(".")[:2] if part.isdigit()),
        sys.version_info[:2],
        sys.implementation.name == "cpython"
        and sys.maxsize > 2**32
        and not sysconfig.get_config_var("Py_GIL_DISABLED"),
    )


def why_unsupported(system: System) -> str:
    """Why the program cannot be installed on a system, and what to do; empty if it can."""
    version, python = _dotted(system.version), _dotted(system.python)
    if system.name not in ("linux", "darwin", "win32"):
        return f"This is {system.name}. Use Linux, macOS or Windows."
    if system.processor not in ("x86_64", "amd64", "aarch64", "arm64"):
        return f"This processor is {system.processor}. Use a 64-bit Intel, AMD or ARM one."
    if not system.usual_python:
        return "This Python is an unusual build. Use the standard 64-bit one from python.org."
    if system.name == "darwin" and system.processor == "x86_64":
        return (
            "This is an Intel Mac, or an Intel Python on Apple silicon, and numba no longer runs "
            "on those. On Apple silicon, use the Python from python.org."
        )
    if system.name == "darwin" and system.version < (12,):
        return f"This is macOS {version}. Use macOS 12 or newer."
    oldest = (2, 28) if system.processor == "x86_64" else (2, 31)
    if system.name == "linux" and system.version < oldest:
        has = f"glibc {version}" if version else "no glibc, like Alpine"
        return f"This Linux has {has}. Use one with glibc {_dotted(oldest)} or newer."
    older = _older_qt(system)
    if system.python > (newest := older[1] if older else NEWEST_PYTHON):
        return f"This is Python {python}. On this system, use Python 3.11 to {_dotted(newest)}."
    return ""


def pins_for(system: System, pins: str) -> str:
    """The pins with the newest Qt that a system can run. pip's markers cannot ask for glibc."""
    if not (older := _older_qt(system)):
        return pins
    lines = (line.partition("==") for line in pins.splitlines())
    return "".join(
        f"{name}{equals}{older[0] if name in _QT_PACKAGES else rest}\n"
        for name, equals, rest in lines
    )


def _older_qt(system: System) -> tuple[str, tuple[int, int]] | None:
    if system.name == "darwin" and system.version < (14,):
        return _QT_FOR_MACOS_13 if system.version >= (13,) else _QT_FOR_OLDER_SYSTEMS
    if system.name == "linux" and system.processor == "x86_64":
        return _QT_FOR_OLDER_SYSTEMS if system.version < (2, 34) else None
    return _QT_FOR_OLDER_ARM_LINUX if system.name == "linux" and system.version < (2, 39) else None


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
