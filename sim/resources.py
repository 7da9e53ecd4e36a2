"""Where the presets, shaders, icons and the manual are."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
# The wheel renames the folder, because "resources" would collide with other packages.
_INSTALLED = _ROOT / "outbreaklab_resources"
_FOLDER = _INSTALLED if _INSTALLED.is_dir() else _ROOT / "resources"


def resource_path(*parts: str) -> Path:
    return _FOLDER.joinpath(*parts)


def manual_folder() -> Path:
    return _INSTALLED / "docs" if _INSTALLED.is_dir() else _ROOT / "docs"
