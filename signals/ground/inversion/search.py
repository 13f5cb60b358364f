"""The two searches: for the best ground, and for others that fit within the errors.

Local steps are taken on an unbounded scale, on which the unit cube is a standard normal.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import differential_evolution, least_squares
from scipy.special import ndtr, ndtri

from signals.arrays import Floats
from signals.ground.inversion.parameterisation import Parameterisation
from signals.ground.inversion.targets import Targets

_GENERATIONS = 12
_POPULATION = 5
"""Members for each free parameter."""
_STARTS = 2
_GENTLE_PULL = 0.4
"""Draws what the data leave free toward the middle of its bounds."""
_FINE_STEP = 0.002


class Job(NamedTuple):
    """One search, whose result depends on nothing else."""

    targets: Targets
    space: Parameterisation
    seed: tuple[int, ...]
    start: Floats | None = None
    scale: float = 1.0


class Found(NamedTuple):
    """A model, with its `residuals` point by point and as the `misses` that are minimised."""

    space: Parameterisation
    point: Floats
    residuals: Floats
    misses: Floats

    @property
    def chi_square(self) -> float:
        return float(self.misses @ self.misses)


def _misses(targets: Targets, residuals: Floats) -> Floats:
    """Residuals made independent, whose squares grow only linearly past a few standard errors.

    A bias that many points share then counts once, and one point on a wrong mode cannot bend the
    whole model.
    """
    white = targets.whitening @ residuals
    return white / (1 + (white / 2) ** 2) ** 0.25


def search(job: Job) -> Found:
    """Differential evolution over the whole space, then least squares from its best members."""
    targets, space = job.targets, job.space

    def misfit(point: Floats) -> float:
        misses = _misses(targets, targets.residuals(space.layers(point)))
        return float(misses @ misses)

    evolved = differential_evolution(
        misfit,
        [(0, 1)] * space.size,
        maxiter=_GENERATIONS,
        popsize=max(_POPULATION, 20 // space.size),
        polish=False,
        tol=0,
        seed=np.random.default_rng(job.seed),
    )
    best = evolved.population[np.argsort(evolved.population_energies)[:_STARTS]]
    refined = (
        _refine(job, point, np.zeros(1), np.zeros(space.size), _GENTLE_PULL, 1e-4) for point in best
    )
    return min(refined, key=lambda found: found.chi_square)


def resample(job: Job) -> Found:
    """Fit data that were shaken by their errors, pulled toward a random ground.

    This is randomised maximum likelihood. It draws from the posterior exactly if the problem is
    linear, and roughly otherwise. `scale` widens the errors.
    """
    assert job.start is not None
    random = np.random.default_rng(job.seed)
    noise = job.scale * random.standard_normal(len(job.targets.whitening))
    prior = random.standard_normal(job.space.size)
    return _refine(job, job.start, noise, prior, job.scale, 2e-3)


def _refine(
    job: Job, start: Floats, noise: Floats, prior: Floats, pull: float, tolerance: float
) -> Found:
    targets, space = job.targets, job.space

    def residuals(shifted: Floats) -> Floats:
        z = shifted - 10
        misses = _misses(targets, targets.residuals(space.layers(ndtr(z)))) - noise
        return np.concatenate([misses, pull * (z - prior)])

    # The finite differences are relative steps, so the unknowns are kept away from zero.
    first = ndtri(start.clip(0.01, 0.99)) + 10
    fit = least_squares(residuals, first, diff_step=3e-4, ftol=tolerance, xtol=1e-5, max_nfev=40)
    point = ndtr(fit.x - 10)
    left = targets.residuals(space.layers(point), _FINE_STEP)
    return Found(space, point, left, _misses(targets, left))
