"""Hartenstein and Saupe's irregular partition: its quality, and what the FFT saves on it."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

import pyfic
from bench import common

COUNT = 800
PAPER_RATIO = 68
PAPER_PSNR = 29.73
# `brute` would take minutes over the whole pool, so it gets a sixteenth of it.
BRUTE_STEP = 8


def search_seconds(image: NDArray[np.uint8], labels: NDArray[np.int32], search: str) -> float:
    """Return the time that one thread takes to search every region."""
    pool = pyfic.Pool(BRUTE_STEP if search == "brute" else 2)
    fit = partial(pyfic.fit, image, pyfic.Regions(labels), pool, search=search, threads=1)
    return (pool.step / 2) ** 2 * common.seconds(fit)


def search_rows(image: NDArray[np.uint8], labels: NDArray[np.int32]) -> Iterator[list[str]]:
    """Yield each search's time, and its speed against the two that take products directly."""
    names = ("brute", "direct", "radix2", "radix2-pruned", "fft", "exact")
    times = {name: search_seconds(image, labels, name) for name in names}
    for name, seconds in times.items():
        speeds = (f"{times[baseline] / seconds:.1f}" for baseline in ("brute", "direct"))
        yield [f"`{name}`", f"{seconds:.2f}", *speeds]


def main() -> bool:
    """Print both tables, and tell whether Lena reaches the paper's figures."""
    rows = [["Lena, in the paper", "", PAPER_RATIO, PAPER_PSNR, ""]]
    for name in ("peppers", "boat", "lena"):
        image = common.classic(name)
        start = time.perf_counter()
        code = pyfic.fit(image, partition=pyfic.Merged(COUNT), threads=1)
        seconds = time.perf_counter() - start
        data = code.to_bytes()
        ratio, psnr = image.size / len(data), common.psnr(image, pyfic.decode(data))
        rows.insert(1, [name.title(), len(data), f"{ratio:.1f}", f"{psnr:.2f}", f"{seconds:.1f}"])
    header = ["picture", "bytes", "ratio", "PSNR", "seconds"]
    common.print_table(f"`Merged({COUNT})`, one thread", header, rows)

    assert code.labels is not None
    header = ["search", "seconds", "speed against `brute`", "against `direct`"]
    common.print_table("Searching Lena's regions", header, search_rows(image, code.labels))
    return ratio >= PAPER_RATIO and psnr >= PAPER_PSNR
