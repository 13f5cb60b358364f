"""Speeds are ratios within one run. The rivals take turns, so a busy machine slows both."""

import time

import pytest

FIGURES = []


def missed(reason):
    """For a target that the manual reports as not met. Its figure is still measured."""
    return pytest.mark.xfail(reason=reason, raises=AssertionError, strict=False)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


@pytest.fixture
def report(request):
    """Keep a figure for the summary at the end of the run, and return it."""

    def keep(value, unit):
        FIGURES.append(f"{request.node.name}: {value:.3g} {unit}")
        return value

    return keep


@pytest.fixture
def race(benchmark, report):
    """Warm both, time them in turn, and return their best time over our best time."""

    def run(ours, theirs, rounds=3):
        ours(), theirs()
        their_times, calls = [], iter(range(5 * rounds))

        def their_turn():
            if next(calls) % 5 == 0:
                their_times.append(seconds(theirs))

        benchmark.pedantic(ours, setup=their_turn, rounds=5 * rounds)
        our_s, their_s = benchmark.stats.stats.min, min(their_times)
        return report(their_s / our_s, f"times ({their_s:.3g} s against {our_s:.3g} s)")

    return run


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for line in FIGURES:
        terminalreporter.line(line)
