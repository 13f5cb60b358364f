"""The three public arrays, and other people's curves for them."""

import numpy as np

from signals import dispersion_of, read_layout, read_model, read_record
from tests.tools import geopsy_picks, published_wellington, wavedec_picks

FOLDERS = {"Wellington": "wellington-c50", "SESAME": "sesame-m21", "Brigerbad": "brigerbad"}
BANDS_HZ = {
    ("Wellington", "rayleigh"): (3, 14),
    ("Wellington", "love"): (5, 8),
    ("SESAME", "rayleigh"): (4.5, 12),
    ("SESAME", "love"): (3, 7),
    ("Brigerbad", "rayleigh"): (5, 9),
    ("Brigerbad", "love"): (5, 9),
}
"""Where each reference holds."""


def array(data, name):
    record = read_record(data / FOLDERS[name])
    return record, read_layout(data / FOLDERS[name] / "coordinates.txt").select(record.stations)


def band_hz(name, wave="rayleigh"):
    """Six frequencies to an octave."""
    low, high = BANDS_HZ[name, wave]
    return np.geomspace(low, high, round(6 * np.log2(high / low)) + 1)


def reference(data, name, wave, frequency_hz):
    if name == "SESAME":
        model = read_model(data / "sesame-m21/true-model.txt")
        return dispersion_of(model, frequency_hz, wave).velocity_m_s
    if name == "Brigerbad":
        return wavedec_picks(data, wave, frequency_hz)
    if wave == "love":
        return geopsy_picks(data, "nz_wghs_c50_rtbf-3c.max", "Love", frequency_hz)
    return published_wellington(data, frequency_hz)
