"""The reproduction of Cho, Tada and Shinozaki's paper."""

import pytest

from experiments import papers


@pytest.fixture(scope="module")
def paper():
    return papers.reproduce("cho2004", seed=1)


def test_only_the_known_differences_do_not_pass(paper):
    assert {check.item: check.status for check in paper.checks if check.status != "pass"} == {
        "Fig. 1a: largest unevenness": "differs",
        "Fig. 1c: longest wavelength at S/N 100 (radii)": "differs",
    }
    closed = " ".join(check.item for check in paper.checks if check.kind == "closure")
    assert all(word in closed for word in ("shortest", "S/N 100", "S/N 10 ", "mode 1"))


def test_the_figures_are_drawn_and_marked_if_simulated(paper):
    for plate in paper.plates:
        figure = plate.draw()
        assert ("simulated" in figure.get_suptitle()) == plate.simulated
        assert all(axes.get_xlabel() and axes.get_ylabel() for axes in figure.axes)
