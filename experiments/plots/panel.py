"""The face of the machine. The paper has only photographs, so the arrangement is assumed."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyBboxPatch

from apparatus import Glow, Instrument
from apparatus.instrument import AKI_FREQUENCIES_HZ
from apparatus.stages.decatron import CATHODES
from apparatus.stages.resonator import AKI_TOP_Q
from experiments.plots.style import GREY, INK

_NEON, _GLASS, _STEEL = "#ff7a29", "#2b2523", "#e4e6e3"
_SWEEP_DEG = 135


def draw_decatrons(axes: Axes, glow: Glow) -> None:
    """Fill `axes` with the three tubes, and the tally of thousands under them."""
    _tubes(axes, glow, 0, 0)
    axes.text(0, -2.15, f"{glow.wraps} thousands tallied: {glow.pulses} pulses", ha="center")
    _frame(axes, (-4.4, 4.4), (-2.4, 1.5))


def draw_panel(axes: Axes, glow: Glow, frequency_hz: float, instrument: Instrument) -> None:
    """Fill `axes` with the front panel: the decatrons, and the dials as they are set."""
    axes.add_patch(FancyBboxPatch((-6, -5.7), 12, 7.1, "round,pad=0.3", fc=_STEEL, ec=INK))
    _tubes(axes, glow, -1.5, 0)
    tally = {"boxstyle": "square,pad=0.4", "fc": "white", "ec": INK}
    axes.text(4.6, 0, f"{glow.wraps:03}", ha="center", va="center", size=14, bbox=tally)
    axes.text(4.6, -1.65, "thousands", ha="center", va="center")
    q = instrument.a.resonator.q
    interval_ms = 1000 * instrument.pulse_generator.interval_s
    _dial(axes, -4, f"Resonators\n{frequency_hz:.3g} Hz", frequency_hz, AKI_FREQUENCIES_HZ)
    _dial(axes, 0, f"Feedback\nQ = {q:.3g}" if q else "Filter\nout", q or 1, (1, AKI_TOP_Q))
    _dial(axes, 4, f"Pulse interval\n{interval_ms:.3g} ms", interval_ms, (2, 200))
    _frame(axes, (-6.5, 6.5), (-6.2, 1.9))


def _frame(axes: Axes, across: tuple[float, float], up: tuple[float, float]) -> None:
    axes.set(xlim=across, ylim=up, aspect="equal")
    axes.set_axis_off()


def _tubes(axes: Axes, glow: Glow, middle: float, y: float) -> None:
    """The frame is set by hand, and `add_patch` would measure each circle for it."""
    angles = 2 * np.pi * np.arange(CATHODES) / CATHODES
    ring = np.column_stack([np.sin(angles), np.cos(angles)])
    for place, name in enumerate(("hundreds", "tens", "units"), -1):
        x = middle + 2.9 * place
        axes.add_artist(Circle((x, y), 0.9, fc=_GLASS, ec=GREY, lw=2))
        axes.add_artist(Circle((x, y), 0.25, fc="#4a423f"))
        axes.text(x, y - 1.65, name, ha="center", va="center")
        for digit, (right, up) in enumerate(ring):
            lit = digit == getattr(glow, name)
            cathode = x + 0.65 * right, y + 0.65 * up
            axes.add_artist(Circle(cathode, 0.2, fc=_NEON, alpha=0.35 * lit))
            axes.add_artist(Circle(cathode, 0.11 if lit else 0.05, fc=_NEON if lit else GREY))
            at, weight = (x + 1.15 * right, y + 1.15 * up), "bold" if lit else "normal"
            axes.text(*at, str(digit), ha="center", va="center", size=8, weight=weight)


def _dial(axes: Axes, x: float, label: str, value: float, ends: tuple[float, float]) -> None:
    """A knob with a logarithmic scale. Its pointer stops at the ends."""
    y = -3.6

    def ray(degrees: float, *radii: float) -> tuple[list[float], list[float]]:
        right, up = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        return [x + r * right for r in radii], [y + r * up for r in radii]

    axes.add_patch(Circle((x, y), 0.7, fc=INK))
    for tick in np.linspace(-_SWEEP_DEG, _SWEEP_DEG, 11):
        axes.plot(*ray(tick, 0.82, 0.98), color=INK, lw=0.8)
    for side, end in zip((-1, 1), ends, strict=True):
        axes.text(x + 1.05 * side, y - 0.9, f"{end:g}", ha="center", va="center", size=8)
    turn = float(np.interp(np.log(value), np.log(ends), [-_SWEEP_DEG, _SWEEP_DEG]))
    axes.plot(*ray(turn, 0.1, 0.62), color="white", lw=2)
    axes.text(x, y - 1.25, label, ha="center", va="top")
