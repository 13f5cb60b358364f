"""How the points of one curve share their errors."""

import numpy as np

from signals.arrays import Floats
from signals.methods.frequency_grid import INDEPENDENT_BAND

GOOD_BIAS_SHARE, GOOD_BIAS_BAND = 1 / 3, np.log(2)
"""Of a good point's variance, that of uneven waves, uneven ground and other modes: an octave's."""
ROUGH_BIAS_SHARE, ROUGH_BIAS_BAND = 3 / 4, np.log(16)
"""What makes a point rough is mostly the layout or the sources, which all frequencies share."""
OWN_SHARE = 1 / 3
"""Of the scatter, what even two curves at one frequency do not share."""


def whitening(frequency_hz: Floats, rough: Floats) -> Floats:
    """The inverse root of the points' correlation matrix. `rough` is 1 or 0 for each.

    The root is the symmetric one, which leaves a wrong point's residual mostly in its own place.
    """
    apart = abs(np.log(frequency_hz / frequency_hz[:, None]))
    good_bias, rough_bias = GOOD_BIAS_SHARE * (1 - rough), ROUGH_BIAS_SHARE * rough
    scatter = 1 - good_bias - rough_bias
    correlation = np.diag(OWN_SHARE * scatter)
    for share, band in (
        ((1 - OWN_SHARE) * scatter, INDEPENDENT_BAND / 2),
        (good_bias, GOOD_BIAS_BAND),
        (rough_bias, ROUGH_BIAS_BAND),
    ):
        correlation += np.sqrt(np.outer(share, share)) * np.exp(-apart / band)
    variances, axes = np.linalg.eigh(correlation)
    return axes / np.sqrt(variances) @ axes.T
