"""Jobs that hold Python's lock, such as drawing, side by side in copies of this process."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress

from signals.numerics.threads import cores

Job = Callable[[], None]

MOST_AT_ONCE = 4


def side_by_side(jobs: Iterable[Job]) -> None:
    """Do jobs whose only effect is a file. One that fails in a copy is done here, for its error.

    Copying is safe only on Linux, and with no other thread. Otherwise they are done in turn.
    """
    running: deque[tuple[int, Job]] = deque()

    def finish_oldest() -> None:
        process, job = running[0]
        done = _succeeded(process)
        running.popleft()
        if not done:
            job()

    try:
        for job in jobs:
            if len(running) == min(cores() + 1, MOST_AT_ONCE):
                finish_oldest()
            if process := _start(job):
                running.append((process, job))
            else:
                job()
        while running:
            finish_oldest()
    finally:
        for process, _ in running:
            with suppress(OSError):
                os.kill(process, signal.SIGKILL)
            _succeeded(process)


def _start(job: Job) -> int | None:
    """The number of the process that does the job, if there can be one."""
    if sys.platform != "linux" or threading.active_count() > 1 or cores() == 1:
        return None
    try:
        if process := os.fork():
            return process
    except OSError:
        return None
    try:
        job()
        os._exit(0)
    finally:
        os._exit(1)


def _succeeded(process: int) -> bool:
    try:
        return os.waitpid(process, 0)[1] == 0
    except ChildProcessError:
        return False
