"""The folders of compiled kernels: one for each state of their code and each processor."""

import hashlib
import os
import re
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite.binding as llvm
import numba
import numpy as np
from platformdirs import user_cache_path

from sim.engine.kernels.sources import PACKAGE, code_digest, sources_of
from sim.errors import InputError
from sim.storage import prepare_folder, write_bytes

FAMILY_KERNELS = {each.parts[-3]: each for each in sorted(PACKAGE.glob("worlds/*/engine/kernels"))}
"""Each family's folder of kernels, by the name of its package."""

# Long enough for another installed version that is used now and then to keep its kernels.
_UNUSED_SECONDS = 30 * 24 * 3600
_NAME = "[0-9a-f]{16}"
# Earlier versions left the `done` and `claim` files, and a killed writer leaves a `part`.
_OUR_FILE = r"\w+-[0-9a-f]{24}\.bin|[a-z-]+\.(kernels|done|claim)|\.outbreaklab-[0-9a-f]{12}\.part"


@cache
def kernel_folder(family: str) -> Path:
    folder = _home() / first_name_of(FAMILY_KERNELS[family])
    _mark_as_used(folder)
    prune(_home())
    return folder


def name_of(root: Path) -> str:
    """It stands for all that the machine code of the kernels in a file or a folder depends on."""
    # Parsing takes some tenths of a second, so the name is noted for these very bytes.
    note = _home() / f"{_digest(root.relative_to(PACKAGE).as_posix(), _bytes_digest())}.txt"
    with suppress(OSError, ValueError):
        if re.fullmatch(_NAME, name := note.read_text("ascii")):
            _mark_as_used(note)
            return name
    name = _digest(
        [(each.relative_to(PACKAGE).as_posix(), code_digest(each)) for each in sources_of(root)]
    )
    keep(note, name.encode())
    return name


first_name_of = cache(name_of)
"""As it was when this process first asked. An update may have changed the files since."""


def keep(file: Path, data: bytes) -> bool:
    """False if the cache cannot be written. The next start then compiles again."""
    try:
        prepare_folder(file.parent)
        write_bytes(file, data)
    except InputError:
        return False
    return True


def prune(home: Path) -> None:
    """Remove what has long been unused. Whoever still wants it only has to compile it again."""
    with suppress(OSError):
        for each in list(home.iterdir()):
            with suppress(OSError, ValueError):
                if re.fullmatch(_NAME, each.name) and _is_unused(each):
                    _remove_folder(each)
                elif _is_unused_note(each):
                    each.unlink()


def _remove_folder(folder: Path) -> None:
    if folder.name in map(first_name_of, FAMILY_KERNELS.values()):
        return  # this version may want it yet
    files = list(folder.iterdir())
    ours = all(re.fullmatch(_OUR_FILE, each.name) for each in files)
    # Earlier versions do not mark their folder, but most disks note when a file was last read.
    if ours and all(_is_unused(each) and _is_old(each.stat().st_atime) for each in files):
        for each in files:
            each.unlink()
        folder.rmdir()


def _is_unused_note(file: Path) -> bool:
    if re.fullmatch(rf"{_NAME}\.txt", file.name) and _is_unused(file):
        return bool(re.fullmatch(_NAME, file.read_text("ascii")))
    return False


def _is_unused(path: Path) -> bool:
    return _is_old(path.stat().st_mtime) and not path.is_symlink()  # we make no links


def _is_old(timestamp: float) -> bool:
    return timestamp < time.time() - _UNUSED_SECONDS


def _mark_as_used(path: Path) -> None:
    with suppress(OSError):
        os.utime(path)


def _home() -> Path:
    base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("outbreaklab", appauthor=False)
    return Path(base, "kernels")


def _bytes_digest() -> str:
    digest = hashlib.sha256()
    for folder, others, files in os.walk(PACKAGE):
        others[:] = sorted(each for each in others if each != "__pycache__")
        for name in sorted(each for each in files if each.endswith(".py")):
            # Without pathlib, which would double the time that this adds to every start.
            with suppress(OSError), open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123
                digest.update(name.encode(errors="replace") + file.read())
    return digest.hexdigest()


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr((_compiler_and_processor(), parts)).encode()).hexdigest()[:16]


@cache
def _compiler_and_processor() -> tuple[object, ...]:
    versions = sys.version_info[:2], numba.__version__, llvm.llvm_version_info, np.__version__
    features = ""
    with suppress(RuntimeError):  # LLVM cannot tell on every system
        features = llvm.get_host_cpu_features().flatten()
    chosen = [
        os.environ.get(f"NUMBA_{each}") for each in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")
    ]
    return versions, llvm.get_process_triple(), llvm.get_host_cpu_name(), features, chosen
