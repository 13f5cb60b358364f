import pytest

from signals.io.waveforms.clocks import split_by_pauses, split_by_stations
from signals.io.waveforms.segment import Segment


def grouped(split, spans):
    """`spans` is like "A 0 900, B 20 900": each station's first and last second."""
    runs = [run.split() for run in spans.split(",")]
    segments = [Segment("", 0, int(a) * 10**9, 1.0, int(b) - int(a), name) for name, a, b in runs]
    return ["".join(segment.station for segment in group) for group in split(segments)]


@pytest.mark.parametrize(
    ("spans", "expected"),
    [
        ("C 0 3000, A 0 900, B 20 920, D 2000 2900, E 2010 2910", ["CAB", "CDE"]),
        ("C 0 600, A 5 610, C 620 1200, B 615 1190", ["CCA", "CCB"]),
        ("C 0 1600, A 0 600, B 500 1100, D 1000 1600", ["CA", "CB", "CD"]),
        ("C 0 3000, A 0 900, B 0 1200, D 1000 3000, E 1300 3000", ["CAB", "CDE"]),
        ("C 0 3000, A 0 2000, B 2100 2300", ["CA", "CB"]),
        ("A 0 900, B 0 900, C 700 900", ["ABC"]),
        ("A 0 100, A 300 900, B 0 900, C 0 900, D 200 900", ["AABCD"]),
        ("A 0 900, B 0 900, A 5000 5900, B 5000 5900", ["ABAB"]),
    ],
)
def test_stations_are_grouped_by_when_they_ran(spans, expected):
    found = grouped(split_by_stations, spans)
    assert [set(group) for group in found] == [set(group) for group in expected]


def test_stations_that_kept_their_names_are_parted_at_pauses():
    assert grouped(split_by_pauses, "A 0 900, B 0 900, A 5000 5200, B 5000 5200") == ["AB", "AB"]
    assert grouped(split_by_pauses, "C 0 2000, D 0 2000, M 0 900, M 1100 2000") == ["CDM", "CDM"]
