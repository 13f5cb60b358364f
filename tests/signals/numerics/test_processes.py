"""Each case has a process of its own, since one with threads may not fork."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

from signals.numerics.threads import cores

pytestmark = pytest.mark.skipif(sys.platform != "linux" or cores() == 1, reason="nothing forks")

HEAD = """
import os, sys, threading, time
from functools import partial
from pathlib import Path
from signals.numerics.processes import *

def note(name):
    Path(name).write_text(str(os.getpid()))
"""


def run(code, folder):
    command = [sys.executable, "-c", HEAD + code]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=50)


def writers(folder):
    return [int(path.read_text()) for path in sorted(folder.iterdir())]


def test_jobs_are_done_in_copies_but_not_beside_a_thread(tmp_path):
    code = """
side_by_side(partial(note, name) for name in "abcdefg")
threading.Thread(target=time.sleep, args=[60], daemon=True).start()
side_by_side([partial(note, "h")])
print(os.getpid())
"""
    parent = int(run(code, tmp_path).stdout)
    assert len(set(writers(tmp_path))) == 8
    assert writers(tmp_path)[-1] == parent


def test_a_job_that_fails_raises_its_own_error_once_and_stops_the_others(tmp_path):
    done = run("side_by_side([partial(time.sleep, 99), partial(note, 'no/folder')])", tmp_path)
    assert done.stderr.count("FileNotFoundError") == 1


def test_a_job_whose_copy_is_killed_is_done_after_all(tmp_path):
    code = """
parent = os.getpid()
side_by_side([lambda: note("a") if os.getpid() == parent else os.kill(os.getpid(), 9)])
"""
    assert run(code, tmp_path).returncode == 0
    assert len(writers(tmp_path)) == 1


def test_a_pool_works_and_leaves_the_process_free_to_fork_again(tmp_path):
    code = """
for _ in range(2):
    with process_pool() as pool:
        assert pool.submit(os.getpid).result() != os.getpid()
"""
    assert run(code, tmp_path).returncode == 0


def test_a_lost_worker_gives_a_plain_error(tmp_path):
    code = """
with process_pool() as pool:
    pool.submit(time.sleep, 99)
    pool.submit(os._exit, 1).result()
"""
    assert "InputError: A worker was stopped" in run(code, tmp_path).stderr


def test_a_task_raises_its_own_error(tmp_path):
    done = run("with process_pool() as pool: pool.submit(note, 'no/folder').result()", tmp_path)
    assert "FileNotFoundError" in done.stderr
    assert "in note" in done.stderr


def test_an_interruption_waits_for_no_large_task_or_answer(tmp_path):
    code = """
for turn in range(20):
    try:
        with process_pool() as pool:
            answers = [pool.submit(bytes, bytes(2_000_000)) for _ in range(20)]
            assert len(answers[turn % 5].result()) == 2_000_000
            raise KeyboardInterrupt
    except KeyboardInterrupt:
        pass
"""
    assert run(code, tmp_path).returncode == 0


@pytest.mark.parametrize("allowed", [0, 1])
def test_work_goes_on_with_as_many_copies_as_are_allowed(tmp_path, allowed):
    code = f"""
from signals.numerics.threads import distribute
forks = [os.fork] * {allowed}
def fork():
    if not forks:
        raise BlockingIOError
    return forks.pop()()
os.fork = fork
with process_pool() as pool:
    print(bool(pool), *distribute(abs, [-1, -2, -3], pool))
"""
    assert run(code, tmp_path).stdout == f"{bool(allowed)} 1 2 3\n"


@pytest.mark.parametrize("end", ["os.kill(os.getpid(), 9)", "raise KeyboardInterrupt"])
def test_workers_end_with_their_parent(tmp_path, end):
    code = f"""
with process_pool() as pool:
    pool.submit(time.sleep, 99)
    print(*(worker.pid for worker in multiprocessing.active_children()), flush=True)
    {end}
"""
    # Its output ends only when the workers have closed it too.
    workers = run(code, tmp_path).stdout.split()
    time.sleep(0.2)
    states = [Path(f"/proc/{worker}/stat") for worker in workers]
    assert len(workers) > 1
    assert all(") Z " in state.read_text() for state in states if state.exists())
