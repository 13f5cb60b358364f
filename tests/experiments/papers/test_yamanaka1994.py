import pytest

from experiments.papers import reproduce


@pytest.fixture(scope="module")
def paper():
    return reproduce("yamanaka1994")


def test_every_check_passes(paper):
    assert sum("depth to basement" in check.item for check in paper.checks) == 10
    assert [check.item for check in paper.checks if check.status != "pass"] == []


def test_every_figure_says_that_it_is_simulated(paper):
    assert [plate.number for plate in paper.plates] == list(range(2, 11))
    for plate in paper.plates:
        assert plate.simulated and plate.draw().get_suptitle().endswith("(simulated)")
