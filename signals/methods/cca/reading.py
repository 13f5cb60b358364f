"""From the coherencies of a circle to velocities, each with its errors and a verdict."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, stdtrit

from signals.arrays import Booleans, Floats
from signals.methods.cca.aliasing import aliasing
from signals.methods.cca.branch import first_branch, out_of_order
from signals.methods.cca.circle import Circle
from signals.methods.cca.noise import (
    noise_by_centre,
    noise_by_extremes,
    noise_by_roughness,
    rk_without,
)
from signals.methods.cca.theory import powers, rk_from_ratio
from signals.methods.frequency_grid import INDEPENDENT_BAND
from signals.methods.grading import STANDARD_ERRORS, TOLERANCE
from signals.methods.spac.common_mode import ALLOWANCE

LONGEST_RADII = 40
"""The paper's longest wavelength."""
LOUDEST_NOISE = 0.25
"""Of a sensor's power. Other modes count as noise, and bias even a ratio that noise would not."""
TRUST = 0.5
"""Of a correction for noise, this part is taken as sure: the centre's may not be the ring's."""


class Reading(NamedTuple):
    """At each frequency. `stderr` and the biases are fractions of the velocity."""

    ratio: Floats
    rk: Floats
    stderr: Floats
    noise_share: Floats
    noise_bias: Floats
    aliasing_bias: Floats
    note: tuple[str, ...]


def read_circle(
    circle: Circle, frequency_hz: Floats, blocks: Floats, on_grid: Booleans, shared: Floats
) -> Reading:
    """Read real cross-spectra, given as blocks by frequencies by stations by stations.

    Frequencies ascend. Only the `on_grid` bear on the verdicts of other rows. `shared` is the share
    of the power that all sensors have in common, at each frequency.
    """
    total, count = blocks.sum(axis=0), len(blocks)
    coherency = _normalised(total)
    spectra = powers(circle, coherency).clip(1e-12)
    ratio = spectra[0] / spectra[1]
    plain, rk = rk_from_ratio(ratio), _rk(circle, coherency)
    jackknife = np.log([_rk(circle, _normalised(total - block)) for block in blocks])
    stderr = jackknife.std(axis=0) * np.sqrt(count - 1)

    hears_noise = len(circle.stations) > 3
    branch = np.flatnonzero(on_grid)[
        first_branch(plain[on_grid], spectra[0, on_grid], bridge=hears_noise)
    ]
    noise = _noise(circle, coherency, ratio[branch])
    doubted = TRUST * noise if circle.centre is not None else noise
    noise_bias = abs(rk / rk_without(circle, spectra, doubted) - 1)
    aliased = aliasing(circle, rk, coherency)
    common = shared[:, None, None]
    shared_bias = ALLOWANCE * abs(_rk(circle, (coherency - common) / (1 - common)) / rk - 1)
    # Errors from so few blocks scatter too, and a row must not pass by a lucky one.
    near = abs(np.log(frequency_hz[:, None] / frequency_hz[branch])) < INDEPENDENT_BAND
    largest = np.maximum(stderr, np.where(near, stderr[branch], 0).max(axis=1, initial=0))
    scatter = stdtrit(count - 1, ndtr(STANDARD_ERRORS)) * largest
    unsure = ~(np.hypot(scatter, noise_bias + aliased + shared_bias) <= TOLERANCE)

    row = np.arange(len(rk))
    first, last = branch[[0, -1]] if branch.size else (len(rk), len(rk))
    faults = {
        "no signal": np.isnan(ratio),
        "the ratio never shows long, coherent waves": np.full(len(rk), not branch.size),
        "below the first long, coherent waves": row < first,
        "at or past the ratio's first dip": row >= last,
        f"wavelength over {LONGEST_RADII} radii": rk < 2 * np.pi / LONGEST_RADII,
        "all stations share a signal, as by crosstalk": unsure & (shared_bias > TOLERANCE / 2),
        "directional aliasing": unsure & (aliased >= np.maximum(noise_bias, scatter)),
        "too much noise": (noise > LOUDEST_NOISE) | (unsure & (noise_bias >= scatter)),
        "too much scatter": unsure,
    }
    sound = on_grid & ~np.any(list(faults.values()), axis=0)
    faults["wavenumber does not rise with frequency"] = out_of_order(frequency_hz, rk, sound)
    faults["no neighbouring frequency is valid"] = (near & sound[branch]).sum(axis=1) < 2
    note = tuple(np.select(list(faults.values()), list(faults), "").tolist())
    lost = np.where((first <= row) & (row <= last), 1, np.nan)
    return Reading(ratio, rk * lost, stderr, noise, noise_bias * lost, aliased * lost, note)


def _normalised(matrix: Floats) -> Floats:
    """Waves have the same power everywhere, so this takes out the sensors' gains."""
    level = np.sqrt(np.einsum("fii->fi", matrix))
    level = np.where(level > 0, level, np.nan)
    return matrix / (level[:, :, None] * level[:, None, :])


def _rk(circle: Circle, coherency: Floats) -> Floats:
    removed = np.zeros(1) if circle.centre is None else noise_by_centre(circle, coherency)
    return rk_without(circle, powers(circle, coherency), removed)


def _noise(circle: Circle, coherency: Floats, branch_ratio: Floats) -> Floats:
    if circle.centre is not None:
        return noise_by_centre(circle, coherency)
    if len(circle.spare_patterns):
        return noise_by_roughness(circle, coherency).clip(0, 1)
    noise = noise_by_extremes(circle, branch_ratio) if branch_ratio.size else np.nan
    return np.full(len(coherency), noise)
