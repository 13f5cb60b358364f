"""SAF, the SESAME project's text format for one three-component station."""

import re
from datetime import datetime, timedelta
from pathlib import Path

from signals.errors import InputError
from signals.io.tables.cells import words
from signals.io.tables.table import parse_table
from signals.io.text import read_text
from signals.io.waveforms.channels import axis_of
from signals.io.waveforms.segment import Segment, to_nanoseconds
from signals.io.waveforms.seismic import damaged


def is_saf(head: str) -> bool:
    return words(head[:200]).startswith("sesame ascii data format")


def read_saf(path: Path) -> list[Segment]:
    """The three channels of a SAF file. NORTH_ROT is the azimuth of its north channel."""
    text = read_text(path)
    if (rule := re.search(r"(?m)^[ \t]*####", text)) is None:
        raise damaged(path, "the line of #### that ends a SAF header is missing")
    head = text[: rule.start()]
    fields = re.findall(r"(?m)^[ \t]*(\w+)[ \t]*=(.*)$", head)
    header = {key.upper(): value.strip() for key, value in fields if value.strip()}
    # Blank lines stand in for the header, so that messages give the file's own line numbers.
    table = parse_table("\n" * head.count("\n") + text[rule.start() :], path, "v|n|e")

    def number(key: str, default: str = "") -> float:
        value = header.get(key, default)
        if not re.fullmatch(r"[+-]?\d{1,12}([.,]\d*)?", value):
            raise damaged(path, f"its {key} is {value[:40]!r}, not a number")
        return float(value.replace(",", "."))

    if (promised := number("NDAT", str(len(table)))) != len(table):
        raise damaged(path, f"NDAT promises {promised:.0f} rows, and the file holds {len(table)}")
    channels = [header.get(f"CH{index}_ID", default) for index, default in enumerate("VNE")]
    axes = [axis_of(channel) for channel in channels]
    if not all(axes):
        channels, axes = ["V", "N", "E"], ["vertical", "north", "east"]
    if len(set(axes)) < 3:
        raise InputError(f"{path} has two channels on one axis. Correct CH0_ID to CH2_ID.")
    rotation_deg = number("NORTH_ROT", "0")
    azimuths_deg = {"north": rotation_deg, "east": rotation_deg + 90}
    return [
        Segment(
            str(path),
            index,
            _start_ns(path, header.get("START_TIME", "")),
            number("SAMP_FREQ"),
            len(table),
            header.get("STA_CODE", ""),
            channels[index],
            azimuth_deg=azimuths_deg.get(axes[index]),
            samples=samples.copy(),
        )
        for index, samples in enumerate(table.numbers([0, 1, 2], blanks=True))
    ]


def _start_ns(path: Path, text: str) -> int:
    if not text.strip("0 ."):
        return 0
    try:
        *whole, seconds = re.split(r"[\s:/-]+", text)
        year, month, day, hour, minute = map(int, whole)
        after = timedelta(seconds=float(seconds.replace(",", ".")))
        return to_nanoseconds(datetime(year, month, day, hour, minute) + after)
    except (ValueError, OverflowError):
        raise damaged(path, f"its START_TIME is {text[:40]!r}, not a date and time") from None
