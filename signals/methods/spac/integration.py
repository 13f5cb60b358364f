"""The compiled integral over all that a fit does not seek. See `likelihood` for the model."""

import math

import numpy as np

from signals.arrays import Floats, Integers
from signals.numerics.lanes import kernel

_NEGLIGIBLE = 8.0
"""A case that is less likely than the best by this much, as a logarithm, is left out."""


@kernel
def integrate(
    gram: Floats,
    along: Floats,
    variance: Floats,
    log_sizes: Floats,
    anisotropy: Floats,
    fixed: int,
    random: int,
    curves: Integers,
    weights: Floats,
    log_mixtures: Floats,
    noise_mean: float,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The fields of `Scores`, from the terms' products with each other and the errors' axes.

    The first `random` terms have Gaussian sizes: of one for the first `fixed`, and of the
    anisotropy for the rest. The data come last, and the curves lie between.
    """
    nodes, size = gram.shape[:2]
    log, coherent = np.empty(nodes), np.zeros(nodes)
    by_size, by_mixture = np.zeros((nodes, *log_sizes.shape)), np.zeros((nodes, len(curves)))
    whitened, left = np.empty((size, size)), np.empty((size, size))
    scores, pulls, firms = np.full((3, *log_sizes.shape, len(curves)), -np.inf)
    best, rate = np.full(log_sizes.shape, -np.inf), 1 / noise_mean
    for node in range(nodes):
        for m in range(len(variance)):
            if log_sizes[m].max() > -np.inf:
                _whiten(gram[node], along[node], variance[m], whitened)
            for u in range(len(anisotropy)):
                if log_sizes[m, u] > -np.inf:
                    base = (
                        log_sizes[m, u]
                        - _eliminate(whitened, fixed, random, anisotropy[u], left) / 2
                    )
                    best[m, u] = _mix(
                        left[random:, random:],
                        curves,
                        weights,
                        rate,
                        base,
                        log_mixtures,
                        scores[m, u],
                        pulls[m, u],
                        firms[m, u],
                    )
        top, total = best.max(), 0.0
        for m, u in np.ndindex(best.shape):
            for index in range(len(curves) * (best[m, u] > top - _NEGLIGIBLE)):
                if scores[m, u, index] > top - _NEGLIGIBLE:
                    width, share = _within_unit(pulls[m, u, index], firms[m, u, index])
                    part = width * math.exp(scores[m, u, index] - top)
                    total += part
                    coherent[node] += part * share
                    by_size[node, m, u] += part
                    by_mixture[node, index] += part
        log[node] = top + math.log(total * rate / -math.expm1(-rate))
        coherent[node] /= total
        by_size[node] /= total
        by_mixture[node] /= total
    return log, coherent, by_size, by_mixture


@kernel
def _mix(
    products: Floats,
    curves: Integers,
    weights: Floats,
    rate: float,
    base: float,
    log_mixtures: Floats,
    scores: Floats,
    pulls: Floats,
    firms: Floats,
) -> float:
    """Score each mixture at its likeliest coherent share, and return the highest score.

    Only the upper triangle of `products` is read, so each mixture's `curves` must ascend.
    """
    g, data, top = products, np.uint64(len(products) - 1), -np.inf
    base -= rate + g[data, data] / 2
    for index in range(len(curves)):
        a, b, c = (
            np.uint64(curves[index, 0]),
            np.uint64(curves[index, 1]),
            np.uint64(curves[index, 2]),
        )
        x, y, z = weights[index, 0], weights[index, 1], weights[index, 2]
        firm = x * x * g[a, a] + y * y * g[b, b] + z * z * g[c, c] + 1e-6
        firm += 2 * (x * y * g[a, b] + x * z * g[a, c] + y * z * g[b, c])
        pull = x * g[a, data] + y * g[b, data] + z * g[c, data] + rate
        share = min(max(pull / firm, 0.0), 1.0)
        scores[index] = base + log_mixtures[index] + share * (pull - share * firm / 2)
        pulls[index], firms[index], top = pull, firm, max(top, scores[index])
    return top


@kernel
def _whiten(gram: Floats, along: Floats, variance: Floats, whitened: Floats) -> None:
    """The terms' products under errors of these variances: on each axis, and then on the rest."""
    size = len(gram)
    for i in range(size):
        for j in range(size):
            whitened[i, j] = gram[i, j] / variance[-1]
    for axis in range(len(along)):
        for i in range(size):
            factor = along[axis, i] * (1 / variance[axis] - 1 / variance[-1])
            for j in range(np.uint64(i), np.uint64(size)):
                whitened[i, j] += factor * along[axis, j]


@kernel
def _eliminate(whitened: Floats, fixed: int, random: int, anisotropy: float, left: Floats) -> float:
    """Integrate out the random terms, by Gauss's elimination. Returns the log of their volume."""
    size, volume = len(whitened), 1.0
    for i in range(size):
        for j in range(size):
            left[i, j] = whitened[i, j]
    for term in range(random):
        prior = 1.0 if term < fixed else anisotropy**2
        spread = 1 + prior * max(left[term, term], 0.0)
        volume *= spread
        pivot = left[term]
        for i in range(term + 1, size):
            factor, row = pivot[i] * prior / spread, left[i]
            for j in range(np.uint64(i), np.uint64(size)):
                row[j] -= factor * pivot[j]
    return math.log(volume)


@kernel
def _within_unit(pull: float, firm: float) -> tuple[float, float]:
    """The area of exp(pull s - firm s²/2) from 0 to 1, over its height; and about the mean s."""
    root, peak = math.sqrt(firm), pull / firm
    inside = min(peak, 1 - peak) * root
    if inside > 0:
        area = math.sqrt(math.pi / 2) * math.erfc(-inside / math.sqrt(2)) / root
    else:
        area = 2 / (math.sqrt(inside**2 + 8 / math.pi) - inside) / root
    area = area / math.hypot(1, area)
    return area, min(max(peak, 0.6 * area * (inside < 0.5)), 1 - 0.6 * area * (inside < 0.5))
