from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

MAP_DTYPE: np.dtype[np.void]

class DecodeError(ValueError): ...

def instruction_set() -> str: ...
def supported_instruction_sets() -> list[str]: ...
def correlate(
    image: NDArray[np.float64], block: NDArray[np.float64], method: str
) -> NDArray[np.float64]: ...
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

class Code:
    def __init__(
        self,
        maps: NDArray[np.void],
        height: int,
        width: int,
        pool: object,
        quantizer: object,
        labels: NDArray[np.int32] | None,
    ) -> None: ...
    def validate(self) -> None: ...
    def range_labels(self) -> NDArray[np.int32]: ...
    def render(
        self,
        height: int,
        width: int,
        iterations: int | None,
        start: NDArray[np.float32] | None,
        threads: int,
        progress: Callable[[float], object] | None,
    ) -> NDArray[np.uint8]: ...
    def write(self) -> NDArray[np.uint8]: ...

def read_code_size(stream: NDArray[np.uint8]) -> tuple[int, int, int]: ...
def read_code(
    stream: NDArray[np.uint8],
) -> tuple[
    NDArray[np.void], NDArray[np.int32] | None, tuple[int, bool, int], bool, tuple[int, int, float]
]: ...

class KdTree:
    def __init__(self, points: NDArray[np.float64]) -> None: ...
    def query(
        self, queries: NDArray[np.float64], k: int, epsilon: float, threads: int
    ) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...

class UnreachableTarget(ValueError): ...

def encode(
    samples: NDArray[np.uint8 | np.uint16],
    target: str,
    value: float,
    effort: int,
    threads: int,
    progress: Callable[[float], object] | None,
    use_maps: bool = True,
) -> bytes: ...
def read_layout(stream: NDArray[np.uint8]) -> tuple[int, int, int, int]: ...
def decode(
    stream: NDArray[np.uint8],
    height: int,
    width: int,
    region: tuple[int, int, int, int],
    threads: int,
    progress: Callable[[float], object] | None,
) -> NDArray[np.uint8] | NDArray[np.uint16]: ...
def read_maps(stream: NDArray[np.uint8], plane: int, most_maps: int) -> NDArray[np.void]: ...
def merge_regions(
    image: NDArray[np.uint8],
    count: int,
    pool: object,
    quantizer: object,
    threads: int,
    progress: Callable[[float], object] | None,
) -> NDArray[np.int32]: ...
