"""Synthetic waves pass through the machine, and chapter 1 gives back what went in."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import jv

from apparatus import Instrument, count
from signals import theory
from signals.dispersion import DispersionCurve
from signals.errors import InputError
from signals.layout import Layout
from signals.methods.aki.direction import power_by_direction, summed
from signals.methods.aki.mixtures import separate_velocities
from signals.methods.aki.plane_wave import plane_waves
from signals.methods.aki.transforms import space_spectrum, time_spectrum, velocity_distribution
from signals.synthesis import synthesise
from signals.wavefield import Wavefield, Waves

HZ = np.geomspace(0.5, 30, 200)
SHARP = Instrument().changed("seismometer", frequency_hz=None).tuned(q=60)
UNFILTERED = SHARP.tuned(q=0.502)
LAWS = {"steady": lambda hz: 200 + 0 * hz, "dispersive": lambda hz: 400 * hz ** (-1 / 3)}
each_dimension = pytest.mark.parametrize("dimensions", [1, 2])


def curve(velocity_m_s, wave="rayleigh"):
    return DispersionCurve.from_points(HZ, velocity_m_s + 0 * HZ, wave)


def star(distance_m, azimuth_deg=0.0):
    """A centre, and stations at these distances and azimuths from it."""
    at = np.append(0, np.multiply(distance_m, np.exp(1j * np.radians(azimuth_deg))))
    return Layout(tuple(map(str, range(len(at)))), at.imag, at.real)


def spiral(distance_m, dimensions):
    """Stations on the waves' line, or all round the centre for the average over azimuth."""
    return star(distance_m, 137.5 * (dimensions - 1) * np.arange(len(distance_m)))


def field(*waves, dimensions=2):
    return Wavefield(waves).arriving(0.0) if dimensions == 1 else Wavefield(waves)


def record_of(waves, layout, horizontal=False):
    components = ("north", "east") if horizontal else ("vertical",)
    return synthesise(waves, layout, 1200, rate_hz=40, components=components)


def counted(record, layout, frequencies_hz, component="vertical", instrument=SHARP):
    pairs = [("0", other) for other in layout.stations[1:]]
    options = {"component": component, "pairs": pairs, "exact": False}
    return count(record, layout, frequencies_hz, instrument, **options).coefficients


def measure(waves, layout, frequencies_hz, instrument=SHARP):
    return counted(record_of(waves, layout), layout, frequencies_hz, instrument=instrument)


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@each_dimension
@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_filtered_waves_follow_a_cosine_or_j0(dimensions, law):
    hz = np.arange(4.0, 13)
    measured = measure(field(Waves(curve(law(HZ))), dimensions=dimensions), star([6, 14]), hz)
    phase = 2 * np.pi * np.outer([6, 14], hz / law(hz))
    assert rms(measured.rho - theory.unpolarised(phase, dimensions)) < 0.05
    assert rms(measured.rho - theory.unpolarised(phase, 3 - dimensions)) > 0.2


@each_dimension
@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_the_spectra_in_time_and_space_give_each_other(dimensions, law):
    def spectrum(hz):
        return np.exp(-0.5 * ((hz - 8) / 2) ** 2) / (2 * np.sqrt(2 * np.pi))

    waves, distance_m = Waves(curve(law(HZ)), spectrum(HZ)), np.arange(3.0, 121, 3)
    rho = measure(field(waves, dimensions=dimensions), star(distance_m), 8, UNFILTERED).rho[:, 0]
    assert rms(rho - theory.broadband(distance_m, HZ, law(HZ), spectrum(HZ), dimensions)) < 0.015
    hz = np.arange(3.0, 14)
    found = time_spectrum(distance_m, rho, hz, waves.curve, dimensions)
    assert found == pytest.approx(spectrum(hz), abs=0.15 * spectrum(8))


@pytest.mark.parametrize(("wave", "sign"), [("love", 1), ("rayleigh", -1)])
def test_each_polarisation_has_its_own_two_curves(wave, sign):
    layout, hz = star([6, 14], [20, 110]), np.arange(4.0, 13)
    record = record_of(field(Waves(curve(200, wave))), layout, horizontal=True)
    phase = 2 * np.pi * np.outer([6, 14], hz / 200)
    for component, turn in (("radial", sign), ("azimuthal", -sign)):
        expected = theory.isotropic(phase, component, love_share=wave == "love")
        assert expected == pytest.approx(jv(0, phase) + turn * jv(2, phase))
        assert rms(counted(record, layout, hz, component).rho - expected) < 0.05


@pytest.mark.parametrize(
    ("from_deg", "distance_m", "half_turns"), [(35, 8, (0, 0)), (305, 8, (0, 0)), (25, 20, (1, 0))]
)
def test_two_azimuths_give_a_plane_wave_and_a_third_picks_it(from_deg, distance_m, half_turns):
    layout = star([distance_m, distance_m, 8], [0, 90, 45])
    measured = measure(field(Waves(curve(200))).arriving(from_deg), layout, 8)
    right, mirrored = sorted(plane_waves(measured, half_turns), key=lambda wave: wave.misfit[0])
    assert right.velocity_m_s == pytest.approx(200, rel=0.04)
    assert right.axis_deg == pytest.approx(from_deg % 180, abs=2)
    assert mirrored.misfit > right.misfit + 0.2


def test_pairs_in_one_line_give_no_direction():
    measured = measure(field(Waves(curve(200))), star([5, 9], [0, 180]), 8)
    with pytest.raises(InputError, match="two pairs"):
        plane_waves(measured)
    assert np.isnan(power_by_direction(measured, curve(200)).share).all()


FAN = star(np.repeat([12, 20, 28], 8), np.arange(24) * 22.5)
SHARES = [0, 0.7, 0, 0, 0.3, 0]


def two_sectors(wave):
    waves = Waves(curve(200, wave), spread_deg=30)
    return field(replace(waves, power=0.7, from_deg=30), replace(waves, power=0.3, from_deg=300))


def test_vertical_motion_gives_the_power_by_direction():
    found = power_by_direction(measure(two_sectors("rayleigh"), FAN, [8, 0.6]), curve(200))
    assert found.share[:, 0] == pytest.approx(SHARES, abs=0.07)
    assert np.isnan(found.share[:, 1]).all(), "the array is too small for such long waves"


def test_the_sum_of_the_horizontal_components_gives_the_power_by_direction():
    record = record_of(two_sectors("love"), FAN, horizontal=True)
    radial, azimuthal = (counted(record, FAN, 8, name) for name in ("radial", "azimuthal"))
    motion = record.north[0] + 1j * record.east[0]
    along = np.outer(np.exp(-1j * np.radians(radial.azimuth_deg)), motion).real
    both = summed(radial, azimuthal, along.var(axis=1) / motion.var())
    assert power_by_direction(both, curve(200)).share[:, 0] == pytest.approx(SHARES, abs=0.07)
    with pytest.raises(InputError, match="summed"):
        power_by_direction(radial, curve(200))


@each_dimension
def test_two_velocities_come_apart(dimensions):
    waves = field(Waves(curve(150), 0.6), Waves(curve(320), 0.4), dimensions=dimensions)
    distance_m = np.arange(3.0, 46, 3)
    rho = measure(waves, spiral(distance_m, dimensions), 8).rho[:, 0]
    assert rms(rho - theory.mixture(8, distance_m, [150, 320], [0.6, 0.4], dimensions)) < 0.06
    found = separate_velocities(distance_m, rho, 8, 2, 80, dimensions)
    assert found.velocity_m_s == pytest.approx([150, 320], rel=0.05)
    assert found.share == pytest.approx([0.6, 0.4], abs=0.07)
    assert separate_velocities(distance_m, rho, 8, 1, 80, dimensions).misfit > 3 * found.misfit


def test_three_exact_velocities_come_apart():
    distance_m, velocities, shares = np.arange(4.0, 50, 4), [130, 210, 480], [0.2, 0.5, 0.3]
    rho = theory.mixture(8, distance_m, velocities, shares)
    found = separate_velocities(distance_m, rho, 8, 3, 100)
    assert found.velocity_m_s == pytest.approx(velocities, rel=1e-3)
    with pytest.raises(InputError, match="5 distances"):
        separate_velocities(distance_m[:4], rho[:4], 8, 3, 100)


@each_dimension
def test_a_spread_of_velocities_gives_its_distribution(dimensions):
    """Slownesses even from 1/300 to 1/100 s/m have the density 150 / c²."""
    waves = field(Waves(curve(100), slowness_spread=2 / 3), dimensions=dimensions)
    distance_m, velocity = np.arange(2.0, 81, 2), np.geomspace(70, 1500, 300)
    rho = measure(waves, spiral(distance_m, dimensions), 8).rho[:, 0]
    density = velocity_distribution(distance_m, rho, 8, velocity, dimensions)
    inside, outside = (velocity > 120) & (velocity < 200), (velocity < 85) | (velocity > 600)
    assert np.trapezoid(density, velocity) == pytest.approx(1, abs=0.06)
    assert density[inside] == pytest.approx(150 / velocity[inside] ** 2, rel=0.25)
    assert abs(density * velocity**2 / 150)[outside].max() < 0.15


def test_the_hankel_transform_of_a_gaussian_is_known_until_the_gaps_alias():
    distance_m, wavenumber = np.arange(1.0, 300), np.array([0.1, 0.3, 0.6, 3.2])
    found = space_spectrum(distance_m, np.exp(-(distance_m**2) / 32), wavenumber)
    expected = 16 * wavenumber * np.exp(-8 * wavenumber**2)
    assert found[:3] == pytest.approx(expected[:3], rel=0.01)
    assert np.isnan(found[3])
