"""The choices of the fractal coder."""

from dataclasses import dataclass

import numpy as np

from pyfic import _core
from pyfic._base.progress import Callback
from pyfic._engine.forecast import watching
from pyfic._engine.model import Pool, Quantizer, ScaleOffset, check_codebook
from pyfic._engine.search_options import SearchOptions, name_and_options
from pyfic._pictures.arrays import Samples
from pyfic._workbench.partitions import Partition, check_partition


@dataclass(frozen=True)
class Coder:
    """What the user named; the core chooses the rest."""

    search: str | SearchOptions | None = None
    partition: Partition | None = None
    pool: Pool | None = None
    quantizer: Quantizer | None = None

    def __post_init__(self) -> None:
        if self.search is not None:
            name_and_options(self.search)
        if self.partition is not None:
            check_partition(self.partition)
        check_codebook(
            Pool() if self.pool is None else self.pool,
            ScaleOffset() if self.quantizer is None else self.quantizer,
        )

    def __bool__(self) -> bool:
        """Naming any of the four selects this coder."""
        return any(choice is not None for choice in vars(self).values())

    def encode(
        self,
        samples: Samples,
        unit: str | None,
        value: float,
        effort: int,
        threads: int,
        progress: Callback | None,
    ) -> bytes:
        """Return the core's stream."""
        if samples.dtype != np.uint8:
            raise ValueError(
                "the fractal coder takes 8-bit pictures, and this one has 16 bits: scale it to "
                "uint8, or leave out search, partition, pool and quantizer"
            )
        if self.partition is not None:
            check_partition(self.partition, samples.shape[:2])
        search = name_and_options(self.search or "exact")
        choices = self.partition, self.pool, self.quantizer
        with watching(progress, search[0], samples.shape, self.pool) as callback:
            return _core.encode_codes(
                samples, unit, value, effort, search, *choices, threads, callback
            )
