"""Running many jobs on an executor, in order and a few at a time."""

import collections
import contextlib
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")

# An endless wait cannot be interrupted on Windows.
_POLL_SECONDS = 0.25


def in_order(
    jobs: Iterable[Callable[[], T]], executor: Executor, max_pending: int
) -> Generator[T, None, None]:
    """Yield each job's result. At most `max_pending` jobs are taken ahead of the consumer.

    If making a job fails, the results of those before it come first, as they would in a loop.
    """
    pending: collections.deque[Future[T]] = collections.deque()
    try:
        for future in _submitted(jobs, executor):
            pending.append(future)
            if len(pending) >= max_pending:
                yield _take(pending)
        while pending:
            yield _take(pending)
    finally:
        for future in pending:
            future.cancel()


@contextlib.contextmanager
def thread_pool(workers: int) -> Iterator[tuple[Executor, Callable[[float], None]]]:
    """Yield a pool, and a progress callback that ends its jobs once the block is left.

    Ctrl-C reaches only the main thread; without the callback it would wait for every running job.
    """
    stopped = threading.Event()

    def check(done: float) -> None:
        if stopped.is_set():
            raise CancelledError

    pool = ThreadPoolExecutor(workers, thread_name_prefix="pyfic")
    try:
        yield pool, check
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)


def _submitted(jobs: Iterable[Callable[[], T]], executor: Executor) -> Iterator[Future[T]]:
    try:
        for job in jobs:
            yield executor.submit(job)
    except Exception as error:
        failed: Future[T] = Future()
        failed.set_exception(error)
        yield failed


def _take(pending: collections.deque[Future[T]]) -> T:
    while not pending[0].done():
        wait([pending[0]], _POLL_SECONDS)
    return pending.popleft().result()
