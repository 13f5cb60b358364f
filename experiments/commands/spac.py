"""Print and store a SPAC analysis."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from experiments.commands.every import Every
from experiments.commands.inputs import Field
from experiments.commands.modes import show_modes, store_modes
from experiments.output import console, tables
from experiments.output.slice_tables import spac_rows
from signals import spac
from signals.methods.spac.deployments import pooled_table
from signals.tables import stacked


def spac_and_report(
    field: Field, options: dict[str, Any], every: Every, out: Path | None, plots: bool
) -> None:
    """`options` are the arguments of `spac`."""
    every.check_field(field)
    method: Callable[..., Any] = partial(spac, layout=field.layouts, **options)
    result = method(field.records)
    curves, frequency_hz = result.curves.values(), result.curves["rayleigh"].frequency_hz
    summary = tables.curve_summary(curves, result.fits)
    summary["ring_radii_m"] = [ring.radius_m for ring in result.rings]
    console.warn(result.notes)
    print(field.description)
    pairs = len(result.coefficients["vertical"].pairs)
    radii = ", ".join(f"{ring.radius_m:.3g}" for ring in result.rings)
    print(
        f"Windows of {result.window_s:.3g} s. {f'Rings of {radii} m' if radii else 'No ring'}; "
        f"{f'{pairs} pairs are' if pairs > 1 else 'one pair is'} fitted."
    )
    console.show_answered(curves, frequency_hz if options["frequencies_hz"] is None else None)
    console.show_curves(curves)
    if options["component"] == "horizontal":
        summary["ruling_wave"] = result.ruling_wave
        console.show_polarisation(summary)
    show_modes(result.modes)
    # Left to choose, a short slice would take windows too short to trust.
    sliced = partial(method, frequencies_hz=frequency_hz, window_s=result.window_s)
    every.run([(field.records[0], sliced, result)], spac_rows)
    if out is None:
        return
    used = {"frequencies_hz": frequency_hz, "window_s": result.window_s}
    with field.recording(out, "spac", options | used, result.notes) as run:
        run.results = summary
        run.write_table("dispersion.csv", result.table)
        store_modes(run, result.modes)
        parts = (pooled_table(part, part.table) for part in result.coefficients.values())
        run.write_table("coherency.csv", stacked(parts))
        if result.rings:
            run.write_table(
                "rings.csv", tables.ring_table(result.rings, result.coefficients.values())
            )
        every.store(run, plots, field.simulated)
        if plots:
            from experiments.plots.spac import plot_spac

            run.write_pictures(plot_spac(result, simulated=field.simulated))
