"""`nearest` on two threads, on pictures where everything ties, and on a large picture."""

import multiprocessing
import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np

from bench import common
from bench.patch_work import WORKS, Pixels, frames

LEAST_GAIN_OF_TWO_THREADS = 1.75
MOST_SLOWDOWN_BY_TIES = 2
MOST_MEMORY_OVER_RESULT = 1.2


def periodic(like: Pixels, period: int, seed: int) -> Pixels:
    """Return a picture of the same shape and type that repeats one small square."""
    cell = np.random.default_rng(seed).integers(0, 256, (period, period, *like.shape[2:]))
    y, x = np.indices(like.shape[:2]) % period
    return np.asarray(cell[y, x], like.dtype)


def rows(missed: list[str]) -> Iterator[list[object]]:
    """Yield a row for each work."""
    for name, work in WORKS.items():
        image, source = work.pairs()[0]
        alone = partial(work, image, source)
        # Each is searched in itself, which ties at 0, and in another, which ties above it.
        tied = [
            partial(work, periodic(image, period, 0), periodic(source, period, seed))
            for period in (1, 4)
            for seed in (0, 1)
        ]
        with ThreadPoolExecutor(2) as pool:
            jobs = partial(lambda run: list(pool.map(lambda _: run(), range(2))), alone)
            one, two, both, *ties = common.race([alone, partial(alone, threads=2), jobs, *tied], 3)
        if one / two < LEAST_GAIN_OF_TWO_THREADS or max(ties) > MOST_SLOWDOWN_BY_TIES * one:
            missed.append(name)
        ratios = one / two, 2 * one / both, max(ties[:2]) / one, max(ties[2:]) / one
        yield [name, *(f"{ratio:.2f}" for ratio in ratios)]


def dense_field(image: Pixels) -> tuple[float, float, float]:
    """Return the seconds, the growth of the peak memory and the result's size, in bytes."""
    before, sizes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, []
    time = common.seconds(lambda: sizes.append(3 * WORKS["dense"](image, image).nbytes), 1)
    return time, 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before), sizes[0]


def main() -> bool:
    """Print the tables, and tell whether every target was reached."""
    missed: list[str] = []
    header = ["work", "speed on two threads", "of two jobs", "time if flat", "if periodic"]
    common.print_table("Beside one thread on a photograph", header, rows(missed))

    table, frame = [], frames()[0]
    for image in (frame[:540, :960].copy(), frame):
        # A child of the fork server starts small, whatever this process has held.
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
            time, memory, result = pool.submit(dense_field, image).result()
        if memory > MOST_MEMORY_OVER_RESULT * result:
            missed.append("memory")
        name = f"{image.shape[1]} × {image.shape[0]}"
        table.append([name, f"{time:.2f}", f"{result / 1e6:.0f}", f"{memory / 1e6:.0f}"])
    common.print_table("A dense field", ["picture", "s", "result, MB", "memory, MB"], table)
    if missed:
        print("\nMissed:", "; ".join(missed))
    return not missed
