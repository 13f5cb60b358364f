"""What a field of stationary stochastic waves is made of, and the correlation that it has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Floats, Integers
from signals.dispersion import DispersionCurve
from signals.errors import InputError, require_choice, require_positive, require_within
from signals.ground.forward import dispersion_of, ellipticity_of
from signals.ground.model import LayeredModel
from signals.layout import Layout
from signals.theory import COMPONENTS

AKI_TYPES = ("A", "B", "C", "D")
_UPRIGHT_M_S = 1e12
"""The apparent velocity of a wave from straight below."""


@dataclass(frozen=True, eq=False)
class Waves:
    """One mode of Rayleigh or Love waves. It is absent where its `curve` is not valid.

    `power` is its spectral density relative to the field's other waves, and `ellipticity` a
    Rayleigh wave's horizontal over vertical amplitude. Each is one number, or one for each row of
    the curve. The waves come evenly from a sector `spread_deg` wide about `from_deg`: 360 is
    isotropic and 0 a plane wave. Their slownesses lie evenly between the curve's and
    1 - `slowness_spread` times that. Inside the field's patch they follow `patch_curve`.
    """

    curve: DispersionCurve
    power: float | Floats = 1.0
    ellipticity: float | Floats = 0.7
    from_deg: float = 0.0
    spread_deg: float = 360.0
    slowness_spread: float = 0.0
    patch_curve: DispersionCurve | None = None

    def __post_init__(self) -> None:
        require_within("from_deg", self.from_deg, -360, 360)
        require_within("spread_deg", self.spread_deg, 0, 360)
        require_within("slowness_spread", self.slowness_spread, 0, 1)
        for name in ("power", "ellipticity"):
            values = getattr(self, name)
            if (
                np.shape(values) not in ((), self.curve.valid.shape)
                or not np.isfinite(values).all()
            ):
                raise InputError(f"{name} must be one number, or one for each row of the curve.")
        if np.min(self.power) < 0:
            raise InputError("power must not be negative.")

    def amplitudes(self, frequency_hz: Floats) -> Floats:
        """The amplitudes of motion up, along the path and across it, as 3 by frequencies."""
        order = np.argsort(self.curve.frequency_hz)

        def at(values: ArrayLike, period: float | None = None) -> Floats:
            rows = np.broadcast_to(values, order.shape)[order]
            rows = np.unwrap(rows, period=period) if period else rows
            return np.interp(frequency_hz, self.curve.frequency_hz[order], rows)

        amplitude = np.sqrt(at(self.power)) * (at(self.curve.valid) == 1)
        none = np.zeros_like(amplitude)
        if self.curve.wave == "love":
            return np.array([none, none, amplitude])
        tilt = at(np.arctan(self.ellipticity), np.pi)
        return np.array([amplitude * np.cos(tilt), amplitude * np.sin(tilt), none])


@dataclass(frozen=True)
class Patch:
    """A disc of different ground, of `radius_m` about the point `east_m`, `north_m`.

    It changes the waves' phases, and does not scatter them.
    """

    east_m: float
    north_m: float
    radius_m: float

    def __post_init__(self) -> None:
        require_positive("The patch's radius", self.radius_m)
        require_within("The patch's centre", self.east_m + self.north_m, -1e9, 1e9)


@dataclass(frozen=True)
class Traffic:
    """Sources that pass at random times, each heard from one direction for `duration_s`.

    On average there are `per_minute` of them. At its loudest, one has `level` times the amplitude
    of the steady waves.
    """

    per_minute: float = 1.0
    duration_s: float = 30.0
    level: float = 5.0

    def __post_init__(self) -> None:
        require_within("Passing sources per minute", self.per_minute, 0, 60)
        require_within("A passing source's duration", self.duration_s, 0.1, 3600)
        require_positive("A passing source's level", self.level)


@dataclass(frozen=True, eq=False)
class Wavefield:
    """Independent `waves`, with noise that no two sensors share.

    `noise_ratio` is the noise's power over the waves', in each component at each frequency. There
    may be a `patch` of different ground, and passing `traffic`.
    """

    waves: Sequence[Waves]
    noise_ratio: float = 0.0
    patch: Patch | None = None
    traffic: Traffic | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "waves", tuple(self.waves))
        require_within("The noise ratio", self.noise_ratio, 0, 1e6)
        if not any(waves.curve.valid.any() for waves in self.waves):
            raise InputError("A wavefield needs at least one kind of wave with a valid velocity.")

    @classmethod
    def from_model(
        cls, model: LayeredModel, *, love_share: float = 0.5, mode_powers: Sequence[float] = (1.0,)
    ) -> Self:
        """The isotropic surface waves of a layered ground, with a flat spectrum.

        `love_share` is of the horizontal power. `mode_powers` starts with the fundamental's.
        """
        frequency_hz = np.geomspace(0.05, 250, 600)
        waves = []
        for mode, power in enumerate(mode_powers):
            ellipticity = np.nan_to_num(ellipticity_of(model, frequency_hz, mode), nan=0.7)
            rayleigh, love = (
                dispersion_of(model, frequency_hz, w, mode) for w in ("rayleigh", "love")
            )
            waves += [Waves(rayleigh, power, ellipticity), Waves(love, power)]
        return cls([w for w in waves if w.curve.valid.any()]).with_love_share(love_share)

    def with_love_share(self, share: float) -> Self:
        """This field with Love waves holding `share` of the horizontal power, where both exist."""
        require_within("The Love share", share, 0, 1)
        rayleighs = [waves for waves in self.waves if waves.curve.wave == "rayleigh"]
        loves = [waves for waves in self.waves if waves.curve.wave == "love"]
        if share == 1:
            rayleighs = [replace(waves, ellipticity=0.0) for waves in rayleighs]
        elif rayleighs:

            def shared(love: Waves) -> Waves:
                frequency_hz = love.curve.frequency_hz
                along = sum(waves.amplitudes(frequency_hz)[1] ** 2 for waves in rayleighs)
                across = sum(waves.amplitudes(frequency_hz)[2] ** 2 for waves in loves)
                scale = share / (1 - share) * along / np.where(across, across, 1)
                return replace(love, power=love.power * scale)

            loves = [shared(love) for love in loves]
        return replace(self, waves=rayleighs + loves)

    def arriving(self, from_deg: float, spread_deg: float = 0.0) -> Self:
        """This field with all waves coming from one sector; by default, as plane waves."""
        waves = [replace(w, from_deg=from_deg, spread_deg=spread_deg) for w in self.waves]
        return replace(self, waves=waves)

    def with_patch(self, patch: Patch, velocity_ratio: float) -> Self:
        """This field with every wave `velocity_ratio` times as fast inside `patch`."""
        require_positive("The patch's velocity ratio", velocity_ratio)
        waves = [
            replace(
                w, patch_curve=replace(w.curve, velocity_m_s=velocity_ratio * w.curve.velocity_m_s)
            )
            for w in self.waves
        ]
        return replace(self, waves=waves, patch=patch)

    def as_type(self, kind: str, *, wavelength_m: float = 30.0) -> Self:
        """This field as one of Aki's four types of microtremor.

        A is surface waves. B is body waves from straight below. C is body waves from all angles,
        with every velocity from the curve's upward. D has `wavelength_m` at every frequency.
        """
        require_choice("The type", kind, AKI_TYPES)
        require_positive("The wavelength", wavelength_m)

        def retyped(waves: Waves) -> Waves:
            if kind in "AC":
                return replace(waves, slowness_spread=float(kind == "C"))
            frequency_hz = waves.curve.frequency_hz
            velocity = wavelength_m * frequency_hz if kind == "D" else _UPRIGHT_M_S
            velocity = np.where(waves.curve.valid, velocity, np.nan)
            curve = replace(waves.curve, velocity_m_s=velocity)
            return replace(waves, curve=curve, slowness_spread=0.0, patch_curve=None)

        return replace(self, waves=[retyped(waves) for waves in self.waves])

    def delays_s(self, waves: Waves, layout: Layout, frequency_hz: Floats) -> Floats:
        """Each station's position over the velocity, as frequencies by stations by (east, north).

        A wave reaches a station later by the part of this vector that lies along its path.
        """
        position = np.column_stack([layout.east_m, layout.north_m])
        slowness = 1 / waves.curve.velocity_at(frequency_hz)[:, None, None]
        delays = slowness * (position - position.mean(axis=0))
        if self.patch and waves.patch_curve:
            offset = position - [self.patch.east_m, self.patch.north_m]
            inside = offset / np.maximum(np.hypot(*offset.T) / self.patch.radius_m, 1)[:, None]
            delays += (
                1 / waves.patch_curve.velocity_at(frequency_hz)[:, None, None] - slowness
            ) * inside
        return delays

    def spectrum(self, frequency_hz: ArrayLike, component: str = "vertical") -> Floats:
        """The steady waves' spectral density; for a horizontal component, its mean over azimuth."""
        require_choice("The component", component, COMPONENTS)
        frequency = np.array(frequency_hz, dtype=float, ndmin=1)
        power = np.sum([waves.amplitudes(frequency) ** 2 for waves in self.waves], axis=0)
        return power[0] if component == "vertical" else power[1:].mean(axis=0)

    def expected(
        self,
        layout: Layout,
        frequency_hz: ArrayLike,
        component: str = "vertical",
        pairs: Integers | None = None,
    ) -> Floats:
        """The steady waves' correlation through an ideal narrow filter, as pairs by frequencies."""
        frequency = np.array(frequency_hz, dtype=float, ndmin=1)
        pairs = layout.pairs if pairs is None else pairs
        bearing = np.radians(layout.measure(pairs)[1] + 90 * (component == "azimuthal"))[:, None]
        cross, power = np.zeros((2, len(pairs), len(frequency)))
        for waves in self.waves:
            up, along, across = waves.amplitudes(frequency) ** 2
            delays = np.diff(self.delays_s(waves, layout, frequency)[:, pairs], axis=2)[:, :, 0]
            east, north = 2 * np.pi * frequency * delays.T
            steps = 32 + 2 * int(np.hypot(east, north).max())
            nodes, weights = np.polynomial.legendre.leggauss(min(steps, 1000))
            directions = np.radians(waves.from_deg + waves.spread_deg / 2 * nodes)
            half = waves.slowness_spread / 2
            for direction, weight in zip(directions, weights / 2, strict=True):
                turn = np.cos(direction - bearing) ** 2
                heard = up if component == "vertical" else along * turn + across * (1 - turn)
                phase = east * np.sin(direction) + north * np.cos(direction)
                cross += weight * heard * np.cos(phase * (1 - half)) * np.sinc(phase * half / np.pi)
                power += weight * heard
        with np.errstate(invalid="ignore"):
            return cross / (power + self.noise_ratio * self.spectrum(frequency, component))
