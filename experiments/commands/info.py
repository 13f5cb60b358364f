"""Say what was read."""

from experiments.commands.inputs import Field
from experiments.output.console import describe_record, show_table
from signals import Layout, Record
from signals.methods.frequency_grid import wavelength_limits_m
from signals.quality.levels import rms


def describe(field: Field) -> None:
    if (count := len(field.records)) > 1:
        print(f"{count} deployments, which `replay`, `spac` and `survey` pool into one fit.")
    for index, record in enumerate(field.records):
        print(f"\nDeployment {index + 1}: " * (count > 1), end="")
        _describe(record, field.found_layouts[index])


def _describe(record: Record, layout: Layout | None) -> None:
    print(describe_record(record))
    columns = {"station": list(record.stations)}
    if layout:
        columns["east m"] = [f"{value:.2f}" for value in layout.east_m]
        columns["north m"] = [f"{value:.2f}" for value in layout.north_m]
    for name in record.components:
        traces = record.component(name)
        columns[f"{name} rms"] = [f"{rms(traces, row):.4g}" for row in range(len(traces))]
    show_table(list(columns), zip(*columns.values(), strict=True), left=1)
    if layout and layout.distance_m.any():
        distance_m = layout.distance_m
        pairs = f"{len(distance_m)} pairs, from {distance_m.min():.3g} to {distance_m.max():.3g} m"
        print(
            f"{pairs}, reach "
            if len(distance_m) > 1
            else f"A pair of {distance_m[0]:.3g} m reaches ",
            "wavelengths from {:.3g} to {:.3g} m.".format(*wavelength_limits_m(distance_m)),
            sep="",
        )
