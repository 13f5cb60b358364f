"""The tables and headline numbers that only commands store."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from signals.coefficients import Coefficients
from signals.dispersion import DispersionCurve
from signals.methods.spac.rings import Ring
from signals.methods.spac.velocity import VelocityFit
from signals.tables import Columns, stacked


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
    bands = {curve.wave: curve.valid_part().frequency_hz for curve in curves}
    summary: dict[str, Any] = {
        "valid_rows": sum(map(len, bands.values())),
        "valid_band_hz": {wave: hz[[0, -1]] if hz.size else None for wave, hz in bands.items()},
    }
    if fits and (love := fits.get("love")) and love.curve.valid.any():
        summary["love_share"] = float(np.median(love.love_share[love.curve.valid]))
    return summary
