"""Work on all cores. The kernels release Python's lock, so threads are enough."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import islice
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from signals.progress import Progress

Task = TypeVar("Task")
Result = TypeVar("Result")

_LARGE_AT_ONCE = 4
"""On one machine. Large tasks start threads of their own, which fill the other cores."""
_QUEUED = 2


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (it brings a BLAS of its own)

    return ThreadpoolController()


@contextmanager
def single_blas() -> Iterator[None]:
    """Keep BLAS to one thread: after a call, its others spin on the cores that ours need."""
    with _controller().limit(limits=1, user_api="blas"):
        yield


def distribute(
    work: Callable[[Task], Result],
    tasks: Iterable[Task],
    executor: Executor | None = None,
    progress: Progress | None = None,
    *,
    count: int | None = None,
) -> Iterator[Result]:
    """Yield the result of each task, in order. Without an `executor`, local threads do the work.

    This is the seam to other machines, so `work` and the tasks must be fit to pickle. Large tasks
    come from a generator, with their `count`: it is drawn on only as workers fall free.
    """
    if small := count is None:
        tasks = list(tasks)
        count = len(tasks)
    with ExitStack() as stack:
        if executor is None:
            stack.enter_context(single_blas())
            threads = cores() if small else min(cores(), _LARGE_AT_ONCE)
            executor = stack.enter_context(ThreadPoolExecutor(threads))
        futures = (executor.submit(work, task) for task in tasks)
        waiting: deque[Future[Result]] = deque()
        try:
            for done in range(1, count + 1):
                room = count if small else _width(executor) + _QUEUED
                waiting.extend(islice(futures, max(room - len(waiting), 0)))
                yield waiting[0].result()
                waiting.popleft()
                if progress:
                    progress(done / count)
        finally:
            for future in waiting:
                future.cancel()


def _width(executor: Executor) -> int:
    """How many tasks an executor does at once, by the name that the standard ones give it."""
    return getattr(executor, "_max_workers", cores())


def in_threads(work: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
    """Do the tasks side by side, and return their results in order."""
    return list(distribute(work, tasks))
