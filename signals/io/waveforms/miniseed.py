"""Records as miniSEED files."""

import re
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path
from urllib.parse import quote

import numpy as np

from signals.errors import InputError
from signals.io.text import PathLike
from signals.io.waveforms.grid import Grid
from signals.io.waveforms.segment import to_nanoseconds
from signals.io.waveforms.seismic import NAMED_BY_FILE
from signals.io.writing import replacing
from signals.numerics.spool import runs
from signals.record import Record, channel_code


def write_record(record: Record, folder: PathLike) -> list[Path]:
    """Write `NAME.mseed` for each station, in double precision.

    A name that miniSEED cannot hold is kept in the file's name, where `read_record` finds it. No
    file is replaced until all are written.

    Args:
        record: The recordings.
        folder: The folder to write into.

    Returns:
        The paths of the files, in the order of the stations.
    """
    stems = [re.sub(r"[^\w-]", _escaped, name) for name in record.stations]
    if not all(stems) or len({stem.casefold() for stem in stems}) < len(stems):
        raise InputError(
            f"The stations cannot each have a file in {folder}: a name is empty, or two differ "
            "only in letter case. Rename them."
        )
    paths = [Path(folder, f"{stem}.mseed") for stem in stems]
    with ExitStack() as stack:
        for row, path in enumerate(paths):
            stack.enter_context(replacing(path)).write_bytes(_encoded(record, row))
    return paths


def _escaped(character: re.Match[str]) -> str:
    return "%2E" if character[0] == "." else quote(character[0], safe="")


def _encoded(record: Record, row: int) -> bytes:
    from obspy import Stream, Trace, UTCDateTime

    name = record.stations[row]
    codes = {"network": NAMED_BY_FILE[0], "station": name}
    if not re.fullmatch(r"[A-Za-z0-9]{1,5}", name):
        codes |= {"station": f"S{row + 1:04}", "location": NAMED_BY_FILE[1]}
    grid = Grid(to_nanoseconds(record.start) if record.start else 0, record.rate_hz, 0)
    stream = Stream()
    for component in record.components:
        samples = np.ascontiguousarray(record.component(component)[row])
        written = np.isfinite(samples)
        # A gap at either end is written as one NaN, so that the span reads back whole.
        written[[0, -1]] = True
        for first, last in runs(written).tolist():
            header = {
                "channel": channel_code(record, component),
                "sampling_rate": record.rate_hz,
                "starttime": UTCDateTime(ns=grid.time_ns(first)),
            }
            stream.append(Trace(samples[first:last], codes | header))
    content = BytesIO()
    stream.write(content, format="MSEED", encoding="FLOAT64")
    return content.getvalue()
