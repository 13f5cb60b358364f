"""The surface motion of a Rayleigh mode whose phase velocity is known.

Under a stiff crust a mode is trapped in the soft layer, and its own motion at the surface is too
small to be carried up there: the least error of the velocity swamps it. Reciprocity needs no such
thing. Any motion of the same frequency and wavenumber that dies out in the half-space does no work
on the mode, so its traction at the surface is at right angles to the mode's displacement. That
holds too for the motion that grows fastest upward, which is the one that rounding leaves.

Motion-stress vectors are those of Aki and Richards, with lengths in units of 1 / k.
"""

import math

import numpy as np

from signals.arrays import Floats
from signals.numerics.lanes import inner, kernel


def surface_ratios(layers: Floats, frequency_hz: Floats, velocity_m_s: Floats) -> Floats:
    """Horizontal over vertical displacement, positive if retrograde, for `LayeredModel.layers`."""
    ratios = np.full(len(frequency_hz), np.nan)
    _fill(ratios, layers, frequency_hz, velocity_m_s, np.empty((2, 4)), np.empty((4, 4)))
    return ratios


@kernel
def _fill(
    ratios: Floats,
    layers: Floats,
    frequency_hz: Floats,
    velocity_m_s: Floats,
    motions: Floats,
    powers: Floats,
) -> None:
    for row, velocity in enumerate(velocity_m_s):
        if not velocity > 0:
            continue
        for layer in range(layers.shape[1] - 1, -1, -1):
            p, s = (velocity / layers[1, layer]) ** 2, (velocity / layers[2, layer]) ** 2
            density = layers[3, layer] / layers[3, -1]
            if layer == layers.shape[1] - 1:
                decay_p, decay_s = math.sqrt(abs(1 - p)), math.sqrt(abs(1 - s))
                p_wave = 1.0, decay_p, -2 * decay_p / s, 1 - 2 / s
                s_wave = decay_s, 1.0, 1 - 2 / s, -2 * decay_s / s
                for axis in range(4):
                    motions[0, axis], motions[1, axis] = p_wave[axis], s_wave[axis]
            else:
                height = 2 * math.pi * frequency_hz[row] * layers[0, layer] / velocity
                _climb(motions, powers, p, s, density, height)
        loads = motions[0, 2] ** 2 + motions[0, 3] ** 2, motions[1, 2] ** 2 + motions[1, 3] ** 2
        stronger = motions[int(loads[1] > loads[0])]
        ratios[row] = stronger[3] / stronger[2]


@inner
def _climb(
    motions: Floats, powers: Floats, p: float, s: float, density: float, height: float
) -> None:
    """Carry motions to the top of a layer, up to a factor. `p` and `s` are (c / Vp)² and (c / Vs)².

    The propagator is a cubic in the layer's matrix, whose `powers` act on each motion in turn.
    """
    growth = height * math.sqrt(max(1 - p, 0.0))
    even_p, odd_p = _hyperbolic(1 - p, height, growth)
    even_s, odd_s = _hyperbolic(1 - s, height, growth)
    lame, stiffness = 1 - 2 * p / s, density * (4 * (1 - p / s) / s - 1)
    largest = 0.0
    for motion in motions:
        for axis in range(4):
            powers[0, axis] = motion[axis]
        for order in range(3):
            along, down, shear, normal = powers[order]
            powers[order + 1, 0] = down + shear * s / density
            powers[order + 1, 1] = normal * p / density - lame * along
            powers[order + 1, 2] = stiffness * along + lame * normal
            powers[order + 1, 3] = -density * down - shear
        for axis in range(4):
            zeroth, first, second, third = powers[:, axis]
            p_wave = even_p * (second - (1 - s) * zeroth) - odd_p * (third - (1 - s) * first)
            s_wave = even_s * (second - (1 - p) * zeroth) - odd_s * (third - (1 - p) * first)
            motion[axis] = p_wave - s_wave
            largest = max(largest, abs(motion[axis]))
    for motion in motions:
        for axis in range(4):
            motion[axis] /= largest


@inner
def _hyperbolic(square: float, height: float, growth: float) -> tuple[float, float]:
    """cosh(n h) and sinh(n h) / n for n² = `square`, both over exp(`growth`)."""
    angle = max(height * math.sqrt(abs(square)), 1e-30)
    if square < 0:
        scale = math.exp(-growth)
        return scale * math.cos(angle), scale * height * math.sin(angle) / angle
    scale, fall = math.exp(angle - growth), math.expm1(-2 * angle)
    return scale * (1 + fall / 2), -scale * height * fall / (2 * angle)
