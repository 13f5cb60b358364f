"""The grounds that a search may visit, as points in a unit cube."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Floats
from signals.errors import InputError
from signals.ground.inversion.targets import Targets
from signals.ground.model import LayeredModel

SURFACE_WAVELENGTH_M = 8.0
"""Without waves as short as this, the top metres may be softer than any wave shows."""


@dataclass(frozen=True, eq=False)
class Bounds:
    """Limits on the thickness, Vs and Poisson's ratio of the layers that `invert` tries.

    Each is `(least, most)` for all layers, or one such row for each layer from the top. Those left
    out come from the data. Wet soil has a Poisson's ratio of up to 0.495. Within its limits,
    the ratio is kept low enough for Vp to be plausible.
    """

    thickness_m: ArrayLike | None = None
    vs_m_s: ArrayLike | None = None
    poisson: ArrayLike = (0.2, 0.495)

    def __post_init__(self) -> None:
        limits = ("thickness", 1e5), ("Vs", 1e4), ("Poisson's ratio", 0.499)
        for item, (name, top) in zip(fields(self), limits, strict=True):
            if (given := getattr(self, item.name)) is None:
                continue
            rows = np.array(given, dtype=float, ndmin=2)
            if (
                rows.shape[1:] != (2,)
                or not ((rows[:, 0] > 0) & (rows[:, 0] <= rows[:, 1]) & (rows[:, 1] <= top)).all()
            ):
                raise InputError(
                    f"The bounds of {name} must be a least and a most value, in that order, "
                    f"above 0 and up to {top:g}."
                )
            object.__setattr__(self, item.name, rows)

    @property
    def layers(self) -> int | None:
        """The number of layers, if rows for each layer give it."""
        counts = [
            len(np.asarray(rows)) if rows is not None else 1
            for rows in (self.thickness_m, self.vs_m_s, self.poisson)
        ]
        return max(counts[0] + (counts[0] > 1), *counts[1:]) if max(counts) > 1 else None


def density_kg_m3(vs_m_s: float) -> float:
    """Assumed: 1700 at 100 m/s and 2200 at 1000 m/s. The curves hardly feel density."""
    return 1700 + 500 * math.log10(vs_m_s / 100)


def fastest_vp_m_s(vs_m_s: float) -> float:
    """Assumed: a little over that of water in soft soil, and about twice Vs in hard rock."""
    return 1600 + 1.5 * vs_m_s


@dataclass(frozen=True, eq=False)
class Parameterisation:
    """The first axes are thicknesses; then come Vs and Poisson's ratio, unless they are `fixed`."""

    thickness_m: Floats
    vs_m_s: Floats
    poisson: Floats
    reversals: bool
    fixed: LayeredModel | None

    @classmethod
    def of(
        cls,
        targets: Targets,
        layers: int,
        bounds: Bounds,
        reversals: bool,
        fixed: LayeredModel | None,
    ) -> Self:
        vs_m_s = bounds.vs_m_s if fixed is None else np.column_stack([fixed.vs_m_s] * 2)
        if vs_m_s is None and not targets.waves:
            raise InputError(
                "H/V alone gives only depth over velocity. Add a dispersion curve, or fix the "
                "velocities with --fixed or --vs."
            )
        if vs_m_s is None:
            measured = np.concatenate([part.value for part in targets.waves])
            # In soil under its own weight, Vs goes as the fourth root of depth.
            unseen = min(SURFACE_WAVELENGTH_M / targets.shortest_m, 1) ** 0.25
            least = 0.6 * unseen * measured.min()
            vs_m_s = least, min(4 * measured.max(), max(4000, 1.5 * measured.max()))
        # A wave feels the ground from about a quarter to a half of its length down.
        reach_m = [*targets.wavelength_m]
        if (hv := targets.series[-1]).kind == "hv":
            speeds = np.asarray(vs_m_s).ravel()
            reach_m += [speeds.min() / hv.frequency_hz[0], speeds.max() / (2 * hv.frequency_hz[-1])]
        thickness_m = bounds.thickness_m
        if thickness_m is None:
            thickness_m = min(*reach_m, SURFACE_WAVELENGTH_M) / 4, max(reach_m) / 2
        try:
            given = (thickness_m, layers - 1), (vs_m_s, layers), (bounds.poisson, layers)
            thickness, vs, poisson = (
                np.broadcast_to(rows, (n, 2)).astype(float) for rows, n in given
            )
        except ValueError as error:
            raise InputError(
                f"The bounds do not fit {layers} layers. Give one range for all, or one for each; "
                "the half-space has no thickness."
            ) from error
        if not (reversals or fixed):
            vs[:, 1] = np.minimum.accumulate(vs[::-1, 1])[::-1]
            if (vs[:, 0] > vs[:, 1]).any():
                raise InputError(
                    "These bounds make Vs fall with depth. Allow that with --reversals."
                )
        return cls(thickness, vs, poisson, reversals, fixed)

    @property
    def size(self) -> int:
        return len(self.thickness_m) + (0 if self.fixed else 2 * len(self.vs_m_s))

    def layers(self, point: Floats) -> Floats:
        """The `LayeredModel.layers` at a point. Uniform are Vs/Vp, log Vs and log thickness."""
        # This is asked for thousands of times, and lists of a few numbers are quicker than arrays.
        (thicknesses, speeds, ratios), parts = self._limits, iter(point.tolist())
        thickness_m = [low * (high / low) ** next(parts) for low, high in thicknesses] + [0.0]
        if self.fixed:
            return np.vstack([thickness_m, self.fixed.layers[1:]])
        vs_m_s, fastest = [], 0.0
        for index, (least, most) in enumerate(speeds):
            part, left = next(parts), len(speeds) - index
            # Even with reversals the half-space is the fastest, or no wave would be trapped.
            if not self.reversals or left == 1:
                least = min(max(least, fastest), most)
            if not self.reversals:
                # The least of as many uniform numbers as there are layers to go.
                part = 1 - (1 - part) ** (1 / left)
            vs_m_s.append(least * (most / least) ** part)
            fastest = max(fastest, vs_m_s[-1])
        vp_m_s = [
            vs / (low + (min(max(vs / fastest_vp_m_s(vs), high), low) - low) * next(parts))
            for vs, (low, high) in zip(vs_m_s, ratios, strict=True)
        ]
        return np.array([thickness_m, vp_m_s, vs_m_s, list(map(density_kg_m3, vs_m_s))])

    @cached_property
    def _limits(self) -> list[list[list[float]]]:
        """Of each layer's thickness, Vs and Vs/Vp."""
        ratios = np.sqrt((0.5 - self.poisson) / (1 - self.poisson))
        return [limits.tolist() for limits in (self.thickness_m, self.vs_m_s, ratios)]

    def with_vs(self, point: Floats, vs_m_s: Floats) -> Floats:
        """In a space with reversals, the point that is like `point` but has these velocities."""
        least, most = np.log(self.vs_m_s.T)
        least[-1] = max(least[-1], np.log(vs_m_s[:-1].max()))
        parts = (np.log(vs_m_s) - least) / np.maximum(most - least, 1e-9)
        return np.concatenate([point[: len(parts) - 1], parts, point[-len(parts) :]])
