"""A whole survey: every method that applies, one curve from them all, and the ground."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from apparatus import Instrument
from experiments.replaying import Replay, countable_hz, replay
from signals import (
    Bounds,
    CcaResult,
    DispersionCurve,
    FkResult,
    HvResult,
    InputError,
    Layout,
    Profile,
    Record,
    SpacResult,
    cca,
    fk,
    hv,
    invert,
    merge_curves,
    spac,
)
from signals.arrays import Floats
from signals.dispersion import WAVES
from signals.errors import checked_frequencies, require_seed, require_within
from signals.ground.inversion.profile import MAX_LAYERS
from signals.methods.frequency_grid import frequency_grid_hz, worth_showing
from signals.methods.spac.deployments import Deployments
from signals.progress import Progress, part_of
from signals.record import top_hz
from signals.tables import Columns, stacked

Result = TypeVar("Result")

PER_OCTAVE = 6
"""Each method has its own band, on this one scale, so that their rows can be merged."""
_POOLED = ("machine", "SPAC")


@dataclass(frozen=True, eq=False)
class ArraySurvey:
    """What each method found on one array; None if it could not apply, and `skipped` says why.

    Of several arrays, `machine` and `spac` hold this one's pairs, and the curves fitted to all.
    """

    layout: Layout
    machine: Replay | None
    spac: SpacResult | None
    cca: CcaResult | None
    fk: FkResult | None
    hv: tuple[HvResult, ...]
    skipped: dict[str, str]

    def curves(self) -> Iterator[tuple[str, DispersionCurve]]:
        """Each curve, with the name of its method."""
        for name, both in (("machine", self.machine), ("SPAC", self.spac)):
            yield from ((name, curve) for curve in (both.curves.values() if both else ()))
        yield from ((name, one.curve) for name, one in (("CCA", self.cca), ("f-k", self.fk)) if one)


@dataclass(frozen=True, eq=False)
class Survey:
    """What all methods found at one site.

    Each of the `arrays` has its `layout`, the results `machine`, `spac`, `cca`, `fk` and `hv`, and
    in `skipped` the reason for each that it lacks. `curves` are merged, by wave. Without a
    `profile`, `no_profile` says why. `machine` and `spac` hold the pairs of all arrays, pooled.
    """

    arrays: tuple[ArraySurvey, ...]
    curves: dict[str, DispersionCurve]
    profile: Profile | None
    no_profile: str
    machine: Replay | None = None
    spac: SpacResult | None = None

    @property
    def hv(self) -> list[HvResult]:
        return [result for array in self.arrays for result in array.hv]

    @property
    def f0_hz(self) -> float:
        """The median of the stations' H/V peaks, if most are reliable and clear; else NaN."""
        peaks = [result.curve.f0_hz for result in self.hv if result.reliable and result.clear]
        return float(np.median(peaks)) if 2 * len(peaks) > len(self.hv) else np.nan

    @property
    def table(self) -> Columns:
        """The merged curves: the columns of `dispersion.csv`."""
        return stacked(curve.table for curve in self.curves.values())

    def sources(self, wave: str) -> dict[str, DispersionCurve]:
        """The curves of one wave that were merged, by the names of their methods."""
        return _sources(self.arrays, wave)


def _or_records(function: Callable[..., Survey]) -> Callable[..., Survey]:
    """Let `survey(record, layout, ...)` stand for `survey([(record, layout), ...], ...)`."""

    @wraps(function)
    def either(*args: Any, **options: Any) -> Survey:
        if "record" in options:
            args = options.pop("record"), *args
        if "layout" in options:
            args = *args[:1], options.pop("layout"), *args[1:]
        if len(args) > 1 and _is_or_holds(args[1], Layout):
            args = list(Deployments.of(*args[:2])), *args[2:]
        elif args and _is_or_holds(args[0], Record):
            raise InputError("A survey needs the stations' places: call survey(record, layout).")
        return function(*args, **options)

    return either


def _is_or_holds(argument: object, kind: type) -> bool:
    several = isinstance(argument, Sequence) and any(isinstance(item, kind) for item in argument)
    return several or isinstance(argument, kind)


@_or_records
def survey(
    arrays: Sequence[tuple[Record, Layout]],
    frequencies_hz: ArrayLike | None = None,
    instrument: Instrument | None = None,
    *,
    layers: int | None = None,
    bounds: Bounds | None = None,
    reversals: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Survey:
    """Survey one site: run every method that applies, merge their curves, and invert them.

    For one array, call `survey(record, layout, ...)`. For several deployments, which need share no
    time, call `survey([record, ...], layout, ...)` or `survey([(record, layout), ...], ...)`. The
    other arguments follow in the same order in all.

    The machine and SPAC pool all deployments' pairs into one fit; CCA, f-k and H/V take each alone.
    H/V gives f0, and is not inverted.

    Args:
        arrays: The `Record` and the `Layout` of each array.
        frequencies_hz: The frequencies of the curves' rows, in Hz; by default, chosen from the
            arrays and their records.
        instrument: The machine; by default, with ideal parts.
        layers: The number of layers with the half-space, from 2 to 12; chosen if not given.
        bounds: Limits on the layers, as for `invert`.
        reversals: Whether Vs may fall with depth.
        seed: The seed of the inversion.
        executor: Shares out the inversion's searches; by default, local threads do.
        progress: Called now and then with the fraction of the work that is done.

    Returns:
        A `Survey`: each method's result, the merged curves, and the profile or why there is none.
    """
    require_seed(seed)
    require_within("The number of layers", 2 if layers is None else layers, 2, MAX_LAYERS)
    if not arrays:
        raise InputError("A survey needs a record.")
    deployments = Deployments.of(*zip(*arrays, strict=True))
    rate_hz = max(record.rate_hz for record in deployments.records)
    asked = (
        None if frequencies_hz is None else np.unique(checked_frequencies(frequencies_hz, rate_hz))
    )
    parts = len(arrays) + 2
    paired = [index for index, own in enumerate(deployments.layouts) if len(own.stations) > 1]
    pooling = _Attempts(2, part_of(progress, 0, parts))
    machine, spectral = (
        _pool([arrays[index] for index in paired], asked, instrument or Instrument(), pooling)
        if paired
        else (None, None)
    )
    surveyed = []
    for index, (record, layout) in enumerate(deployments):
        attempt = _Attempts(3, part_of(progress, index + 1, parts))
        array = _survey_array(record, layout, asked, attempt)
        if index in paired:
            own = paired.index(index), layout
            array = replace(
                array,
                machine=machine and machine.of_deployment(*own),
                spac=spectral and spectral.of_deployment(*own),
                skipped=pooling.skipped | array.skipped,
            )
        surveyed.append(array)
    curves = {wave: merge_curves(found) for wave in WAVES if (found := _sources(surveyed, wave))}
    if asked is None:
        curves = {
            wave: curve.take(worth_showing([curve], margin=1)) for wave, curve in curves.items()
        }
    profile, no_profile = None, ""
    try:
        profile = invert(
            list(curves.values()),
            layers=layers,
            bounds=bounds,
            reversals=reversals,
            seed=seed,
            executor=executor,
            progress=part_of(progress, parts - 1, parts),
        )
    except InputError as error:
        no_profile = str(error)
    return Survey(tuple(surveyed), curves, profile, no_profile, machine, spectral)


class _Attempts:
    """Runs `count` methods in turn, and keeps in `skipped` why any of them could not apply."""

    def __init__(self, count: int, progress: Progress | None) -> None:
        self.skipped: dict[str, str] = {}
        self._progress, self._done = progress, iter(np.arange(1, count + 1) / count)

    def __call__(self, name: str, method: Callable[[], Result]) -> Result | None:
        try:
            return method()
        except InputError as error:
            self.skipped[name] = str(error)
            return None
        finally:
            if self._progress:
                self._progress(next(self._done))


def _pool(
    arrays: Sequence[tuple[Record, Layout]],
    asked: Floats | None,
    instrument: Instrument,
    attempt: _Attempts,
) -> tuple[Replay | None, SpacResult | None]:
    """The machine and SPAC, each on the pairs of all arrays."""
    deployments = Deployments.of(*zip(*arrays, strict=True))
    records, layouts, rate_hz = deployments.records, deployments.layouts, deployments.rate_hz

    def rows() -> Floats:
        if asked is not None:
            return asked[asked < rate_hz / 2]
        return frequency_grid_hz(deployments.distance_m, None, top_hz(rate_hz), PER_OCTAVE)

    def machine() -> Replay:
        settled = countable_hz(deployments, instrument, rows())
        hz = settled if settled.size else rows()
        return replay(records, layouts, hz, instrument, component=motion)

    motion = "horizontal"
    if not all(len(record.components) == 3 and record.oriented for record in records):
        motion = "vertical"
        attempt.skipped["Love waves"] = "They need two horizontal components of known azimuth."
    return (
        attempt("machine", machine),
        attempt("SPAC", lambda: spac(records, layouts, rows(), component=motion)),
    )


def _survey_array(
    record: Record, layout: Layout, asked: Floats | None, attempt: _Attempts
) -> ArraySurvey:
    """The methods that take one array alone."""
    hz = None if asked is None else asked[asked < record.rate_hz / 2]
    circular = scanned = None
    if len(layout.stations) < 2:
        attempt.skipped = dict.fromkeys((*_POOLED, "CCA", "f-k"), "One station makes no array.")
    else:
        circular = attempt("CCA", lambda: cca(record, layout, hz))
        scanned = attempt("f-k", lambda: fk(record, layout, hz))
    if circular and asked is None:
        circular = _on_common_scale(circular)
    ratios = attempt("H/V", lambda: hv(record)) or ()
    return ArraySurvey(layout, None, None, circular, scanned, ratios, attempt.skipped)


def _on_common_scale(result: CcaResult) -> CcaResult:
    """CCA's own rows are twice as close as those of the other methods."""
    steps = PER_OCTAVE * np.log2(result.curve.frequency_hz)
    rows = np.flatnonzero(np.isclose(steps, steps.round()))
    columns: dict[str, Any] = {
        name: v[rows] for name, v in vars(result).items() if isinstance(v, np.ndarray)
    }
    return replace(result, curve=result.curve.take(rows), **columns) if rows.size else result


def _sources(arrays: Sequence[ArraySurvey], wave: str) -> dict[str, DispersionCurve]:
    """A pooled curve stands in every array, and counts once."""
    return {
        name if len(arrays) == 1 or name in _POOLED else f"{name} {number}": curve
        for number, array in enumerate(arrays, 1)
        for name, curve in array.curves()
        if curve.wave == wave
    }
