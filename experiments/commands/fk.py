"""Print and store a frequency-wavenumber analysis."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from experiments.commands.every import Every
from experiments.commands.inputs import Field
from experiments.commands.source import show_source, source_settings
from experiments.counted import fk_from_counts
from experiments.output import console, tables
from experiments.output.run import Run
from experiments.output.slice_tables import fk_rows
from signals import FkResult, InputError, fk
from signals.errors import require_choice
from signals.methods.fk.result import DIRECTIONS
from signals.tables import stacked


def motion_for(component: str, counts: bool) -> str:
    """The motion to read for `--component`."""
    require_choice("--component", component, ("vertical", "three"))
    if counts and component == "three":
        raise InputError(
            "Signs hold no amplitudes, so --counts cannot turn the horizontals to each direction "
            "or give an ellipticity. Leave out --counts or --component three. For Love waves from "
            "counts, use `replay --component horizontal`."
        )
    return "horizontal" if component == "three" else "vertical"


def fk_and_report(
    field: Field, options: dict[str, Any], every: Every, out: Path | None, plots: bool
) -> None:
    """`options` are the arguments of `fk`, or with an instrument those of `fk_from_counts`."""
    every.check([field.record])
    method: Callable[..., Any] = fk_from_counts if "instrument" in options else fk
    scan = partial(method, layout=field.layout, **options)
    with console.progress_bar("Scanning") as progress:
        result = scan(field.record, progress=progress)
    console.warn(result.notes)
    show_source(options)
    _show(result, field.simulated, chosen=options["frequencies_hz"] is None)
    sliced = partial(scan, frequencies_hz=result.curve.frequency_hz)
    every.run([(field.record, sliced, result)], fk_rows)
    if out is None:
        return
    used = {
        "frequencies_hz": result.curve.frequency_hz,
        "loading": result.loading,
        "window_s": result.window_s,
    }
    with field.recording(out, "fk", options | used | source_settings(options), result.notes) as run:
        _store(run, result)
        every.store(run, plots, field.simulated)
        if plots:
            from experiments.plots.fk import plot_fk

            run.write_pictures(plot_fk(result, simulated=field.simulated))


def _show(result: FkResult, simulated: bool, chosen: bool) -> None:
    curve, limits = result.curve, result.limits
    print(
        f"{'Simulated record: ' * simulated}{len(result.layout.stations)} stations, "
        f"method {result.method}. The array response puts kmax and kmin at wavelengths of "
        f"{limits.shortest_m:.1f} and {limits.longest_m:.1f} m."
    )
    console.show_answered(result.curves.values(), curve.frequency_hz if chosen else None)
    for wave, part in result.waves.items():
        if result.love:
            print(f"{wave.title()} waves:")
        _show_wave(part)
    if ratio := result.ellipticity:
        print("Rayleigh ellipticity, horizontal over vertical; positive is retrograde:")
        rows = [
            (f"{hz:.4g}", console.number(value, ".2f"), _interval(low, high), *rest)
            for hz, value, low, high, *rest in zip(curve.frequency_hz, *ratio, strict=True)
        ]
        console.show_table(("Hz", "ellipticity", "90% interval", "grade", "note"), rows)


def _interval(low: float, high: float) -> str:
    return f"{low:.2f} to {high:.2f}" if low <= high else ""


def _show_wave(result: FkResult) -> None:
    curve = result.curve
    columns = (
        [f"{hz:.4g}" for hz in curve.frequency_hz],
        [console.number(m_s, ".1f") for m_s in curve.velocity_m_s],
        console.intervals(curve),
        *([console.number(value, ".1f") for value in getattr(result, name)] for name in DIRECTIONS),
        curve.grade,
        curve.note,
    )
    headings = "Hz", "m/s", "90% interval", "spread m/s", "from °", "spread °", "grade", "note"
    console.show_table(headings, zip(*columns, strict=True))


def _store(run: Run, result: FkResult) -> None:
    run.results = tables.curve_summary(result.curves.values())
    run.results["wavelength_limits_m"] = result.limits.shortest_m, result.limits.longest_m
    run.write_table("dispersion.csv", result.table)
    picks = (
        {"frequency_hz": hz} | vars(own) | ({"wave": wave} if result.love else {})
        for wave, part in result.waves.items()
        for hz, own in zip(part.curve.frequency_hz, part.picks, strict=True)
    )
    run.write_table("picks.csv", stacked(picks))
