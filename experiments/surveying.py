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
from signals.progress import Progress, part_of
from signals.record import top_hz
from signals.tables import Columns, stacked

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class ArraySurvey:
    """What each method found on one array; None if it could not apply, and `skipped` says why."""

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
    `profile`, `no_profile` says why.
    """

    arrays: tuple[ArraySurvey, ...]
    curves: dict[str, DispersionCurve]
    profile: Profile | None
    no_profile: str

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


def _or_one_array(function: Callable[..., Survey]) -> Callable[..., Survey]:
    """Let `survey(record, layout, ...)` stand for `survey([(record, layout)], ...)`."""

    @wraps(function)
    def either(*args: Any, **options: Any) -> Survey:
        if "record" in options:
            args = options.pop("record"), *args
        if "layout" in options:
            args = *args[:1], options.pop("layout"), *args[1:]
        if len(args) > 1 and isinstance(args[1], Layout):
            args = [args[:2]], *args[2:]
        elif args and isinstance(args[0], Record):
            raise InputError("A survey needs the stations' places: call survey(record, layout).")
        return function(*args, **options)

    return either


@_or_one_array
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

    For one array, call `survey(record, layout, ...)`. For several, which need share no time, call
    `survey([(record, layout), ...], ...)`. The other arguments follow in the same order in both.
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
    rate_hz = max(record.rate_hz for record, _ in arrays)
    asked = (
        None if frequencies_hz is None else np.unique(checked_frequencies(frequencies_hz, rate_hz))
    )
    parts = len(arrays) + 1
    surveyed = tuple(
        _survey_array(
            record,
            layout.select(record.stations),
            asked,
            instrument or Instrument(),
            part_of(progress, part, parts),
        )
        for part, (record, layout) in enumerate(arrays)
    )
    curves = {wave: merge_curves(found) for wave in WAVES if (found := _sources(surveyed, wave))}
    if asked is None:
        curves = {
            wave: curve.take(worth_showing([curve], margin=1)) for wave, curve in curves.items()
        }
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
        return Survey(surveyed, curves, None, str(error))
    return Survey(surveyed, curves, profile, "")


def _survey_array(
    record: Record,
    layout: Layout,
    asked: Floats | None,
    instrument: Instrument,
    progress: Progress | None,
) -> ArraySurvey:
    skipped: dict[str, str] = {}
    done = iter(range(1, 6))

    def attempt(name: str, method: Callable[[], Result]) -> Result | None:
        try:
            return method()
        except InputError as error:
            skipped[name] = str(error)
            return None
        finally:
            if progress:
                progress(next(done) / 5)

    def rows() -> Floats:
        if len(layout.stations) < 2:
            raise InputError("One station makes no array.")
        if asked is not None:
            return asked[asked < record.rate_hz / 2]
        return frequency_grid_hz(layout.distance_m, None, top_hz(record.rate_hz), per_octave=6)

    def machine() -> Replay:
        hz = rows()
        settled = countable_hz(record, instrument, hz)
        result = replay(
            record, layout, settled if settled.size else hz, instrument, component=motion
        )
        if result.reading:
            doubted = {
                w: c.doubted("one pair is too loose to invert") for w, c in result.curves.items()
            }
            return replace(result, curves=doubted)
        return result

    motion = "horizontal" if len(record.components) == 3 and record.oriented else "vertical"
    if motion == "vertical":
        skipped["Love waves"] = "They need two horizontal components of known azimuth."
    return ArraySurvey(
        layout,
        attempt("machine", machine),
        attempt("SPAC", lambda: spac(record, layout, rows(), component=motion)),
        attempt("CCA", lambda: cca(record, layout, rows())),
        attempt("f-k", lambda: fk(record, layout, rows())),
        attempt("H/V", lambda: hv(record)) or (),
        skipped,
    )


def _sources(arrays: Sequence[ArraySurvey], wave: str) -> dict[str, DispersionCurve]:
    return {
        name if len(arrays) == 1 else f"{name} {number}": curve
        for number, array in enumerate(arrays, 1)
        for name, curve in array.curves()
        if curve.wave == wave
    }
