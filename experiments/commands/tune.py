"""Tune the machine, and print and store the advice."""

import shlex
from dataclasses import asdict
from datetime import timedelta
from typing import Any

import numpy as np

from apparatus.stages.resonator import AKI_TOP_Q
from experiments.cluster import cluster
from experiments.commands.inputs import existing, frequencies, machine, numbers, read_field
from experiments.commands.synth import site_field
from experiments.output.advice import show_advice
from experiments.output.console import progress_bar, warn
from experiments.output.run import recording
from experiments.sites import hongo_array
from experiments.tuning.advice import Advice, recommend
from experiments.tuning.sweep import FEWEST_TRIALS, Tuning, tune
from signals import InputError, Record, Wavefield, read_layout
from signals.errors import require_within
from signals.progress import part_of
from signals.tables import stacked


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
        source = site_field(options["site"], options["model"])
        settings = {name: options[name] for name in ("site", "model", "coords")}
        layout = read_layout(coords) if coords else hongo_array()
        layout, files = layout.select(pair or layout.stations), files + existing(coords)
        warn(warnings := list(layout.notes))
    elif options["site"] or options["model"]:
        raise InputError("Give recordings or a synthetic site, not both.")
    else:
        field = read_field(options["records"], coords, motion="vertical", stations=pair, **reading)
        source, layout, files = field.record, field.layout, files + field.files
        settings, warnings = field.settings, field.warnings
    trials = {name: options[name] for name in ("trials", "seed")}
    wanted = options["error_percent"] / 100
    with cluster(options["scheduler"]) as executor, progress_bar("Tuning") as progress:
        tuning = tune(
            source,
            layout,
            frequencies_hz=frequencies(options["freq"]),
            instrument=instrument,
            executor=executor,
            progress=part_of(progress, 0, 2),
            **trials,
            **swept,
        )
        advice = recommend(tuning, wanted, executor=executor, progress=part_of(progress, 1, 2))
    notes, command = _notes(tuning, advice), _command(advice, options, source) if advice else None
    warn(notes)
    show_advice(tuning, advice, wanted, command)
    if options["out"] is None:
        return
    with recording(options["out"], "tune", files) as run:
        names = "frequency_hz", "q", "pulse_interval_s", "duration_s", "simulated"
        run.settings = settings | trials | {name: getattr(tuning, name) for name in names}
        run.settings |= {"error_percent": options["error_percent"], "stations": layout.stations}
        run.settings["instrument"], run.warnings = asdict(instrument), warnings + notes
        run.results = {
            "recommendation": advice and _summary(advice) | {"command": command},
            "scatter_over_theory": np.nanmedian(tuning.machine.scatter / tuning.theory.scatter),
            "scatter_over_exact": np.nanmedian(tuning.machine.scatter / tuning.exact.scatter),
        }
        run.write_table("tune.csv", tuning.table)
        if advice and advice.measured:
            run.write_table("replays.csv", stacked(row._asdict() for row in advice.measured))
        if not options["no_plots"]:
            from experiments.plots.tuning import plot_tuning

            run.write_pictures(plot_tuning(tuning, advice))


def _summary(advice: Advice) -> dict[str, Any]:
    summary = asdict(advice) | {"check": advice.check and advice.check._asdict()}
    del summary["measured"]
    return summary


def _notes(tuning: Tuning, advice: Advice | None) -> list[str]:
    notes = [
        f"The record holds under {FEWEST_TRIALS} blocks of {time_s:g} s, so those rows are empty."
        for time_s in tuning.duration_s[tuning.trials < FEWEST_TRIALS]
    ]
    if advice and advice.q > AKI_TOP_Q:
        notes.append(f"Aki's resonators were not stable above Q = {AKI_TOP_Q:g}.")
    return [*tuning.notes, *notes]


def _command(advice: Advice, options: dict[str, Any], source: Record | Wavefield) -> str:
    """The `replay` that applies the advice, on the recordings as they were read here."""
    words = ["aki57", "replay", *(options["records"] or ["RECORDS"])]
    if not (options["records"] or options["coords"]):
        words += ["--coords", "FILE"]
    for name in ("coords", "instrument", "seismometer", "rate", "channels", "start"):
        words += [f"--{name}", str(options[name])] * (options[name] is not None)
    for name in ("exclude", "flip", "response"):
        words += [word for value in options[name] or () for word in (f"--{name}", str(value))]
    words += ["--pair", *options["pair"]] if options["pair"] else []
    words += ["--q", f"{advice.q:g}", "--pulse-interval", f"{advice.pulse_interval_s:g}"]
    words += ["--freq", ",".join(f"{hz:g}" for hz in advice.frequencies_hz)]
    if isinstance(source, Record) and 60 * advice.minutes < source.duration_s:
        try:
            words += ["--end", f"{float(options['start'] or 0) + 60 * advice.minutes:g}"]
        except ValueError:
            end = source.start and source.start + timedelta(minutes=advice.minutes)
            words += ["--end", f"{end:%Y-%m-%dT%H:%M:%S}"]
    elif options["end"] is not None:
        words += ["--end", options["end"]]
    return shlex.join(words)
