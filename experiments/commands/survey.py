"""Read, run, print and store a survey."""

import shlex
from collections import defaultdict
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from experiments.commands import inputs
from experiments.commands.hv import hv_summary, hv_tables
from experiments.commands.inputs import Field
from experiments.commands.invert import search_options, searchers, show_profile, store_profile
from experiments.commands.modes import show_modes, store_modes
from experiments.output import console, tables
from experiments.output.run import Run, recording
from experiments.output.survey_page import survey_report
from experiments.surveying import Survey, survey
from experiments.surveying.improving import improvements
from signals import InputError, Layout, write_dispersion, write_target
from signals.tables import stacked

_REVERSALS = {True: "yes", False: "no", None: "if that fits clearly better"}
_NOT_REPEATED = ("records", "scheduler")


def survey_and_report(options: dict[str, Any]) -> None:
    machine = inputs.machine(
        *(options[n] for n in ("instrument", "q", "pulse_interval", "seismometer"))
    )
    asked = inputs.frequencies(options["freq"])
    search = search_options(options)
    with searchers(options["scheduler"]) as executor:
        field = _read(options)
        with console.progress_bar("Surveying") as progress:
            result = survey(
                list(zip(field.records, field.layouts, strict=True)),
                asked,
                machine,
                executor=executor,
                progress=progress,
                **search,
            )
    skipped = _skipped(result)
    skipped += [f"No profile. {result.no_profile}"] * (not result.profile)
    console.warn(skipped)
    if not result.curves and not result.hv:
        raise InputError("No method applies to these recordings. See the reasons above.")
    print(field.description)
    _show(result)

    files = [*field.files, *inputs.existing(options["instrument"])]
    with recording(options["out"], "survey", files) as run:
        simulated = field.simulated
        run.settings = options | {"instrument": asdict(machine), "simulated": simulated}
        run.settings["arrays"] = list(map(inputs.extent, field.records))
        run.warnings = field.warnings + skipped
        _store(run, result)
        if not options["no_plots"]:
            from experiments.plots.surveys import plot_survey

            run.write_pictures(plot_survey(result, simulated=simulated))
        settings = {
            "Machine": console.describe_machine(machine),
            "Instrument": options["instrument"] or "ideal",
            "Layers": options["layers"] or "chosen from 2 to 5",
            "Vs may fall with depth": _REVERSALS[options["reversals"]],
            "Poisson's ratio": options["poisson"].replace(":", " to "),
            "Seed": str(options["seed"]),
            "Files": ", ".join(file.name for file in files[:40]) + ", …" * (len(files) > 40),
        }
        page = survey_report(
            result,
            {path.stem: path.read_bytes() for path in run.folder.glob("*.png")},
            records=list(map(console.describe_record, field.records)),
            warnings=field.warnings,
            faults=field.faults,
            settings=settings,
            command=_command(options),
            simulated=simulated,
        )
        run.write_text("report.html", page)
    print(f"The report is {options['out'] / 'report.html'}.")


def _read(options: dict[str, Any]) -> Field:
    field = inputs.read_field(
        options["records"],
        options["coords"],
        rate_hz=options["rate"],
        azimuth_deg=options["azimuth"],
        **{name: options[name] for name in ("deployments", "start", "end", "exclude", "flip")},
        **{name: options[name] for name in ("channels", "response")},
    )
    # A lone station serves H/V, wherever it stood.
    layouts = [
        layout
        or (Layout(own.stations, np.zeros(1), np.zeros(1)) if len(own.stations) == 1 else None)
        for own, layout in zip(field.records, field.found_layouts, strict=True)
    ]
    return replace(field, found_layouts=layouts)


def _skipped(result: Survey) -> list[str]:
    """Each reason once, with the arrays that it concerns unless those are all."""
    arrays = defaultdict(list)
    for number, array in enumerate(result.arrays, 1):
        for name, reason in array.skipped.items():
            arrays[name, reason].append(str(number))
    return [
        f"{name} skipped"
        + f" on array {', '.join(numbers)}" * (len(numbers) < len(result.arrays))
        + f". {reason}"
        for (name, reason), numbers in arrays.items()
    ]


def _show(result: Survey) -> None:
    if found_curves := [curve for curve in result.curves.values() if curve.usable.any()]:
        console.show_curves(found_curves)
    show_modes(result.spac.modes if result.spac else ())
    if result.profile:
        show_profile(result.profile)
    if site := result.site:
        found = f"f0 is {site.f0_hz:.3g} Hz ({site.low_hz:.3g} to {site.high_hz:.3g}), {site.grade}"
        print(f"By H/V, {'there is no f0' if site.grade == 'none' else found}. {site.note}")
    if result.hv_effect:
        print(result.hv_effect)
    if wanted := improvements(result):
        print(f"What would help most: {wanted[0][0].lower()}{wanted[0][1:]}")


def _store(run: Run, result: Survey) -> None:
    run.results = tables.curve_summary(result.curves.values())
    run.results["skipped"] = [array.skipped for array in result.arrays]
    run.results |= {"vs30_m_s": None, "f0_hz": result.f0_hz}
    run.results |= {"hv_effect": result.hv_effect, "improvements": improvements(result)}
    if result.profile:
        store_profile(run, result.profile)
    if result.curves:
        run.write_table("dispersion.csv", result.table)
        sources = [pair for wave in result.curves for pair in result.sources(wave).items()]
        each = ({"method": name} | curve.table for name, curve in sources)
        run.write_table("methods.csv", stacked(each))
    if usable := [curve for curve in result.curves.values() if curve.usable.any()]:
        write_target(usable, run.folder / "dispersion.target")
        for curve in usable:
            write_dispersion(curve, run.folder / f"{curve.wave}.txt")
    if result.spac:
        store_modes(run, result.spac.modes)
    if result.machine:
        run.write_table("correlation.csv", result.machine.correlation_table)
    if result.hv:
        summary = hv_summary(result.hv, result.site)
        run.results |= {name: value for name, value in summary.items() if name.startswith("f0_")}
        run.results |= {"f0_hz": result.f0_hz, "hv_stations": summary["stations"]}
        for name, table in hv_tables(result.hv).items():
            run.write_table(name, table)


def _command(options: dict[str, Any]) -> str:
    words = ["aki57", "survey", *options["records"]]
    for name, value in options.items():
        for each in value if isinstance(value, list) else [value]:
            if name not in _NOT_REPEATED and each is not None and each is not False:
                words += [f"--{name.replace('_', '-')}"] + [str(each)] * (each is not True)
    return shlex.join(words + ["--no-reversals"] * (options["reversals"] is False))
