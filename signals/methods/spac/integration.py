"""The compiled integral over all that a fit does not seek. See `likelihood` for the model.

Eight nodes of the grid of wavenumbers run abreast.
"""

import math
from typing import NamedTuple

import numpy as np

from signals.arrays import Floats, Integers
from signals.numerics.lanes import (
    WIDTH,
    aligned,
    at_least,
    at_most,
    inner,
    kernel,
    load,
    splat,
    store,
)

_NEGLIGIBLE = 8.0
"""A case that is less likely than the best by this much, as a logarithm, is left out."""
_ABREAST = 4
"""Columns that are eliminated together, so that no addition waits for the one before."""


class Mixtures(NamedTuple):
    """Each is the sum of three `curves`, which ascend, by its `weights`. `log` is its prior."""

    curves: Integers
    weights: Floats
    log: Floats


def integrate(
    gram: Floats,
    along: Floats,
    variance: Floats,
    log_sizes: Floats,
    anisotropy: Floats,
    fixed: int,
    random: int,
    mixtures: Mixtures,
    noise_mean: float,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The fields of `Scores`, from the terms' products with each other and the errors' axes.

    The first `random` terms have Gaussian sizes: of one for the first `fixed`, and of the
    anisotropy for the rest. The data come last, and the curves lie between.
    """
    (nodes, axes, size), count = along.shape, len(mixtures.log)
    matrices = aligned(3, axes + size + 1, axes + size + _ABREAST)
    matrices[:] = 0
    tried, rate = np.isfinite(log_sizes), 1 / noise_mean
    misfits, priors = np.nonzero(tried)[0].copy(), np.tile(anisotropy**2, (len(tried), 1))[tried]
    cases = variance, misfits, priors, log_sizes[tried] - rate
    sums = np.zeros((nodes, 2 + len(misfits) + count))
    room = matrices, aligned(len(misfits), count + 1, 3)
    _integrate(gram, along, *cases, axes + fixed, axes + random, *mixtures, rate, *room, sums)
    top, coherent, by_case, by_mixture = np.split(sums, [1, 2, 2 + len(misfits)], axis=1)
    total, by_size = by_case.sum(axis=1, keepdims=True), np.zeros((nodes, *tried.shape))
    by_size[:, tried] = by_case / total
    log = top + np.log(total * rate / -math.expm1(-rate))
    return log[:, 0], (coherent / total)[:, 0], by_size, by_mixture / total


@kernel
def _integrate(
    gram: Floats,
    along: Floats,
    variance: Floats,
    misfits: Integers,
    priors: Floats,
    bases: Floats,
    fixed: int,
    random: int,
    curves: Integers,
    weights: Floats,
    log_mixtures: Floats,
    rate: float,
    matrices: Floats,
    found: Floats,
    sums: Floats,
) -> None:
    """A case is a misfit with an anisotropy. The errors' axes are the matrices' first rows.

    `found` has three numbers for each case and mixture. After the mixtures come the case's highest
    score, its volume, and the logarithm that its prior and volume add to its scores.
    """
    (nodes, axes, size), count = along.shape, len(curves)
    given, whitened, left = matrices[0], matrices[1], matrices[2]
    for first in range(0, nodes, WIDTH):
        for lane in range(WIDTH):
            node = min(first + lane, nodes - 1)
            for j in range(size):
                for i in range(axes):
                    whitened[i, axes + j, lane] = along[node, i, j]
                for i in range(j + 1):
                    given[axes + i, axes + j, lane] = gram[node, j, i]
        volume, misfit = splat(1), -1
        for case in range(len(misfits)):
            if misfits[case] != misfit:
                misfit = misfits[case]
                rest = 1 / variance[misfit, axes]
                for axis in range(axes):
                    store(whitened, (axes + size, axis), splat(rest - 1 / variance[misfit, axis]))
                # For a bare 0, numba would compile the elimination a second time.
                volume = _eliminate(given, rest, whitened, 0 * axes, axes, fixed, 1.0)
            more = _eliminate(whitened, 1.0, left, fixed, fixed, random, priors[case])
            store(found, (case, count, 1), volume * more)
            _mix(left, random, curves, weights, log_mixtures, rate, found[case])
        for lane in range(min(WIDTH, nodes - first)):
            _add_up(found, lane, bases, sums[first + lane])


@inner
def _eliminate(
    source: Floats, scale: float, rows: Floats, known: int, first: int, past: int, prior: float
) -> Floats:
    """Integrate out the terms from `first` to `past` by Gauss's elimination. Returns their volume.

    The upper triangle of `rows` is written from `first` on. Its last row holds each pivot's gain.
    The rows from `known` to `first` are pivots already.
    """
    size, volume = len(rows) - 1, splat(1)
    for i in range(first, size):
        for j in range(i, size, _ABREAST):
            p, q = scale * load(source, (i, j)), scale * load(source, (i, j + 1))
            r, s = scale * load(source, (i, j + 2)), scale * load(source, (i, j + 3))
            for t in range(known, min(i, past)):
                factor = load(rows, (t, i)) * load(rows, (size, t))
                p, q = p - factor * load(rows, (t, j)), q - factor * load(rows, (t, j + 1))
                r, s = r - factor * load(rows, (t, j + 2)), s - factor * load(rows, (t, j + 3))
            store(rows, (i, j), p)
            store(rows, (i, j + 1), q)
            store(rows, (i, j + 2), r)
            store(rows, (i, j + 3), s)
        if i < past:
            spread = 1 + prior * at_least(load(rows, (i, i)), 0)
            store(rows, (size, i), prior / spread)
            volume *= spread
    return volume


@inner
def _mix(
    g: Floats,
    first: int,
    curves: Integers,
    weights: Floats,
    log_mixtures: Floats,
    rate: float,
    found: Floats,
) -> None:
    """Write each mixture's score at its likeliest coherent share, its pull and its firmness.

    The highest score follows them. The curves' products are in `g`, from `first` on.
    """
    data, top = len(g) - 2, splat(-np.inf)
    base = -0.5 * load(g, (data, data))
    for index in range(len(curves)):
        a, b, c = first + curves[index, 0], first + curves[index, 1], first + curves[index, 2]
        x, y, z = weights[index, 0], weights[index, 1], weights[index, 2]
        firm = x * x * load(g, (a, a)) + y * y * load(g, (b, b)) + z * z * load(g, (c, c)) + 1e-6
        firm += 2 * (x * y * load(g, (a, b)) + x * z * load(g, (a, c)) + y * z * load(g, (b, c)))
        pull = x * load(g, (a, data)) + y * load(g, (b, data)) + z * load(g, (c, data)) + rate
        share = at_most(at_least(pull / firm, 0), 1)
        score = base + log_mixtures[index] + share * (pull - 0.5 * share * firm)
        store(found, (index, 0), score)
        store(found, (index, 1), pull)
        store(found, (index, 2), firm)
        top = at_least(top, score)
    store(found, (len(curves), 0), top)


@inner
def _add_up(found: Floats, lane: int, bases: Floats, sums: Floats) -> None:
    """One node's highest score, then its sums: by coherent share, by case and by mixture."""
    cases, count, top = len(found), found.shape[1] - 1, -np.inf
    for case in range(cases):
        base = found[case, count, 2, lane] = bases[case] - math.log(found[case, count, 1, lane]) / 2
        top = max(top, base + found[case, count, 0, lane])
    sums[0] = top
    for case in range(cases):
        shift = found[case, count, 2, lane] - top
        for index in range(count * (found[case, count, 0, lane] + shift > -_NEGLIGIBLE)):
            score = found[case, index, 0, lane] + shift
            if score > -_NEGLIGIBLE:
                width, share = _within_unit(
                    found[case, index, 1, lane], found[case, index, 2, lane]
                )
                part = width * math.exp(score)
                sums[1] += part * share
                sums[2 + case] += part
                sums[2 + cases + index] += part


@inner
def _within_unit(pull: float, firm: float) -> tuple[float, float]:
    """The area of exp(pull s - firm s²/2) from 0 to 1, over its height; and about the mean s."""
    root, peak = math.sqrt(firm), pull / firm
    inside = min(peak, 1 - peak) * root
    if inside > 0:
        area = math.sqrt(math.pi / 2) * math.erfc(-inside / math.sqrt(2)) / root
    else:
        area = 2 / (math.sqrt(inside * inside + 8 / math.pi) - inside) / root
    area = area / math.sqrt(1 + area * area)
    return area, min(max(peak, 0.6 * area * (inside < 0.5)), 1 - 0.6 * area * (inside < 0.5))
