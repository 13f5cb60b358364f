"""The groups that links make."""

import numpy as np

from signals.arrays import Booleans, Integers


def linked_groups(linked: Booleans) -> list[Integers]:
    """The rows of each connected component of a square matrix of links, by their first row."""
    reach = linked | linked.T | np.eye(len(linked), dtype=bool)
    for _ in range(len(linked).bit_length()):
        reach = np.matmul(reach, reach, dtype=float) > 0
    return [np.flatnonzero(row) for number, row in enumerate(reach) if row.argmax() == number]
