"""Read, run, print and store a survey."""

import shlex
from dataclasses import asdict
from typing import Any

import numpy as np

from experiments.cluster import cluster
from experiments.commands import inputs
from experiments.commands.hv import hv_summary, hv_tables
from experiments.commands.inputs import Field
from experiments.commands.invert import search_options, show_profile, store_profile
from experiments.output import console, tables
from experiments.output.run import Run, recording
from experiments.output.survey_page import survey_report
from experiments.plots.surveys import plot_survey
from experiments.surveying import Survey, survey
from signals import InputError, Layout, read_layout, write_dispersion, write_target
from signals.io.coordinates import layout_from_headers
from signals.io.waveforms.deployments import split_arrays
from signals.io.waveforms.recordings import Archive
from signals.tables import stacked

_NOT_REPEATED = ("records", "scheduler")


def survey_and_report(options: dict[str, Any]) -> None:
    machine = inputs.machine(
        *(options[n] for n in ("instrument", "q", "pulse_interval", "seismometer"))
    )
    asked = inputs.frequencies(options["freq"])
    search = search_options(options)
    with cluster(options["scheduler"]) as executor:
        fields = _read_arrays(options)
        with console.progress_bar("Surveying") as progress:
            result = survey(
                [(field.record, field.layout) for field in fields],
                asked,
                machine,
                executor=executor,
                progress=progress,
                **search,
            )
    skipped = [
        f"{name} skipped{f' on array {number}' * (len(fields) > 1)}. {reason}"
        for number, array in enumerate(result.arrays, 1)
        for name, reason in array.skipped.items()
    ]
    skipped += [f"No profile. {result.no_profile}"] * (not result.profile)
    console.warn(skipped)
    if not result.curves and not result.hv:
        raise InputError("No method applies to these recordings. See the reasons above.")
    _show(result)

    files = [
        *dict.fromkeys(file for f in fields for file in f.files),
        *inputs.existing(options["instrument"]),
    ]
    warnings = list(dict.fromkeys(warning for field in fields for warning in field.warnings))
    with recording(options["out"], "survey", files) as run:
        simulated = fields[0].simulated
        run.settings = options | {"instrument": asdict(machine), "simulated": simulated}
        run.settings["arrays"] = [field.settings for field in fields]
        run.warnings = warnings + skipped
        _store(run, result)
        if not options["no_plots"]:
            run.write_pictures(plot_survey(result, simulated=simulated))
        settings = {
            "Machine": console.describe_machine(machine),
            "Instrument": options["instrument"] or "ideal",
            "Layers": options["layers"] or "chosen from 2 to 5",
            "Vs may fall with depth": "yes" if options["reversals"] else "no",
            "Poisson's ratio": options["poisson"].replace(":", " to "),
            "Seed": str(options["seed"]),
            "Files": ", ".join(file.name for file in files[:40]) + ", …" * (len(files) > 40),
        }
        page = survey_report(
            result,
            {path.stem: path.read_bytes() for path in run.folder.glob("*.png")},
            records=[console.describe_record(field.record) for field in fields],
            warnings=warnings,
            faults=[fault for field in fields for fault in field.faults],
            settings=settings,
            command=_command(options),
            simulated=simulated,
        )
        run.write_text("report.html", page)
    print(f"The report is {options['out'] / 'report.html'}.")


def _read_arrays(options: dict[str, Any]) -> list[Field]:
    archive, coords = Archive(options["records"], options["rate"]), options["coords"] or [None]
    kept = archive.stations(exclude=options["exclude"] or ())
    flips = [(archive.stations([entry.split(":")[0]])[0], entry) for entry in options["flip"] or ()]
    arrays = split_arrays([s for s in archive.segments if s.station in kept], moved=len(coords) > 1)
    if len(coords) not in (1, len(arrays)):
        raise InputError(
            f"The recordings hold {len(arrays)} arrays, and --coords names {len(coords)} files. "
            "Give one file for all, or one for each array in order of time."
        )
    fields = []
    for index, segments in enumerate(arrays):
        file, names = coords[index % len(coords)], {segment.station for segment in segments}
        flip = [entry for station, entry in flips if station in names]
        reading = {
            "start": options["start"],
            "end": options["end"],
            "azimuth_deg": options["azimuth"],
        }
        record = archive.read(segments, flip=flip, **reading)
        layout = read_layout(file) if file else layout_from_headers({s.source for s in segments})
        if layout is None and len(names) == 1:
            layout = Layout(record.stations, np.zeros(1), np.zeros(1))
        fields.append(inputs.checked_field(record, layout, archive.files, file, {}))
    if left := [name for name in kept if all(name not in f.record.stations for f in fields)]:
        fields[0].warnings.append(
            f"{', '.join(left)} recorded with no other station, and was left out."
        )
        console.warn(fields[0].warnings[-1:])
    return fields


def _show(result: Survey) -> None:
    if found_curves := [curve for curve in result.curves.values() if curve.valid.any()]:
        console.show_curves(found_curves)
    if result.profile:
        show_profile(result.profile)
    if result.hv:
        found = np.isfinite(result.f0_hz)
        print(
            f"H/V peaks at {result.f0_hz:.3g} Hz."
            if found
            else "H/V has no clear peak at most stations."
        )


def _store(run: Run, result: Survey) -> None:
    run.results = tables.curve_summary(result.curves.values())
    run.results["skipped"] = [array.skipped for array in result.arrays]
    run.results |= {"vs30_m_s": None, "f0_hz": result.f0_hz}
    if result.profile:
        store_profile(run, result.profile)
    if result.curves:
        run.write_table("dispersion.csv", result.table)
        sources = [pair for wave in result.curves for pair in result.sources(wave).items()]
        each = ({"method": name} | curve.table for name, curve in sources)
        run.write_table("methods.csv", stacked(each))
    if valid := [curve for curve in result.curves.values() if curve.valid.any()]:
        write_target(valid, run.folder / "dispersion.target")
        for curve in valid:
            write_dispersion(curve, run.folder / f"{curve.wave}.txt")
    if counts := [c for a in result.arrays if a.machine for c in a.machine.counts.values()]:
        run.write_table("correlation.csv", stacked(part.table for part in counts))
    if result.hv:
        run.results["hv_stations"] = hv_summary(result.hv)["stations"]
        for name, table in hv_tables(result.hv).items():
            run.write_table(name, table)


def _command(options: dict[str, Any]) -> str:
    words = ["aki57", "survey", *options["records"]]
    for name, value in options.items():
        for each in value if isinstance(value, list) else [value]:
            if name not in _NOT_REPEATED and each is not None and each is not False:
                words += [f"--{name.replace('_', '-')}"] + [str(each)] * (each is not True)
    return shlex.join(words)
