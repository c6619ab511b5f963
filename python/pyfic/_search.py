"""Runs one of the core's searches on batches of ranges."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyfic import _core, _progress
from pyfic._model import Pool, Quantizer

Maps: TypeAlias = NDArray[np.void]
Labels: TypeAlias = NDArray[np.int32]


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
    progress: _progress.Callback | None
    counters: Counter[str] = field(default_factory=Counter)

    def rectangles(self, boxes: NDArray[np.int32], stage: tuple[float, float] = (0, 1)) -> Maps:
        """Return a map for each row (y, x, height, width)."""
        return self._find(boxes, False, stage)

    def regions(self, labels: Labels, stage: tuple[float, float] = (0, 1)) -> Maps:
        """Return a map for each label from 0 up, all of which must occur. Negatives are skipped."""
        return self._find(labels, True, stage)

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
            _progress.stage(self.progress, *stage),
        )
        self.counters.update(counters)
        return maps
