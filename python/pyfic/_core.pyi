from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

MAP_DTYPE: np.dtype[np.void]

class DecodeError(ValueError): ...

def instruction_set() -> str: ...
def supported_instruction_sets() -> list[str]: ...
def search_names() -> list[str]: ...
def find_maps(
    image: NDArray[np.uint8],
    layout: NDArray[np.int32],
    is_labels: bool,
    pool: object,
    quantizer: object,
    name: str,
    options: dict[str, float],
    threads: int,
    progress: Callable[[float], object] | None,
) -> tuple[NDArray[np.void], dict[str, int]]: ...

class KdTree:
    def __init__(self, points: NDArray[np.float64]) -> None: ...
    def query(
        self, queries: NDArray[np.float64], k: int, epsilon: float, threads: int
    ) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...
