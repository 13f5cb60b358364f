"""Whether to trust the velocities that were fitted to an array's pairs."""

import numpy as np
from scipy.special import stdtrit

from signals.arrays import Floats
from signals.methods.frequency_grid import INDEPENDENT_BAND
from signals.methods.grading import STANDARD_ERRORS, TOLERANCE
from signals.methods.spac.picking import BRANCH_WIDTH, LEAST_CHANCE, VELOCITY_LIMITS_M_S, Pick

LEAST_SLOPE = 0.5
"""A mode's wavenumber grows at least as this power of frequency, even over a soft buried layer."""


def verdicts(
    picks: Pick, frequency_hz: Floats, stations: int, limits_m: tuple[float, float], wave: str
) -> list[str]:
    """For each ascending frequency, why its pick is not valid, or an empty string.

    The valid rows below testify too. On a regular array, a wave that is shorter than the spacing
    fits as perfectly as a long one. There, and at a higher mode, the wavenumber drops, and since
    it is followed as a smooth curve, the rows just below are bent too.
    """
    dropped = (np.diff(picks.log_k) < -BRANCH_WIDTH) & picks.stands_out[1:]
    drops_hz = frequency_hz[1:][dropped]
    notes, slowest_m_s, reached, jumped = [], np.inf, 0.0, False
    for hz, *fields in zip(frequency_hz, *picks, strict=True):
        pick = Pick(*fields)
        note, wavenumber = _alone(pick, hz, stations, limits_m, wave), np.exp(pick.log_k)
        velocity_m_s, spacings = 2 * np.pi * hz / wavenumber, slowest_m_s / hz / limits_m[0]
        growth = wavenumber / hz**LEAST_SLOPE
        if pick.stands_out:
            fell = hz in drops_hz or growth < (1 - BRANCH_WIDTH) * reached
            jumped = velocity_m_s > slowest_m_s and (jumped or fell)
        if not note:
            if spacings < 1 + TOLERANCE:
                note = "may be an alias: the curve has reached the shortest spacing"
            elif jumped:
                note = "faster than at lower frequencies: an alias or a higher mode"
            elif ((hz < drops_hz) & (drops_hz < hz * np.exp(INDEPENDENT_BAND))).any():
                note = "the curve jumps just above"
            else:
                slowest_m_s, reached = min(slowest_m_s, velocity_m_s), max(reached, growth)
        notes.append(note)
    return notes


def _alone(pick: Pick, hz: float, stations: int, limits_m: tuple[float, float], wave: str) -> str:
    """What speaks against one frequency's pick."""
    wavelength_m = 2 * np.pi / np.exp(pick.log_k)
    crosstalk = f"all stations share {pick.shared:.0%} of the power, as by crosstalk"
    if not pick.stands_out:
        return f"no {wave.title()} wave stands out"
    if pick.shared_shift > TOLERANCE:
        return crosstalk
    if wavelength_m > limits_m[1]:
        return f"wavelength over {limits_m[1]:.3g} m, beyond the array's reach"
    if wavelength_m < limits_m[0]:
        return f"wavelength under the shortest spacing, {limits_m[0]:.3g} m"
    slowest, fastest = VELOCITY_LIMITS_M_S
    if not slowest * (1 + BRANCH_WIDTH) < wavelength_m * hz < fastest * (1 - BRANCH_WIDTH):
        return f"at the edge of the search, {slowest:g} to {fastest:g} m/s"
    # Student's t, with Satterthwaite's degrees of freedom: only the excess is judged from stations.
    freedom = max(stations - 1, 2) / max(float(pick.excess) ** 2, 1e-3)
    margin = max(STANDARD_ERRORS, stdtrit(freedom, 0.98))
    if (doubt := abs(pick.leakage) + pick.too_fast + margin * pick.error) > TOLERANCE:
        if pick.shared_shift > doubt / 3:
            return crosstalk
        if pick.side_shift > doubt / 3:
            return "waves from one side: Love and Rayleigh waves merge"
        if pick.mode_shift:
            return "two modes share the power"
        leaks = abs(pick.leakage) > doubt / 3
        return f"may be off by {doubt:.1%}: {'power leaks in' if leaks else 'loose fit'}"
    return "another velocity fits too" if pick.chance < LEAST_CHANCE else ""
