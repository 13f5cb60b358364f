"""Build and store the wavefield that the options of `synth` describe."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from experiments.commands.inputs import existing, numbers
from experiments.output.console import warn
from experiments.output.run import recording
from experiments.sites import hongo, hongo_array
from signals import (
    InputError,
    Patch,
    Traffic,
    Wavefield,
    Waves,
    read_curves,
    read_layout,
    read_model,
    synthesise,
    write_layout,
    write_record,
)
from signals.errors import require_choice
from signals.record import COMPONENTS
from signals.tables import stacked


def site_field(
    site: str | None, model: Path | None, curves: Path | None = None, modes: str = "1"
) -> Wavefield:
    """The isotropic waves of whichever ground is named; Hongo's if none is."""
    if sum(source is not None for source in (site, model, curves)) > 1:
        raise InputError("Give only one of --site, --model and --curves.")
    if model:
        return Wavefield.from_model(read_model(model), mode_powers=numbers(modes, "--modes"))
    if modes != "1":
        raise InputError("--modes needs a layered model. Give --model too.")
    if curves:
        return Wavefield([Waves(c.valid_part()) for c in read_curves(curves)]).with_love_share(0.5)
    require_choice("--site", (site or "hongo").lower(), ("hongo",))
    return hongo()


def synthesise_and_store(settings: dict[str, Any]) -> None:
    field = _field(**settings)
    layout = read_layout(settings["coords"]) if settings["coords"] else hongo_array()
    warn(layout.notes)
    duration_s, rate_hz, out = settings["duration"], settings["rate"], settings["out"]
    record = synthesise(
        field, layout, duration_s, rate_hz=rate_hz, seed=settings["seed"], components=COMPONENTS
    )
    with recording(
        out, "synth", existing(*(settings[n] for n in ("model", "curves", "coords")))
    ) as run:
        run.settings = settings | {"simulated": True}
        run.warnings = list(layout.notes)
        write_record(record, run.folder)
        write_layout(layout, run.folder / "coordinates.txt")
        fundamentals = {waves.curve.wave: waves.curve for waves in reversed(field.waves)}
        truths = (
            c.take(np.flatnonzero(c.frequency_hz < rate_hz / 2)) for c in fundamentals.values()
        )
        run.write_table("true-dispersion.csv", stacked(curve.table for curve in truths))
        if not settings["no_plots"]:
            from experiments.plots.arrays import plot_layout

            run.write_pictures([("stations", plot_layout(layout, simulated=True))])
    print(
        f"Wrote a simulated record to {out}: {len(layout.stations)} stations, three components, "
        f"{record.duration_s:g} s at {rate_hz:g} Hz."
    )


def _field(
    *,
    site: str | None,
    model: Path | None,
    curves: Path | None,
    modes: str,
    love_share: float | None,
    from_azimuth: float | None,
    spread: float,
    noise: float,
    passing: float,
    wave_type: str,
    wavelength: float,
    patch: str | None,
    **_: Any,
) -> Wavefield:
    field = site_field(site, model, curves, modes)
    if love_share is not None:
        field = field.with_love_share(love_share)
    if from_azimuth is not None:
        field = field.arriving(from_azimuth, spread)
    elif spread:
        raise InputError("--spread needs the middle of its sector. Give --from-azimuth too.")
    field = field.as_type(wave_type.upper(), wavelength_m=wavelength)
    if patch is not None:
        if len(values := numbers(patch, "--patch")) != 4:
            raise InputError("--patch takes four numbers: east, north, radius, velocity ratio.")
        field = field.with_patch(Patch(*values[:3]), values[3])
    return replace(field, noise_ratio=noise, traffic=Traffic(passing) if passing else None)
