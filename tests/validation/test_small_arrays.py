"""One site of each small layout, so that the sweep's parts stay in working order."""

import pytest

from tests.validation.__main__ import missed, simulated
from tests.validation.scores import score
from tests.validation.sites import SMALL


@pytest.mark.parametrize("kind", SMALL)
@pytest.mark.slow
def test_a_small_array_is_answered_and_no_good_row_is_wrong(kind):
    found = score([simulated(kind, 4, ["replay"])[kind, "replay"]])
    assert found.rows >= 2
    assert found.answered >= 0.85
    assert found.wrong == 0
    assert found.error < 0.06


def test_a_sweep_that_answers_nothing_misses_its_target():
    nothing = score([[[False, False, 0.0, False, 0.0]]])
    assert "answered" in next(missed({("triangle", "spac"): nothing}))
