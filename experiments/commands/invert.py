"""Print and store an inversion."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager
from dataclasses import asdict
from typing import Any

import numpy as np

from experiments.cluster import cluster
from experiments.commands.inputs import existing, is_simulated
from experiments.output.console import number, progress_bar, show_table, warn
from experiments.output.run import Run, recording
from signals import (
    Bounds,
    InputError,
    Profile,
    invert,
    read_curves,
    read_hv,
    read_model,
    write_model,
    write_models,
)
from signals.ground.medium_response import modes
from signals.numerics.processes import process_pool
from signals.tables import stacked


def searchers(scheduler: str | None) -> AbstractContextManager[Executor | None]:
    """Where an inversion's searches run. They hold Python's lock too often for threads."""
    if scheduler is not None:
        return cluster(scheduler)
    # With the kernel ready now, no worker compiles it for itself.
    modes(np.ones((4, 1)), np.empty(0), "rayleigh", 1)
    return process_pool()


def invert_and_report(options: dict[str, Any]) -> None:
    curves, love, hv, fixed = (options[name] for name in ("curves", "love", "hv", "fixed"))
    data = [curve for file in curves or () for curve in read_curves(file, higher_modes=True)]
    for file in love or ():
        data += read_curves(file, wave="love", higher_modes=True)
    if not data and not hv:
        raise InputError("There is nothing to invert. Name a file of curves, or give --hv.")
    peak, model = read_hv(hv) if hv else None, read_model(fixed) if fixed else None
    search = search_options(options)
    search.update(fixed=model, members=options["members"])
    with searchers(options["scheduler"]) as executor, progress_bar("Inverting") as progress:
        profile = invert(data, peak, executor=executor, progress=progress, **search)
    show_profile(profile)
    if options["out"] is None:
        return
    files = existing(*curves or (), *love or (), hv, fixed)
    simulated = any(map(is_simulated, files))
    with recording(options["out"], "invert", files) as run:
        run.settings = options | {"simulated": simulated}
        store_profile(run, profile)
        if not options["no_plots"]:
            from experiments.plots.profiles import plot_profile

            run.write_pictures(plot_profile(profile, simulated=simulated))


def search_options(options: dict[str, Any]) -> dict[str, Any]:
    """The arguments that `invert` and `survey` share, from a command's options."""
    bounds = _bounds(options["thickness"], options["vs"], options["poisson"])
    return {"bounds": bounds} | {name: options[name] for name in ("layers", "reversals", "seed")}


def _bounds(thickness: str | None, vs: str | None, poisson: str) -> Bounds:
    def rows(text: str, option: str) -> list[tuple[float, float]]:
        try:
            ranges = (part.split(":") for part in text.split(","))
            return [(float(low), float(high)) for low, high in ranges]
        except ValueError as error:
            raise InputError(
                f"{option} {text} cannot be read. Give MIN:MAX, or MIN:MAX,MIN:MAX,... by layer."
            ) from error

    return Bounds(
        rows(thickness, "--thickness") if thickness else None,
        rows(vs, "--vs") if vs else None,
        rows(poisson, "--poisson"),
    )


def show_profile(profile: Profile) -> None:
    warn(profile.notes)
    model = profile.model
    rows = [
        (
            f"{top:.1f}",
            f"{thickness:.1f}" if thickness else "half-space",
            *(f"{v:.0f}" for v in rest),
        )
        for top, (thickness, *rest) in zip(model.top_m, model.layers.T, strict=True)
    ]
    show_table(("top m", "thickness m", "Vp m/s", "Vs m/s", "kg/m³"), rows)
    low, high = (number(bound, ".0f") for bound in profile.vs30_interval_m_s)
    caveat = "" if profile.vs30_resolved else " It is not resolved: see the notes."
    print(f"Vs30 is {profile.vs30_m_s:.0f} m/s, with a 90% interval from {low} to {high}.{caveat}")
    for code, chances in profile.class_chances.items():
        print(f"{code} class: {', '.join(f'{name} {p:.0%}' for name, p in chances.items())}.")
    if profile.ensemble:
        print(f"{_bedrock(profile)} Only a boring shows the classes for soft clay or liquefaction.")
    print(
        f"The misfit is {profile.misfit:.2f} standard errors rms. "
        f"The data reach down to {profile.depth_limit_m:.0f} m."
    )


def _bedrock(profile: Profile) -> str:
    low_m, high_m = profile.bedrock_interval_m
    if np.isinf(low_m):
        return "Rock of over 800 m/s is not reached."
    deepest = "or deeper" if np.isinf(high_m) else f"to {high_m:.0f} m"
    return f"Rock of over 800 m/s begins at {low_m:.0f} m {deepest}."


def store_profile(run: Run, profile: Profile) -> None:
    run.settings["bounds"] = asdict(profile.bounds)
    run.warnings += profile.notes
    run.results |= {
        "vs30_m_s": profile.vs30_m_s,
        "vs30_interval_m_s": profile.vs30_interval_m_s,
        "vs30_resolved": profile.vs30_resolved,
        "depth_limit_m": profile.depth_limit_m,
        "misfit": profile.misfit,
        "layers": len(profile.model.vs_m_s),
        "ensemble_size": len(profile.ensemble),
        "class_chances": profile.class_chances,
        "bedrock_interval_m": profile.bedrock_interval_m,
        "scatter": profile.scatter,
        "effective": profile.effective,
    }
    run.write_table("profile.csv", profile.table)
    write_model(profile.model, run.folder / "model.txt")
    if profile.ensemble:
        members = ({"member": np.int64(n), **m.table} for n, m in enumerate(profile.ensemble, 1))
        run.write_table("ensemble.csv", stacked(members))
        write_models(profile.ensemble, run.folder / "ensemble.txt")
