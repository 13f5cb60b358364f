"""Work that holds Python's lock, side by side in copies of this process. It is for commands.

Copying is safe only on Linux, and while there is no other thread. Else the work is done here.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

from signals.numerics.threads import cores, single_blas

Job = Callable[[], None]

MOST_JOBS, MOST_WORKERS = 4, 8
"""At once. Each takes some tens of megabytes."""


def side_by_side(jobs: Iterable[Job]) -> None:
    """Do jobs whose only effect is a file. If a copy fails, it is done here, for its error."""
    running: deque[tuple[int, Job]] = deque()

    def finish_oldest() -> None:
        process, job = running[0]
        done = _succeeded(process)
        running.popleft()
        if not done:
            job()

    try:
        for job in jobs:
            if len(running) == min(cores() + 1, MOST_JOBS):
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


@contextmanager
def process_pool() -> Iterator[Executor | None]:
    """An executor of copies as they are now, if there can be any."""
    with ExitStack() as stack:
        pool = None
        if _may_copy():
            with suppress(OSError, NotImplementedError), single_blas():
                context = multiprocessing.get_context("fork")
                made = ProcessPoolExecutor(min(cores(), MOST_WORKERS), context, _serve)
                stack.callback(made.shutdown, cancel_futures=True)
                made.submit(int)  # The copies are made for the first task.
                pool = made
        yield pool


def _serve() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it."""

    def outlive_no_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=outlive_no_parent, daemon=True).start()


def _may_copy() -> bool:
    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    return sys.platform == "linux" and alone and cores() > 1


def _start(job: Job) -> int | None:
    """The number of the process that does the job, if there can be one."""
    if not _may_copy():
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
