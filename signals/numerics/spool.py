"""Traces too long for memory, kept in a temporary file, and ways to walk any traces in pieces."""

import errno
import os
import shutil
import tempfile
import threading
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from typing import Any, Self

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from signals.arrays import Booleans, Floats, Integers
from signals.errors import InputError

MEMORY_SAMPLES = 2**24
"""A record of more samples than this, over all its traces, is kept in a temporary file."""

PIECE_SAMPLES = 2**19
"""So many samples are worked on at once, wherever the record is kept."""

_SAMPLE_BYTES = 8


class Spool(NDArrayOperatorsMixin):
    """Rows of samples in a nameless file, which goes when the last part of it is dropped.

    Indexing reads what it asks for into a fresh array. `np.asarray`, arithmetic and pickling read
    everything. The file is not mapped, as mapped pages would count as the program's memory.
    """

    ndim = 2
    dtype = np.dtype(float)

    def __init__(self, rows: int, count: int) -> None:
        self._file = _File(rows, count)
        self._rows, self._times = np.arange(rows), range(count)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._rows), len(self._times)

    @property
    def size(self) -> int:
        return len(self._rows) * len(self._times)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Floats]:
        return (self[row] for row in range(len(self)))

    def __repr__(self) -> str:
        return "<{} traces of {} samples in a temporary file>".format(*self.shape)

    def __getitem__(self, index: Any) -> Floats:
        rows, times = index if isinstance(index, tuple) else (index, slice(None))
        if rows is ... or not (isinstance(times, slice) and times.step in (None, 1)):
            return self[:][index]
        rows, times = self._rows[rows], self._times[times]
        samples = np.empty((*np.shape(rows), len(times)))
        for place, row in np.ndenumerate(rows):
            self._file.read(int(row), times.start, samples[place])
        return samples

    def __setitem__(self, index: tuple[int, slice], samples: Floats | float) -> None:
        """Write an unbroken stretch of one row."""
        row, times = int(self._rows[index[0]]), self._times[index[1]]
        self._file.write(row, times.start, np.full(len(times), samples, dtype=float))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        if copy is False:
            raise ValueError("Traces in a file cannot become an array without a copy.")
        return np.asarray(self[:], dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if any(isinstance(target, Spool) for target in options.get("out", ())):
            return NotImplemented
        arrays = (given[:] if isinstance(given, Spool) else given for given in inputs)
        return getattr(ufunc, method)(*arrays, **options)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (self[:],)

    def part(self, rows: Sequence[int] | slice, times: slice) -> Self:
        """Some rows over an unbroken stretch of time. Nothing is read."""
        part = copy(self)
        part._rows, part._times = self._rows[rows], self._times[times]
        return part

    def gaps(self, row: int) -> Integers:
        """As the function `gaps`. A row of the file is searched once, for all its parts."""
        edges = self._file.gaps(int(self._rows[row])) - self._times.start
        edges = edges.clip(0, len(self._times))
        return edges[edges[:, 0] < edges[:, 1]]


Traces = Floats | Spool
"""Stations by samples. Index them as `traces[rows, first:last]`, and they may be of any length."""


class _File:
    """Rows of `count` samples, one after another. Threads may share it."""

    def __init__(self, rows: int, count: int) -> None:
        self._count, self._bytes = count, rows * count * _SAMPLE_BYTES
        self._lock = threading.Lock()
        self._gaps: dict[int, Integers] = {}
        # Left to itself, `tempfile` passes over a TMPDIR that it cannot use, and says nothing.
        self._folder = os.environ.get("TMPDIR") or None
        with self._blaming_folder():
            self._folder = self._folder or tempfile.gettempdir()
            if shutil.disk_usage(self._folder).free < self._bytes:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            self._stream = tempfile.TemporaryFile(buffering=0, dir=self._folder)  # noqa: SIM115
            weakref.finalize(self, self._stream.close)
            self._stream.truncate(self._bytes)

    def read(self, row: int, first: int, samples: Floats) -> None:
        self._move(self._stream.readinto, row, first, samples)

    def write(self, row: int, first: int, samples: Floats) -> None:
        self._gaps.pop(row, None)
        self._move(self._stream.write, row, first, samples)

    def gaps(self, row: int) -> Integers:
        if row not in self._gaps:
            found = []
            for piece in pieces(self._count):
                samples = np.empty(piece.stop - piece.start)
                self.read(row, piece.start, samples)
                found.append(piece.start + runs(~np.isfinite(samples)))
            self._gaps[row] = united(found)
        return self._gaps[row]

    def _move(self, transfer: Any, row: int, first: int, samples: Floats) -> None:
        left = samples.view(np.uint8)
        with self._lock, self._blaming_folder():
            self._stream.seek((row * self._count + first) * _SAMPLE_BYTES)
            while left.size:
                if not (moved := transfer(left)):
                    raise OSError(errno.EIO, os.strerror(errno.EIO))
                left = left[moved:]

    @contextmanager
    def _blaming_folder(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"A record this long needs {self._bytes / 1e6:,.0f} MB for each component in the "
                f"temporary folder {self._folder or 'of the system'}: {error.strerror}. Set TMPDIR "
                "to a folder with room, or choose a part with --start and --end."
            ) from error


def fits_memory(samples: int) -> bool:
    return samples <= MEMORY_SAMPLES


def pieces(count: int, rows: int = 1, unit: int = 1) -> list[slice]:
    """Slices that cover `count` samples of so many `rows`. Each begins at a multiple of `unit`."""
    step = max(PIECE_SAMPLES // (rows * unit), 1) * unit
    return [slice(first, min(first + step, count)) for first in range(0, count, step)]


def finite_pieces(traces: Traces, row: int) -> Iterator[Floats]:
    """One row, piece by piece, without its gaps. No piece is empty."""
    for piece in pieces(traces.shape[1]):
        samples = traces[row, piece]
        if (finite := np.isfinite(samples)).any():
            yield samples if finite.all() else samples[finite]


def gaps(traces: Traces, row: int) -> Integers:
    """The first index and the one past the last of each gap in one row."""
    return traces.gaps(row) if isinstance(traces, Spool) else runs(~np.isfinite(traces[row]))


def runs(mask: Booleans) -> Integers:
    """The first index and the one past the last of each run of true values."""
    if not mask.any():
        return np.empty((0, 2), np.int64)
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def united(stretches: Sequence[Integers]) -> Integers:
    """Several lists of runs as one, in order, with those that touch or overlap joined."""
    first, past = np.sort(np.concatenate(stretches), axis=0).T
    apart = first[1:] > past[:-1]
    return np.column_stack(
        [np.append(first[:1], first[1:][apart]), np.append(past[:-1][apart], past[-1:])]
    )
