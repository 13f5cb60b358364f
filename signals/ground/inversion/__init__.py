"""From dispersion curves and H/V to a layered ground."""

from signals.ground.inversion.parameterisation import Bounds
from signals.ground.inversion.profile import Profile, invert

__all__ = ["Bounds", "Profile", "invert"]
