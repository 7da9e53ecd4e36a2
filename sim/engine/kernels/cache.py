"""Compiled kernels on disk. Whatever is wrong with them, the worst outcome is compiling again.

numba's own cache misses edits to a callee in another file, stops at a damaged file or a full disk,
and numbers its files, so that two processes can take the same one. Here a file is named after all
that its code depends on, is written atomically, and carries a checksum.
"""

import ast
import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from platformdirs import user_cache_path

from sim.errors import InputError
from sim.storage import prepare_folder, write_bytes

_ENGINE = Path(__file__).parent.parent
_BUILDING = _ENGINE / "building"
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):  # type: ignore[misc]
    """Takes the place of a numba dispatcher's cache."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, self._source = function.__name__, Path(function.__code__.co_filename)
        self._module = function.__module__

    def load_overload(self, signature: object, context: Any) -> Any:
        context.refresh()
        try:
            stored = self._file(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(code).digest() != checksum:
            return None
        return compiler.CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: object, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # it holds addresses of this very process
            return
        file, code = self._file(signature, compiled.codegen), serialize.dumps(compiled._reduce())
        _keep(file, hashlib.sha256(code).digest() + code)

    def _file(self, signature: object, codegen: Any) -> Path:
        own = "" if self._source.is_relative_to(_ENGINE) else code_digest(self._source)
        key = repr((self._module, own, signature, codegen.magic_tuple()))
        folder = kernel_folder(of_buildings=self._source.is_relative_to(_BUILDING))
        return folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.bin"


def _sources(of_buildings: bool) -> list[Path]:
    """The files that kernels are made from. A building's have little in common with the others."""
    if not of_buildings:
        return sorted(each for each in _ENGINE.rglob("*.py") if not each.is_relative_to(_BUILDING))
    shared = (_ENGINE / "kernels" / name for name in ("compiler.py", "randomness.py"))
    tables = (_BUILDING / name for name in ("scratch.py", "tables.py"))
    return sorted((*shared, *tables, *(_BUILDING / "kernels").glob("*.py")))


@cache
def kernel_folder(of_buildings: bool) -> Path:
    """There is one for each state of the kernels' code."""
    base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("outbreaklab", appauthor=False)
    kernels, sources = Path(base, "kernels"), _sources(of_buildings)

    def name_by(read: Callable[[Path], object]) -> str:
        files = {each.relative_to(_ENGINE).as_posix(): read(each) for each in sources}
        key = repr((numba.__version__, sys.version_info[:2], files))
        return hashlib.sha256(key.encode()).hexdigest()[:16]

    # Parsing the engine takes a tenth of a second, so the name is noted for these very bytes.
    note = kernels / f"{name_by(Path.read_bytes)}.txt"
    with suppress(OSError, ValueError):
        if re.fullmatch("[0-9a-f]{16}", name := note.read_text("ascii")):
            return kernels / name
    name = name_by(code_digest)
    _keep(note, name.encode())
    return kernels / name


def _keep(file: Path, data: bytes) -> None:
    with suppress(InputError):  # without a writable cache, the next start compiles again
        prepare_folder(file.parent)
        write_bytes(file, data)


def code_digest(source: Path) -> str:
    """A digest of what a file does. Its comments, docstrings and layout have no part in it."""
    words: list[object] = []
    pending: list[object] = [ast.parse(source.read_bytes())]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.AST):
            words.append(type(node).__name__)
            pending += [getattr(node, field) for field in node._fields]
        elif isinstance(node, list):
            parts = [each for each in node if not _is_docstring(each)]
            words.append([len(parts)])
            pending += parts
        else:
            words.append(node)
    return hashlib.sha256(repr(words).encode()).hexdigest()


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
