"""Print and store a centreless circular array."""

from pathlib import Path
from typing import Any

from experiments.commands.inputs import Field
from experiments.commands.modes import show_modes, store_modes
from experiments.commands.source import show_source, source_settings
from experiments.counted import cca_from_counts
from experiments.output import console, tables
from signals import CcaResult, cca


def cca_and_report(field: Field, options: dict[str, Any], out: Path | None, plots: bool) -> None:
    """`options` are the arguments of `cca`, or with an instrument those of `cca_from_counts`."""
    if "instrument" in options:
        with console.progress_bar("Counting") as progress:
            result = cca_from_counts(field.record, field.layout, progress=progress, **options)
    else:
        result = cca(field.record, field.layout, **options)
    console.warn(result.notes)
    show_source(options)
    print(_description(result))
    console.show_answered([result.curve])
    console.show_curves([result.curve])
    show_modes(result.modes)
    if out is None:
        return
    settings = {"frequencies_hz": result.curve.frequency_hz, "window_s": result.window_s}
    settings |= source_settings(options)
    with field.recording(out, "cca", settings, result.notes) as run:
        run.results = tables.curve_summary([result.curve]) | _circle_summary(result)
        run.write_table("dispersion.csv", result.table)
        store_modes(run, result.modes)
        names = "ratio", "noise_share", "noise_bias", "aliasing_bias"
        columns = {name: getattr(result, name).tolist() for name in names}
        run.write_table("ratio.csv", {"frequency_hz": result.curve.frequency_hz.tolist()} | columns)
        if plots:
            from experiments.plots.cca import plot_cca

            run.write_pictures(plot_cca(result, simulated=field.simulated))


def _description(result: CcaResult) -> str:
    circle = result.circle
    centre = f"{circle.centre} at the centre measures the noise" if circle.centre else "No centre"
    pieces = "Blocks" if result.source == "counts" else "Windows"
    return (
        f"Circle of radius {circle.radius_m:.3g} m, within {abs(circle.miss_m).max():.2f} m of "
        f"{', '.join(circle.ring.stations)}; unevenness {circle.unevenness:.3f}.\n"
        f"{centre}. {pieces} of {result.window_s:.3g} s."
    )


def _circle_summary(result: CcaResult) -> dict[str, Any]:
    circle = result.circle
    return {
        "ring": circle.ring.stations,
        "centre": circle.centre,
        "radius_m": circle.radius_m,
        "largest_miss_m": float(abs(circle.miss_m).max()),
        "unevenness": circle.unevenness,
        "fourier_order": circle.order,
    }
