"""A real scheduler and worker processes, on the loopback interface."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import Executor
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import signals
from experiments import cluster as seam, hongo, hongo_array, in_slices, tune
from experiments.cluster import cluster
from signals.errors import require_positive
from signals.numerics.spool import Spool
from signals.numerics.threads import distribute
from tests.tools import PAIR, noise_pair, smooth_curve

if not find_spec("distributed") and not os.environ.get("CI"):
    pytest.skip("Dask is absent: install aki57[cluster]", allow_module_level=True)

from distributed import Client

SWEEP = {"frequencies_hz": [7], "q": [10], "pulse_interval_s": [0.02], "trials": 12}


class Farm:
    """Each process runs in an empty folder of its own."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments):
        home = self.folder / str(len(self.processes))
        home.mkdir()
        settings = {"PYTHONPATH": str(Path(signals.__file__).parents[1]), "OMP_NUM_THREADS": "1"}
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        settings["DASK_TEMPORARY_DIRECTORY"] = str(home)
        with (home / "log").open("w") as log:
            self.processes.append(
                subprocess.Popen(
                    command, cwd=home, env=os.environ | settings, stdout=log, stderr=log
                )
            )

    def open(self):
        file = self.folder / "scheduler.json"
        self.start("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def workers(self):
        return [process for process in self.processes[1:] if process.poll() is None]

    def staff(self, count):
        for spare in self.workers()[count:]:
            spare.kill()
            spare.wait()
        for _ in range(count - len(self.workers())):
            self.start("worker", self.address, "--nthreads", "1", "--no-nanny")
        with Client(self.address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == count)

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the test's cluster did not come about")
        time.sleep(0.05)


@pytest.fixture(scope="module")
def shared_farm(tmp_path_factory):
    farm = Farm(tmp_path_factory.mktemp("farm"))
    try:
        farm.open()
        yield farm
    finally:
        farm.close()


@pytest.fixture
def farm(shared_farm):
    if shared_farm.processes[0].poll() is not None:
        shared_farm.close()
        shared_farm.folder, shared_farm.processes = shared_farm.folder / "again", []
        shared_farm.folder.mkdir()
        shared_farm.open()
    return shared_farm


class Fatal(Executor):
    """The first worker to finish a task is killed before it can hand the result over."""

    def __init__(self, executor, marker):
        self.executor, self.marker = executor, marker

    def submit(self, work, task):
        marker = self.marker

        def work_and_die():
            result = work(task)
            try:
                marker.touch(exist_ok=False)
            except FileExistsError:
                return result
            return os.kill(os.getpid(), signal.SIGKILL)

        return self.executor.submit(work_and_die)


def tuning(executor):
    results = (
        tune(duration_s=[10], executor=executor, **SWEEP),
        tune(noise_pair(0.5, 100), PAIR, duration_s=[5, 10], executor=executor, **SWEEP),
    )
    return np.concatenate([np.ravel([*found.machine, *found.exact]) for found in results])


def inversion(executor):
    curve = smooth_curve().take(np.arange(90, 150, 10))
    profile = signals.invert(curve, layers=2, members=4, executor=executor)
    return np.concatenate([model.vs_m_s for model in (profile.model, *profile.ensemble)])


def slices(executor):
    made = signals.synthesise(hongo(), hongo_array(), 120)
    on_disk = Spool(*made.vertical.shape)
    for row, trace in enumerate(made.vertical):
        on_disk[row, :] = trace
    record = signals.Record(made.stations, made.rate_hz, on_disk)
    method = partial(signals.spac, layout=hongo_array(), frequencies_hz=[7, 9])
    parts = in_slices(record, 60, method, executor=executor)
    return np.concatenate([part.result.curves["rayleigh"].velocity_m_s for part in parts])


def test_without_dask_the_extra_is_named(aki57, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, error = aki57("fk", "absent", "--every", 60, "--scheduler", "")
    assert status == 2 and "aki57[cluster]" in error


def test_a_scheduler_without_workers_is_refused(farm, monkeypatch):
    farm.staff(0)
    monkeypatch.setattr(seam, "PATIENCE_S", 1.0)
    with pytest.raises(signals.InputError, match="has no worker"), cluster(farm.address):
        pass


@pytest.mark.parametrize(
    "job", [*(pytest.param(job, marks=pytest.mark.slow) for job in (tuning, inversion)), slices]
)
@pytest.mark.slow
def test_results_equal_the_local_ones_even_if_a_worker_is_killed(farm, job, tmp_path):
    farm.staff(2)
    local, workers = job(None), farm.workers()
    assert np.isfinite(local).all()
    with cluster(farm.address) as executor:
        assert np.array_equal(job(executor), local)
        assert np.array_equal(job(Fatal(executor, tmp_path / "killed")), local)
    wait_until(lambda: len(farm.workers()) == 1)
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}


@pytest.mark.slow
def test_commands_write_the_same_tables_on_a_cluster(farm, aki57, hongo_files, tmp_path):
    farm.staff(1)
    sweep = "--freq", 7, "--q", 10, "--pulse-interval", 0.02, "--duration", 10, "--trials", 3
    for table, command in {
        "every.csv": ("replay", *hongo_files, "--freq", 9, "--every", 150),
        "tune.csv": ("tune", *sweep),
    }.items():
        for name, more in {"here": (), "there": ("--scheduler", farm.address)}.items():
            assert aki57(*command, *more, "--out", tmp_path / name, "--no-plots")[0] == 0
        assert (tmp_path / "here" / table).read_text() == (tmp_path / "there" / table).read_text()


def test_an_input_error_on_a_worker_arrives_as_it_was_raised(farm):
    farm.staff(1)
    with pytest.raises(signals.InputError) as caught, cluster(farm.address) as executor:
        list(distribute(partial(require_positive, "Q"), [1, -2, 3], executor))
    assert str(caught.value) == "Q must be a number above zero, not -2."


def test_another_version_on_the_cluster_is_refused(farm, monkeypatch):
    farm.staff(1)
    here = os.getpid()
    monkeypatch.setattr(seam, "program_version", lambda: "2" if os.getpid() == here else "1")
    with pytest.raises(signals.InputError, match="does not run aki57 2"), cluster(farm.address):
        pass


@pytest.mark.parametrize("lost", ["all its workers", "its scheduler"])
def test_a_loss_midway_is_one_clear_error(farm, lost, monkeypatch, capfd):
    farm.staff(1)
    monkeypatch.setattr(seam, "RESTART_S", 0.5)
    victims = farm.workers() if "workers" in lost else farm.processes[:1]
    with pytest.raises(signals.InputError, match=f"lost {lost}"), cluster(farm.address) as executor:
        for _ in distribute(time.sleep, [0, 1, 60, 60], executor):
            for victim in victims:
                victim.kill()
                victim.wait()
    assert capfd.readouterr().err == ""


def test_an_unreachable_scheduler_is_refused_before_anything_is_read(aki57, monkeypatch):
    monkeypatch.setattr(seam, "PATIENCE_S", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        status, _, error = aki57("spac", "absent", "--every", 60, "--scheduler", address)
    assert status == 2 and error.count("\n") == 1
    assert f"No Dask scheduler answers at {address}" in error
