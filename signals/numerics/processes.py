"""Work that holds Python's lock, side by side in forked copies of this process. It is for commands.

Forking is safe only on Linux, and while there is no other thread. Else the work is done here.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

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
        _stop(process for process, _ in running.values())


@contextmanager
def aside(job: Job | None) -> Iterator[None]:
    """Meanwhile, if there can be a copy, let it do a job that nothing depends on."""
    process = _started(job) if job else None
    try:
        yield
    finally:
        _stop([process] if process else [])


@contextmanager
def process_pool() -> Iterator[Executor | None]:
    """An executor of copies of the process as it is now, if there can be any. They end with it.

    The standard one can wait for ever on a worker that was killed while it sent a result.
    """
    workers: dict[Connection, BaseProcess] = {}
    with single_blas():
        for _ in range(min(cores(), MOST_WORKERS)):
            ours, theirs = multiprocessing.Pipe()
            with theirs:
                if worker := _started(partial(_serve, theirs)):
                    workers[ours] = worker
    pool = _Pool(workers) if workers else None
    try:
        yield pool
    finally:
        _stop(workers.values())
        if pool:
            pool.shutdown(cancel_futures=True)


class _Pool(ThreadPoolExecutor):
    """Each thread hands its task to a free worker, and waits for the answer."""

    def __init__(self, pipes: Collection[Connection]) -> None:
        super().__init__(len(pipes))
        self._free = deque(pipes)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._ask, partial(fn, *args, **kwargs))

    def _ask(self, task: Callable[[], Any]) -> Any:
        pipe = self._free.pop()
        try:
            pipe.send(task)
            result, error = pipe.recv()
        except (EOFError, OSError) as lost:
            raise InputError(
                "A worker was stopped from outside, perhaps for lack of memory. Run it again."
            ) from lost
        finally:
            self._free.append(pipe)
        if error:
            raise error
        return result


def _serve(pipe: Connection) -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    while True:
        try:
            pipe.send((pipe.recv()(), None))
        except Exception as error:
            error.add_note(traceback.format_exc())
            pipe.send((None, error))


def _started(job: Job) -> BaseProcess | None:
    """A copy at work on the job, if there can be one. It ends in silence, with a status."""

    def silently() -> None:
        try:
            job()
            os._exit(0)
        finally:
            os._exit(1)

    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    if sys.platform == "linux" and alone and cores() > 1:
        with suppress(OSError):
            (process := multiprocessing.get_context("fork").Process(target=silently)).start()
            return process
    return None


def _stop(processes: Iterable[BaseProcess]) -> None:
    for process in processes:
        process.kill()
        process.join()
