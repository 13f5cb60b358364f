"""Which way the horizontal motion is polarised."""

import numpy as np

from signals.coefficients import Coefficients
from signals.methods.spac.velocity import VelocityFit


def dominant_wave(
    radial: Coefficients, azimuthal: Coefficients, love: VelocityFit | None = None
) -> str | None:
    """`love` if the motion is mostly across its path, `rayleigh` if along, None if neither shows.

    A fit's share of power decides. Without one, Aki's sign does (Eqs. 63 and 64, Fig. 16): the
    radial coefficient starts above the azimuthal one for Love waves, and then swings less.
    """
    if love and love.curve.usable.any():
        return _by_sign(float(np.median(love.love_share[love.curve.usable])) - 0.5, 0.03)
    sound = radial.sound
    along, across = radial.rho[:, sound], azimuthal.rho[:, sound]
    error = np.hypot(radial.stderr, azimuthal.stderr)[:, sound]
    # The mean of the two is J0, which is this high only on its first slope.
    first_slope, known = along + across > 0.7, np.isfinite(along + across)
    for lead, telling in (
        (along - across, first_slope & (along + across < 1.7)),
        (abs(across) - abs(along), known & ~first_slope),
    ):
        if telling.any():
            least = max(3 * error[telling].mean() / np.sqrt(telling.any(axis=0).sum()), 0.05)
            if wave := _by_sign(lead[telling].mean(), least):
                return wave
    return None


def _by_sign(lead: float, least: float) -> str | None:
    return None if abs(lead) < least else "love" if lead > 0 else "rayleigh"
