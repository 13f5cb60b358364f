"""Print and store a replay."""

import logging
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from apparatus import Glow, Instrument
from experiments.commands.every import Every
from experiments.commands.inputs import Field, existing, frequencies, machine
from experiments.output.console import (
    describe_machine,
    progress_bar,
    show_answered,
    show_curves,
    show_polarisation,
    warn,
)
from experiments.output.slice_tables import middle_pair, replay_rows
from experiments.output.tables import curve_summary
from experiments.replaying import Replay, replay
from experiments.sites import hongo, hongo_array
from signals import Coefficients, DispersionCurve, fit_rayleigh, synthesise
from signals.methods.frequency_grid import wavelength_limits_m
from signals.numerics.correlation import pearson
from signals.numerics.lanes import first_run
from signals.numerics.processes import aside


def replay_and_report(
    command: str,
    field: Field,
    frequencies_hz: list[float] | None,
    instrument: Instrument,
    options: dict[str, Any],
    out: Path | None,
    plots: bool,
    truth: DispersionCurve | None = None,
    every: Every | None = None,
) -> None:
    """`options` are further arguments of `replay`."""
    every = every or Every()
    every.check_field(field)
    method: Callable[..., Replay] = partial(
        replay, layout=field.layouts, instrument=instrument, **options
    )
    with aside(_compile_ahead if first_run() else None), progress_bar("Counting") as progress:
        result = method(field.records, frequencies_hz=frequencies_hz, progress=progress)
    warn(result.notes)
    summary = _summary(result)
    _show(result, summary, field, chosen=frequencies_hz is None)
    if truth and (curve := result.curves[truth.wave]).valid.any():
        error = (curve.velocity_m_s / truth.velocity_at(curve.frequency_hz) - 1)[curve.valid]
        print(f"The valid velocities are within {abs(error).max():.1%} of those put in.")
    sliced = partial(method, frequencies_hz=result.frequency_hz)
    every.run([(field.records[0], sliced, result)], partial(replay_rows, middle_pair(result)))
    if out is None:
        return
    settings = {"frequencies_hz": result.frequency_hz, **options, "instrument": asdict(instrument)}
    with field.recording(out, command, settings, result.notes) as run:
        run.results = summary
        run.write_table("correlation.csv", result.correlation_table)
        run.write_table("dispersion.csv", result.table)
        every.store(run, plots, field.simulated)
        if plots:
            from experiments.plots.front_panel import plot_machine
            from experiments.plots.replays import plot_replay

            truths = [truth] if truth else []
            first, simulated = (field.records[0], field.layouts[0]), field.simulated
            results = plot_replay(result, truths, simulated=simulated)
            run.write_pictures(chain(results, plot_machine(*first, result, simulated=simulated)))


def _compile_ahead() -> None:
    """While the machine's kernels are compiled, and say so, another core does the later ones."""
    logging.disable()
    pearson(np.ones(6))
    one, rho = np.ones(1), np.full((1, 1), 0.5)
    fit_rayleigh(Coefficients((("A", "B"),), "vertical", one, one, one, rho, rho, ("",)))


def demonstrate(instrument: str | None, seed: int, out: Path | None, plots: bool) -> None:
    site, layout, computer = hongo(), hongo_array(), machine(instrument)
    record = synthesise(site, layout, 1200, seed=seed)
    settings = {"site": "hongo", "record_duration_s": record.duration_s, "seed": seed}
    field = Field([record], [layout], existing(instrument), settings, [], simulated=True)
    asked, truth = frequencies("5:20:13"), site.waves[0].curve
    options = {"component": "vertical", "engine": "fast"}
    replay_and_report("demo", field, asked, computer, options, out, plots, truth)


def _summary(result: Replay) -> dict[str, Any]:
    whole, blocks = result.rms_from_exact()
    distance_m = next(iter(result.counts.values())).coefficients.distance_m
    summary = curve_summary(result.curves.values(), result.fits) | {
        "wavelength_limits_m": wavelength_limits_m(distance_m),
        "rho_rms_from_exact": whole,
        "rho_rms_from_exact_blocks": blocks,
        "pulses": sum(counts.pulses.sum() for counts in result.counts.values()),
        "pulses_lost": sum(counts.lost.sum() for counts in result.counts.values()),
    }
    if "radial" in result.counts:
        summary["ruling_wave"] = result.ruling_wave
    return summary


def _show(result: Replay, summary: dict[str, Any], field: Field, chosen: bool) -> None:
    print("Simulated record: " * field.simulated + field.description)
    print(describe_machine(result.instrument))
    filtered = result.instrument.a.resonator.q is not None
    show_answered(result.curves.values(), result.frequency_hz if chosen and filtered else None)
    if chosen and not filtered:
        print("With no filter the dial does nothing. The row is at the median of the power heard.")
    show_curves(result.curves.values())
    if "ruling_wave" in summary and filtered:
        show_polarisation(summary)
    counts = next(iter(result.counts.values()))
    glows = (Glow.after(int(n[0, 0])) for n in (counts.n_plus, counts.n_minus))
    plus, minus = (f"{g.hundreds}{g.tens}{g.units} after {g.wraps} wraps" for g in glows)
    print(
        f"The decatrons of {' and '.join(counts.coefficients.pairs[0])} at "
        f"{result.frequency_hz[0]:.3g} Hz: n+ {plus}, n- {minus}."
    )
    print(
        f"rho is {summary['rho_rms_from_exact']:.3f} rms from the exact value of the whole record, "
        f"and {summary['rho_rms_from_exact_blocks']:.3f} from its mean over 10 s blocks."
    )
