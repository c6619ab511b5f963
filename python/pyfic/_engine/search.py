"""Runs one of the core's searches on batches of ranges."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyfic import _core
from pyfic._base.progress import Callback, staged
from pyfic._engine.model import Pool, Quantizer

Maps: TypeAlias = NDArray[np.void]
Labels: TypeAlias = NDArray[np.int32]

_MOST_MASK_BYTES = 1 << 26


@dataclass(frozen=True)
class SearchOptions:
    """A search with options. The core reads each field that is not None, by name, as a number."""

    name: ClassVar[str]


def name_and_options(search: object) -> tuple[str, dict[str, float]]:
    """Return what the core needs to know of a `search=` argument."""
    if isinstance(search, SearchOptions):
        fields = asdict(search).items()
        return search.name, {name: float(value) for name, value in fields if value is not None}
    if not isinstance(search, str):
        raise TypeError(f"search must be a name or a search's options, not {type(search).__name__}")
    if search not in _core.search_names():
        raise ValueError(f"search must be one of {', '.join(_core.search_names())}, not {search!r}")
    return search, {}


@dataclass
class Searcher:
    """Everything that `fit` was given but the partition, which calls this for its maps.

    In each method `stage` is the part of the whole fit's progress that the call makes.
    """

    image: NDArray[np.uint8]
    pool: Pool
    quantizer: Quantizer
    name: str
    options: dict[str, float]
    threads: int
    progress: Callback | None
    counters: Counter[str] = field(default_factory=Counter)

    def rectangles(self, boxes: NDArray[np.int32], stage: tuple[float, float] = (0, 1)) -> Maps:
        """Return a map for each row (y, x, height, width)."""
        return self._find(boxes, False, stage)

    def regions(self, labels: Labels, stage: tuple[float, float] = (0, 1)) -> Maps:
        """Return a map for each label from 0 up, all of which must occur. Negatives are skipped."""
        count = int(labels.max()) + 1
        if count * labels.size <= _MOST_MASK_BYTES:
            return self._find(labels, True, stage)
        # Scattered regions have masks as large as the image, too many to hold at once.
        ends = np.cumsum(_box_areas(labels, count))
        firsts = np.unique(ends // _MOST_MASK_BYTES, return_index=True)[1].tolist()
        marks = np.linspace(*stage, count + 1)
        return np.concatenate(
            [
                self._find(
                    np.where(labels < last, labels - first, -1), True, (marks[first], marks[last])
                )
                for first, last in pairwise([*firsts, count])
            ]
        )

    def _find(self, layout: NDArray[np.int32], is_labels: bool, stage: tuple[float, float]) -> Maps:
        maps, counters = _core.find_maps(
            self.image,
            np.ascontiguousarray(layout, np.int32),
            is_labels,
            self.pool,
            self.quantizer,
            self.name,
            self.options,
            self.threads,
            staged(self.progress, *stage),
        )
        self.counters.update(counters)
        return maps


def _box_areas(labels: Labels, count: int) -> NDArray[np.int64]:
    """Return the area of each label's bounding box."""
    places = np.nonzero(labels >= 0)
    owners = labels[places]
    areas = np.ones(count, np.int64)
    for coordinates in places:
        least, most = np.full(count, coordinates.max()), np.zeros(count, np.int64)
        np.minimum.at(least, owners, coordinates)
        np.maximum.at(most, owners, coordinates)
        areas *= most - least + 1
    return areas
