"""The formats that ObsPy decodes."""

import bz2
import glob
import gzip
import math
import re
import shutil
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from signals.errors import InputError
from signals.io.text import peek_text, reading
from signals.io.waveforms.segment import NANOSECONDS, Segment

NAMED_BY_FILE = ("XX", "FN")
"""Network and location codes that say: the file's name is the station's full name."""

_TEXT_FORMATS = {"GSE1", "GSE2", "SACXY", "Q", "SH_ASC", "SLIST", "TSPAIR", "CSS", "KNET"}
_TEXT_FORMATS |= {"NNSA_KB_CORE"}
_UNPACKERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open}
_CUT_SHORT = "it ends in the middle of a record"
_DAMAGE = {
    "Unexpected end of file|Last record only has": _CUT_SHORT,
    "integrity check|only decoded|Impossible Steim": "its compressed samples fail their check",
}
_PADDING = b"\0\xff 0123456789"
"""What loggers fill unused space with. Blank records still carry a sequence number."""

_RECORD_BYTES = [2**power for power in range(7, 17)]
_SAC_HEADER_BYTES = 632


def detect_format(path: Path) -> str | None:
    """ObsPy's name for the format of a file, if it knows it."""
    with _unpacked(path) as plain:
        return _detect(plain)


def read_segments(path: Path, *, headers_only: bool) -> list[Segment]:
    """The segments of a file. Formats that cannot skip their samples give them either way."""
    import obspy

    with _unpacked(path) as plain, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        name = _detect(plain)
        try:
            stream = obspy.read(
                glob.escape(str(plain)), name, headonly=headers_only, check_compression=False
            )
        except Exception as error:
            fault = _damage(plain, caught) or (broken_header(plain) if name == "SAC" else None)
            fault = fault or " ".join(str(error).split())[:200].rstrip(".")
            raise damaged(path, fault or f"it is not valid {name}") from error
        if warned := _damage(plain, caught):
            raise damaged(path, warned)
        if name == "MSEED" and _is_cut_short(plain, stream):
            raise damaged(path, _CUT_SHORT)
    segments = stream_segments(stream, str(path))
    if name == "SEG2" and len({segment.count for segment in segments}) > 1:
        raise damaged(path, "its traces differ in length, so it was probably cut short")
    return [
        replace(segment, station=unquote(path.stem), location="")
        if (segment.network, segment.location) == NAMED_BY_FILE
        else segment
        for segment in segments
    ]


def stream_segments(stream: Any, source: str) -> list[Segment]:
    """The traces of an ObsPy Stream that hold motion. Samples are shared with it, not copied."""
    segments = []
    for index, trace in enumerate(stream):
        stats = trace.stats
        if not stats.npts or not stats.sampling_rate or trace.data.dtype.kind not in "iuf":
            continue
        segment = Segment(
            source,
            index,
            stats.starttime.ns,
            float(stats.sampling_rate),
            int(stats.npts),
            _code(stats.station),
            _code(stats.channel).replace(" ", ""),
            _code(stats.network),
            _code(stats.location),
            samples=trace.data if len(trace.data) else None,
        )
        if "sac" in stats:
            segment = _with_sac_header(segment, stats.sac)
        elif "seg2" in stats:
            segment = _with_seg2_header(segment, stats.seg2, stats.calib)
        elif stats.get("_format") == "WIN" and not segment.station:
            segment = replace(segment, station=segment.channel, channel="")
        elif stats.get("_format") in ("SEGY", "SU") and not segment.station and len(stream) > 1:
            segment = replace(segment, station=str(index + 1))
        segments.append(segment)
    return segments


def damaged(path: Path, fault: str) -> InputError:
    return InputError(f"{path} is damaged: {fault}. Copy it again, or leave it out.")


def broken_header(path: Path) -> str | None:
    """The fault of a file that begins like SAC or miniSEED, but that ObsPy does not accept."""
    with reading(path), path.open("rb") as file:
        head, size = file.read(_SAC_HEADER_BYTES), path.stat().st_size
    if re.match(rb"\d{6}[DRQM][ \0]", head) and b"\0" in head:
        return "its first miniSEED record is cut short or garbled"
    for order in "<>" if len(head) >= 320 else "":
        version, _, _, count = np.frombuffer(head, f"{order}i4", 4, offset=304).tolist()
        if version in (6, 7) and count >= 0:
            held = max(size - _SAC_HEADER_BYTES, 0) // 4
            return f"its SAC header promises {count} samples, and the file holds {held}"
    return None


@contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    if (unpack := _UNPACKERS.get(path.suffix.lower())) is None:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "unpacked")
        try:
            with unpack(path) as packed, plain.open("wb") as file:
                shutil.copyfileobj(packed, file)
        except (OSError, EOFError, zlib.error) as error:
            raise damaged(path, f"it cannot be unpacked ({error})") from error
        yield plain


def _detect(path: Path) -> str | None:
    from obspy.core.util.base import ENTRY_POINTS
    from obspy.core.util.misc import buffered_load_entry_point

    # Some binary formats have checks so weak that text can pass them. Unpickling runs code.
    is_text = peek_text(path) is not None
    for name, entry in ENTRY_POINTS["waveform"].items():
        if name == "PICKLE" or (is_text and name not in _TEXT_FORMATS):
            continue
        if name == "WIN" and not _begins_with_length(path):
            continue
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            group = f"obspy.plugin.waveform.{name}"
            if buffered_load_entry_point(entry.dist.name, group, "isFormat")(str(path)):
                return name
    return None


def _begins_with_length(path: Path) -> bool:
    """Whether a file begins, as WIN does, with the length of a block that fits in it."""
    with path.open("rb") as file:
        return 10 < int.from_bytes(file.read(4), "big") <= path.stat().st_size


def _damage(path: Path, caught: list[warnings.WarningMessage]) -> str | None:
    """The damage that ObsPy only warned of. Blank padding between records is none."""
    with path.open("rb") as file:
        for message in (str(warning.message) for warning in caught):
            for pattern, fault in _DAMAGE.items():
                if re.search(pattern, message):
                    return fault
            if skipped := re.search(r"skip bytes (\d+) to (\d+)", message):
                first, last = map(int, skipped.groups())
                file.seek(first)
                if file.read(last + 1 - first).strip(_PADDING):
                    return f"there is no miniSEED record at byte {first}"
    return None


def _is_cut_short(path: Path, stream: Any) -> bool:
    """Whether miniSEED ends in part of a record, which ObsPy may drop without a warning."""
    from obspy.io.mseed.util import get_record_information

    size = path.stat().st_size
    spare = size % min(trace.stats.mseed.record_length for trace in stream)
    with path.open("rb") as file:
        file.seek(max(size - max(_RECORD_BYTES), 0))
        tail = file.read()
    if not spare or not tail[-spare:].strip(_PADDING):
        return False
    for length in _RECORD_BYTES:
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            last = tail[-length:]
            if len(last) == length == get_record_information(BytesIO(last))["record_length"]:
                return False
    return True


def _code(code: str) -> str:
    code = str(code).strip("\0 ")
    return "" if code.startswith("-12345") else code


def _with_sac_header(segment: Segment, header: Any) -> Segment:
    def number(key: str) -> float | None:
        value = float(header.get(key, math.nan))
        return value if math.isfinite(value) and value != -12345 else None

    rate_hz, interval_s = segment.rate_hz, number("delta")
    if interval_s and abs(interval_s - 1 / rate_hz) < 0.51e-6:
        rate_hz = _intended_rate(interval_s)
    latitude, longitude = number("stla"), number("stlo")
    azimuth_deg, tilt_deg = number("cmpaz"), number("cmpinc")
    channel = segment.channel
    if not channel and tilt_deg == 90 and azimuth_deg is not None:
        channel = "H1" if azimuth_deg % 180 < 90 else "H2"
    return replace(
        segment,
        rate_hz=rate_hz,
        channel=channel,
        azimuth_deg=azimuth_deg,
        tilt_deg=tilt_deg,
        place=None if latitude is None or longitude is None else (latitude, longitude),
    )


def _intended_rate(interval_s: float) -> float:
    """The roundest rate or interval that single precision could have stored as this interval.

    ObsPy rounds the interval to a microsecond, which turns 128 Hz into 128.008 Hz.
    """
    for digits in range(1, 7):
        for rate_hz in (
            float(f"{1 / interval_s:.{digits}g}"),
            1 / float(f"{interval_s:.{digits}g}"),
        ):
            if abs(rate_hz * interval_s - 1) < 2e-7:
                return rate_hz
    return 1 / interval_s


def _with_seg2_header(segment: Segment, header: Any, gain: float) -> Segment:
    try:
        delay_ns = round(float(header.get("DELAY") or 0) * NANOSECONDS)
    except (ValueError, OverflowError):
        raise damaged(Path(segment.source), f"its DELAY is {header.DELAY!r}") from None
    direction = header.get("REGISTRATION_DIRECTION", "")
    number = header.get("CHANNEL_NUMBER") or str(segment.index + 1)
    return replace(
        segment,
        station=segment.station or (header.get("STATION_NAME", "") if direction else number),
        channel=segment.channel or direction,
        start_ns=segment.start_ns + delay_ns,
        notes=("The DELAY in the SEG-2 headers was applied.",) if delay_ns else (),
        samples=None if segment.samples is None else segment.samples * (gain or 1.0),
    )
