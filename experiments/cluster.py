"""A Dask cluster as a `concurrent.futures.Executor` that never waits for ever."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from experiments.output.run import program_version
from signals import InputError
from signals.numerics.threads import single_blas

PATIENCE_S = 4.0
"""For the scheduler's answer, and then for a first worker."""
RESTART_S = 8.0
"""For a worker to come back, when all have gone."""
SILENCE_S = 30.0
"""For a scheduler that keeps its connection open and says nothing."""

_POLL_S = 0.25
_SCHEDULER_LOST = "lost its scheduler. Start it again"

Result = TypeVar("Result")


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """The executor of the scheduler at `address`. With no address, None: the work stays local.

    The tasks of a worker that dies go to the others. Raises `InputError` if the scheduler or all
    workers are absent or lost, or have another version of aki57.
    """
    if address is None:
        yield None
        return
    with _quiet_dask(), _connect(address) as client:
        executor = _Cluster(client, _checked_threads(client, address))
        try:
            yield executor
        except BrokenExecutor as error:
            raise InputError(
                f"The cluster at {address} {error}, or leave --scheduler out."
            ) from error
        finally:
            executor.shutdown()


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Hold back Dask's own reports: of failures, which we word, and of tasks that are large."""
    try:
        import dask
        import distributed
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask. Install aki57 with its extra: aki57[cluster]."
        ) from error
    loggers = [logging.getLogger(distributed.__name__ + part) for part in ("", ".client")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}):
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _connect(address: str) -> Any:
    from distributed import Client

    if not address.strip():
        raise InputError("--scheduler is empty. Give an address like tcp://HOST:8786.")
    try:
        return Client(address, timeout=PATIENCE_S, set_as_default=False)
    except (OSError, ValueError, TypeError, AssertionError, OverflowError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Check the address, like tcp://HOST:8786, "
            "or leave --scheduler out."
        ) from error


def _checked_threads(client: Any, address: str) -> int:
    """The number of the workers' threads, once it is known that they can do our work."""
    try:
        client.wait_for_workers(1, timeout=PATIENCE_S)
    except OSError as error:
        raise InputError(
            f"The scheduler at {address} has no worker. Start one with `dask worker`."
        ) from error
    ours = program_version()
    try:
        answers = client.run(program_version, on_error="return").values()
        # A worker that dies just now says nothing of its version.
        theirs = {answer for answer in answers if not isinstance(answer, OSError)}
        theirs.add(client.run_on_scheduler(program_version))
    except ImportError:
        theirs = {None}
    if theirs != {ours}:
        raise InputError(
            f"The cluster at {address} does not run aki57 {ours} throughout. Install that "
            "version for the scheduler and every worker."
        )
    return sum(client.nthreads().values())


class _Cluster(Executor):
    """Its futures raise `BrokenExecutor` once nothing is left to do their work.

    Dask's own executor would wait for new workers without end. The coroutines run in the
    client's thread.
    """

    def __init__(self, client: Any, threads: int) -> None:
        self._client, self._max_workers = client, threads
        self._loss = self._start(self._watch())

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        return self._start(self._outcome(partial(_with_single_blas, fn, *args, **kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._loss.cancel()

    def _start(self, coroutine: Any) -> Future[Any]:
        return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)

    async def _outcome(self, call: Callable[[], Result]) -> Result:
        answer = asyncio.ensure_future(self._answer(call))
        try:
            while not answer.done():
                if self._loss.done():
                    raise BrokenExecutor(self._loss.result())
                await asyncio.wait([answer], timeout=_POLL_S)
            return answer.result()
        finally:
            answer.cancel()

    async def _answer(self, call: Callable[[], Result]) -> Result:
        from distributed import KilledWorker

        if self._client.status != "running":
            raise BrokenExecutor(_SCHEDULER_LOST)
        task = self._client.submit(call, pure=False)
        try:
            return await task
        except KilledWorker as error:
            raise BrokenExecutor(
                "lost every worker that tried one task. Give the workers more memory"
            ) from error
        except Exception as error:
            if task.status != "error":
                raise BrokenExecutor(_SCHEDULER_LOST) from error
            raise
        finally:
            task.release()

    async def _watch(self) -> str:
        """Return, when the cluster is lost, the cause and the cure."""
        staffed_at = time.monotonic()
        while self._client.status == "running":
            try:
                threads = await asyncio.wait_for(self._client.nthreads(), SILENCE_S)
            except (OSError, RuntimeError):
                break
            if threads:
                staffed_at, self._max_workers = time.monotonic(), sum(threads.values())
            elif time.monotonic() - staffed_at > RESTART_S:
                return "lost all its workers. Start some with `dask worker`"
            await asyncio.sleep(_POLL_S)
        return _SCHEDULER_LOST


def _with_single_blas(work: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Result:
    """As on local threads, so that sums are taken in the same order."""
    with single_blas():
        return work(*args, **kwargs)
