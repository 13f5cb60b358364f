"""The machine on public recordings, against other people's results."""

import numpy as np
import pytest

from experiments import replay
from signals import diagnose, dispersion_of, read_model, spac
from tests.tools import (
    assert_honest,
    geopsy_picks,
    published_wellington,
    relative_errors,
    wavedec_picks,
)

F = np.geomspace(3, 14, 16)
BAND = (F >= 3.5) & (F <= 12)


def test_wellington_follows_its_published_curves(wellington, data):
    result = replay(*wellington, F, component="horizontal")
    rayleigh, love = result.curves["rayleigh"], result.curves["love"]
    errors = abs(rayleigh.velocity_m_s / published_wellington(data, F) - 1)
    assert rayleigh.valid[BAND].all()
    assert errors[rayleigh.valid].max() < 0.1
    assert np.median(errors[BAND]) < 0.05

    band = (F >= 5) & (F <= 8)
    picks = geopsy_picks(data, "nz_wghs_c50_rtbf-3c.max", "Love", F[band])
    assert love.valid[band].all()
    assert love.velocity_m_s[band] == pytest.approx(picks, rel=0.08)
    whole, blocks = result.rms_from_exact()
    assert blocks < 0.03 < whole


@pytest.mark.parametrize(
    "numbers",
    [
        (11, 14, 16, 18, 19),
        (12, 15, 17, 19, 20),
        (11, 12, 14, 15, 16, 17),
        (11, 14, 15, 17, 18, 20),
    ],
)
def test_part_of_wellington_answers_honestly(wellington, data, numbers):
    record, layout = wellington
    curve = replay(record.select([f"STN{n}" for n in numbers]), layout, F[BAND]).curves["rayleigh"]
    assert_honest(curve, published_wellington(data, F[BAND]), answered=10)


def test_sesame_gives_its_true_ground(sesame, data):
    hz, model = np.arange(3, 10.1, 0.5), read_model(data / "sesame-m21/true-model.txt")
    curves = replay(*sesame, hz, component="horizontal").curves
    for wave, band in (("rayleigh", hz >= 5), ("love", hz <= 7)):
        curve, truth = curves[wave], dispersion_of(model, hz, wave).velocity_m_s
        assert curve.valid[band].all()
        assert curve.velocity_m_s[band] == pytest.approx(truth[band], rel=0.05)
        assert abs(relative_errors(curve, truth)).max() < 0.1


@pytest.mark.parametrize("method", [replay, spac])
def test_brigerbads_inner_triangle_follows_wavedec(brigerbad, data, method):
    record, hz = brigerbad[0].select(["B000", "B101", "B102", "B103"]), [6, 7, 8]
    curve = method(record, brigerbad[1], hz).curves["rayleigh"]
    assert curve.usable.all()
    assert curve.velocity_m_s == pytest.approx(wavedec_picks(data, "rayleigh", hz), rel=0.1)


@pytest.mark.slow
def test_brigerbads_love_waves_follow_wavedec_and_no_sensor_is_blamed(brigerbad, data):
    hz = [5, 6, 7, 8, 9]
    curve = replay(*brigerbad, hz, component="horizontal").curves["love"]
    assert curve.valid.all()
    assert curve.velocity_m_s == pytest.approx(wavedec_picks(data, "love", hz), rel=0.08)
    assert {finding.kind for finding in diagnose(*brigerbad)} <= {"gap", "transient"}


def test_wellingtons_loss_of_coherency_is_not_taken_for_a_slow_wave(wellington):
    curve = spac(*wellington, np.geomspace(14, 33, 8)).curves["rayleigh"]
    assert curve.usable[0]
    assert (curve.velocity_m_s[curve.usable] > 160).all()
