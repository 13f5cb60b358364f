"""The depth formulas, against grounds whose curves are known."""

import numpy as np
import pytest

from signals.dispersion import DispersionCurve
from signals.errors import InputError
from signals.ground.depth import takahashi, third_wavelength
from signals.ground.forward import dispersion_of
from signals.ground.model import LayeredModel


def love(frequency_hz, velocity_m_s):
    return DispersionCurve.from_points(frequency_hz, velocity_m_s, "love")


def sliced(vs_at):
    """A smooth ground as 120 layers of one density."""
    edges_m = np.linspace(0, 30, 121)
    vs = vs_at(edges_m + 0.125)
    return LayeredModel(np.append(np.diff(edges_m), 0), 2 * vs, vs, np.full(len(vs), 1800))


@pytest.mark.parametrize("rows", [2, 40])
def test_a_parabolic_slowness_comes_back_too_deep_by_just_the_printed_factor(rows):
    """With 1/v² = 1/v0² - (a z)² and one rigidity, the Love wave is a harmonic oscillator's."""
    a, frequency_hz = 1e-3, np.geomspace(3, 50, rows)
    curve = love(frequency_hz, (100.0**-2 - a / (2 * np.pi * frequency_hz)) ** -0.5)
    depth_m, vs_m_s = found = takahashi(curve, 100)
    assert depth_m == pytest.approx(1.11 * np.sqrt(100.0**-2 - vs_m_s**-2) / a, abs=1e-6)
    assert found.valid.all()


def test_a_smooth_ground_comes_back_roughly():
    """The bounds are those of the ray approximation, which is worst where the ground levels off."""

    def vs_at(depth_m):
        return 200 - 100 * np.exp(-((depth_m / 8) ** 2))

    found = takahashi(dispersion_of(sliced(vs_at), np.geomspace(2, 100, 60), "love"), 100)
    middle = (found.vs_m_s > 110) & (found.vs_m_s < 165)
    true_m = 8 * np.sqrt(-np.log((200 - found.vs_m_s[middle]) / 100))
    assert found.depth_m[middle] == pytest.approx(true_m, rel=0.12)
    assert found.vs_m_s == pytest.approx(vs_at(found.depth_m), rel=0.1)
    assert found.valid.all()


def test_scatter_is_pooled_and_a_rising_curve_is_refused():
    assert np.isfinite(takahashi(love([5, 6, 7, 8], [150, 130, 131, 110]), 75).depth_m).all()
    with pytest.raises(InputError, match="rises"):
        takahashi(love([5, 10], [100, 200]), 75)
    with pytest.raises(InputError, match="below the curve's slowest"):
        takahashi(love([5, 10], [200, 100]), 100)
    with pytest.raises(InputError, match="Love curve"):
        takahashi(DispersionCurve.from_points([5, 10], [200, 100]), 75)


def test_a_curve_too_steep_for_any_ground_is_not_valid():
    assert not takahashi(love([5, 6, 7], [160, 150, 80]), 75).valid[10:-10].any()


def test_a_third_of_a_wavelength_finds_a_uniform_ground():
    ground = LayeredModel([10, 0], np.full(2, 200 * np.sqrt(3)), [200, 200], [1800, 1800])
    depth_m, vs_m_s = third_wavelength(dispersion_of(ground, [2, 20]))
    assert vs_m_s == pytest.approx(200, rel=0.002)
    assert depth_m == pytest.approx(0.9194 * 200 / 3 / np.array([20, 2]), rel=0.001)
