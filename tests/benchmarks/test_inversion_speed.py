import numpy as np
import pytest

from signals import Bounds, LayeredModel, dispersion_of, invert, read_curves

THICKNESS_M, VS_M_S, POISSON, LAYERS = (0.6, 100), (100, 2000), (0.2, 0.495), 4


def test_against_evodcinv(race, report, data, monkeypatch):
    """Both misfits are the rms residual in standard errors, worked out the same way."""
    monkeypatch.setattr(np, "Inf", np.inf, raising=False)  # evodcinv predates NumPy 2
    evodcinv = pytest.importorskip("evodcinv")
    (curve,) = read_curves(data / "wellington-c50/reference/nz_wghs_rayleigh_0.txt")
    found = {}

    def ours():
        found["our"] = invert(
            curve, layers=LAYERS, bounds=Bounds(THICKNESS_M, VS_M_S, POISSON), members=0
        ).model

    def theirs():
        ground = evodcinv.EarthModel()
        for _ in range(LAYERS):
            ground.add(
                evodcinv.Layer(np.divide(THICKNESS_M, 1000), np.divide(VS_M_S, 1000), POISSON)
            )
        # With a tenth of these models, evodcinv does not come within the curve's spread.
        ground.configure(optimizer_args={"popsize": 50, "maxiter": 200, "workers": 1, "seed": 0})
        period_s, km_s, error = (
            v[::-1]
            for v in (1 / curve.frequency_hz, curve.velocity_m_s / 1000, curve.stderr_m_s / 1000)
        )
        layers = (
            1000
            * ground.invert(
                [evodcinv.Curve(period_s, km_s, 0, "rayleigh", "phase", uncertainties=error)]
            ).model.T
        )
        layers[0, -1] = 0
        found["their"] = LayeredModel(*layers)

    assert race(ours, theirs, rounds=1) >= 2
    misfits = {}
    for whose, model in found.items():
        residuals = (
            dispersion_of(model, curve.frequency_hz).velocity_m_s - curve.velocity_m_s
        ) / curve.stderr_m_s
        misfits[whose] = report(np.sqrt(np.mean(residuals**2)), f"is {whose} misfit")
    assert misfits["our"] <= misfits["their"]
