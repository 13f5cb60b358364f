"""The oscilloscope's figures on the bench."""

import math

import numpy as np
from matplotlib.axes import Axes

from apparatus.bench.calibration import Calibration, Look
from apparatus.bench.rig import IMPULSE_CYCLES
from experiments.plots.style import BLUE, GREEN, ORANGE, TIME, Picture, legend_below, picture
from signals.arrays import Floats

_SHOWN_CYCLES = 5
_CHANNELS = (("a", BLUE), ("b", ORANGE))


def draw_lissajous(
    axes: Axes, x_v: Floats, y_v: Floats, names: tuple[str, str], colour: str = BLUE
) -> None:
    """One voltage against another on a square screen, with zero in the middle."""
    axes.plot(x_v, y_v, color=colour, linewidth=0.8)
    width, height = (1.1 * float(abs(volts).max()) or 1.0 for volts in (x_v, y_v))
    axes.set(xlim=(-width, width), ylim=(-height, height))
    axes.set(xlabel=f"{names[0]} (V)", ylabel=f"{names[1]} (V)")
    axes.set_box_aspect(1)


def plot_calibration(calibration: Calibration) -> Picture:
    """The Lissajous figures and the decays of both channels, before and after matching."""
    outcome = "" if calibration.matched else ": not matched"
    title = f"The bench at {calibration.frequency_hz:g} Hz and Q = {calibration.q:g}{outcome}"
    with picture(title, (12.4, 6.4), simulated=True) as figure:
        rows = figure.subplots(2, 4, width_ratios=(1, 1, 1, 1.5))
        _draw_row(list(rows[0]), "Before", calibration.before, calibration.frequency_hz)
        _draw_row(list(rows[1]), "After", calibration.after, calibration.frequency_hz)
        legend_below(figure, rows[0, -1])
    return figure


def _draw_row(row: list[Axes], when: str, looks: tuple[Look, ...], frequency_hz: float) -> None:
    *screens, figure, decays = row
    free = [look.decay.after(IMPULSE_CYCLES / frequency_hz) for look in looks]
    for axes, look, decay, (name, colour) in zip(screens, looks, free, _CHANNELS, strict=True):
        tone = look.lissajous.after(look.lissajous.time_s[-1] - _SHOWN_CYCLES / frequency_hz)
        draw_lissajous(axes, tone.input_v, tone.output_v, ("Oscillator", f"Channel {name}"), colour)
        known = math.isfinite(look.frequency_hz)
        axes.set_title(f"{when}: f0 " + (f"= {look.frequency_hz:#.5g} Hz" if known else "not read"))
        decays.plot(decay.time_s, decay.output_v, color=colour, lw=0.8, label=f"Channel {name}")
    draw_lissajous(figure, free[0].output_v, free[1].output_v, ("Channel a", "Channel b"), GREEN)
    figure.set_title(f"{when}: decay figure")
    decays.set(xlabel=TIME, ylabel="Output after the impulse (V)")
    readings = (f"{n} {_q_text(look.q)}" for n, look in zip("ab", looks, strict=True))
    decays.set_title(f"{when}: {', '.join(readings)}")


def _q_text(q: float) -> str:
    return "oscillates" if np.isinf(q) else "not read" if np.isnan(q) else f"has Q = {q:#.4g}"
