"""Compiled kernels on disk. Whatever is wrong with them, the worst outcome is compiling again.

numba's own cache misses edits to a callee in another file, stops at a damaged file or a full disk,
and numbers its files, so that two processes can take the same one. Here a file is named after all
that its code depends on, is written atomically, and carries a checksum.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from sim.engine.kernels.folders import FAMILY_KERNELS, first_name_of, keep, kernel_folder, name_of

_CHECKSUM_BYTES = hashlib.sha256().digest_size

_in_use: set[Path] = set()
"""The files of the kernels that this process has loaded or compiled."""
_not_kept: set[str] = set()
"""The kernels that it has failed to store."""


class KernelCache:
    """Takes the place of a numba dispatcher's cache.

    All of that is private to numba. If a later one differs, kernels are compiled and not kept.
    """

    def __init__(self, function: Callable[..., Any], idle_cache: object) -> None:
        self._name, self._module = function.__name__, function.__module__
        source = Path(function.__code__.co_filename)
        family = next((name for name, each in FAMILY_KERNELS.items() if each in source.parents), "")
        self._root = FAMILY_KERNELS.get(family, source)
        # A lone kernel needs no folder of its own.
        self._family = family or next(iter(FAMILY_KERNELS))
        self._idle_cache = idle_cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._idle_cache, name)

    def load_overload(self, *arguments: Any, **options: Any) -> Any:
        with suppress(Exception):
            return self._load(*arguments, **options)
        return None

    def save_overload(self, *arguments: Any, **options: Any) -> None:
        with suppress(Exception):
            if self._save(*arguments, **options):
                return
        _not_kept.add(self._name)

    def _load(self, signature: object, context: Any) -> Any:
        from numba.core.compiler import CompileResult

        context.refresh()
        file = self._file(signature, context.codegen())
        if (code := _read(file)) is None:
            return None
        compiled = CompileResult._rebuild(context, *pickle.loads(code))
        _in_use.add(file)
        return compiled

    def _save(self, signature: object, compiled: Any) -> bool:
        from numba.core.serialize import dumps

        if compiled.library.has_dynamic_globals:  # it holds addresses of this very process
            return False
        if name_of(self._root) != first_name_of(self._root):  # it may mix two versions' code
            return False
        file = self._file(signature, compiled.codegen)
        _in_use.add(file)
        return _write(file, dumps(compiled._reduce()))

    def _file(self, signature: object, codegen: Any) -> Path:
        key = repr((self._module, first_name_of(self._root), signature, codegen.magic_tuple()))
        folder = kernel_folder(self._family)
        return folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.bin"


def keeps_kernels() -> bool:
    """Whether all that this process has compiled so far could be stored."""
    return not _not_kept


def list_kernels_in_use(listing: Path) -> None:
    """Write down which of the kernels in the listing's folder this process has needed."""
    names = sorted(each.name for each in _in_use.copy() if each.parent == listing.parent)
    if names and keeps_kernels():
        _write(listing, "\n".join(names).encode())


def complete_listings(listings: list[Path]) -> list[Path]:
    """Those whose kernels are all there and undamaged."""
    is_sound = cache(lambda file: _read(file) is not None)  # listings have many in common

    def is_complete(listing: Path) -> bool:
        names = (_read(listing) or b"").decode().split()
        return bool(names) and all(is_sound(listing.parent / name) for name in names)

    return [each for each in listings if is_complete(each)]


def _write(file: Path, data: bytes) -> bool:
    return keep(file, hashlib.sha256(data).digest() + data)


def _read(file: Path) -> bytes | None:
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return data if hashlib.sha256(data).digest() == checksum else None
