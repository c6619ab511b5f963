"""`ann` against other nearest-neighbour libraries, on the same vectors and at equal PSNR.

A library is given the points and queries ready made, and only its build and its queries are timed.
The time of `ann` is a whole `fit`. Pixels and DCT coefficients have the same distances, and each
kd-tree is credited with whichever serves it better.
"""

import importlib
import importlib.util
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.fft import dctn
from scipy.spatial import cKDTree

import pyfic
from bench import common, trials
from bench.trials import Point, Trial

Vectors: TypeAlias = NDArray[np.floating[Any]]
# Finds the row of the nearest point to each query.
Lookup: TypeAlias = Callable[[Vectors], NDArray[np.int64]]
# Indexes points, and returns its lookups from the fastest to the most thorough.
Library: TypeAlias = Callable[[Vectors], list[Lookup]]

_SIDE = 4
_SCALES = np.arange(1, 5) / 4
_EPSILONS = (25, 14, 9, 6, 4, 3, 2, 1.4, 1)
_LOSSES = (0.5, 0.27, 0.1)
_PATIENCE_SECONDS = 4


def main() -> bool:
    """Print the time that each library takes, and tell whether `ann` is ahead of cKDTree."""
    libraries: dict[str, tuple[Library, type]] = {
        "SciPy cKDTree": (_ckdtree, np.float64),
        "`pyfic.KdTree`": (_kdtree, np.float64),
    }
    if importlib.util.find_spec("faiss"):
        libraries |= {
            "FAISS IVF": (_faiss_ivf, np.float32),
            "FAISS HNSW": (_faiss_hnsw, np.float32),
        }
    else:
        print("\nFAISS is left out; to add it, pip install faiss-cpu.")
    rows = []
    is_ahead = True
    for name in ("lena", "baboon"):
        problem = _Problem(trials.tong_and_wong(name, pyfic.Uniform(_SIDE)))
        curves = [[problem.trial.run(pyfic.Ann(epsilon))[0] for epsilon in _EPSILONS[:-1]]]
        sweeps = [problem.sweeps(*library) for library in libraries.values()]
        for loss in _LOSSES:
            ours, *theirs = (
                min(trials.seconds_to_reach(curve, problem.best - loss) for curve in sweep)
                for sweep in (curves, *sweeps)
            )
            is_ahead &= ours < theirs[0]
            rows.append([name, loss, *map(trials.duration, (ours, *theirs))])
    header = ["picture", "dB lost", "`ann`", *libraries]
    common.print_table("Time to come within a loss of the full search, 4 × 4", header, rows)
    return is_ahead


class _Problem:
    """Tong and Wong's equation 8: the domains less their means, and each range over each scale."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self._code = trial.fit("exact")
        self.best = trial.psnr(self._code)
        height, width = trial.image.shape
        half = trial.image.reshape(height // 2, 2, width // 2, 2).mean(axis=(1, 3))
        domains = sliding_window_view(half, (_SIDE, _SIDE))
        ranges = sliding_window_view(trial.image, (_SIDE, _SIDE))[::_SIDE, ::_SIDE]
        self._columns = domains.shape[1]
        self._domains, self._ranges = (
            (blocks - blocks.mean(axis=(2, 3), keepdims=True)).reshape(-1, _SIDE, _SIDE)
            for blocks in (domains, ranges)
        )

    def sweeps(self, library: Library, dtype: type) -> list[list[Point]]:
        """Return a library's curve on pixels and, if it is a tree, on DCT coefficients."""
        pixels = [self._domains, self._ranges]
        bases = [pixels, [dctn(blocks, axes=(1, 2), norm="ortho") for blocks in pixels]]
        return [
            list(self._sweep(library, *(b.reshape(len(b), -1).astype(dtype) for b in basis)))
            for basis in (bases if library in (_ckdtree, _kdtree) else bases[:1])
        ]

    def _sweep(self, library: Library, points: Vectors, ranges: Vectors) -> Iterator[Point]:
        queries = np.concatenate([ranges / scale for scale in _SCALES], dtype=points.dtype)
        started = time.perf_counter()
        lookups = library(points)
        build = time.perf_counter() - started
        for lookup in lookups:
            started = time.perf_counter()
            found = lookup(queries)
            seconds = time.perf_counter() - started
            psnr = self._psnr(found.reshape(len(_SCALES), -1))
            yield Point(build + seconds, psnr)
            if psnr >= self.best - min(_LOSSES) or seconds > _PATIENCE_SECONDS:
                return

    def _psnr(self, found: NDArray[np.int64]) -> float:
        """Give each range the best of its answers at the best scale, as `ann` does, and decode."""
        domains = self._domains[found]
        products = np.einsum("qrij,rij->qr", domains, self._ranges)
        scales = _SCALES[:, None, None]
        errors = scales * (scales * np.square(domains).sum(axis=(2, 3)) - 2 * products)
        scale, query = np.divmod(errors.reshape(-1, len(self._ranges)).argmin(axis=0), len(found))
        row, column = np.divmod(found[query, np.arange(len(query))], self._columns)
        maps = self._code.maps
        maps["domain_y"], maps["domain_x"], maps["scale"] = 2 * row, 2 * column, _SCALES[scale]
        return self.trial.psnr(self._code)


def _ckdtree(points: Vectors) -> list[Lookup]:
    tree = cKDTree(points, leafsize=32, balanced_tree=False)
    return [partial(lambda eps, queries: tree.query(queries, eps=eps)[1], e) for e in _EPSILONS]


def _kdtree(points: Vectors) -> list[Lookup]:
    tree = pyfic.KdTree(points)
    return [
        partial(lambda eps, queries: tree.query(queries, 1, eps, threads=1)[1], e)
        for e in _EPSILONS
    ]


def _faiss_ivf(points: Vectors) -> list[Lookup]:
    index = _faiss_index(points, "IVF512,Flat")
    # The index serves one picture, so a brief training is the best bargain.
    index.cp.niter, index.cp.max_points_per_centroid = 4, 40
    index.train(points)
    index.add(points)
    return [partial(_faiss_lookup, index, index, "nprobe", 2**power) for power in range(6)]


def _faiss_hnsw(points: Vectors) -> list[Lookup]:
    index = _faiss_index(points, "HNSW12")
    index.hnsw.efConstruction = 20
    index.add(points)
    return [partial(_faiss_lookup, index, index.hnsw, "efSearch", 2 << power) for power in range(6)]


def _faiss_index(points: Vectors, description: str) -> Any:
    faiss = importlib.import_module("faiss")
    faiss.omp_set_num_threads(1)
    return faiss.index_factory(points.shape[1], description)


def _faiss_lookup(
    index: Any, owner: object, setting: str, value: int, queries: Vectors
) -> NDArray[np.int64]:
    setattr(owner, setting, value)
    return np.asarray(index.search(queries, 1)[1])
