"""The tables and headline numbers that only commands store."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from signals.coefficients import Coefficients
from signals.dispersion import DispersionCurve
from signals.methods.spac.rings import Ring
from signals.methods.spac.velocity import VelocityFit
from signals.tables import Columns, stacked

if TYPE_CHECKING:
    from signals.methods.hv import HvResult


def ring_table(rings: Sequence[Ring], measured: Iterable[Coefficients]) -> Columns:
    return stacked(
        {
            "radius_m": ring.radius_m,
            "pairs": len(ring.pairs),
            "component": part.component,
            "frequency_hz": part.frequency_hz,
            "rho": part.rho[ring.pairs].mean(axis=0),
            "rho_spread": part.rho[ring.pairs].std(axis=0, ddof=1),
        }
        for part in measured
        for ring in rings
    )


def curve_summary(
    curves: Iterable[DispersionCurve], fits: Mapping[str, VelocityFit] | None = None
) -> dict[str, Any]:
    """The headline numbers of some curves, for `run.json`."""
    parts = [curve.usable_part() for curve in curves]
    summary: dict[str, Any] = {}
    for name, valid in (("valid", True), ("rough", False)):
        bands = {part.wave: part.frequency_hz[part.valid == valid] for part in parts}
        summary[f"{name}_rows"] = sum(map(len, bands.values()))
        summary[f"{name}_band_hz"] = {
            w: hz[[0, -1]] if hz.size else None for w, hz in bands.items()
        }
    if fits and (love := fits.get("love")) and love.curve.valid.any():
        summary["love_share"] = float(np.median(love.love_share[love.curve.valid]))
    return summary


def peak_grade(result: "HvResult") -> str:
    if np.isnan(result.curve.f0_hz):
        return "no peak"
    return f"{'not ' * (not result.reliable)}reliable, {'not ' * (not result.clear)}clear"
