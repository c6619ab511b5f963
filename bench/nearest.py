"""`nearest` against peers, once each has given the same answer."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import cv2
import faiss
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bench import common
from bench.patch_work import WORKS, Pixels, Work

MOST_G = {
    "groups": 0.6,
    "groups, float32 RGB": 2,
    "dense": 0.8,
    "motion": 0.4,
    "approximate field": 4,
}
LEAST_SPEEDUP_OVER_FAISS = 10
EPSILONS = (1, 3, 9)
MOST_EXCESS = 0.05
# OpenCV and FAISS take differences of float32 sums of squares, and so miss by this share of those.
FLOAT_SLACK = 2e-6


def by_opencv(work: Work, image: Pixels, source: Pixels) -> NDArray[np.float32]:
    """Return the distances from `matchTemplate` in each patch's window."""
    size, radius, k = work.size, work.options["radius"], work.options["k"]
    starts = range(0, len(image) - size + 1, work.options.get("stride", 1))
    distances = np.empty((len(starts), len(starts), k), np.float32)
    for row, y in enumerate(starts):
        for column, x in enumerate(starts):
            window = source[
                max(y - radius, 0) : y + size + radius, max(x - radius, 0) : x + size + radius
            ]
            found = cv2.matchTemplate(window, image[y : y + size, x : x + size], cv2.TM_SQDIFF)
            flat = found.ravel()
            distances[row, column] = flat[np.argpartition(flat, k)[:k]]
    return np.sort(distances)


def by_shifting(work: Work, image: Pixels, source: Pixels) -> NDArray[np.float32]:
    """Return each block's least sum of absolute differences, one offset at a time in OpenCV."""
    size, radius = work.size, work.options["radius"]
    least = np.full((image.shape[0] // size, image.shape[1] // size), np.inf, np.float32)
    for dy, dx in np.ndindex(2 * radius + 1, 2 * radius + 1):
        blocks, own, moved = [], [], []
        for shift, count, side in zip((dy, dx), least.shape, source.shape, strict=True):
            shift -= radius
            first, end = max(-(shift // size), 0), min((side - shift) // size, count)
            blocks.append(slice(first, end))
            own.append(slice(first * size, end * size))
            moved.append(slice(first * size + shift, end * size + shift))
        sums = cv2.integral(cv2.absdiff(image[*own], source[*moved]))[::size, ::size]
        least[*blocks] = np.minimum(least[*blocks], np.diff(np.diff(sums), axis=0))
    return least[..., None]


def by_faiss(work: Work, image: Pixels, source: Pixels) -> NDArray[np.float32]:
    """Return the least distances from `faiss.knn` on every patch."""
    views = [sliding_window_view(pixels, (work.size,) * 2, (0, 1)) for pixels in (image, source)]
    rows = [view.reshape(view.shape[0] * view.shape[1], -1).astype(np.float32) for view in views]
    return np.asarray(faiss.knn(rows[0], rows[1], 1)[0]).reshape(*views[0].shape[:2], 1)


PEERS: dict[str, tuple[str, Callable[[Work, Pixels, Pixels], NDArray[np.float32]]]] = {
    "groups": ("OpenCV", by_opencv),
    "groups, float32 RGB": ("OpenCV", by_opencv),
    "dense": ("OpenCV", by_opencv),
    "motion": ("OpenCV", by_shifting),
    "exact field": ("FAISS", by_faiss),
}


def peer_cost(name: str, image: Pixels, source: Pixels) -> float:
    """Return a peer's time in G, if it finds the distances that `nearest` does."""
    work, results = WORKS[name], []
    spent = common.seconds(lambda: results.append(PEERS[name][1](work, image, source)), 1)
    in_g = spent / common.g_seconds(5)
    energy = float(image.max()) ** 2 * image[: work.size, : work.size].size
    slack = 0 if name == "motion" else FLOAT_SLACK * energy
    np.testing.assert_allclose(work(image, source), results[0], 1e-5, slack, err_msg=name)
    return in_g


def approximate(work: Work, image: Pixels, source: Pixels) -> Iterator[tuple[float, float]]:
    """Yield each epsilon's time in G, and how far its mean root distance is above the exact one."""
    # Every 16th row and column stands for the rest.
    exact = work(image, source, epsilon=0, stride=16, threads=None)
    for epsilon in EPSILONS:
        start = time.perf_counter()
        found = work(image, source, epsilon=epsilon)[::16, ::16]
        in_g = (time.perf_counter() - start) / common.g_seconds(3)
        assert (found <= (1 + epsilon) ** 2 * exact).all()
        yield in_g, float(np.sqrt(found).mean() / np.sqrt(exact).mean() - 1)


def search_rows(missed: list[str]) -> Iterator[list[object]]:
    """Yield a row for each exact search. Its peer runs on the first picture only."""
    for name, (peer, _) in PEERS.items():
        pairs = WORKS[name].pairs()
        theirs = peer_cost(name, *pairs[0])
        times, costs = np.array([common.cost(partial(WORKS[name], *pair)) for pair in pairs]).T
        if costs.mean() > MOST_G.get(name, theirs / LEAST_SPEEDUP_OVER_FAISS):
            missed.append(name)
        figures = f"{1000 * times.mean():.0f}", f"{costs.mean():.2f}", f"{costs.max():.2f}"
        yield [name, *figures, f"{peer}, {theirs:.1f}", f"{theirs / costs.mean():.0f}"]


def epsilon_rows(missed: list[str]) -> Iterator[list[object]]:
    """Yield a row for each epsilon."""
    work = WORKS["approximate field"]
    results, is_met = np.array([list(approximate(work, *pair)) for pair in work.pairs()]), False
    for epsilon, (costs, excesses) in zip(EPSILONS, results.transpose(1, 2, 0), strict=True):
        is_met |= excesses.max() <= MOST_EXCESS and costs.mean() <= MOST_G["approximate field"]
        figures = f"{costs.mean():.2f}", f"{costs.max():.2f}"
        yield [epsilon, *figures, f"{excesses.mean():.1%}", f"{excesses.max():.1%}"]
    if not is_met:
        missed.append("approximate field")


def main() -> bool:
    """Print the tables, and tell whether every target was reached."""
    cv2.setNumThreads(1)
    faiss.omp_set_num_threads(1)
    missed: list[str] = []
    header = ["work", "ms", "mean in G", "most", "peer, in G", "speed-up"]
    common.print_table("Exact searches", header, search_rows(missed))
    header = ["ε", "mean in G", "most", "mean root distance over exact", "most"]
    common.print_table("A field of 512 × 512", header, epsilon_rows(missed))
    if missed:
        print("\nMissed:", "; ".join(missed))
    return not missed
