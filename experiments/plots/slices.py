"""Results against time: a map of each quantity, and its curves one over another."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize

from experiments.output.slice_tables import Rows
from experiments.plots.style import FREQUENCY, INK, RHO, VELOCITY, Picture, picture, plain_log
from experiments.slices import Slice
from signals.arrays import Floats

_QUANTITIES = {
    "velocity_m_s": (VELOCITY, "valid", "Velocity of the {wave} wave"),
    "back_azimuth_deg": ("Back-azimuth (°)", "valid", "Direction that the waves come from"),
    "rho": (RHO, "rho_valid", "{station_a} and {station_b}, {distance_m:.3g} m, {component}"),
    "hv": ("H/V", "valid", "Station {station}"),
}
_PANELS = 4
_MOST_DOTS = 3000

Series = list[tuple[Slice[Any], Rows]]


def plot_slices(
    slices: Sequence[Slice[list[Rows]]], *, simulated: bool = False
) -> Iterator[tuple[str, Picture]]:
    """Yield each picture with its name. Only valid values are drawn."""
    found: dict[tuple[str, str], Series] = defaultdict(list)
    for part in slices:
        for rows in part.result or ():
            for name in (name for name in _QUANTITIES if name in rows):
                found[name, _QUANTITIES[name][2].format(**rows | _wave(rows))].append((part, rows))
    panels = list(found.items())
    for page, first in enumerate(range(0, len(panels), _PANELS), 1):
        shown = panels[first : first + _PANELS]
        title, size = "Results against time; grey is not valid", (11, 0.5 + 2.9 * len(shown))
        with picture(title, size, simulated=simulated) as figure:
            grid = figure.subplots(len(shown), 2, squeeze=False, width_ratios=(3, 2))
            for (left, right), ((name, heading), series) in zip(grid, shown, strict=True):
                left.set_title(heading)
                _draw(figure, left, right, name, series)
        yield "every" if page == 1 else f"every-{page}", figure


def _wave(rows: Rows) -> Rows:
    return {"wave": rows.get("wave", "").capitalize()}


def _draw(figure: Picture, left: Axes, right: Axes, name: str, series: Series) -> None:
    label, flag, _ = _QUANTITIES[name]
    frequency_hz, order = np.unique(series[0][1]["frequency_hz"], return_index=True)
    spans, time = _spans(series)
    edges = np.unique(spans)
    values = np.full((len(edges) - 1, len(order)), np.nan)
    for row, (_, rows) in zip(np.searchsorted(edges, spans[:, 0]), series, strict=True):
        if np.any(rows[flag]):
            values[row] = np.where(rows[flag], rows[name], np.nan)[order]
    bands_hz = _band_edges_hz(frequency_hz)
    mesh = left.pcolormesh(edges, bands_hz, values.T, **_colours(name, values))
    left.set(xlabel=time, ylabel=FREQUENCY, facecolor="#bdbdbd")
    left.grid(False)
    plain_log(left.yaxis)
    if np.isnan(values).all():
        right.text(0.5, 0.5, "No slice has a valid value.", ha="center")
        right.set_axis_off()
        return
    bar = figure.colorbar(mesh, ax=left, label=label)
    curves = _overlay(right, frequency_hz, values, edges, joined=name != "back_azimuth_deg")
    figure.colorbar(curves, ax=right, label=time.split(" from")[0])
    right.set(xlabel=FREQUENCY, ylabel=label, xlim=bands_hz[[0, -1]], title="Slice by slice")
    plain_log(right.xaxis)
    if name == "hv":
        plain_log(bar.ax.yaxis)
        plain_log(right.yaxis)
        _mark_peaks(left, spans.mean(axis=1), [rows for _, rows in series])


def _spans(series: Series) -> tuple[Floats, str]:
    """Each slice's start and end in a unit that suits the record, and the axis's label."""
    spans_s = np.array([(part.start_s, part.end_s) for part, _ in series])
    unit, unit_s = ("h", 3600) if spans_s.max() > 4 * 3600 else ("s", 1)
    first = series[0][0]
    since = f" from {first.start:%Y-%m-%d %H:%M:%S} UTC" if first.start else ""
    return spans_s / unit_s, f"Time ({unit}){since * (first.start_s == 0)}"


def _band_edges_hz(frequency_hz: Floats) -> Floats:
    middles = np.sqrt(frequency_hz[1:] * frequency_hz[:-1])
    inner = middles[[0, -1]] if middles.size else frequency_hz * [1.05, 1 / 1.05]
    low, high = frequency_hz[[0, -1]] ** 2 / inner
    return np.r_[low, middles, high]


def _colours(name: str, values: Floats) -> dict[str, Any]:
    if name == "rho":
        return {"cmap": "RdBu_r", "norm": Normalize(-1, 1)}
    if name == "back_azimuth_deg":
        return {"cmap": "hsv", "norm": Normalize(0, 360)}
    logarithmic = name == "hv" and np.isfinite(values).any()
    return {"cmap": "viridis", "norm": LogNorm() if logarithmic else Normalize()}


def _overlay(axes: Axes, frequency_hz: Floats, values: Floats, edges: Floats, joined: bool) -> Any:
    """Draw each slice's curve in the colour of its time."""
    times = (edges[1:] + edges[:-1]) / 2
    colours: dict[str, Any] = {"cmap": "plasma", "norm": Normalize(edges[0], edges[-1])}
    points = np.stack(np.broadcast_arrays(frequency_hz, values), axis=-1)
    lines = LineCollection(list(points), array=times, linewidths=1, **colours)
    if joined:
        axes.add_collection(lines)
    if (
        not joined
        or len(frequency_hz) == 1
        or (len(frequency_hz) < 100 and values.size < _MOST_DOTS)
    ):
        x, y = points.reshape(-1, 2).T
        axes.scatter(x, y, s=9, c=times.repeat(len(frequency_hz)), **colours)
    axes.autoscale_view()
    return lines


def _mark_peaks(axes: Axes, times: Floats, tables: list[Rows]) -> None:
    peaks_hz = [rows["f0_hz"] if rows["reliable"] and rows["clear"] else np.nan for rows in tables]
    if np.isfinite(peaks_hz).any():
        axes.plot(times, peaks_hz, "o", mfc="white", mec=INK, ms=4, label="reliable, clear peak")
        axes.legend(loc="upper right")
