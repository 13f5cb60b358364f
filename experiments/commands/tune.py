"""Print and store a sweep."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from experiments.cluster import cluster
from experiments.commands.inputs import existing, frequencies, machine, numbers, read_field
from experiments.commands.synth import site_field
from experiments.output.console import number, progress_bar, show_table, warn
from experiments.output.run import recording
from experiments.plots.tuning import over_frequency, plot_tuning
from experiments.sites import hongo_array
from experiments.tuning.advice import Advice, recommend
from experiments.tuning.sweep import FEWEST_TRIALS, Tuning, tune
from signals import InputError, Record, Wavefield, read_layout
from signals.errors import require_within


def tune_and_report(options: dict[str, Any], reading: dict[str, Any]) -> None:
    """`reading` holds the options that `read_record` takes."""
    require_within("--error-percent", options["error_percent"], 0.01, 50)
    instrument = machine(options["instrument"], seismometer=options["seismometer"])
    axes = {"q": "q", "pulse_interval_s": "pulse_interval", "duration_s": "duration"}
    swept: dict[str, Any] = {
        axis: numbers(options[name], f"--{name.replace('_', '-')}")
        for axis, name in axes.items()
        if options[name] is not None
    }
    coords, pair = options["coords"], options["pair"]
    files = existing(options["instrument"], options["model"])
    source: Record | Wavefield
    if not options["records"]:
        source, warnings = site_field(options["site"], options["model"]), []
        settings = {name: options[name] for name in ("site", "model", "coords")}
        layout = read_layout(coords) if coords else hongo_array()
        layout, files = layout.select(pair or layout.stations), files + existing(coords)
    elif options["site"] or options["model"]:
        raise InputError("Give recordings or a synthetic site, not both.")
    else:
        field = read_field(options["records"], coords, motion="vertical", stations=pair, **reading)
        source, layout, files = field.record, field.layout, files + field.files
        settings, warnings = field.settings, field.warnings
    trials = {name: options[name] for name in ("trials", "seed")}
    with cluster(options["scheduler"]) as executor, progress_bar("Tuning") as progress:
        tuning = tune(
            source,
            layout,
            frequencies_hz=frequencies(options["freq"]),
            instrument=instrument,
            executor=executor,
            progress=progress,
            **trials,
            **swept,
        )
    settings = settings | trials | {"error_percent": options["error_percent"]}
    settings |= {"stations": layout.stations, "instrument": asdict(instrument)}
    wanted, plots = options["error_percent"] / 100, not options["no_plots"]
    _report(tuning, wanted, options["out"], plots, files, settings, warnings)


def _report(
    tuning: Tuning,
    velocity_error: float,
    out: Path | None,
    plots: bool,
    inputs: list[Path],
    settings: dict[str, Any],
    warnings: list[str],
) -> None:
    advice, notes = recommend(tuning, velocity_error), _notes(tuning)
    results: dict[str, Any] = {
        "recommendation": advice and asdict(advice),
        "scatter_over_theory": np.nanmedian(tuning.machine.scatter / tuning.theory.scatter),
        "scatter_over_exact": np.nanmedian(tuning.machine.scatter / tuning.exact.scatter),
    }
    warn(notes)
    _show(tuning)
    print(
        "The scatter is typically {scatter_over_theory:.2f} times theory's, "
        "and {scatter_over_exact:.2f} times the exact path's.".format(**results)
    )
    print(_advise(advice, velocity_error))
    if out is None:
        return
    with recording(out, "tune", inputs) as run:
        axes = "frequency_hz", "q", "pulse_interval_s", "duration_s", "simulated"
        run.settings = settings | {name: getattr(tuning, name) for name in axes}
        run.warnings, run.results = warnings + notes, results
        run.write_table("tune.csv", tuning.table)
        if plots:
            run.write_pictures(plot_tuning(tuning))


def _notes(tuning: Tuning) -> list[str]:
    notes = [
        f"The record holds under {FEWEST_TRIALS} blocks of {time_s:g} s, so those rows are empty."
        for time_s in tuning.duration_s[tuning.trials < FEWEST_TRIALS]
    ]
    if not tuning.simulated:
        notes.append(
            "The bias is against a narrow-band estimate, and includes its error. "
            "No counting time removes the error that comes of uneven waves or ground."
        )
    return notes


def _show(tuning: Tuning) -> None:
    source = "Simulated site" if tuning.simulated else "Blocks of the record"
    listed = ", ".join(f"{hz:.3g}" for hz in tuning.frequency_hz)
    print(f"{source}. Errors of rho, rms over {listed} Hz:")
    errors = [
        over_frequency(e) for e in (*tuning.machine, tuning.theory.scatter, tuning.machine.rms)
    ]
    rows = [
        (
            f"{tuning.q[q]:.3g}",
            f"{tuning.pulse_interval_s[interval]:.3g}",
            f"{tuning.duration_s[duration]:.4g}",
            f"{tuning.trials[duration]:.0f}",
            *(number(error.item(q, interval, duration), ".4f") for error in errors),
        )
        for q, interval, duration in np.ndindex(errors[0].shape)
    ]
    show_table(
        ("Q", "pulse s", "count s", "trials", "bias", "scatter", "in theory", "rms error"), rows
    )


def _advise(advice: Advice | None, velocity_error: float) -> str:
    wanted = f"{100 * velocity_error:g}% in velocity"
    if advice is None:
        return (
            f"No setting of this sweep is known to reach {wanted}. Try other values or frequencies."
        )
    text = (
        f"Recommended for {wanted}: Q = {advice.q:g}, a pulse every {advice.pulse_interval_s:g} s, "
        f"and {advice.minutes:g} minutes of counting."
    )
    if advice.missed_hz:
        missed = ", ".join(f"{hz:.3g}" for hz in advice.missed_hz)
        text += f" That leaves out {missed} Hz, where the bias is larger or no velocity is valid."
    return text
