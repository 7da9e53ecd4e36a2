# The recipe for `launch.py bundle`. It builds for the system that it runs on.
# Only the Linux build has been tried.

import shutil
import sys
from pathlib import Path

from PIL import Image
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata
from PySide6.QtGui import QImage, QImageReader

from sim import __version__

PACKAGING = Path(SPECPATH)
ROOT, WORK, FOLDER = PACKAGING.parent, Path(workpath), Path(DISTPATH, "outbreaklab")
# The system's graphics driver needs the system's own, which may be newer.
LEFT_TO_THE_SYSTEM = ("libstdc++", "libgcc_s", "libGL", "libEGL", "libgbm", "libdrm", "libglapi")


def make_icons():
    reader = QImageReader(str(ROOT / "resources" / "icons" / "outbreaklab.svg"))
    reader.setScaledSize(QImage(512, 512, QImage.Format.Format_Mono).size())
    WORK.mkdir(parents=True, exist_ok=True)
    reader.read().save(str(WORK / "outbreaklab.png"))
    for suffix in ("ico", "icns"):
        Image.open(WORK / "outbreaklab.png").save(WORK / f"outbreaklab.{suffix}")


make_icons()
found = Analysis(
    [str(ROOT / "desktop_app" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "outbreaklab_resources"),
        (str(ROOT / "docs"), "outbreaklab_resources/docs"),
        *copy_metadata("SALib"),
        *collect_data_files("noto_cjk_sans_jp_regular"),
        *copy_metadata("noto-cjk-sans-jp-regular"),  # the font's licence must go with it
    ],
    hiddenimports=[
        *collect_submodules("sim"),
        *collect_submodules("desktop_app"),
        *collect_submodules("OpenGL.platform"),
        *collect_submodules("OpenGL.arrays"),
        *(f"matplotlib.backends.backend_{kind}" for kind in ("agg", "svg", "pdf")),
        "PySide6.QtOpenGL",
        "PySide6.QtOpenGLWidgets",
    ],
    excludes=["tkinter", "dask", "distributed", "mypy", "pytest", "hypothesis", "networkx", "PySide6.QtQml"],
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    module_collection_mode={"sim": "py"},  # numba's cache goes by the sources
)
binaries = [each for each in found.binaries if not Path(each[0]).name.startswith(LEFT_TO_THE_SYSTEM)]
code = PYZ(found.pure)
icon = {"win32": "outbreaklab.ico", "darwin": "outbreaklab.icns"}.get(sys.platform)
# Windows and macOS need one program without a console for the window, and one with for commands.
names = {"Outbreak Lab": False, "outbreaklab": True} if icon else {"outbreaklab": True}
programs = [
    EXE(code, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon and str(WORK / icon))
    for name, console in names.items()
]
folder = COLLECT(*programs, binaries, found.datas, name="outbreaklab")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Outbreak Lab.app",
        icon=str(WORK / icon),
        version=__version__,
        info_plist={"CFBundleExecutable": "Outbreak Lab", "LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
elif sys.platform == "linux":
    for file in (WORK / "outbreaklab.png", PACKAGING / "outbreaklab.desktop", PACKAGING / "add-to-menu.sh"):
        shutil.copy(file, FOLDER)
