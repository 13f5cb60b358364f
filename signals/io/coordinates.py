"""Station coordinates: tables, StationXML and SAC headers."""

import csv
import io
import math
import re
import warnings

import numpy as np

from signals.arrays import Floats
from signals.errors import InputError
from signals.io.tables.cells import is_number
from signals.io.tables.geodesy import are_on_earth, from_polar, project, span_deg
from signals.io.tables.table import METRES, Table, parse_table
from signals.io.text import PathLike, blaming, read_text
from signals.io.waveforms.files import Sources
from signals.io.waveforms.naming import MAX_STATIONS
from signals.io.waveforms.recordings import scan_headers
from signals.io.writing import replacing
from signals.layout import Layout

_STATION = (
    "station( name| code| id)?|stations|sta|stn|観測点名?|測点名?|地点名?",
    "name|code|sensor|receiver|geophone|名前|名称",
    "id|point|site|label|no|number|channel",
)
_EAST = ("east|easting|eastings|東", "x", "e")
_NORTH = ("north|northing|northings|北", "y", "n")
_LATITUDE = ("latitude|lat|stla|緯度",)
_LONGITUDE = ("longitude|lon|long|lng|stlo|経度",)
_DISTANCE = ("distance|dist|radius|range|距離|半径", "r")
_AZIMUTH = ("azimuth|azim|azi|az|bearing|方位角?",)
_HEADINGS = "|".join(
    (*_STATION, *_EAST, *_NORTH, *_LATITUDE, *_LONGITUDE, *_DISTANCE, *_AZIMUTH, "z|elevation")
)
_DEGREES = {"rad|radians?": 180 / math.pi, "gon|grads?": 0.9}
_PART = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"([NSEW+-]?) ?{_PART}(?:[°:] ?(?:{_PART}['\u2032:]? ?(?:{_PART}[\"'\u2032]*)?)?)? ?([NSEW]?)"
)

MIN_SPAN_M = 0.5
"""No array is this small in metres, and hardly any is this large in degrees."""


def read_layout(path: PathLike) -> Layout:
    """Read the stations' coordinates.

    Args:
        path: StationXML, or a table of metres, of degrees, or of distances and azimuths. A table
            without a header holds name, east, north and perhaps height, in metres.

    Returns:
        The `Layout`, in metres east and north.
    """
    text = read_text(path)
    if text.lstrip().startswith("<"):
        with blaming(path):
            return _from_station_xml(text)
    table = parse_table(text, path, _HEADINGS)
    if len(table) > 10 * MAX_STATIONS:
        raise InputError(f"{path} has {len(table)} rows. List only the stations of the array.")
    stations = _stations(table)
    metres = _pair(table, _EAST, _NORTH)
    degrees = _pair(table, _LATITUDE, _LONGITUDE)
    if degrees and (not metres or set(metres) == set(degrees) or not _in_metres(table, metres)):
        angles = _angles(table, degrees[0], "NS"), _angles(table, degrees[1], "EW")
        with blaming(path):
            return project(stations, *angles)
    if not metres and (polar := _pair(table, _DISTANCE, _AZIMUTH)):
        distance_m = table.numbers(polar[:1])[0] * (table.unit(polar[0], METRES) or 1)
        if (distance_m < 0).any():
            raise table.fault(int(distance_m.argmin()), "a distance is negative. Correct it.")
        azimuth_deg = _angles(table, polar[1], "")
        with blaming(path):
            return _checked(from_polar(stations, distance_m, azimuth_deg))
    columns = metres or _unnamed_columns(table)
    some_heights = not table.header and table.separator != "," and max(map(len, table.rows())) == 4
    values = table.numbers(columns, ragged=some_heights)
    east_m, north_m = values * [[table.unit(i, METRES) or 1] for i in columns]
    with blaming(path):
        return _checked(Layout(tuple(stations), east_m, north_m))


def write_layout(layout: Layout, path: PathLike) -> None:
    """Write the stations' coordinates as `name east north` in metres, as Geopsy does.

    Args:
        layout: The stations' places.
        path: The file to write. It is CSV if its name ends in .csv.
    """
    rows = list(zip(layout.stations, layout.east_m.tolist(), layout.north_m.tolist(), strict=True))
    if odd := [name for name in layout.stations if not re.fullmatch(r"\w([^\n\r#]*\S)?", name)]:
        raise InputError(f"{path} cannot hold the station name {odd[0]!r}. Rename the station.")
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        is_csv = str(path).lower().endswith(".csv")
        file.write("station,east_m,north_m\n" if is_csv else "# station\teast_m\tnorth_m\n")
        csv.writer(file, delimiter="," if is_csv else "\t", lineterminator="\n").writerows(rows)


def layout_from_headers(sources: Sources) -> Layout | None:
    """Read the stations' coordinates from the SAC headers of their recordings.

    `stla` and `stlo` are degrees, or else metres north and east where they cannot be degrees.

    Args:
        sources: Files, folders or patterns, as for `read_record`.

    Returns:
        The `Layout`, in metres east and north, or None if the headers do not give one.

    Raises:
        InputError: If the headers disagree, are too coarse, or could be degrees or metres.
    """
    places: dict[str, tuple[float, float]] = {}
    for segment in scan_headers(sources):
        if segment.place and places.setdefault(segment.station, segment.place) != segment.place:
            raise InputError(
                f"{segment.source} puts station {segment.station} in another place than its "
                "other files do. Give the coordinates with --coords."
            )
    if not places or (len(places) > 1 and len(set(places.values())) == 1):
        return None
    north, east = np.transpose(list(places.values()))
    span = span_deg(north, east)
    if are_on_earth(north, east) and span < MIN_SPAN_M:
        step_deg = np.spacing(np.float32(np.abs([north, east]).max()))
        if 0 < span < 10 * step_deg:
            raise InputError(
                "The SAC headers hold degrees too coarsely for so small an array. "
                "Give the coordinates with --coords."
            )
        return project(list(places), north, east)
    if are_on_earth(north, east) and np.abs([north, east]).max() > 5 * span:
        raise InputError(
            "stla and stlo in the SAC headers could be degrees or metres. "
            "Give the coordinates with --coords."
        )
    return Layout(tuple(places), east, north)


def _stations(table: Table) -> list[str]:
    column = table.column(*_STATION)
    if column is None:
        columns = [i for i in range(table.width) if i not in table.value_columns]
        column = columns[0] if columns else 0
        names = table.cells(column)
        is_coordinate = table.header and column in [
            table.column(*patterns)
            for patterns in (_EAST, _NORTH, _LATITUDE, _LONGITUDE, _DISTANCE, _AZIMUTH)
        ]
        if is_coordinate or any(is_number(name) and not name.isdigit() for name in names):
            raise InputError(f"{table.path} names no stations. Begin each row with a name.")
    names = table.cells(column)
    if "" in names:
        raise table.fault(names.index(""), "the station has no name. Give it one.")
    return names


def _pair(table: Table, first: tuple[str, ...], second: tuple[str, ...]) -> list[int]:
    """The columns of two quantities, or none unless the header names both."""
    columns = [i for i in (table.column(*first), table.column(*second)) if i is not None]
    return columns if len(set(columns)) == 2 else []


def _in_metres(table: Table, columns: list[int]) -> bool:
    """Whether these columns hold lengths, and not the letters of hemispheres."""
    return all(column in table.value_columns for column in columns)


def _unnamed_columns(table: Table) -> list[int]:
    if not table.header and table.width >= 3 and max(table.value_columns, default=0) <= 3:
        return [1, 2]
    found = ", ".join(table.header) if table.header else f"{table.width} without names"
    raise InputError(
        f"{table.path}: the columns ({found}) do not say where the stations are. Give a header "
        "with station, and east and north, latitude and longitude, or distance and azimuth."
    )


def _angles(table: Table, column: int, hemispheres: str) -> Floats:
    """Degrees, from decimals or from forms like 41°17'30"S."""
    cells = table.cells(column)
    if any(cell.upper() in ("S", "W") for cell in table.cells(column + 1)) and hemispheres:
        raise InputError(
            f"{table.path} has hemispheres in a column of their own. "
            "Remove it, and write south and west as negative degrees."
        )
    if all(map(is_number, cells)):
        scale = table.unit(column, _DEGREES) or 1
        sign = table.unit(column, {"s|south|w|west": -1}) if hemispheres else None
        values = table.numbers([column])[0] * scale
        return -np.abs(values) if sign else values
    angles = []
    for index, cell in enumerate(cells):
        match = _SEXAGESIMAL.fullmatch(cell.upper())
        before, *parts, after = match.groups("0") if match else ("?", "0", "0", "0", "")
        degrees, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
        if (before + after) not in ("", "+", "-", *hemispheres) or max(minutes, seconds) >= 60:
            raise table.fault(index, f"{cell[:40]!r} is no {table.header[column]}. Give degrees.")
        size = degrees + minutes / 60 + seconds / 3600
        angles.append(-size if before + after in ("-", "S", "W") else size)
    return np.array(angles)


def _checked(layout: Layout) -> Layout:
    span = max(np.ptp(layout.east_m), np.ptp(layout.north_m))
    if len(layout.stations) > 1 and span < MIN_SPAN_M:
        raise InputError(
            f"As metres, these stations lie within {span:.2g} m of each other. If the numbers are "
            "degrees, add a header that names them, like: station latitude longitude."
        )
    return layout


def _from_station_xml(text: str) -> Layout:
    from obspy import read_inventory

    content = re.sub(r"^\s*<\?xml[^>]*\?>", "", text).strip().encode()
    if b"<!DOCTYPE" in content or b"FDSNStationXML" not in content:
        raise InputError("This is not StationXML. Give that, or a table of coordinates.")
    try:
        with warnings.catch_warnings(action="ignore"):
            inventory = read_inventory(io.BytesIO(content), format="STATIONXML", level="station")
    except Exception as error:
        raise InputError(f"The StationXML is damaged ({error}). Export it again.") from error
    places: dict[str, tuple[float, float]] = {}
    for network in inventory:
        for station in network:
            name, place = f"{network.code}.{station.code}", (station.latitude, station.longitude)
            if places.setdefault(name, place) != place:
                raise InputError(
                    f"Station {name} stands in two places. Keep only the survey's epoch."
                )
    if not places:
        raise InputError("The StationXML lists no stations. Export it at station level.")
    latitude_deg, longitude_deg = np.array(list(places.values()), dtype=float).T
    return project(list(places), latitude_deg, longitude_deg)
