"""What the hv command prints."""

from collections.abc import Sequence

from experiments.output.console import number, show_table
from experiments.output.tables import peak_grade
from signals.ground.basement import Basement
from signals.methods.hv import HvResult, SiteHv


def show_stations(results: Sequence[HvResult], horizontal: str, simulated: bool) -> None:
    print(
        f"{'Simulated record. ' * simulated}Smoothing {results[0].smoothing}, "
        f"{horizontal} mean of the horizontals."
    )
    rows = [
        (
            result.station,
            f"{len(result.window_start_s)} of {result.window_s:.4g} s",
            "{:.3g} to {:.3g}".format(*result.search_hz),
            number(result.curve.f0_hz, ".3f"),
            number(result.peak_hv, ".2f"),
            number(result.f0_drift, ".0%"),
            f"{result.passes('reliable')}/3, {result.passes('clear')}/6" if result.tests else "-",
            "faulty" if result.fault else peak_grade(result),
        )
        for result in results
    ]
    headings = "station", "windows", "search Hz", "f0 Hz", "H/V", "drift", "SESAME", "note"
    show_table(headings, rows, left=1)
    for test in results[0].tests if len(results) == 1 else ():
        if not test.passed:
            print(
                f"Failed: {test.name} is {number(test.value, '.3g')}, "
                f"and should be {test.must_be} {test.limit:.3g}."
            )
    for result in results:
        for peak in result.peaks:
            if peak is not result.peak:
                what = peak.note or f"{'clear' if peak.clear else 'not clear'}, and above f0"
                where = f"{result.station} has a peak of {peak.hv:.1f}"
                print(f"{where} at {peak.frequency_hz:.3g} Hz: {what}.")


def show_site(site: SiteHv) -> None:
    if site.grade == "none":
        print(f"No f0. {site.note}")
    else:
        print(
            f"f0 is {site.f0_hz:.3g} Hz, with a 90% interval from {site.low_hz:.3g} to "
            f"{site.high_hz:.3g}: {site.grade}. {site.note}"
        )


def show_basement(basement: Basement) -> None:
    rows = [
        (
            name,
            number(basement.distance_m[row], ".0f"),
            number(basement.depth_m[row], ".1f"),
            number(basement.low_m[row], ".1f"),
            number(basement.high_m[row], ".1f"),
            basement.note[row],
        )
        for row, name in enumerate(basement.station)
    ]
    print("\nDepth to the model's half-space, with its 90% interval:")
    show_table(("station", "along m", "depth m", "from", "to", "note"), rows, left=1)
