"""From records to one curve from all methods, and the ground."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial, wraps
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from apparatus import Instrument
from experiments.surveying.methods import Attempts, begin_array, pool
from experiments.surveying.result import Survey, sources
from signals import (
    Bounds,
    InputError,
    Layout,
    Profile,
    Record,
    invert,
    merge_curves,
)
from signals.dispersion import WAVES
from signals.errors import checked_frequencies, require_seed, require_within
from signals.ground.inversion.profile import MAX_LAYERS
from signals.methods.frequency_grid import worth_showing
from signals.methods.hv import SiteHv, site_hv
from signals.methods.spac.deployments import Deployments
from signals.progress import Progress, part_of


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
    reversals: bool | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Survey:
    """Survey one site: run every method that applies, merge their curves, and invert them.

    For one array, call `survey(record, layout, ...)`. For several deployments, which need share no
    time, call `survey([record, ...], layout, ...)` or `survey([(record, layout), ...], ...)`. The
    other arguments follow in the same order in all.

    The machine and SPAC pool all deployments' pairs into one fit; CCA, f-k and H/V take each alone.
    H/V gives f0, and a clear peak is inverted with the curves.

    Args:
        arrays: The `Record` and the `Layout` of each array.
        frequencies_hz: The frequencies of the curves' rows, in Hz; by default, chosen from the
            arrays and their records.
        instrument: The machine; by default, with ideal parts.
        layers: The number of layers with the half-space, from 2 to 12; chosen if not given.
        bounds: Limits on the layers, as for `invert`.
        reversals: Whether Vs may fall with depth; by default, only if that fits clearly better.
        seed: The seed of the inversion.
        executor: Shares out CCA, f-k and the inversion's searches; by default, all is done here.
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
    begun = [begin_array(*array, asked, executor) for array in deployments]
    pooling = Attempts(2, part_of(progress, 0, parts))
    machine, spectral = (
        pool([arrays[index] for index in paired], asked, instrument or Instrument(), pooling)
        if paired
        else (None, None)
    )
    surveyed = []
    for index, (finish, layout) in enumerate(zip(begun, deployments.layouts, strict=True)):
        array = finish(Attempts(1, part_of(progress, index + 1, parts)))
        if index in paired:
            own = paired.index(index), layout
            array = replace(
                array,
                machine=machine and machine.of_deployment(*own),
                spac=spectral and spectral.of_deployment(*own),
                skipped=pooling.skipped | array.skipped,
            )
        surveyed.append(array)
    curves = {wave: merge_curves(found) for wave in WAVES if (found := sources(surveyed, wave))}
    if asked is None:
        curves = {
            wave: curve.take(worth_showing([curve], margin=1)) for wave, curve in curves.items()
        }
    ratios = [result for array in surveyed for result in array.hv]
    site = site_hv(ratios, surveyed[0].layout if len(surveyed) == 1 else None) if ratios else None
    inverted = partial(
        invert,
        [*curves.values(), *(spectral.modes if spectral else ())],
        layers=layers,
        bounds=bounds,
        reversals=reversals,
        seed=seed,
        executor=executor,
    )
    profile, no_profile, hv_effect = None, "", ""
    try:
        profile = inverted(progress=part_of(progress, parts - 1, parts))
    except InputError as error:
        no_profile = str(error)
    if profile and site:
        profile, hv_effect = _with_hv(profile, site, inverted)
    return Survey(tuple(surveyed), curves, profile, no_profile, machine, spectral, site, hv_effect)


def _with_hv(alone: Profile, site: SiteHv, inverted: Callable[..., Profile]) -> tuple[Profile, str]:
    """H/V is only roughly the ellipticity, so it may narrow what the curves allow, and no more."""
    if site.grade != "good":
        return alone, "H/V has no clear peak, and was not inverted."
    try:
        both = inverted(hv=site.curve)
    except InputError as error:
        return alone, f"H/V could not be inverted with the curves. {error}"

    def told(profile: Profile) -> str:
        low, high = profile.vs30_interval_m_s
        return f"{profile.vs30_m_s:.0f} m/s ({low:.0f} to {high:.0f})"

    low, high = alone.vs30_interval_m_s
    if not low <= both.vs30_m_s <= high:
        return alone, (
            f"The H/V peak would make Vs30 {told(both)}, which the curves do not allow. So it was "
            "left out of the profile."
        )
    base_m = [profile.model.top_m[-1] for profile in (alone, both)]
    return both, (
        f"The H/V peak was inverted with the curves. That took Vs30 from {told(alone)} to "
        f"{told(both)}, and the top of the half-space from {base_m[0]:.0f} to {base_m[1]:.0f} m."
    )
