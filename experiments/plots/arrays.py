"""Pictures of an array and of its dispersion curves."""

from collections.abc import Iterable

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
        axes.legend()
    return figure


def draw_curve(
    axes: Axes, curve: DispersionCurve, label: str, colour: str, marker: str = "o"
) -> None:
    """Valid rows with their standard errors, and the others hollow."""
    valid = curve.valid_part()
    points = valid.frequency_hz, valid.velocity_m_s, valid.stderr_m_s
    axes.errorbar(*points, fmt=marker, color=colour, capsize=2, linewidth=1, label=label)
    invalid = ~curve.valid & np.isfinite(curve.velocity_m_s)
    if invalid.any():
        listed = "Not valid" in axes.get_legend_handles_labels()[1]
        axes.plot(
            curve.frequency_hz[invalid],
            curve.velocity_m_s[invalid],
            marker,
            color=GREY,
            markerfacecolor="none",
            label=None if listed else "Not valid",
        )


def frame_curves(axes: Axes, curves: list[DispersionCurve]) -> None:
    """Label the axes, and scale them to the valid rows."""
    frequency_hz = np.concatenate([curve.frequency_hz for curve in curves])
    valid = np.concatenate([curve.velocity_m_s[curve.valid] for curve in curves])
    axes.set(xlabel=FREQUENCY, ylabel=VELOCITY)
    axes.set_xlim(frequency_hz.min() / 1.06, frequency_hz.max() * 1.06)
    axes.set_ylim(0, 1.35 * valid.max() if valid.size else None)
    plain_log(axes.xaxis)
