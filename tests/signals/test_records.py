import numpy as np
import pytest

from signals import (
    InputError,
    LayeredModel,
    Layout,
    Record,
    dispersion_of,
    ellipticity_of,
    read_curves,
)
from signals.numerics.interpolation import interpolate


def test_spans_leave_out_any_stations_gap():
    samples = np.ma.masked_array(np.ones((2, 10)))
    samples[0, 3], samples[1, 7:] = np.ma.masked, np.nan
    assert Record(("A", "B"), 1, samples).spans() == [(0, 3), (4, 7)]


def test_arrays_of_the_wrong_shape_are_refused():
    with pytest.raises(InputError, match="one row of samples for each of the 2 stations"):
        Record(("A", "B"), 100, np.zeros((500, 2)))


def test_azimuth_is_clockwise_from_north():
    layout = Layout(("O", "E", "N"), [0, 3, 0], [0, 0, 4])
    assert layout.distance_m == pytest.approx([3, 4, 5])
    assert layout.azimuth_deg == pytest.approx([90, 0, 360 - np.degrees(np.arctan(3 / 4))])


def test_a_station_is_found_without_its_network_but_never_guessed():
    layout = Layout(("UT_S1", "UT_S2", "XX_S2"), [1, 2, 3], [0, 0, 0])
    assert layout.select(["s1", "XX.S2"]).east_m.tolist() == [1, 3]
    with pytest.raises(InputError, match="could be UT_S2 or XX_S2"):
        layout.select(["S2"])


@pytest.mark.parametrize("step", [0.25, 0.2371, 1])
@pytest.mark.parametrize("rows", [1, 5])
def test_interpolation_gives_the_band_limited_signal(step, rows):
    cycles = np.linspace(0.4, 0.01, rows)[:, None]
    positions = np.arange(20, 170, step)
    values = np.zeros((rows, len(positions) + 8))
    interpolate(np.sin(2 * np.pi * cycles * np.arange(200)), positions, values)
    np.testing.assert_allclose(values[:, :-8], np.sin(2 * np.pi * cycles * positions), atol=6e-4)


def test_love_waves_obey_their_period_equation_in_any_order_of_frequencies():
    frequency_hz = np.array([9, 2, 30, 2.0])
    model = LayeredModel([8, 0], [400, 1500], [60, 400], [1600, 2000])
    c = dispersion_of(model, frequency_hz, "love").velocity_m_s
    inside, below = np.sqrt(1 / 60**2 - 1 / c**2), np.sqrt(1 / c**2 - 1 / 400**2)
    phase = np.arctan(2000 * 400**2 * below / (1600 * 60**2 * inside))
    assert 2 * np.pi * frequency_hz * 8 * inside == pytest.approx(phase, rel=2e-3)
    assert dispersion_of(model, frequency_hz, "love", mode=1).valid.tolist() == [
        True,
        False,
        True,
        False,
    ]


def test_a_poisson_half_space_has_rayleighs_velocity_and_ellipticity():
    model = LayeredModel([10, 0], [300 * np.sqrt(3)] * 2, [300] * 2, [2000] * 2)
    assert dispersion_of(model, 5).velocity_m_s == pytest.approx(0.9194 * 300, rel=1e-3)
    assert ellipticity_of(model, 5) == pytest.approx(0.681, abs=0.002)


@pytest.mark.parametrize(
    "text",
    ["4 300\n8 200\n", "Period (s);Velocity (km/s)\n0,25;0,3\n0,125;0,2\n", "v,f\n300,4\n200,8"],
)
def test_a_plain_table_is_a_rayleigh_curve(tmp_path, text):
    (tmp_path / "curve.txt").write_text(text)
    (curve,) = read_curves(tmp_path / "curve.txt")
    assert (curve.wave, *curve.frequency_hz, *curve.velocity_m_s) == ("rayleigh", 4, 8, 300, 200)
