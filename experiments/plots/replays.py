"""All the pictures of a replay."""

from collections.abc import Iterable, Iterator

from experiments.plots.arrays import plot_dispersion, plot_layout
from experiments.plots.correlation import plot_against_distance, plot_against_frequency
from experiments.plots.pictures import pictures
from experiments.plots.style import Picture
from experiments.replaying import Replay
from signals.dispersion import DispersionCurve


@pictures
def plot_replay(
    result: Replay, truths: Iterable[DispersionCurve] = (), *, simulated: bool = False
) -> Iterator[tuple[str, Picture]]:
    """Draw the counted coefficients, and the dispersion curves that follow.

    Args:
        result: What `replay` returned.
        truths: The curves that a simulation was given, to draw beside the measured ones.
        simulated: Whether the titles say that the record is simulated.

    Returns:
        The pictures "layout", "correlation" and "dispersion". Horizontal components have
        "correlation-radial" and "correlation-azimuthal".
    """
    yield "layout", plot_layout(result.layout, simulated=simulated)
    for component, counts in result.counts.items():
        name = "correlation" if component == "vertical" else f"correlation-{component}"
        measured, exact = counts.coefficients, counts.rho_exact_blocks
        if result.reading:
            reading = result.reading if result.reading.component == component else None
            yield name, plot_against_frequency(measured, reading, exact, simulated=simulated)
        else:
            yield name, plot_against_distance(measured, result.fits, exact, simulated=simulated)
    title = "Dispersion curve from decatron counts"
    yield (
        "dispersion",
        plot_dispersion(result.curves.values(), truths, title=title, simulated=simulated),
    )
