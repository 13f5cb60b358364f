"""Pictures of an array and of its dispersion curves."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from experiments.plots.style import (
    BLUE,
    FREQUENCY,
    GREY,
    INK,
    VELOCITY,
    WAVE_COLOURS,
    Picture,
    picture,
    plain_log,
)
from signals.dispersion import DispersionCurve
from signals.layout import Layout

_BARS: dict[str, dict[str, Any]] = {
    "good": {"linewidth": 1, "capsize": 2},
    "rough": {"linewidth": 0.6, "markerfacecolor": "white"},
}


def plot_layout(layout: Layout, *, simulated: bool = False) -> Picture:
    """A map of the stations."""
    with picture("Stations", (5.2, 5), simulated=simulated) as figure:
        draw_layout(figure.subplots(), layout)
    return figure


def draw_layout(axes: Axes, layout: Layout) -> None:
    axes.plot(layout.east_m, layout.north_m, "^", color=BLUE, markersize=8)
    for name, east, north in zip(layout.stations, layout.east_m, layout.north_m, strict=True):
        size = 8 if len(layout.stations) < 30 else 5
        axes.annotate(
            name, (east, north), (0, 7), textcoords="offset points", ha="center", size=size
        )
    axes.margins(0.12)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel="East (m)", ylabel="North (m)")


def plot_dispersion(
    curves: Iterable[DispersionCurve],
    truths: Iterable[DispersionCurve] = (),
    *,
    title: str = "Dispersion curve",
    simulated: bool = False,
) -> Picture:
    """Velocity against frequency, with the curves that a simulation was given."""
    curves = list(curves)
    with picture(title, simulated=simulated) as figure:
        axes = figure.subplots()
        for curve in curves:
            draw_curve(axes, curve, curve.wave.title(), WAVE_COLOURS[curve.wave])
        frequency_hz = np.concatenate([curve.frequency_hz for curve in curves])
        fine_hz = np.geomspace(frequency_hz.min(), frequency_hz.max(), 200)
        for index, truth in enumerate(truths):
            label = None if index else "Put in"
            axes.plot(fine_hz, truth.velocity_at(fine_hz), color=INK, linewidth=0.8, label=label)
        frame_curves(axes, curves)
        curve_legend(axes, curves)
    return figure


def draw_curve(
    axes: Axes, curve: DispersionCurve, label: str, colour: str, marker: str = "o"
) -> None:
    """Good rows filled and rough ones hollow, with their 90% intervals; guesses as crosses."""
    known = curve.usable_part()
    for grade, rows in (("good", known.valid), ("rough", ~known.valid)):
        if rows.any():
            bars = abs(np.array([known.low_m_s, known.high_m_s]) - known.velocity_m_s)[:, rows]
            points = known.frequency_hz[rows], known.velocity_m_s[rows], bars
            name, style = f"{label}, {grade}", _BARS[grade]
            axes.errorbar(*points, fmt=marker, color=colour, label=_once(axes, name), **style)
    if (guessed := ~curve.usable & np.isfinite(curve.velocity_m_s)).any():
        guesses = curve.frequency_hz[guessed], curve.velocity_m_s[guessed]
        axes.plot(*guesses, "x", color=GREY, mew=0.8, label=_once(axes, "A guess, graded none"))


def _once(axes: Axes, label: str) -> str | None:
    return None if label in axes.get_legend_handles_labels()[1] else label


def curve_legend(axes: Axes, curves: list[DispersionCurve]) -> None:
    """The legend of `draw_curve`, if there is anything to explain."""
    if axes.get_legend_handles_labels()[1]:
        barred = any((curve.stderr_m_s[curve.usable] > 0).any() for curve in curves)
        axes.legend(title="Bars: 90% intervals" if barred else None, title_fontsize=8.5)


def frame_curves(axes: Axes, curves: list[DispersionCurve]) -> None:
    """Label the axes, and scale them to the good and rough rows with their intervals."""
    frequency_hz = np.concatenate([curve.frequency_hz for curve in curves])
    tops = np.concatenate(
        [np.fmax(1.35 * c.velocity_m_s, 1.05 * c.high_m_s)[c.usable] for c in curves]
    )
    axes.set(xlabel=FREQUENCY, ylabel=VELOCITY)
    axes.set_xlim(frequency_hz.min() / 1.06, frequency_hz.max() * 1.06)
    axes.set_ylim(0, tops.max() if tops.size else None)
    plain_log(axes.xaxis)
