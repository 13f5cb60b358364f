"""The inversion, from curves to a profile with its bounds."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from signals.arrays import Floats
from signals.dispersion import Curves, DispersionCurve, curves_of
from signals.errors import InputError, require_seed, require_within
from signals.ground.inversion.parameterisation import Bounds, Parameterisation
from signals.ground.inversion.search import Found, Job, resample, search
from signals.ground.inversion.targets import ASSUMED_ERROR, NO_ROOT, Targets
from signals.ground.model import LayeredModel
from signals.methods.hv import HvCurve, HvResult
from signals.numerics.threads import distribute
from signals.progress import Progress, part_of
from signals.tables import Columns

MAX_LAYERS = 12
TRIED_LAYERS = (2, 3, 4, 5)
RUNS = 2
"""Searches for each number of layers."""
LAYER_PRICE = 2.0
"""By how much one more layer must lower chi-square."""
POOR_MISFIT = 1.5
VS30_WAVELENGTH_M = 45.0
"""A Rayleigh wave of about this length travels at Vs30."""


@dataclass(frozen=True, eq=False)
class Profile:
    """The best `model`, and an `ensemble` of others that fit within the errors.

    `misfit` is the best model's rms residual, in standard errors. The data say nothing below
    `depth_limit_m`. Vs30 is resolved if they reach 30 m, hold waves short enough to see above that,
    and are fitted. `curves` and `hv` are those data, and `bounds` the limits that were searched.
    `notes` says what should not be trusted.
    """

    model: LayeredModel
    ensemble: tuple[LayeredModel, ...]
    misfit: float
    depth_limit_m: float
    vs30_resolved: bool
    curves: tuple[DispersionCurve, ...]
    hv: HvCurve | None
    bounds: Bounds
    notes: tuple[str, ...]

    @property
    def vs30_m_s(self) -> float:
        return self.model.vs30_m_s

    @property
    def vs30_interval_m_s(self) -> tuple[float, float]:
        """The middle 90% of the ensemble, stretched to hold the best model; NaN with none."""
        low, high = _interval([model.vs30_m_s for model in self.ensemble], self.vs30_m_s)
        return float(low), float(high)

    @property
    def table(self) -> Columns:
        """The best model's layers: the columns of `profile.csv`."""
        return self.model.table

    def vs_interval_m_s(self, depth_m: Floats) -> Floats:
        """The same interval of Vs, as two rows."""
        return _interval([m.vs_at(depth_m) for m in self.ensemble], self.model.vs_at(depth_m))


def _interval(members: Sequence[Floats | float], best: Floats | float) -> Floats:
    if not members:
        return np.full((2, *np.shape(best)), np.nan)
    low, high = np.quantile(np.array(members), [0.05, 0.95], axis=0, method="weibull")
    return np.array([np.minimum(low, best), np.maximum(high, best)])


def invert(
    curves: Curves = (),
    hv: HvCurve | HvResult | Sequence[HvResult] | None = None,
    *,
    layers: int | None = None,
    bounds: Bounds | None = None,
    reversals: bool = False,
    fixed: LayeredModel | None = None,
    members: int = 60,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Profile:
    """Find the layered models that fit dispersion curves, H/V, or both.

    Args:
        curves: Fundamental-mode curves: one, several, or a result that has some, such as that of
            `spac`. Their good and rough rows are fitted, with the errors that they share.
        hv: One station's H/V, which is fitted as Rayleigh ellipticity.
        layers: The number of layers with the half-space, from 2 to 12; chosen if not given.
        bounds: Limits on thickness, Vs and Poisson's ratio; by default, from the data.
        reversals: Whether Vs may fall with depth.
        fixed: A model of which only the thicknesses are sought.
        members: The number of models that are drawn for the ensemble.
        seed: The seed of the searches.
        executor: Shares out the searches; by default, local threads do.
        progress: Called now and then with the fraction of the work that is done.

    Returns:
        A `Profile`: the best model, the ensemble, Vs30 and the depth that the data reach.

    Raises:
        InputError: If there is too little to fit, or no model within the bounds comes near.
    """
    require_seed(seed)
    require_within("The ensemble's size", members, 0, 100_000)
    curves, hv = curves_of(curves), _hv_curve(hv)
    targets, bounds = Targets.of(curves, hv), bounds or Bounds()
    if fixed and layers not in (None, len(fixed.vs_m_s)):
        raise InputError(f"The fixed model has {len(fixed.vs_m_s)} layers, not {layers}.")
    layers = len(fixed.vs_m_s) if fixed else bounds.layers if layers is None else layers
    if layers is not None:
        require_within("The number of layers, with the half-space,", layers, 2, MAX_LAYERS)
    counts = TRIED_LAYERS if layers is None else (layers,)
    spaces = [Parameterisation.of(targets, count, bounds, reversals, fixed) for count in counts]
    runs = RUNS * (1 + reversals + (layers is not None))
    jobs = [
        Job(targets, space, (seed, 0, space.size, run)) for space in spaces for run in range(runs)
    ]
    found = list(distribute(search, jobs, executor, part_of(progress, 0, 2)))

    def score(fit: Found) -> float:
        # A ground that leaves points outside their errors pays for one more layer too.
        layers = len(fit.space.vs_m_s) + (abs(fit.residuals).max() > 1)
        return fit.chi_square + LAYER_PRICE * layers

    best = min(found, key=score)
    if abs(best.residuals).max() >= NO_ROOT:
        raise InputError(
            "No ground within the bounds comes near these curves. Check their units and waves, "
            "or widen the bounds."
        )
    misfit = float(np.sqrt(np.mean(best.residuals**2)))
    scale = max(misfit, float(np.sqrt(np.mean(best.misses**2))), 1.0)
    # The ensemble starts from every search that fits about as well, with whatever layers.
    starts = [f for f in found if f.chi_square <= best.chi_square + 4 * scale**2]
    picks = [starts[member % len(starts)] for member in range(members)]
    jobs = [
        Job(targets, f.space, (seed, 1, member), f.point, scale) for member, f in enumerate(picks)
    ]
    drawn = distribute(resample, jobs, executor, part_of(progress, 1, 2))
    room = scale**2 * chdtri(len(best.residuals), 0.01)
    ensemble = [_model(fit) for fit in drawn if fit.chi_square <= best.chi_square + room]

    model, space = _model(best), best.space
    reach_m = targets.wavelength_m.max(initial=0) / 2
    limit_m = float(reach_m if targets.waves else 1.5 * model.top_m[-1])
    notes = _notes(curves, targets, misfit, limit_m, reversals)
    if len(ensemble) < members / 2:
        notes.append(f"Only {len(ensemble)} of {members} grounds fit, so the intervals are loose.")
    used = Bounds(space.thickness_m, space.vs_m_s, space.poisson)
    resolved = limit_m >= 30 and targets.shortest_m <= VS30_WAVELENGTH_M and misfit <= POOR_MISFIT
    return Profile(
        model, tuple(ensemble), misfit, limit_m, resolved, curves, hv, used, tuple(notes)
    )


def _hv_curve(hv: HvCurve | HvResult | Sequence[HvResult] | None) -> HvCurve | None:
    if isinstance(hv, Sequence):
        if len(hv) != 1:
            raise InputError(f"Give the H/V of one station to invert, not of {len(hv)}.")
        hv = hv[0]
    return hv.curve if isinstance(hv, HvResult) else hv


def _model(fit: Found) -> LayeredModel:
    return LayeredModel(*fit.space.layers(fit.point))


def _notes(
    curves: Sequence[DispersionCurve],
    targets: Targets,
    misfit: float,
    limit_m: float,
    reversals: bool,
) -> list[str]:
    notes = []
    if not all((curve.usable_part().stderr_m_s > 0).all() for curve in curves):
        notes.append(f"Velocities without an error are assumed to have one of {ASSUMED_ERROR:.0%}.")
    if curves and not any(curve.valid.any() for curve in curves):
        notes.append("Every velocity is rough, so the profile rests on what their notes say.")
    if misfit > POOR_MISFIT:
        cures = "more layers" if reversals else "more layers, or reversals"
        notes.append(
            f"The best ground misses the data by {misfit:.1f} standard errors, so the profile is "
            f"not to be trusted. Look for higher modes, or try {cures}."
        )
    if limit_m < 30:
        notes.append(f"The data say nothing below {limit_m:.0f} m, so Vs30 is an extrapolation.")
    if (shortest_m := targets.shortest_m) > VS30_WAVELENGTH_M:
        notes.append(
            f"The shortest wave is {shortest_m:.0f} m long, so Vs30 is not resolved: soft layers "
            "may hide near the surface, and put it far below its interval. Add a smaller array."
        )
    return notes
