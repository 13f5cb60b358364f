"""Kernels that work on eight frequencies, or other cases, at once.

A value from `load` or `splat` holds `WIDTH` numbers side by side and takes `+`, `-`, `*` and `/`
like a scalar; `&` and `|` work on their bits. Arrays keep their lanes along the last axis, which
must be contiguous. A kernel allocates nothing: its caller gives it room.

The lanes are `vectors` if those pass a trial with the installed numba, and else `plain_lanes`.
"""

import math
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

import numba
import numpy as np

from signals.arrays import Floats
from signals.numerics.compiling import WIDTH as WIDTH, built_in, compiled, log

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function, keep the result between runs, and let threads run it side by side."""
    return compiled(function, _lanes)


def inner(function: Function) -> Function:
    """For a function that only kernels call. It compiles sooner than a `kernel`."""
    return built_in(function, _lanes)


def aligned(*shape: int) -> Floats:
    """An empty array with lanes after `shape`, none of whose vectors straddles a cache line."""
    size = math.prod(shape) * WIDTH
    room = np.empty(size + WIDTH)
    first = -(room.ctypes.data // room.itemsize) % WIDTH
    return room[first : first + size].reshape(*shape, WIDTH)


def to_lanes(values: Floats) -> Floats:
    """Move the first axis to the end, and fill it up to `WIDTH` with its last entry."""
    rows = np.minimum(np.arange(WIDTH), len(values) - 1)
    lanes = aligned(*values.shape[1:])
    lanes[:] = np.moveaxis(values[rows], 0, -1)
    return lanes


def _trial(rows: Floats) -> int:
    x, zero = _lanes.load(rows, (0,)), _lanes.splat(0)
    y = _lanes.at_most(_lanes.at_least((x + 1) * _lanes.constant(rows, (0, 0)) / 2 - x, 1), 15)
    _lanes.store(rows, (0,), y)
    _lanes.store(rows, (1,), _lanes.count_in(zero, _lanes.shift_in(zero, y, x) | x & zero))
    return _lanes.popcount(np.uint64(11))


def first_run() -> bool:
    """Whether no kernel had been compiled before this process."""
    return bool(_tried and _tried.stats.cache_misses)


_lanes: Any
_tried: Any = None
try:
    _lanes, _rows = import_module("signals.numerics.vectors"), np.arange(16.0).reshape(2, WIDTH)
    _tried = kernel(_trial)
    _found = _tried(_rows), _rows[0].tolist(), _rows[1].view(np.int64).tolist()
    if _found != (3, [1, 1, 1, 3, 6, 10, 15, 15], [1, 0, 0, 0, 1, 1, 1, 1]):
        raise ArithmeticError("vectors give wrong numbers")
except Exception as error:
    _lanes, _tried = import_module("signals.numerics.plain_lanes"), None
    log.warning(
        f"Note: numba {numba.__version__} cannot build the vector kernels "
        f"({type(error).__name__}). Plain ones give the same counts, but take several times as "
        "long. Upgrade aki57, or install an earlier numba."
    )

load, constant, store, splat = _lanes.load, _lanes.constant, _lanes.store, _lanes.splat
at_least, at_most = _lanes.at_least, _lanes.at_most
shift_in, count_in, popcount = _lanes.shift_in, _lanes.count_in, _lanes.popcount
