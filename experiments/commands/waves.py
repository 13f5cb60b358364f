"""Print and store the description of a record's waves."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import circmean, circstd

from apparatus import Instrument
from experiments.commands.inputs import Field
from experiments.describing import describe_waves
from experiments.output import console
from signals.arrays import Floats
from signals.methods.aki.description import WaveDescription


def describe_and_report(
    field: Field,
    frequencies_hz: list[float] | None,
    instrument: Instrument,
    component: str | None,
    out: Path | None,
    plots: bool,
) -> None:
    with console.progress_bar("Counting") as progress:
        result = describe_waves(
            field.records,
            field.layouts,
            frequencies_hz,
            instrument,
            component=component,
            progress=progress,
        )
    console.warn(result.notes)
    print("Simulated record: " * field.simulated + field.description)
    print(console.describe_machine(instrument))
    if frequencies_hz is None:
        low, high = result.frequency_hz[[0, -1]]
        print(f"Frequencies chosen from the array and the record: {low:.3g} to {high:.3g} Hz.")
    _show(result)
    print(result.wave_type)
    if out is None:
        return
    settings = {
        "frequencies_hz": result.frequency_hz,
        "component": "horizontal" if "love" in result.arrivals else "vertical",
        "instrument": asdict(instrument),
    }
    with field.recording(out, "waves", settings, result.notes) as run:
        run.results = _summary(result)
        run.write_table("waves.csv", result.table)
        run.write_table("roses.csv", result.rose_table)
        run.write_table("plane-waves.csv", result.plane_wave_table)
        run.write_table("velocities.csv", result.velocity_table)
        if plots:
            from experiments.plots.waves import plot_waves

            run.write_pictures(plot_waves(result, simulated=field.simulated))


def _cells(values: Floats, errors: Floats, form: str) -> list[str]:
    return [
        f"{value:{form}} ± {error:{form}}" if np.isfinite(value) else "-"
        for value, error in zip(values, errors, strict=True)
    ]


def _show(result: WaveDescription) -> None:
    """A table for each wave, without the columns that are empty."""
    plane = result.plane_wave
    for wave, own in result.arrivals.items():
        columns = {
            "m/s": _cells(own.velocity_m_s, own.velocity_stderr_m_s, ".0f"),
            "from °": _cells(own.back_azimuth_deg, own.back_azimuth_stderr_deg, ".0f"),
            "directivity": _cells(own.directivity, own.directivity_stderr, ".2f"),
            "from the end at °": [console.number(end, ".0f") for end in own.line_end_deg],
            "m/s along the line": _cells(
                own.line_velocity_m_s, own.line_velocity_stderr_m_s, ".0f"
            ),
        }
        if wave == "love":
            columns["Love share"] = _cells(result.love_share, result.love_share_stderr, ".2f")
        else:
            columns["plane wave m/s"] = _cells(plane.velocity_m_s, plane.velocity_stderr_m_s, ".0f")
            columns["its from °"] = _cells(
                plane.back_azimuth_deg, plane.back_azimuth_stderr_deg, ".0f"
            )
        shown = {"Hz": [f"{hz:.4g}" for hz in result.frequency_hz]}
        shown |= {name: cells for name, cells in columns.items() if set(cells) != {"-"}}
        print("Love waves:" if wave == "love" else "Vertical motion:")
        console.show_table([*shown, "note"], zip(*shown.values(), own.note, strict=True))
    if np.isnan(plane.share).all() and np.isfinite(result.arrivals["rayleigh"].directivity).any():
        print("No single plane wave is seen to dominate.")


def _summary(result: WaveDescription) -> dict[str, Any]:
    """Each headline number is the mean over the rows that have it, with their scatter."""
    plane, named = result.plane_wave, result.wave_type
    summary: dict[str, Any] = {
        "type": named.name,
        "possible_types": list(named.possible),
        "type_reason": named.reason,
        "type_lead": named.lead,
        "plane_wave_frequencies_hz": result.frequency_hz[np.isfinite(plane.share)],
    }
    directions = {f"{wave}_": own.back_azimuth_deg for wave, own in result.arrivals.items()}
    for prefix, from_deg in (directions | {"plane_wave_": plane.back_azimuth_deg}).items():
        known = from_deg[np.isfinite(from_deg)]
        both = (circmean(known, 360), circstd(known, 360)) if known.size else (None, None)
        summary[f"{prefix}back_azimuth_deg"], summary[f"{prefix}back_azimuth_spread_deg"] = both
    known = result.love_share[np.isfinite(result.love_share)]
    both = (known.mean(), known.std()) if known.size else (None, None)
    summary["love_share"], summary["love_share_spread"] = both
    return summary
