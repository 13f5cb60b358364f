"""All the modes of a layered ground at once, and how strongly a force on its surface excites each.

The surface's displacement under a load of wavenumber k is N / D. The modes are the roots of D, and
a mode's medium response (Harkrider, 1964) is the residue there in k². It is vertical for Rayleigh
waves. Depths are in units of 1 / k, and stresses in units of k times the half-space's rigidity.
"""

import math

import numpy as np

from signals.arrays import Floats
from signals.numerics.lanes import inner, kernel

_STEP, _FINE_STEP = 0.05, 0.002
"""Of the search for roots, as fractions of the velocity."""


def modes(layers: Floats, frequency_hz: Floats, wave: str, count: int) -> tuple[Floats, Floats]:
    """Phase velocities and medium responses of the first modes, as `count` by frequencies.

    `layers` are `LayeredModel.layers`. Both results are NaN where there is no such mode.
    """
    found = np.full((2, count, len(frequency_hz)), np.nan)
    room = np.empty((layers.shape[1], 4))
    _fill(found, np.array(layers, order="C"), np.array(frequency_hz), wave == "love", room)
    return found[0], found[1]


def effective_velocity(velocity_m_s: Floats, power: Floats) -> Floats:
    """What an array reads that is too small to part the modes, which lie along the first axis.

    Near the origin, a sum of Bessel curves is the curve of the mean k².
    """
    with np.errstate(invalid="ignore"):
        return np.sqrt(np.nansum(power, axis=0) / np.nansum(power / velocity_m_s**2, axis=0))


def excited_power(velocity_m_s: Floats, response: Floats) -> Floats:
    """Each mode's relative power, far from forces on the surface (Tokimatsu and others, 1992)."""
    return response**2 * velocity_m_s


@kernel
def _fill(found: Floats, layers: Floats, frequency_hz: Floats, love: bool, stack: Floats) -> None:
    """A row of `stack` gets a layer's thickness, squared slownesses and twice its rigidity."""
    slowest, fastest = np.inf, layers[2, -1] * (1 - 1e-6)
    rigidity = layers[3, -1] * layers[2, -1] ** 2
    for layer, row in enumerate(stack):
        thickness, vp, vs, density = layers[:, layer]
        row[0], row[1], row[2], row[3] = thickness, vp**-2, vs**-2, 2 * density * vs**2 / rigidity
        slowest = min(slowest, vs if love else 0.8 * vs)
    for column, hz in enumerate(frequency_hz):
        omega, mode, low = 2 * np.pi * hz, 0, slowest
        below = _surface(stack, omega, low, love)[1]
        earlier, before, dip_end = low, 0.0, 0.0
        while mode < found.shape[1] and low < fastest:
            high = min(low * (1 + (_FINE_STEP if low < dip_end else _STEP)), fastest)
            # Modes lie about half a turn of vertical phase apart.
            most = _phase(stack, omega, low) + np.pi / 4
            while _phase(stack, omega, high) > most:
                high = (low + high) / 2
            above = _surface(stack, omega, high, love)[1]
            if (below > 0) != (above > 0):
                root, response = _root(stack, omega, love, low, high, below, above)
                found[0, mode, column], found[1, mode, column] = root, response / rigidity
                mode += 1
            elif low > dip_end and before * below > 0 and abs(below) < min(abs(before), abs(above)):
                # Where two modes nearly touch, D only dips between the steps.
                low, below, dip_end = earlier, before, high
                continue
            earlier, before, low, below = low, below, high, above


@inner
def _phase(stack: Floats, omega: float, velocity: float) -> float:
    delay_s, along = 0.0, velocity**-2
    for layer in range(len(stack) - 1):
        if stack[layer, 2] > along:
            delay_s += stack[layer, 0] * math.sqrt(stack[layer, 2] - along)
    return omega * delay_s


@inner
def _root(
    stack: Floats, omega: float, love: bool, old: float, new: float, at_old: float, at_new: float
) -> tuple[float, float]:
    """A bracketed root by the Illinois method, and the residue there."""
    for _ in range(40):
        trial = new - at_new * (new - old) / (at_new - at_old)
        motion, stress = _surface(stack, omega, trial, love)
        old, at_old = (new, at_new) if (stress > 0) != (at_new > 0) else (old, at_old / 2)
        settled = abs(trial - new) < 1e-8 * new
        new, at_new = trial, stress
        if settled:
            break
    slope = (at_new - _surface(stack, omega, new * (1 - 1e-7), love)[1]) / 1e-7
    return new, abs(2 * omega * motion / (new * slope))


@inner
def _upward(square: float, depth: float) -> tuple[float, float, float, float]:
    """The cosh, sinh / r and r sinh that carry f and f' up where f'' = r² f, and their scale."""
    r = math.sqrt(abs(square)) + 1e-12
    if square < 0:
        sine = math.sin(r * depth)
        return math.cos(r * depth), -sine / r, r * sine, 1.0
    scale = math.exp(-r * depth)
    sinh = (1 - scale**2) / 2
    return 1 - sinh, -sinh / r, -r * sinh, scale


@inner
def _surface(stack: Floats, omega: float, velocity: float, love: bool) -> tuple[float, float]:
    """N and D, for the motion that dies away in the half-space.

    Rayleigh waves have two such motions, whose 2 by 2 minors are carried up. In a layer, with the
    potentials p and q and their slopes P and Q, the displacements are u = p - Q and w = P - q, and
    the normal and shear stresses n = a p - b Q and t = b P - a q.
    """
    last, k, square = len(stack) - 1, omega / velocity, velocity * velocity
    uw = ut = nw = nt = un = wt = motion = stress = 0.0
    for layer in range(last, -1, -1):
        depth, b = stack[layer, 0] * k, stack[layer, 3]
        r2, s2 = 1 - square * stack[layer, 1], 1 - square * stack[layer, 2]
        cs, ys, zs, scale_s = _upward(s2, depth)
        if love:
            if layer == last:
                motion, stress = 1.0, -math.sqrt(s2)
            slope = 2 * stress / b
            motion, stress = cs * motion + ys * slope, b / 2 * (zs * motion + cs * slope)
            continue
        a = b * (1 + s2) / 2
        if layer == last:
            r, s = math.sqrt(r2), math.sqrt(s2)
            p_q, p_dq, dp_q, dp_dq, p_dp, dq_q = 1.0, -s, -r, r * s, 0.0, 0.0
        else:
            # A factor of (b - a)², which all six share, is left out.
            p_dq, dp_q = (a - b) * un, (b - a) * wt
            p_w, p_t, dq_w, dq_t = b * uw - nw, b * ut - nt, a * uw - nw, a * ut - nt
            p_dp, p_q = p_t - a * p_w, p_t - b * p_w
            dp_dq, dq_q = a * dq_w - dq_t, dq_t - b * dq_w
            cp, yp, zp, scale_p = _upward(r2, depth)
            p_q, dp_q = cp * p_q + yp * dp_q, zp * p_q + cp * dp_q
            p_dq, dp_dq = cp * p_dq + yp * dp_dq, zp * p_dq + cp * dp_dq
            p_q, p_dq = cs * p_q + ys * p_dq, zs * p_q + cs * p_dq
            dp_q, dp_dq = cs * dp_q + ys * dp_dq, zs * dp_q + cs * dp_dq
            p_dp, dq_q = p_dp * scale_p * scale_s, dq_q * scale_p * scale_s
        un, wt = (a - b) * p_dq, (b - a) * dp_q
        u_dp, u_q = p_dp + dp_dq, p_q - dq_q
        n_dp, n_q = a * p_dp + b * dp_dq, a * p_q - b * dq_q
        uw, ut, nw, nt = u_dp - u_q, b * u_dp - a * u_q, n_dp - n_q, b * n_dp - a * n_q
    return (motion, stress) if love else (wt, nt)
