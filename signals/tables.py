"""Results as tables: columns by name, as `pandas.DataFrame` takes them and CSV files hold them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

Columns = dict[str, Any]
"""Lists or vectors of one length, by name."""

_LIST_ROWS = 10_000


def stacked(tables: Iterable[Mapping[str, Any]]) -> Columns:
    """Tables one under another. In each, the columns are broadcast together and flattened."""
    parts: dict[str, list[Any]] = {}
    for table in tables:
        for name, values in zip(table, np.broadcast_arrays(*table.values()), strict=True):
            parts.setdefault(name, []).append(values.ravel())
    return {name: _joined(own) for name, own in parts.items()}


def _joined(parts: list[Any]) -> Any:
    """A list, or for many numbers of one kind a vector, which takes a fifth of the memory."""
    kinds = {part.dtype.kind for part in parts}
    if kinds in ({"f"}, {"i"}) and sum(map(len, parts)) > _LIST_ROWS:
        return np.concatenate(parts)
    return [value for part in parts for value in part.tolist()]
