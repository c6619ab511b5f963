from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAP_DTYPE: np.dtype[np.void]

class DecodeError(ValueError): ...

def instruction_set() -> str: ...
def supported_instruction_sets() -> list[str]: ...
def correlate(
    image: NDArray[np.float64], block: NDArray[np.float64], method: str
) -> NDArray[np.float64]: ...

class Patches:
    def __init__(
        self,
        image: NDArray[np.generic],
        source: NDArray[np.generic],
        origin: tuple[int, int],
        size: tuple[int, int],
        metric: int,
        stride: int,
        at: NDArray[np.int32] | None,
        radius: tuple[int, int] | None,
        guess: NDArray[np.int32],
        mask: NDArray[np.uint8] | None,
        source_mask: NDArray[np.uint8] | None,
        method: int,
    ) -> None: ...
    def nearest(
        self,
        k: int,
        apart: int,
        epsilon: float,
        threads: int,
        progress: Callable[[float], object] | None,
    ) -> tuple[NDArray[np.float32], NDArray[np.int32]]: ...
    def cost_volume(
        self, threads: int, progress: Callable[[float], object] | None
    ) -> NDArray[np.float32]: ...

def match_template(
    image: NDArray[np.generic],
    template: NDArray[np.generic],
    mask: NDArray[np.uint8] | None,
    image_mask: NDArray[np.uint8] | None,
    has_colours: bool,
    min_overlap: float,
    scores: NDArray[np.float64],
    threads: int,
    progress: Callable[[float], object] | None,
) -> None: ...
def search_names() -> list[str]: ...
def match(
    image: NDArray[np.uint8],
    boxes: NDArray[np.int32],
    source: NDArray[np.uint8] | None,
    pool: object,
    quantizer: object,
    search: tuple[str, dict[str, float]],
    k: int,
    threads: int,
    progress: Callable[[float], object] | None,
) -> NDArray[np.void]: ...
def score(
    image: NDArray[np.uint8],
    maps: NDArray[np.void],
    source: NDArray[np.uint8] | None,
    pool: object,
    quantizer: object,
    threads: int,
    progress: Callable[[float], object] | None,
) -> None: ...
def fit(
    image: NDArray[np.uint8],
    partition: object,
    pool: object,
    quantizer: object,
    search: tuple[str, dict[str, float]],
    threads: int,
    progress: Callable[[float], object] | None,
) -> tuple[NDArray[np.void], NDArray[np.int32] | None, dict[str, int]]: ...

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
        smooths: bool,
        threads: int,
        progress: Callable[[float], object] | None,
    ) -> NDArray[np.uint8]: ...
    def write(self) -> NDArray[np.uint8]: ...

def read_code_size(stream: NDArray[np.uint8]) -> tuple[int, int, int]: ...
def read_code(
    stream: NDArray[np.uint8],
) -> tuple[
    NDArray[np.void],
    NDArray[np.int32] | None,
    tuple[int, bool, int, int, int | None],
    bool,
    tuple[int, int, float],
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
    without: str = "",
    tune: str | None = None,
    reserved: list[int] = ...,
    gamma: float | None = None,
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
def read_copies(stream: NDArray[np.uint8]) -> NDArray[np.void]: ...
def code_version(stream: NDArray[np.uint8]) -> int: ...
def read_leaves(stream: NDArray[np.uint8], plane: int, most: int) -> NDArray[np.void]: ...
def read_maps(stream: NDArray[np.uint8], plane: int, most_maps: int) -> NDArray[np.void]: ...
def double_by_likeness(plane: NDArray[np.float32]) -> NDArray[np.float32]: ...
def enlarge(
    samples: NDArray[Any],
    height: int,
    width: int,
    threads: int,
    progress: Callable[[float], object] | None,
) -> NDArray[Any]: ...
def encode_codes(
    samples: NDArray[np.uint8 | np.uint16],
    target: str | None,
    value: float,
    effort: int,
    search: tuple[str, dict[str, float]],
    partition: object,
    pool: object,
    quantizer: object,
    threads: int,
    progress: Callable[[float], object] | None,
) -> bytes: ...
def read_codes_layout(stream: NDArray[np.uint8]) -> tuple[int, int, int, int]: ...
def code_streams(stream: NDArray[np.uint8]) -> list[NDArray[np.uint8]]: ...
def decode_codes(
    stream: NDArray[np.uint8],
    height: int,
    width: int,
    threads: int,
    progress: Callable[[float], object] | None,
) -> NDArray[np.uint8]: ...
