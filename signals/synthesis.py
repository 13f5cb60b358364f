"""Records of a wavefield.

At each Fourier frequency, each kind of wave is a fan of plane waves with Gaussian amplitudes. The
fan is evenly spaced over the sector and turned at random, so the expected correlation is exact.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from signals.arrays import Complexes, Floats
from signals.errors import InputError, require_choice, require_positive, require_seed
from signals.layout import Layout
from signals.numerics.lanes import kernel
from signals.record import COMPONENTS, Record
from signals.wavefield import Wavefield, Waves

MAX_SAMPLES = 300_000_000
"""Over all stations and components."""

_FAN = 15
_BINS_AT_ONCE = 20_000


def synthesise(
    field: Wavefield,
    layout: Layout,
    duration_s: float,
    *,
    rate_hz: float = 100.0,
    seed: int = 0,
    components: Sequence[str] = ("vertical",),
) -> Record:
    """Simulate a record of ambient noise, with waves up to 0.9 of the Nyquist frequency.

    Args:
        field: The waves. A `power` of 1 gives a one-sided spectral density of 1 unit² per Hz.
        layout: The stations' places, in metres.
        duration_s: The length of the record, in seconds.
        rate_hz: The sampling rate, in Hz.
        seed: The seed of the waves and the noise.
        components: Some of "vertical", "north" and "east".

    Returns:
        The `Record`.
    """
    require_positive("The duration", duration_s)
    require_positive("The sampling rate", rate_hz)
    require_seed(seed)
    for name in components:
        require_choice("A component", name, COMPONENTS)
    total = duration_s * rate_hz * len(layout.stations) * len(components)
    if duration_s * rate_hz < 2 or total > MAX_SAMPLES:
        raise InputError(
            f"{duration_s:g} s at {rate_hz:g} Hz makes {total:.3g} samples in all. Choose a "
            f"duration and rate that give each trace two or more, and all up to {MAX_SAMPLES:.0e}."
        )
    count = round(duration_s * rate_hz)
    axes = [COMPONENTS.index(name) for name in components]
    steady, passing = np.random.SeedSequence(seed).spawn(2)
    traces = _steady(field, layout, count, rate_hz, axes, steady)
    if field.traffic:
        random = np.random.default_rng(passing)
        length = max(round(field.traffic.duration_s * rate_hz), 2)
        sources = random.poisson(field.traffic.per_minute * (count + length) / rate_hz / 60)
        for first in random.integers(-length + 1, count, sources):
            source = replace(field.arriving(random.uniform(0, 360)), noise_ratio=0.0)
            burst = _steady(source, layout, length, rate_hz, axes, passing.spawn(1)[0])
            burst *= field.traffic.level * np.hanning(length)
            start, stop = max(first, 0), min(first + length, count)
            traces[..., start:stop] += burst[..., start - first : stop - first]
    motion = dict(zip(components, traces, strict=True))
    vertical, north, east = map(motion.get, COMPONENTS)
    return Record(layout.stations, rate_hz, vertical, north, east)


def _steady(
    field: Wavefield,
    layout: Layout,
    count: int,
    rate_hz: float,
    axes: list[int],
    seed: np.random.SeedSequence,
) -> Floats:
    """Axes by stations by samples. Each wave and each axis's noise draws on its own generator."""
    length = scipy.fft.next_fast_len(count, real=True)
    frequency_hz = scipy.fft.rfftfreq(length, 1 / rate_hz)
    spectra = np.zeros((len(axes), len(layout.stations), len(frequency_hz)), complex)
    randoms = [np.random.default_rng(child) for child in seed.spawn(3 + len(field.waves))]
    top = int(0.9 * len(frequency_hz))
    for first in range(1, top, _BINS_AT_ONCE):
        bins = slice(first, min(first + _BINS_AT_ONCE, top))
        for waves, random in zip(field.waves, randoms[3:], strict=True):
            if waves.curve.valid.any() and (waves.curve.wave == "rayleigh" or any(axes)):
                spectra[..., bins] += _fan(field, waves, layout, frequency_hz[bins], random)[axes]
        for row, axis in enumerate(axes if field.noise_ratio else ()):
            density = field.spectrum(frequency_hz[bins], "radial" if axis else "vertical")
            noise = _gaussian(randoms[axis], spectra[row, :, bins].shape)
            spectra[row, :, bins] += np.sqrt(field.noise_ratio * density) * noise
    spectra *= np.sqrt(rate_hz * length / 2)
    return scipy.fft.irfft(spectra, length)[..., :count]


def _gaussian(random: np.random.Generator, shape: tuple[int, ...]) -> Complexes:
    return random.normal(0, np.sqrt(0.5), (*shape, 2)).view(complex)[..., 0]


def _fan(
    field: Wavefield,
    waves: Waves,
    layout: Layout,
    frequency_hz: Floats,
    random: np.random.Generator,
) -> Complexes:
    """The spectra of one kind of wave, as (up, north, east) by stations by frequencies."""
    shape = len(frequency_hz), _FAN if waves.spread_deg or waves.slowness_spread else 1
    places = (np.arange(shape[1]) + random.random((shape[0], 1))) / shape[1] - 0.5
    heading = np.radians(waves.from_deg + 180 + waves.spread_deg * places)
    omega = 2 * np.pi * frequency_hz[:, None] * (1 - waves.slowness_spread * random.random(shape))
    strength = _gaussian(random, shape) / np.sqrt(shape[1])
    spectra = np.zeros((3, len(layout.stations), shape[0]), complex)
    delays_s = field.delays_s(waves, layout, frequency_hz)
    _superpose(waves.amplitudes(frequency_hz), strength, heading, omega, delays_s, spectra)
    return spectra


@kernel
def _superpose(
    amplitudes: Floats,
    strength: Complexes,
    heading: Floats,
    omega: Floats,
    delays_s: Floats,
    spectra: Complexes,
) -> None:
    for column, ray in np.ndindex(heading.shape):
        east, north = np.sin(heading[column, ray]), np.cos(heading[column, ray])
        up, along, across = amplitudes[:, column]
        # Retrograde motion: forward leads up by a quarter of a period.
        northward, eastward = 1j * along * north - across * east, 1j * along * east + across * north
        for station in range(spectra.shape[1]):
            delay_s = east * delays_s[column, station, 0] + north * delays_s[column, station, 1]
            phase = omega[column, ray] * delay_s
            wave = strength[column, ray] * complex(np.cos(phase), -np.sin(phase))
            spectra[0, station, column] += up * wave
            spectra[1, station, column] += northward * wave
            spectra[2, station, column] += eastward * wave
