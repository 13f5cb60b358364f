"""The released path of `signals.methods.aki.direction`."""

from signals.methods.aki.direction import DirectionalPower, power_by_direction, summed

__all__ = ["DirectionalPower", "power_by_direction", "summed"]
