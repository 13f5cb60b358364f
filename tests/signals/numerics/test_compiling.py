"""Kernels through upgrades: of what they import, and of numba."""

import os
import subprocess
import sys

import numpy as np
import pytest

OUTER = """
from middle import STEP, middle
from signals.numerics.lanes import kernel

@kernel
def outer(x):
    return middle(x) + STEP
"""
MIDDLE = """
from inner import STEP, inner
from signals.numerics.lanes import kernel

@kernel
def middle(x):
    return inner(x)
"""
INNER = """
from signals.numerics import lanes
STEP = {step}

@lanes.inner
def inner(x):
    return {factor} * x
"""


def python(code, folder, **variables):
    paths = {"PYTHONPATH": os.pathsep.join([str(folder), *sys.path])}
    command, environment = [sys.executable, "-B", "-c", code], os.environ | paths | variables
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def test_the_cache_is_used_until_anything_that_was_built_in_changes(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "middle.py").write_text(MIDDLE)

    def run(**inner):
        if inner:
            (tmp_path / "inner.py").write_text(INNER.format(**inner))
        code = "from outer import outer; print(outer(1), len(outer.stats.cache_hits))"
        return python(code, tmp_path).stdout.split()

    assert run(factor=2, step=10) == ["12", "0"]
    assert run() == ["12", "1"]
    assert run(factor=3, step=10) == ["13", "0"]
    assert run(factor=3, step=20) == ["23", "0"]


SLOW_COMPILER = """
import sys, time, numba, numpy
from numba.core import event
from signals.numerics.correlation import pearson

class Delay(event.Listener):
    def on_start(self, _):
        time.sleep(delays.pop() if delays else 0)
    on_end = on_start

event.register("numba:compile", Delay())
delays = [1.2]
numba.njit(lambda: 1)()
print("ours follows", file=sys.stderr)
delays = [1.2]
pearson(numpy.ones(6))
"""


def test_a_long_compilation_of_ours_is_announced_once_and_a_cached_kernel_is_not(tmp_path):
    python("import signals.numerics.lanes", tmp_path, NUMBA_CACHE_DIR=str(tmp_path))
    first, later = (python(SLOW_COMPILER, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)) for _ in "12")
    assert first.stderr.startswith("ours follows\nNote: Compiling")
    assert first.stderr.count("Compiling") == 1
    assert later.stderr == "ours follows\n"


BREAKAGES = {
    "import": "import numba.extending; del numba.extending.type_callable",
    "compile": "import signals.numerics.vectors as v; v._address = None",
    "answer": "import signals.numerics.vectors as v; v.at_most = v.at_least",
}


@pytest.mark.parametrize("breakage", BREAKAGES)
def test_a_numba_that_breaks_the_vectors_gets_plain_lanes_and_a_note(tmp_path, breakage):
    code = f"{BREAKAGES[breakage]}; from signals.numerics.lanes import load; print(load.__module__)"
    done = python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path))
    assert done.stdout == "signals.numerics.plain_lanes\n"
    assert "cannot build the vector kernels" in done.stderr


EVERY_KERNEL = """
import numpy as np
from aki57 import *
from experiments.sites import hongo, hongo_array

layout, hz = hongo_array(), np.geomspace(6, 20, 9)
record = synthesise(hongo(), layout, 60, components=("vertical", "north", "east"))
slow = read_instrument("1957").changed("one_shot", dead_time_s=0.03)
counts = [
    count(record, layout, hz),
    count(record, layout, hz, component="radial"),
    count(record, layout, hz, slow, quadrature=True).quadrature,
    count(record, layout, 9, pairs=[layout.stations[:2]], engine="events"),
]
parts = [getattr(own, name) for own in counts for name in ("n_plus", "n_minus", "rho_exact")]
np.savez({path!r}, *parts, fit_rayleigh(counts[0].coefficients).curve.velocity_m_s)
"""


@pytest.mark.slow
def test_plain_lanes_count_and_fit_as_the_vectors_do(tmp_path):
    vectors, plain = (str(tmp_path / name) for name in ("vectors.npz", "plain.npz"))
    assert "vector kernels" not in python(EVERY_KERNEL.format(path=vectors), tmp_path).stderr
    broken = BREAKAGES["compile"] + EVERY_KERNEL.format(path=plain)
    assert "vector kernels" in python(broken, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)).stderr
    for one, other in zip(np.load(vectors).values(), np.load(plain).values(), strict=True):
        assert np.isfinite(one).any()
        np.testing.assert_allclose(one, other, rtol=1e-8, atol=1e-10)
