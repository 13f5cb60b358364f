"""The one style of all pictures."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from matplotlib import cycler, rc_context, ticker  # type: ignore[attr-defined]
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from signals.arrays import Integers

BLUE, ORANGE, GREEN, PURPLE, RED, GOLD = COLOURS = (
    "#0b5c99",
    "#d9660b",
    "#128a67",
    "#8a4f9e",
    "#b3261e",
    "#b38f00",
)
INK, GREY = "#222222", "#8c8c8c"
WAVE_COLOURS = {"rayleigh": BLUE, "love": ORANGE}

FREQUENCY, VELOCITY, DISTANCE, TIME = (
    "Frequency (Hz)",
    "Phase velocity (m/s)",
    "Distance (m)",
    "Time (s)",
)
RHO = "Coefficient ρ"

_STYLE: Any = {
    "axes.edgecolor": INK,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.dpi": 120,
    "figure.labelsize": 10,
    "figure.titlesize": 11,
    "font.size": 9.5,
    "grid.color": "#e8e8e8",
    "legend.fontsize": 8.5,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    # Station and file names are text, even with dollar signs in them.
    "text.parse_math": False,
}


class Picture(Figure):
    """A figure that keeps the style when it is saved, or shown in a notebook."""

    def savefig(self, *args: Any, **options: Any) -> None:
        with rc_context(_STYLE):
            super().savefig(*args, **options)

    def write_png(self, file: Path | BinaryIO) -> None:
        """Unlike `savefig`, this draws only once."""
        with rc_context(_STYLE):
            FigureCanvasAgg(self).print_png(file)

    def _repr_png_(self) -> bytes:
        self.write_png(content := io.BytesIO())
        return content.getvalue()


@contextmanager
def picture(
    title: str, size: tuple[float, float] = (6.6, 4.4), *, simulated: bool = False
) -> Iterator[Picture]:
    """Yield a titled figure to draw on. A `simulated` one says so."""
    with rc_context(_STYLE):
        figure = Picture(figsize=size, layout="constrained")
        figure.suptitle(f"{title} (simulated)" if simulated else title)
        yield figure


def plain_log(axis: Axis) -> None:
    """Make an axis logarithmic, with ordinary numbers on it. Call it after drawing."""
    axes: Any = axis.axes
    axes.set(**{"xscale" if axis is axes.xaxis else "yscale": "log"})
    low, high = sorted(axis.get_view_interval())
    steps = (1,) if high > 3000 * low else (1, 2, 5) if high > 12 * low else (1, 1.5, 2, 3, 4, 5, 7)
    axis.set_major_locator(
        ticker.LogLocator(subs=steps) if high > 2.5 * low else ticker.AutoLocator()
    )
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def spread_over(count: int, most: int) -> Integers:
    """The indices of up to `most` of `count` things, evenly from the first to the last."""
    return np.unique(np.linspace(0, count - 1, most).round().astype(np.int64))


def panels(figure: Figure, count: int, columns: int, **options: Any) -> list[Axes]:
    """`count` axes in rows of up to `columns`."""
    columns = min(columns, count)
    grid = list(figure.subplots(-(-count // columns), columns, squeeze=False, **options).flat)
    for index in range(count, len(grid)):
        grid[index].remove()
        grid[index - columns].tick_params(labelbottom=True)
    for axes in grid[:count] if grid[0].name == "rectilinear" else ():
        axes.set_title("", y=1)  # Else every drawing seeks each title's height anew.
    return grid[:count]


def legend_below(figure: Figure, axes: Axes, columns: int = 4) -> None:
    """The legend of one panel, under the whole figure."""
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)
