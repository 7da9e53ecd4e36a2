"""The Linux libraries and programs that Qt and the tests need from outside Python."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

# Each library, with the Debian package that has it.
QT_LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libGLX_mesa.so.0": "libglx-mesa0",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
# Other graphics drivers do without it, so it is installed with the rest but never asked for alone.
_OPTIONAL = {"libglx-mesa0"}


def missing(*, for_tests: bool) -> list[str]:
    """The Debian names of what this machine lacks."""
    if sys.platform != "linux":
        return []
    packages = [package for name, package in QT_LIBRARIES.items() if not _loads(name)]
    if not any(Path("/usr/share/fonts").glob("**/*.[ot]t[fc]")) and shutil.which("apt-get"):
        packages.append("fonts-dejavu-core")
    if for_tests:
        packages += [name.lower() for name in ("Xvfb", "xauth") if not shutil.which(name)]
    elif set(packages) <= _OPTIONAL:
        return []
    return packages


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install(packages: list[str]) -> bool:
    """Install packages if we may; otherwise say how. Returns whether they are there now."""
    if not packages:
        return True
    if not shutil.which("apt-get"):
        names = {package: library for library, package in QT_LIBRARIES.items()}
        wanted = " ".join(names.get(package, package) for package in packages)
        print(
            f"Install whatever provides these with your package manager:\n  {wanted}",
            file=sys.stderr,
        )
        return False
    command = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
    if os.geteuid() == 0:
        print(f"Installing {' '.join(packages)}", file=sys.stderr)
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "update", "-qq"], env=environment, stdout=sys.stderr)
        if subprocess.run([*command, "-qq"], env=environment, stdout=sys.stderr).returncode == 0:
            return True
    print(
        "Some system packages are missing. Install them with this line, then start again:\n"
        f"  sudo apt-get update && sudo {' '.join(command)}",
        file=sys.stderr,
    )
    return False
