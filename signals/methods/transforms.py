"""The released path of `signals.methods.aki.transforms`."""

from signals.methods.aki.transforms import space_spectrum, time_spectrum, velocity_distribution

__all__ = ["space_spectrum", "time_spectrum", "velocity_distribution"]
