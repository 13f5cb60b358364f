"""swprepost reads what we write, and we read what it writes. It has no reader for `.hv`."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from signals.dispersion import DispersionCurve
from signals.ground.model import LayeredModel
from signals.io.curves import read_curves, write_dispersion, write_target
from signals.io.geopsy.models import read_model, write_model, write_models

swprepost = pytest.importorskip("swprepost")

FREQUENCY_HZ = np.geomspace(0.5, 60, 25)
CURVES = [
    replace(
        DispersionCurve.from_points(FREQUENCY_HZ, slowest + 900 / FREQUENCY_HZ, wave),
        stderr_m_s=np.geomspace(400, 0.5, 25),
    )
    for wave, slowest in (("rayleigh", 140), ("love", 170))
]
MODELS = [
    LayeredModel([10 / 3, 21.5, 0], [400, 1500, 3000], [150, 300, 1200.25], [1800, 1900, 2300]),
    LayeredModel(0, 500, 200, 1900),
]
versions = pytest.mark.parametrize(("version", "release"), [(2, "2.10.1"), (3, "3.4.2")])


def assert_same_curve(ours, theirs):
    assert_allclose(
        [ours.frequency_hz, ours.velocity_m_s, ours.stderr_m_s],
        [theirs.frequency, theirs.velocity, theirs.velstd],
        rtol=1e-9,
    )


def assert_same_model(ours, theirs):
    assert_allclose(list(vars(ours).values()), [theirs.tk, theirs.vp, theirs.vs, theirs.rh])


@versions
def test_dispersion_text(tmp_path, version, release):
    write_dispersion(CURVES[0], tmp_path / "ours.txt", version=version)
    theirs = swprepost.ModalTarget.from_txt_dinver(tmp_path / "ours.txt", version=release)
    assert_same_curve(CURVES[0], theirs)
    theirs.to_txt_dinver(tmp_path / "theirs.txt", version=release)
    theirs.to_csv(tmp_path / "theirs.csv")
    for name in ("theirs.txt", "theirs.csv"):
        assert_same_curve(*read_curves(tmp_path / name), theirs)


@versions
def test_target(tmp_path, version, release):
    write_target(CURVES, tmp_path / "ours.target", version=version)
    theirs = swprepost.TargetSet.from_file(tmp_path / "ours.target", version=release)
    theirs.to_file(tmp_path / "theirs.target", version=release)
    for curves in (CURVES, read_curves(tmp_path / "theirs.target")):
        for curve, target in zip(curves, theirs.targets, strict=True):
            assert list(target.description) == [(curve.wave, 0)]
            assert_same_curve(curve, target)


def test_one_model(tmp_path):
    write_model(MODELS[0], tmp_path / "ours.txt")
    theirs = swprepost.GroundModel.from_geopsy(tmp_path / "ours.txt")
    assert_same_model(MODELS[0], theirs)
    theirs.write_to_txt(tmp_path / "theirs.txt")
    assert_same_model(read_model(tmp_path / "theirs.txt"), theirs)


def test_several_models(tmp_path):
    write_models(MODELS, tmp_path / "ours.txt", misfits=[1e-5, 0.7])
    suite = swprepost.GroundModelSuite.from_geopsy(tmp_path / "ours.txt")
    assert list(suite.misfits) == [1e-5, 0.7]
    for ours, theirs in zip(MODELS, suite.gms, strict=True):
        assert_same_model(ours, theirs)
