"""Replay a record through the machine, from ground motion to dispersion curves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from apparatus import Counts, Instrument, count
from apparatus.counting import OSCILLATES
from signals.arrays import Floats, Integers
from signals.dispersion import DispersionCurve
from signals.errors import MAX_FREQUENCIES, checked_frequencies, require_choice
from signals.layout import Layout
from signals.methods.aki.extrema import BELOW_BAND, PairReading, read_pair
from signals.methods.frequency_grid import frequency_grid_hz, worth_showing
from signals.methods.spac.polarisation import dominant_wave
from signals.methods.spac.velocity import VelocityFit, dispersion_table, fit_waves
from signals.progress import Progress, part_of
from signals.record import Record, longest_span, top_hz
from signals.tables import Columns

MOTIONS = {"vertical": ("vertical",), "horizontal": ("vertical", "radial", "azimuthal")}


@dataclass(frozen=True, eq=False)
class Replay:
    """The `counts` of each component, and the `curves` of each wave.

    An array's curves come from `fits`, by wave; a single pair's from its `reading`. `ruling_wave`
    is the dominant wave of the horizontal motion, if there is one. `notes` are remarks for the user
    on the settings and the counts.
    """

    layout: Layout
    instrument: Instrument
    counts: dict[str, Counts]
    curves: dict[str, DispersionCurve]
    fits: dict[str, VelocityFit]
    reading: PairReading | None
    ruling_wave: str | None
    notes: tuple[str, ...]

    @property
    def frequency_hz(self) -> Floats:
        return next(iter(self.curves.values())).frequency_hz

    @property
    def table(self) -> Columns:
        """The columns of `dispersion.csv`. Each of the `counts` has a table too."""
        return dispersion_table(self.curves, self.fits)

    def rms_from_exact(self) -> tuple[float, float]:
        """How far rho lies from Pearson's coefficient: of the whole record, and of its blocks."""
        differences = np.hstack(
            [[c.rho - c.rho_exact, c.rho - c.rho_exact_blocks] for c in self.counts.values()]
        )
        whole, blocks = (
            np.ma.masked_invalid(differences.reshape(2, -1) ** 2).mean(axis=1).filled(np.nan)
        )
        return float(np.sqrt(whole)), float(np.sqrt(blocks))


def replay(
    record: Record,
    layout: Layout,
    frequencies_hz: ArrayLike | None = None,
    instrument: Instrument | None = None,
    *,
    component: str = "vertical",
    engine: str = "fast",
    progress: Progress | None = None,
) -> Replay:
    """Count every pair with Aki's machine, and find the phase velocities.

    The fast engine also counts a fine frequency grid, along which the curve is followed. Two
    stations are read by their zeros and extremes, as Aki did.

    Args:
        record: The array's recordings.
        layout: The stations' places, in metres.
        frequencies_hz: The frequencies of the result's rows, in Hz; by default, the part of the
            grid that the array resolves.
        instrument: The machine; by default, with ideal parts.
        component: "vertical" for Rayleigh waves, or "horizontal" for Love waves too.
        engine: "fast" or "events". Their counts are the same.
        progress: Called now and then with the fraction of the work that is done.

    Returns:
        A `Replay`: the counts of each component, and the dispersion curve of each wave.
    """
    require_choice("The component", component, MOTIONS)
    instrument = instrument or Instrument()
    layout = layout.select(record.stations)
    single = len(layout.stations) == 2
    components = MOTIONS[component][1 if single and component == "horizontal" else 0 :]
    frequencies_hz = instrument.fixed_frequency_hz if frequencies_hz is None else frequencies_hz
    asked = None if frequencies_hz is None else checked_frequencies(frequencies_hz, record.rate_hz)
    frequencies = _with_grid(record, layout, asked, instrument, 36 if single else 12)

    def count_all(frequencies: Floats, engine: str, progress: Progress | None) -> dict[str, Counts]:
        return {
            name: count(
                record,
                layout,
                frequencies,
                instrument,
                component=name,
                engine=engine,
                progress=part_of(progress, part, len(components)),
            )
            for part, name in enumerate(components)
        }

    counts = count_all(frequencies, "fast", part_of(progress, 0, 2) if engine == "fast" else None)
    measured = {name: counted.coefficients for name, counted in counts.items()}
    fits, reading, dominant = {} if single else fit_waves(measured), None, None
    if component == "horizontal":
        dominant = dominant_wave(measured["radial"], measured["azimuthal"], fits.get("love"))
    curves = {wave: fit.curve for wave, fit in fits.items()}
    if single:
        # Of the two horizontal components, the one with the deeper lobes is read.
        wave = "rayleigh" if component == "vertical" else dominant or "love"
        name = (
            "vertical" if component == "vertical" else "azimuthal" if wave == "love" else "radial"
        )
        others = (measured[other] for other in measured if other != name)
        reading = read_pair(measured[name], wave, partner=next(others, None))
        curves = {wave: reading.curve}
        if component == "horizontal" and not dominant:
            curves = {wave: reading.curve.doubted("neither polarisation rules")}

    rows: Integers = (
        worth_showing(curves.values(), 2, 2)
        if asked is None
        else np.searchsorted(frequencies, asked)
    )
    if engine == "fast":
        counts = {name: counted.take(rows) for name, counted in counts.items()}
    else:
        counts = count_all(frequencies[rows], engine, progress)
    notes = instrument.departures(frequencies[rows]) + _count_notes(counts)
    return Replay(
        layout,
        instrument,
        counts,
        {wave: curve.take(rows) for wave, curve in curves.items()},
        {wave: fit.take(rows) for wave, fit in fits.items()},
        reading,
        dominant,
        tuple(notes + (_reading_notes(reading, frequencies[rows].min()) if reading else [])),
    )


def countable_hz(record: Record, instrument: Instrument, frequencies_hz: Floats) -> Floats:
    """The frequencies at which the machine settles within half of the record's longest stretch."""
    longest_s = longest_span(record.spans()) / record.rate_hz
    return frequencies_hz[instrument.settling_s(frequencies_hz) < longest_s / 2]


def _with_grid(
    record: Record, layout: Layout, asked: Floats | None, instrument: Instrument, per_octave: int
) -> Floats:
    """The frequencies asked for and the grid's, in order, as far as the record is long enough."""
    if asked is not None and (instrument.fixed_frequency_hz or len(layout.stations) < 2):
        return np.unique(asked)
    distance_m = layout.distance_m if len(layout.stations) > 1 else np.ones(1)
    grid_hz = frequency_grid_hz(distance_m, asked, top_hz(record.rate_hz), per_octave)
    settled = countable_hz(record, instrument, grid_hz)
    if asked is None:
        return settled if settled.size else grid_hz[-1:]
    return np.union1d(settled[: max(MAX_FREQUENCIES - len(asked), 0)], asked)


def _count_notes(counts: dict[str, Counts]) -> list[str]:
    faults = {fault for counted in counts.values() for fault in counted.coefficients.faults}
    notes = ["A resonator oscillates, so the counts say nothing of the ground."] * (
        OSCILLATES in faults
    )
    pulses, *lost = (
        sum(int(getattr(counted, name).sum()) for counted in counts.values())
        for name in ("pulses", "lost_weak", "lost_dead_time", "lost_overrun")
    )
    causes = "too weak for a gate", "in a one-shot's dead time", "too fast for the decatrons"
    if parts := [
        f"{100 * n / pulses:.2g}% {why}" for n, why in zip(lost, causes, strict=True) if n
    ]:
        notes.append(f"Pulses were lost: {', '.join(parts)}.")
    return notes


def _reading_notes(reading: PairReading, lowest_hz: float) -> list[str]:
    notes = ["One pair cannot show that the waves come from all sides. Its curve assumes so."]
    extremes = [match for match in reading.matches if match.landmark.kind != "zero"]
    if not reading.anchored:
        notes.append(f"{BELOW_BAND.capitalize()} that the record holds. Try a closer pair.")
    elif extremes and extremes[0].frequency_hz < lowest_hz:
        notes.append(
            "The first extremum lies below the band asked for, "
            f"at {extremes[0].frequency_hz:.3g} Hz."
        )
    return notes
