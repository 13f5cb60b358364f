"""The machine at one setting of its dials, as its operator sees it."""

from apparatus import Glow, Instrument, count, probe
from experiments.plots.bench import draw_lissajous
from experiments.plots.panel import draw_decatrons
from experiments.plots.probes import draw_traces
from experiments.plots.style import BLUE, INK, Picture, picture
from signals import Layout, Record

_SHOWN_S = 1.0
_FIGURE_S = 4.0


def front_panel(
    record: Record,
    layout: Layout,
    f0_hz: float = 9.0,
    q: float = 30.0,
    pulse_interval_s: float = 0.02,
    *,
    instrument: Instrument | None = None,
    simulated: bool = False,
) -> Picture:
    """Count the record's first pair, and draw its traces, Lissajous figure, decatrons and rho.

    Args:
        record: The array's recordings.
        layout: The stations' places, in metres.
        f0_hz: The frequency on the dials, in Hz.
        q: The resonators' Q.
        pulse_interval_s: The time between pulses, in seconds.
        instrument: The machine; by default, with ideal parts.
        simulated: Whether the title says that the record is simulated.

    Returns:
        A matplotlib figure.
    """
    machine = (instrument or Instrument()).tuned(q=q, pulse_interval_s=pulse_interval_s)
    record = record.select(record.stations[:2])
    counts = count(record, layout, f0_hz, machine)
    start_s = float(machine.settling_s(counts.coefficients.frequency_hz)[0])
    glimpse = record.between(0, start_s + _FIGURE_S + 40 * pulse_interval_s)
    traces = probe(glimpse, layout, f0_hz, machine, nodes=["a.resonator", "b.resonator", "pulses"])
    title = f"f0 = {f0_hz:.3g} Hz, Q = {q:.3g}, a pulse every {pulse_interval_s:.3g} s"
    with picture(title, (10, 7.2), simulated=simulated) as figure:
        grid = figure.subplot_mosaic(
            "ttt;lpr;lmr", height_ratios=[1.1, 1, 1], width_ratios=[3, 4, 2.4]
        )
        draw_traces(grid["t"], traces, start_s, start_s + _SHOWN_S)
        a, b = (traces[f"{side}.resonator"].between(start_s, start_s + _FIGURE_S) for side in "ab")
        draw_lissajous(grid["l"], a.volts, b.volts, ("Resonator a", "Resonator b"), BLUE)
        for key, name, number in (("p", "n+", counts.n_plus), ("m", "n−", counts.n_minus)):
            draw_decatrons(grid[key], Glow.after(number.item()))
            grid[key].set_title(f"{name} = {number.item()}")
        rho = grid["r"]
        rho.errorbar(0, counts.rho.item(), 1.96 * counts.rho_stderr.item(), fmt="o", capsize=4)
        rho.plot(1, counts.rho_exact.item(), "s", color=INK)
        rho.set_xticks(
            [0, 1], [f"Counted\n{counts.rho.item():.3f}", f"Exact\n{counts.rho_exact.item():.3f}"]
        )
        rho.set(xlim=(-0.6, 1.6), ylim=(-1.05, 1.05), ylabel="ρ, with its 95% interval")
    return figure
