"""The released path of `signals.methods.aki.mixtures`."""

from signals.methods.aki.mixtures import Mixture, separate_velocities

__all__ = ["Mixture", "separate_velocities"]
