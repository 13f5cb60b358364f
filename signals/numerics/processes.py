"""Work that holds Python's lock, side by side in forked copies of this process. It is for commands.

Forking is safe only on Linux, and while there is no other thread. Else the work is done here.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from signals.errors import InputError
from signals.numerics.threads import cores, single_blas

Job = Callable[[], None]

MOST_JOBS, MOST_WORKERS = 4, 8
"""At once. Each takes some tens of megabytes."""


def side_by_side(jobs: Iterable[Job]) -> None:
    """Do jobs whose only effect is a file. If a copy fails, it is done here, for its error."""
    running: dict[int, tuple[BaseProcess, Job]] = {}

    def finish_one() -> None:
        ended = wait(list(running))
        process, job = running.pop(next(key for key in running if key in ended))
        process.join()
        if process.exitcode:
            job()

    gc.freeze()  # A collection would touch, and so copy, the memory that the copies share.
    try:
        for job in jobs:
            if len(running) == min(cores() + 1, MOST_JOBS):
                finish_one()
            if process := _started(job):
                running[process.sentinel] = process, job
            else:
                job()
        while running:
            finish_one()
    finally:
        gc.unfreeze()
        for process, _ in running.values():
            process.kill()
            process.join()


@contextmanager
def aside(job: Job | None) -> Iterator[None]:
    """Meanwhile, if there can be a copy, let it do a job that nothing depends on."""
    process = _started(job) if job else None
    try:
        yield
    finally:
        if process:
            process.kill()
            process.join()


@contextmanager
def process_pool() -> Iterator[Executor | None]:
    """An executor of copies of the process as it is now, if there can be any."""
    pool, others = None, set(multiprocessing.active_children())
    if _may_fork():
        with suppress(OSError, NotImplementedError), single_blas():
            context = multiprocessing.get_context("fork")
            made = ProcessPoolExecutor(min(cores(), MOST_WORKERS), context, _serve)
            made.submit(int)  # The copies are made for the first task.
            pool = made
    try:
        yield pool
    except BaseException as error:
        # Nobody waits for what the workers are doing.
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        if isinstance(error, BrokenExecutor):
            raise InputError(
                "A worker was stopped from outside, perhaps for lack of memory. Run it again."
            ) from error
        raise
    finally:
        if pool:
            pool.shutdown()


def _may_fork() -> bool:
    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    return sys.platform == "linux" and alone and cores() > 1


def _started(job: Job) -> BaseProcess | None:
    def silently() -> None:
        try:
            job()
            os._exit(0)
        finally:
            os._exit(1)

    if _may_fork():
        with suppress(OSError):
            (process := multiprocessing.get_context("fork").Process(target=silently)).start()
            return process
    return None


def _serve() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
