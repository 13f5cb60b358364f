"""Tables 1 to 3."""

from collections.abc import Sequence

import numpy as np

from experiments.papers.huang1990 import printed
from experiments.papers.huang1990.fieldwork import Spectra, mean_velocity_m_s
from experiments.papers.reproduction import PaperTable
from signals.tables import stacked


def tables(work: Sequence[Spectra]) -> list[PaperTable]:
    observations = stacked(row._asdict() for row in printed.OBSERVATIONS)
    velocities = stacked(
        {
            "array": array,
            "frequency_hz": printed.curve(array).frequency_hz,
            "printed_velocity_m_s": printed.VELOCITY_M_S[array],
            "depth_m": printed.depths_m(array).round(),
            "simulated_velocity_m_s": mean_velocity_m_s(work, array).round(),
        }
        for array in printed.ARRAYS
    )
    layers = stacked(
        {"array": array, "layer": number}
        | dict(zip(layer._fields, map(np.round, layer, (0, 0, 3)), strict=True))
        for array in printed.ARRAYS
        for number, layer in enumerate(printed.layers(array), 1)
    )
    return [
        PaperTable("1", "The observations, as printed and as simulated.", observations),
        PaperTable("2", "Phase velocities, and a third of each printed wavelength.", velocities),
        PaperTable("3", "Two layers, computed from the printed velocities.", layers),
    ]
