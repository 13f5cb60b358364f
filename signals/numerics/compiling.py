"""Compile kernels with numba, keep them between runs, and say so when that takes a while.

numba notices a change in a kernel's own file. But it also builds in the kernels and the constants
that the file imports. It names its cache after the function, so their digest goes into that name.
"""

import atexit
import logging
import os
import shutil
import tempfile
import threading
import time
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numba import config, njit
from numba.core import event
from numba.extending import register_jitable

WIDTH = 8
"""Numbers that a kernel works on side by side."""
QUIET_S = 1.0
"""Of compiling, before the user is told."""

_ARITHMETIC = {"error_model": "numpy", "fastmath": {"contract"}}
_PACKAGES = ("signals", "apparatus", "disba")

log = logging.getLogger("aki57")


def compiled(function: Any, lanes: ModuleType) -> Any:
    """A function that Python calls, and that threads may run side by side."""
    _key_cache(function, lanes)
    decorate = njit(cache=True, nogil=True, **_ARITHMETIC, **lanes.OPTIONS)
    try:
        return decorate(function)
    except RuntimeError:
        use_temporary_cache()
        return decorate(function)


def built_in(function: Any, lanes: ModuleType) -> Any:
    """A function that becomes a part of each kernel that calls it."""
    _key_cache(function, lanes)
    function.py_func = function
    return register_jitable(forceinline=True, **_ARITHMETIC, **lanes.OPTIONS)(function)


def use_temporary_cache() -> None:
    """For when numba can write neither beside the source nor in the user's cache."""
    config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="aki57-")
    atexit.register(shutil.rmtree, config.CACHE_DIR, ignore_errors=True)


def _key_cache(function: Callable[..., Any], lanes: ModuleType) -> None:
    paths = __file__, lanes.__file__, function.__code__.co_filename
    digest = zlib.crc32(b"".join(map(_content, paths)))
    for name, value in sorted(function.__globals__.items()):
        called = getattr(value, "py_func", None) if callable(value) else None
        if called and called.__module__ != function.__module__:
            # Its own name has the digest of its file, and of all that it imports in turn.
            part = called.__qualname__.encode()
        elif isinstance(value, np.ndarray):
            part = value.tobytes()
        elif isinstance(value, int | float) or _is_row_of_numbers(value):
            part = f"{name}={value!r}".encode()
        else:
            continue
        digest = zlib.crc32(part, digest)
    function.__qualname__ += f"_{digest:08x}"


def _is_row_of_numbers(value: object) -> bool:
    return isinstance(value, tuple) and all(isinstance(item, int | float) for item in value)


@cache
def _content(path: str) -> bytes:
    return Path(path).read_bytes() if Path(path).is_file() else b""


class _Notice(event.Listener):  # type: ignore[misc]
    """Speaks once. numba compiles one function at a time, with those that it calls."""

    def __init__(self) -> None:
        self._left_s, self._outermost, self._said = QUIET_S, None, False

    def on_start(self, compiling: Any) -> None:
        module = compiling.data["dispatcher"].py_func.__module__ or ""
        if not (self._outermost or self._said) and module.partition(".")[0] in _PACKAGES:
            self._outermost, self._start_s = compiling.data, time.monotonic()
            self._timer = threading.Timer(self._left_s, self._say)
            self._timer.start()

    def on_end(self, compiling: Any) -> None:
        if compiling.data is self._outermost:
            self._timer.cancel()
            self._left_s, self._outermost = self._left_s - time.monotonic() + self._start_s, None

    def _say(self) -> None:
        self._said = True
        log.warning("Note: Compiling for this processor. Later runs reuse what can be cached.")


event.register("numba:compile", _Notice())
