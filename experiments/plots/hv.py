"""Pictures of H/V: the curves, their course in time, and the ratios to a reference."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from experiments.output.tables import peak_grade
from experiments.plots import style
from experiments.plots.hv_maps import peak_map, section
from experiments.plots.pictures import pictures
from experiments.plots.style import Picture, panels, picture, plain_log
from signals.ground.basement import basement_depths, has_basement
from signals.ground.forward import ellipticity_of
from signals.ground.model import LayeredModel
from signals.layout import Layout
from signals.methods.hv import HvResult, SiteRatio
from signals.methods.hv.course import MOST_STEPS, course

_PANELS_IN_A_PICTURE = 12
_MOST_THIN_LINES = 60


@pictures
def plot_hv(
    results: Sequence[HvResult],
    *,
    model: LayeredModel | None = None,
    ratios: Sequence[SiteRatio] = (),
    layout: Layout | None = None,
    simulated: bool = False,
) -> Iterator[tuple[str, Picture]]:
    """Draw H/V curves, with twelve stations at most in each picture.

    Stations with no curve are left out.

    Args:
        results: What `hv` returned.
        model: A model whose Rayleigh ellipticity is drawn over each curve.
        ratios: Results of `site_ratio` to draw too.
        layout: The stations' places, for a map of their peaks.
        simulated: Whether the titles say that the record is simulated.

    Returns:
        The pictures "hv" and "hv_time", then "site_ratio" and "hv_map" if they were asked for, and
        "basement" with both a model and a layout. Further pages have a number in their names.
    """
    drawn = [result for result in results if np.isfinite(result.curve.hv).any()]
    for suffix, page in _pages(len(drawn)):
        yield f"hv{suffix}", _curves(drawn[page], model, simulated)
        if drawn[page][0].curve.hv.size > 1:
            yield f"hv_time{suffix}", _courses(drawn[page], simulated)
    ratios = [ratio for ratio in ratios if np.isfinite(ratio.horizontal).any()]
    for suffix, page in _pages(len(ratios)):
        yield f"site_ratio{suffix}", _ratios(ratios[page], simulated)
    if layout and len(results) > 1:
        yield "hv_map", peak_map(results, layout.select([r.station for r in results]), simulated)
        if model and has_basement(model) and any(result.peak for result in results):
            yield "basement", section(basement_depths(results, model, layout), simulated)


def _pages(count: int) -> Iterator[tuple[str, slice]]:
    for page, first in enumerate(range(0, count, _PANELS_IN_A_PICTURE)):
        yield f"_{page + 1}" if page else "", slice(first, first + _PANELS_IN_A_PICTURE)


def _size(count: int) -> tuple[float, float]:
    return (7.2, 4.6) if count == 1 else (10.5, 1.4 + 2.4 * -(-count // 3))


def _label(axes: Axes) -> None:
    plain_log(axes.xaxis)
    axes.tick_params(axis="x", labelsize=8)
    axes.set_xlabel(style.FREQUENCY)


def _curves(results: Sequence[HvResult], model: LayeredModel | None, simulated: bool) -> Picture:
    title = f"H/V, smoothed by {results[0].smoothing}"
    with picture(title, _size(len(results)), simulated=simulated) as figure:
        grid = panels(figure, len(results), 3)
        for axes, result in zip(grid, results, strict=True):
            _curve(axes, result, model)
        drawn = {
            line.get_label(): line for axes in grid for line in axes.get_legend_handles_labels()[0]
        }
        figure.legend(
            handles=drawn.values(), loc="outside lower center", ncols=6 if len(grid) > 1 else 3
        )
    return figure


def _curve(axes: Axes, result: HvResult, model: LayeredModel | None) -> None:
    curve, order = result.curve, np.argsort(result.curve.frequency_hz)
    hz, mean = curve.frequency_hz[order], curve.hv[order]
    thin = result.window_hv[:: -(-len(result.window_start_s) // _MOST_THIN_LINES), order]
    # One line with breaks is far quicker to draw than many.
    broken = np.pad(np.broadcast_arrays(hz, thin), ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)
    axes.plot(*broken.reshape(2, -1), color="#cccccc", linewidth=0.4, zorder=1, label="windows")
    band = curve.hv_low[order], curve.hv_high[order]
    axes.fill_between(hz, *band, color=style.BLUE, alpha=0.2, linewidth=0, zorder=2, label="±σ")
    axes.plot(hz, mean, color=style.BLUE, marker="o" if len(hz) < 30 else "", label="mean")
    if model:
        theory = np.abs(ellipticity_of(model, hz))
        axes.plot(hz, theory, "--", color=style.GREEN, label="Rayleigh ellipticity")
    axes.plot(curve.f0_hz, result.peak_hv, "v", color=style.ORANGE, label="peak")
    others = [(peak.frequency_hz, peak.hv) for peak in result.peaks if peak is not result.peak]
    axes.plot(
        *np.reshape(others, (-1, 2)).T, "v", color=style.ORANGE, mfc="none", label="other peaks"
    )
    for line_hz in result.lines_hz:
        axes.axvline(line_hz, color=style.RED, linestyle=":", linewidth=1, label="line left out")
    peak = f"{curve.f0_hz:.3g} Hz, " if np.isfinite(curve.f0_hz) else ""
    top = 1.25 * np.nanmax([*mean, *curve.hv_high])
    if result.peak:  # Tilt at the end of the band must not flatten the peaks.
        top = min(top, 2.5 * max(peak.hv for peak in result.peaks))
    axes.set(title=f"{result.station}: {peak}{peak_grade(result)}", ylabel="H/V", ylim=(0, top))
    axes.margins(x=0)
    _label(axes)


def _courses(results: Sequence[HvResult], simulated: bool) -> Picture:
    pooled = any(len(result.window_start_s) > MOST_STEPS for result in results)
    steps = "runs of windows" if pooled else "each window"
    title = f"H/V of {steps}; dots are peaks, and blanks were left out"
    scale = Normalize(0, 1.3 * np.median([np.nanpercentile(r.curve.hv, 97) for r in results]))
    with picture(title, _size(len(results)), simulated=simulated) as figure:
        grid = panels(figure, len(results), 3)
        for axes, result in zip(grid, results, strict=True):
            hz, rows = np.unique(result.curve.frequency_hz, return_index=True)
            edges_hz = np.concatenate([hz[:1], np.sqrt(hz[1:] * hz[:-1]), hz[-1:]])
            edges_s, cells = course(result)
            mesh = axes.pcolormesh(edges_s, edges_hz, cells.T[rows], norm=scale, cmap="viridis")
            middle_s = result.window_start_s + result.window_s / 2
            axes.plot(middle_s, result.window_f0_hz, ".", color=style.RED, ms=1 if pooled else None)
            axes.set(title=result.station, xlabel=style.TIME, ylabel=style.FREQUENCY)
            axes.grid(False)
            plain_log(axes.yaxis)
        figure.colorbar(mesh, ax=grid, label="H/V", extend="max", aspect=35)
    return figure


def _ratios(ratios: Sequence[SiteRatio], simulated: bool) -> Picture:
    title = f"Spectra over those of {ratios[0].reference}"
    with picture(title, _size(len(ratios)), simulated=simulated) as figure:
        grid = panels(figure, len(ratios), 3)
        for axes, ratio in zip(grid, ratios, strict=True):
            order = np.argsort(ratio.frequency_hz)
            for name in ("horizontal", "vertical"):
                axes.plot(ratio.frequency_hz[order], getattr(ratio, name)[order], label=name)
            late = "" if ratio.simultaneous else " (at another time)"
            axes.set(title=ratio.station + late, ylabel="Ratio", ylim=(0, None))
            _label(axes)
        style.legend_below(figure, grid[0])
    return figure
