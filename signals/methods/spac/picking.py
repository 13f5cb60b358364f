"""Pick a wavenumber at each frequency, and learn on the way what else the site holds."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from signals.arrays import Booleans, Floats, Integers
from signals.methods.spac.beliefs import Beliefs
from signals.methods.spac.branches import follow, independence
from signals.methods.spac.likelihood import Model, Rayleigh, Scores
from signals.methods.spac.pairs import Pairs
from signals.methods.spac.priors import HEARD
from signals.numerics.threads import in_threads

VELOCITY_LIMITS_M_S = (30.0, 6000.0)
LOG_STEP = 0.02
"""Between the wavenumbers that are tried."""
BRANCH_WIDTH = 0.4
"""How far to each side of a pick its branch reaches, in the logarithm of the wavenumber."""

_COARSE_NODES, _CLOSE_NODES = 135, 50
"""At most, at one frequency. A branch that is wider than that has a smooth likelihood."""


@dataclass(frozen=True, eq=False)
class Picks:
    """At each frequency: the log of the wavenumber, and how far its 90% interval reaches.

    `reach` has two rows, towards larger and smaller wavenumbers. `pull` leads to where the
    frequency alone would put it, and `spread` is the standard error that is left if the frequencies
    err independently. `elsewhere`, `silent` and `at_edge` are the chances of another branch, of no
    wave, and of a velocity outside the search.
    """

    model: Model
    beliefs: Beliefs
    frequency_hz: Floats
    log_k: Floats
    pull: Floats
    reach: Floats
    spread: Floats
    elsewhere: Floats
    silent: Floats
    at_edge: Floats


def pick_wavenumbers(pairs: Pairs, frequency_hz: Floats, rayleigh: Rayleigh | None) -> Picks:
    """The frequencies ascend. Horizontal rows need the `rayleigh` wave.

    A coarse pass over all velocities finds the branch. Two close ones follow, in which each
    frequency takes its priors from what the others last made of the site.
    """
    slowest, fastest = VELOCITY_LIMITS_M_S
    omega = 2 * np.pi * frequency_hz
    ends = np.log([omega[0] / fastest, omega[-1] / slowest]) / (2 * LOG_STEP)
    log_k = LOG_STEP * np.arange(2 * np.floor(ends[0]), 2 * np.ceil(ends[1]) + 1)
    velocity = omega / np.exp(log_k[:, None])
    allowed = (slowest <= velocity) & (velocity <= fastest)
    model = Model(pairs, log_k, rayleigh)
    beliefs = Beliefs(model.cases, frequency_hz)
    nothing = np.array([model.nothing(column) for column in range(len(omega))])

    log, heard = np.full(allowed.shape, -np.inf), np.tile(HEARD.chance, (len(omega), 1))
    wanted, guide = allowed, None
    for done in range(3):
        tried, scores = _scores(model, beliefs, wanted, _CLOSE_NODES if done else _COARSE_NODES)
        for column, (rows, nodes, score) in enumerate(zip(wanted.T, tried, scores, strict=True)):
            log[rows, column] = np.interp(log_k[rows], log_k[nodes], score.log - nothing[column])
        # Where there may be no wave at all, every wavenumber keeps that chance.
        own = np.logaddexp(log + np.log(heard[:, 1]), np.log(heard[:, 0]))
        for _ in range(2):
            chance = follow(np.where(allowed, own, -np.inf), LOG_STEP, frequency_hz, guide) + 1e-300
            guide = log_k @ chance
        told = np.log(chance) - independence(frequency_hz) * own
        odds = np.logaddexp.reduce(told + log) - np.logaddexp.reduce(told)
        either = np.exp(np.column_stack([0 * odds, odds]) - np.maximum(odds, 0)[:, None])
        heard = HEARD.from_neighbours(either, frequency_hz)
        silent = (heard * either)[:, 0] / (heard * either).sum(axis=1)
        # A case is judged anywhere on the branch: the neighbours' picks rest on their own cases.
        joint = log - ((log_k[:, None] - log_k[chance.argmax(axis=0)]) / BRANCH_WIDTH * 4) ** 2 / 2
        beliefs.learn([s.mean(joint[tried[c], c]) for c, s in enumerate(scores)], silent)

        likely = chance > 0.01 * chance.max(axis=0)
        close = np.where(wanted, log, -np.inf)
        wanted = allowed & _widened(likely, round(BRANCH_WIDTH / LOG_STEP))
        if done:
            wanted &= _widened(likely | (close > close.max(axis=0) - 10), 2)

    own = np.where(allowed, own, -np.inf)
    picked = [_pick(log_k, *columns) for columns in zip(chance.T, own.T, strict=True)]
    mean, pull, spread, above, below, elsewhere = np.transpose(picked)
    edge = (chance * ((velocity < 1.15 * slowest) | (velocity > fastest / 1.15))).sum(axis=0)
    reach = np.array([above, below])
    return Picks(model, beliefs, frequency_hz, mean, pull, reach, spread, elsewhere, silent, edge)


def _scores(
    model: Model, beliefs: Beliefs, wanted: Booleans, most: int
) -> tuple[list[Integers], list[Scores]]:
    """At each frequency, up to `most` nodes spread over the wanted ones, and their scores."""
    strides = -(-wanted.sum(axis=0) // most)
    tried = [np.flatnonzero(rows)[::stride] for rows, stride in zip(wanted.T, strides, strict=True)]

    def score(column: int) -> Scores:
        cell = min(strides[column], 2) * LOG_STEP / 2
        return model.score(column, tried[column], cell, beliefs.at(column))

    return tried, in_threads(score, range(len(tried)))


def _widened(nodes: Booleans, steps: int) -> Booleans:
    padded = np.pad(nodes, ((steps, steps), (0, 0)))
    return np.asarray(sliding_window_view(padded, 2 * steps + 1, axis=0).any(axis=-1))


def _pick(log_k: Floats, chance: Floats, own: Floats) -> tuple[float, ...]:
    """The likeliest branch's mean, pull, spread and reach, and the chance of any other branch.

    Neighbours choose the branch and steady the estimate. But they share this frequency's biases,
    so the interval is that of its `own` likelihood, which they only keep from straying far.
    """
    summit = int(chance.argmax())
    hill = _hill(np.log(chance), summit)
    mean = np.average(log_k[hill], weights=chance[hill])
    spread = np.sqrt(np.average((log_k[hill] - mean) ** 2, weights=chance[hill]))
    own = own - ((log_k - mean) / np.hypot(BRANCH_WIDTH / 4, 3 * spread)) ** 2 / 2
    ridge = _hill(own, summit)
    weight = np.append(0, np.exp(own[ridge] - own[ridge].max()).cumsum())
    edges = np.append(log_k[ridge][0] - LOG_STEP / 2, log_k[ridge] + LOG_STEP / 2)
    low, middle, high = np.interp([0.05, 0.5, 0.95], weight / weight[-1], edges)
    return mean, middle - mean, spread, high - middle, middle - low, 1 - chance[ridge].sum()


def _hill(score: Floats, start: int) -> slice:
    """The hill that `start` lies on, out to the valleys that are 20 times lower."""
    valleys = 1 + np.flatnonzero((score[1:-1] < score[:-2]) & (score[1:-1] <= score[2:]))
    deep = valleys[score[valleys] <= score[start] - 3]
    return slice(deep[deep < start].max(initial=0), deep[deep > start].min(initial=len(score)))
