"""Print and store H/V."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from experiments.commands.every import Every
from experiments.commands.hv_console import show_basement, show_site, show_stations
from experiments.commands.hv_inputs import Stations
from experiments.commands.inputs import existing
from experiments.output.console import warn
from experiments.output.run import recording
from experiments.output.slice_tables import hv_rows
from signals import InputError, Layout
from signals.ground.basement import basement_depths, has_basement
from signals.ground.forward import ellipticity_of
from signals.ground.model import LayeredModel
from signals.io.geopsy.hv import write_hv
from signals.io.geopsy.models import read_model
from signals.methods.hv import HvResult, SiteHv, SiteRatio, hv, site_hv, site_ratio
from signals.tables import Columns, stacked

_SITE_FILE = "all_stations.hv"
_PEAK_COLUMNS = "frequency_hz", "low_hz", "high_hz", "hv", "reliable", "clear", "note"


def hv_and_report(
    stations: Stations,
    settings: dict[str, Any],
    reference: str | None,
    model_file: Path | None,
    out: Path | None,
    plots: bool,
    every: Every,
) -> None:
    """`settings` are the arguments of `hv`."""
    model = read_model(model_file) if model_file else None
    base = None if reference is None else stations.find(reference)
    if reference is not None and len(stations.names) < 2:
        raise InputError("--reference needs another station to compare. Add its recording.")
    every.check(stations.unchecked())
    results = hv(stations, **settings)
    ratios = []
    if base is not None:
        ratios = [site_ratio(one, results[base]) for one in results if one is not results[base]]
    notes = [*stations.layout.notes] if stations.layout else []
    notes += [note for result in results for note in result.notes] + [
        f"{ratio.station} shares no window with {ratio.reference}, so their ratio holds any "
        "change of the sources too."
        for ratio in ratios
        if not ratio.simultaneous
    ]
    warn(notes)
    show_stations(results, settings["horizontal"], stations.simulated)
    site = None if stations.moved else site_hv(results, stations.layout)
    if site:
        show_site(site)
    basement = None
    if model and has_basement(model):
        show_basement(basement := basement_depths(results, model, stations.layout))
    elif model:
        notes.append("The model's half-space is not its fastest layer, so it gives no basement.")
        warn(notes[-1:])
    method: Callable[..., Any] = partial(hv, **settings)
    work = (
        (record, partial(method, frequencies_hz=whole.curve.frequency_hz), [whole])
        for whole, record in zip(results, stations.unchecked(), strict=True)
    )
    every.run(work, hv_rows)
    if out is None:
        if model or ratios:
            warn(["The ellipticity and the site ratios go to files. Give --out to get them."])
        return
    with recording(out, "hv", stations.files + existing(model_file)) as run:
        run.settings = stations.settings | settings | {"reference": reference, "model": model_file}
        for name in ("window_s", "smoothing", "search_hz"):
            if len(used := {getattr(result, name) for result in results}) == 1:
                run.settings[name] = used.pop()
        run.warnings, run.results = [*stations.warnings, *notes], hv_summary(results, site)
        for name, table in hv_tables(results, model, ratios, stations.layout).items():
            run.write_table(name, table)
        if basement:
            run.write_table("basement.csv", basement.table)
        if site and site.grade != "none" and len(results) > 1:
            write_hv(site.curve, run.folder / _SITE_FILE)
        _write_for_geopsy(results, stations.layout, run.folder)
        every.store(run, plots, stations.simulated)
        if plots:
            from experiments.plots.hv import plot_hv

            pictures = plot_hv(
                results,
                model=model,
                ratios=ratios,
                layout=stations.layout,
                simulated=stations.simulated,
            )
            run.write_pictures(pictures)


def hv_summary(results: Sequence[HvResult], site: SiteHv | None = None) -> dict[str, Any]:
    """One station's peak; for many, each one's, and the f0 of their `site` if they share one."""
    summary: dict[str, Any] = (
        _peak(results[0]) if len(results) == 1 else {"f0_hz": site and site.f0_hz}
    )
    summary["stations"] = {
        result.station: _peak(result) | {"lines_hz": result.lines_hz} for result in results
    }
    if site:
        summary |= {f"f0_{n}": getattr(site, n) for n in ("low_hz", "high_hz", "grade", "note")}
    return summary


def hv_tables(
    results: Sequence[HvResult],
    model: LayeredModel | None = None,
    ratios: Sequence[SiteRatio] = (),
    layout: Layout | None = None,
) -> dict[str, Columns]:
    """The tables by the names of their files."""
    peaks = stacked({"station": r.station} | _peak(r) | {"note": r.fault} for r in results)
    if layout:
        peaks |= {"east_m": layout.east_m.tolist(), "north_m": layout.north_m.tolist()}
    peaks |= stacked(map(_trust, results))
    tables = {
        "hv.csv": stacked(_curve(result, model, named=len(results) > 1) for result in results),
        "hv_peaks.csv": peaks,
        "hv_all_peaks.csv": stacked(
            {"station": result.station} | {name: getattr(peak, name) for name in _PEAK_COLUMNS}
            for result in results
            for peak in result.peaks
        ),
        "hv_windows.csv": stacked(map(_windows, results)),
        "sesame.csv": stacked(
            {"station": result.station} | asdict(test) | {"passed": test.passed}
            for result in results
            for test in result.tests
        ),
        "site_ratio.csv": stacked(map(asdict, ratios)),
    }
    return {name: table for name, table in tables.items() if table}


def _write_for_geopsy(results: Sequence[HvResult], layout: Layout | None, folder: Path) -> None:
    """A `.hv` for each station that has a curve. Geopsy puts a station with no place at 0, 0."""
    taken = {Path(_SITE_FILE).stem}
    for row, result in enumerate(results):
        name = re.sub(r"[^\w.-]|^\.", "_", result.station)[:60]
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        if np.isfinite(result.curve.hv).any():
            write_hv(
                result.curve,
                folder / f"{name}.hv",
                windows=len(result.window_start_s),
                window_f0_hz=result.window_f0_hz,
                position_m=(layout.east_m[row], layout.north_m[row]) if layout else (0, 0),
            )


def _peak(result: HvResult) -> dict[str, Any]:
    return {
        "f0_hz": result.curve.f0_hz,
        "peak_hv": result.peak_hv,
        "reliable": result.reliable,
        "clear": result.clear,
        "f0_drift": result.f0_drift,
        "windows": len(result.window_start_s),
        "windows_rejected": len(result.rejected_start_s),
        "window_s": result.window_s,
        "search_low_hz": result.search_hz[0],
        "search_high_hz": result.search_hz[1],
    }


def _trust(result: HvResult) -> dict[str, Any]:
    alone = site_hv([result])
    lines = " ".join(f"{hz:.4g}" for hz in result.lines_hz)
    return {
        "low_hz": alone.low_hz,
        "high_hz": alone.high_hz,
        "grade": alone.grade,
        "lines_hz": lines,
    }


def _curve(result: HvResult, model: LayeredModel | None, named: bool) -> dict[str, Any]:
    columns = result.table
    if named:
        columns["station"] = result.station
    if model:
        columns["ellipticity"] = np.abs(ellipticity_of(model, result.curve.frequency_hz))
    return columns


def _windows(result: HvResult) -> dict[str, Any]:
    start_s = np.concatenate([result.window_start_s, result.rejected_start_s])
    f0_hz = np.concatenate([result.window_f0_hz, np.nan * result.rejected_start_s])
    order = np.argsort(start_s)
    return {
        "station": result.station,
        "start_s": start_s[order],
        "kept": order < len(result.window_start_s),
        "f0_hz": f0_hz[order],
    }
