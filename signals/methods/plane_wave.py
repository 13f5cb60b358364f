"""The released path of `signals.methods.aki.plane_wave`."""

from signals.methods.aki.plane_wave import PlaneWave, plane_waves

__all__ = ["PlaneWave", "plane_waves"]
