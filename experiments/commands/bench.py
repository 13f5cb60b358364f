"""Print and store what is done on the bench."""

import math
from dataclasses import asdict, replace
from pathlib import Path

from apparatus import Calibration, Instrument, calibrate, spice_netlist
from apparatus.instrument_file import instrument_text
from experiments.commands.inputs import existing
from experiments.output.console import number, show_table, warn
from experiments.output.run import recording

USUAL_DIAL_HZ = 10.0
ASSUMED_ERRORS = {
    "a": {"frequency_error": -0.015, "q_error": 0.2},
    "b": {"frequency_error": 0.025, "q_error": -0.3},
}


def netlist_and_report(
    machine: Instrument, freq: float | None, instrument: str | None, out: Path | None
) -> None:
    dial_hz = _dial_hz(freq, machine)
    text = spice_netlist(machine, dial_hz)
    if out is None:
        print(text, end="")
        return
    with recording(out, "netlist", existing(instrument)) as run:
        run.settings = {"frequency_hz": dial_hz, "instrument": asdict(machine)}
        run.write_text("netlist.cir", text)
    print(f"Wrote {out / 'netlist.cir'}. Run it with ngspice -b.")


def calibrate_and_report(
    machine: Instrument, freq: float | None, instrument: str | None, out: Path | None, plots: bool
) -> bool:
    """Returns whether the pair is matched."""
    notes = []
    if instrument is None:
        machine, notes = _detuned(machine), [_assumption()]
    done = calibrate(machine, _dial_hz(freq, machine))
    notes += [*done.failures, *_drift_notes(done.instrument)]
    warn(notes)
    readings = _readings(done)
    _show(done, readings)
    if out is not None:
        with recording(out, "calibrate", existing(instrument)) as run:
            run.settings = {"frequency_hz": done.frequency_hz, "q": done.q, "simulated": True}
            run.settings["instrument"] = asdict(machine)
            run.warnings, run.results = notes, {"matched": done.matched, **readings}
            heading = "# Matched on the bench." if done.matched else "# NOT matched: see run.json."
            run.write_text("instrument.toml", f"{heading}\n{instrument_text(done.instrument)}")
            if plots:
                from experiments.plots.bench import plot_calibration

                run.write_pictures([("bench", plot_calibration(done))])
        print(f"The adjusted instrument is {out / 'instrument.toml'}.")
    return done.matched


def _dial_hz(asked_hz: float | None, machine: Instrument) -> float:
    return (machine.fixed_frequency_hz or USUAL_DIAL_HZ) if asked_hz is None else asked_hz


def _detuned(machine: Instrument) -> Instrument:
    a, b = (machine.a.changed("resonator", **errors) for errors in ASSUMED_ERRORS.values())
    return replace(machine, a=a, b=b)


def _assumption() -> str:
    errors = (
        f"{name} is off by {error['frequency_error']:+.1%} in f0 and {error['q_error']:+.0%} in Q"
        for name, error in ASSUMED_ERRORS.items()
    )
    return f"With no --instrument, a detuned pair is assumed: {'; '.join(errors)}."


def _drift_notes(machine: Instrument) -> list[str]:
    return [
        f"The loop gain of channel {name} drifts, so its Q will not stay where it was set"
        + (": in time it oscillates." if channel.resonator.oscillates(float("inf")) else ".")
        for name, channel in zip("ab", machine.channels, strict=True)
        if channel.resonator.gain_drift
    ]


def _readings(done: Calibration) -> dict[str, dict[str, list[float]]]:
    return {
        when: {"f0_hz": [look.frequency_hz for look in looks], "q": [look.q for look in looks]}
        for when, looks in (("before", done.before), ("after", done.after))
    }


def _show(done: Calibration, readings: dict[str, dict[str, list[float]]]) -> None:
    def cells(a: float, b: float, form: str) -> list[str]:
        both = ["oscillates" if math.isinf(value) else number(value, form) for value in (a, b)]
        return [*both, number(b / a - 1 if math.isfinite(a) else math.nan, "+z.2%")]

    rows = []
    for when, read in readings.items():
        (a_hz, b_hz), (a_q, b_q) = read["f0_hz"], read["q"]
        rows.append([when, *cells(a_hz, b_hz, "#.5g"), *cells(a_q, b_q, "#.4g")])
    headings = ("", "f0 of a (Hz)", "f0 of b (Hz)", "b off a", "Q of a", "Q of b", "b off a")
    show_table(headings, rows, left=1)
    outcome = "is matched" if done.matched else "could not be matched"
    print(f"The pair {outcome} at {done.frequency_hz:g} Hz and Q = {done.q:g} (simulated traces).")
