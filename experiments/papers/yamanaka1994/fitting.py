"""The thicknesses of three sediments of known velocity, from one H/V curve."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from experiments.papers.yamanaka1994.basin import SEGMENT_S, ground
from signals.arrays import Floats
from signals.ground.forward import ellipticity_of
from signals.methods.hv import HvResult
from signals.methods.hv.smoothing import Smoother, Smoothing

_BAND_HZ = 0.1, 2.0
_NODES_HZ = np.geomspace(0.1, 2.2, 64)
_BINS_HZ = np.arange(1, 2.2 * SEGMENT_S) / SEGMENT_S
_TRIAL_DEPTHS_M = np.geomspace(100, 3000, 11)
_LOG_BOUNDS = np.log([1.0, 3000.0])
_CROSSTALK = 0.05
"""The share of the whole amplitude that each component is taken to hold at least."""
_TRIAL_SHARES = np.array([[1, 1, 1], [1, 2, 4]])
_LEVEL = math.sqrt(0.5) * math.gamma(1.25) ** 2 / math.gamma(1.5)
"""H/V over the ellipticity, for Gaussian Rayleigh waves from all sides.

Each horizontal has half the power, and the geometric mean of two amplitudes is under their mean.
"""


@dataclass(frozen=True, eq=False)
class Fit:
    """`hv` is the fitted ground's ellipticity, smoothed as the record was and at its level."""

    thickness_m: Floats
    frequency_hz: Floats
    hv: Floats

    @property
    def depth_m(self) -> float:
        return float(self.thickness_m.sum())


def fit_thicknesses(result: HvResult) -> Fit:
    """Least squares on the logarithm of the curve, from the best of a grid of depths."""
    all_hz = result.curve.frequency_hz
    band = (all_hz >= _BAND_HZ[0]) & (all_hz <= _BAND_HZ[1])
    smooth = Smoother(Smoothing.parse(result.smoothing), _BINS_HZ, all_hz[band])
    whole = np.interp(_BINS_HZ, all_hz, np.sqrt(2 * result.horizontal**2 + result.vertical**2))
    observed = np.log(result.curve.hv[band])
    # Under a window of fixed width, low frequencies repeat one another and count for less.
    weight = np.sqrt(np.minimum(np.gradient(all_hz[band]) / 0.02, 1))

    def predicted(log_thickness: Floats) -> Floats:
        ellipticity = ellipticity_of(ground(np.exp(log_thickness)), _NODES_HZ)
        tilt = np.interp(_BINS_HZ, _NODES_HZ, np.arctan(np.abs(np.nan_to_num(ellipticity))))
        level, up = smooth(whole * np.hypot([np.sin(tilt), np.cos(tilt)], _CROSSTALK))
        return _LEVEL * level / up

    def misfit(log_thickness: Floats) -> Floats:
        return weight * (np.log(predicted(log_thickness)) - observed)

    def descend(shares: Floats) -> Any:
        trials = np.log(np.outer(_TRIAL_DEPTHS_M, shares / shares.sum()))
        start = min(trials, key=lambda trial: float(np.sum(misfit(trial) ** 2)))
        return least_squares(
            misfit, start, bounds=_LOG_BOUNDS, diff_step=2e-3, ftol=1e-3, max_nfev=20
        )

    best = min(map(descend, _TRIAL_SHARES), key=lambda found: found.cost).x
    return Fit(np.exp(best), all_hz[band], predicted(best))
