"""Pictures of correlation coefficients, with the Bessel curves that were fitted to them."""

from collections.abc import Mapping

import numpy as np

from apparatus.counting import UNFILTERED
from experiments.plots.style import (
    BLUE,
    DISTANCE,
    FREQUENCY,
    GREY,
    INK,
    ORANGE,
    RED,
    RHO,
    Picture,
    legend_below,
    panels,
    picture,
    plain_log,
    spread_over,
)
from signals.arrays import Floats
from signals.coefficients import Coefficients
from signals.methods.aki.extrema import PairReading
from signals.methods.spac.velocity import VelocityFit, fitted_rho

_MOST_PANELS = 16
_FITS = {
    "good": ("-", INK, "{:.0f} m/s"),
    "rough": ("--", INK, "roughly {:.0f} m/s"),
    "none": (":", GREY, "no velocity"),
}


def plot_against_distance(
    measured: Coefficients,
    fits: Mapping[str, VelocityFit],
    exact: Floats | None = None,
    *,
    simulated: bool = False,
) -> Picture:
    """A panel for each frequency, or for 16 of them. `exact` is drawn beside the counts."""
    order = np.argsort(measured.frequency_hz)
    columns = order[spread_over(len(order), _MOST_PANELS)]
    curve = fits["rayleigh" if measured.component == "vertical" else "love"].curve
    distance_m = np.linspace(0, 1.03 * measured.distance_m.max(), 300)
    model = fitted_rho(fits, measured.component, distance_m)
    size = max(2.7 * min(len(columns), 4), 5.5), 1.9 * -(-len(columns) // 4) + 1.3
    title = f"{measured.component.title()} motion: coefficient against distance"
    with picture(title, size, simulated=simulated) as figure:
        grid = panels(figure, len(columns), 4, sharex=True, sharey=True)
        for axes, column in zip(grid, columns, strict=True):
            label = "Measured" if exact is None else "Decatron counts"
            points = measured.distance_m, measured.rho[:, column], measured.stderr[:, column]
            axes.errorbar(*points, fmt="o", color=BLUE, markersize=2.8, linewidth=0.7, label=label)
            if exact is not None:
                label = "Exact, mean of 10 s blocks"
                axes.plot(
                    points[0],
                    exact[:, column],
                    "x",
                    color=ORANGE,
                    markersize=4,
                    mew=0.8,
                    label=label,
                )
            style, colour, caption = _FITS[curve.grade[column]]
            axes.plot(distance_m, model[:, column], linestyle=style, color=colour, lw=1)
            result = caption.format(curve.velocity_m_s[column])
            dial = f"{curve.frequency_hz[column]:.3g} Hz"
            dial = "No filter" if measured.faults[column] == UNFILTERED else dial
            axes.set_title(f"{dial}: {result}")
            spec = axes.get_subplotspec()
            axes.set_ylabel(RHO if spec and spec.is_first_col() else "")
        grid[0].set(ylim=(-1.02, 1.02), yticks=np.linspace(-1, 1, 5))
        for axes in grid[-4:]:
            axes.set_xlabel(DISTANCE)
        for grade, (style, colour, _) in _FITS.items():
            if any(curve.grade[column] == grade for column in columns):
                grid[0].plot(
                    [], [], linestyle=style, color=colour, lw=1, label=f"Fit, graded {grade}"
                )
        legend_below(figure, grid[0], 5 if len(columns) > 3 else 3)
    return figure


def plot_against_frequency(
    measured: Coefficients,
    reading: PairReading | None,
    exact: Floats,
    *,
    simulated: bool = False,
) -> Picture:
    """One pair's curve, with the zeros and extremes that were read from it."""
    title = f"{measured.component.title()} motion, {measured.distance_m[0]:.3g} m apart"
    with picture(title, simulated=simulated) as figure:
        axes = figure.subplots()
        order = np.argsort(measured.frequency_hz)
        frequency_hz = measured.frequency_hz[order]
        points = frequency_hz, measured.rho[0, order], measured.stderr[0, order]
        axes.errorbar(*points, fmt="o-", markersize=3, linewidth=0.8, label="Decatron counts")
        axes.plot(
            frequency_hz, exact[0, order], "x", color=ORANGE, label="Exact, mean of 10 s blocks"
        )
        if reading and reading.matches:
            at = np.array([(match.frequency_hz, match.rho) for match in reading.matches]).T
            axes.plot(*at, "D", color=RED, markerfacecolor="none", markersize=8, label="Read")
        axes.axhline(0, color=INK, linewidth=0.6)
        axes.set(xlabel=FREQUENCY, ylabel=RHO, ylim=(-1.02, 1.02))
        plain_log(axes.xaxis)
        axes.legend()
    return figure
