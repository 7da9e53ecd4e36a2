"""The decorators that compile kernels."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload

from sim.engine.kernels.cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without numba's runtime, arrays are not reference-counted. Those counts are atomic, and passing a
# tuple of arrays would cost more than most kernels' work. fastmath stays off: it would make
# results depend on the processor.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

any_int = cast(Callable[[Any], int], np.int64)
"""Wraps a constant that is passed to a part. numba would compile a copy for each bare constant."""


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the machine code for the next start."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(AttributeError):  # a later numba may have no such thing
        dispatcher._cache = KernelCache(function, dispatcher._cache)
    return cast(_Function, dispatcher)


def part(function: _Function) -> _Function:
    """Compile a function that only kernels may call: it has no entry from Python."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """A part that runs in every step. A call passes each field of each array: hundreds of words."""
    compile_it = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)
    return cast(_Function, compile_it(function))


_VERSIONS: dict[object, dict[type, Callable[..., Any]]] = {}


def by_world(declaration: _Function) -> _Function:
    """Declare a part that each world writes for itself. The first argument picks the version.

    A world without a version of its own gets the declaration's body.
    """
    versions = _VERSIONS[declaration] = {}

    def choose(world: Any, *_others: Any) -> Callable[..., Any]:
        return versions.get(world.instance_class, declaration)

    overload(declaration, jit_options={**_OPTIONS, "forceinline": True}, strict=False)(choose)
    return declaration


def implements(declaration: object, world: type) -> Callable[[_Function], _Function]:
    """Make a function one world's version of a part."""

    def register(function: _Function) -> _Function:
        _VERSIONS[declaration][world] = function
        return function

    return register
