"""What the benchmarks share: pictures, clocks, the yardstick G and Markdown tables."""

import math
import os
import platform
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from pyfic import _core

ROOT = Path(__file__).resolve().parent.parent


def image_path(name: str) -> Path:
    """Return a file or folder of the test pictures, such as "classic/lena.png" or "kodak"."""
    path = Path(os.environ.get("PYFIC_BENCH_IMAGES", ROOT.parent / "shared" / "images")) / name
    if not path.exists():
        raise SystemExit(f"{path} is missing; name the folder of test pictures with --images")
    return path


def load(path: Path, mode: str = "L") -> NDArray[np.uint8]:
    """Return a picture in one of Pillow's modes."""
    with Image.open(path) as image:
        return np.asarray(image.convert(mode))


def classic(name: str) -> NDArray[np.uint8]:
    """Return "lena", "baboon", "boat" or "peppers", 512 x 512 and grey."""
    return load(image_path(f"classic/{name}.png"))


def dozen() -> list[NDArray[np.uint8]]:
    """Return twelve varied photographs that nothing was fitted to, 512 x 512 and grey."""
    return [
        load(path)[32:544, 32:544].copy() for path in sorted(image_path("gb82").glob("*.png"))[1::2]
    ]


def mosaic(across: int, first: int = 0, mode: str = "L") -> NDArray[np.uint8]:
    """Return a square of different photographs, each 512 x 512, that nothing was fitted to."""
    paths = [path for name in ("gb82", "kodak") for path in sorted(image_path(name).glob("*.png"))]
    tiles = [load(path, mode)[:512, :512] for path in paths[first : first + across**2]]
    return np.vstack([np.hstack(tiles[row : row + across]) for row in range(0, across**2, across)])


def seconds(work: Callable[[], object], repeats: int = 5, budget: float = 2.0) -> float:
    """Return the least time of up to `repeats` runs, starting none after `budget` seconds."""
    times: list[float] = []
    while len(times) < repeats and sum(times) <= budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def race(works: Sequence[Callable[[], object]], rounds: int = 5) -> list[float]:
    """Return each work's least time. They take turns, so that a busy spell slows them alike.

    One that takes over a second, and twice as long as the fastest, runs only once.
    """
    times = [seconds(work, 1) for work in works]
    for _ in range(rounds - 1):
        for index, work in enumerate(works):
            if times[index] <= max(1, 2 * min(times)):
                times[index] = min(times[index], seconds(work, 1))
    return times


def g_seconds(repeats: int = 20) -> float:
    """Return G: the time of 2^34 multiply-adds at the rate of NumPy's float32 matrix product."""
    side = 1024
    matrix = np.random.default_rng(0).random((side, side), np.float32)
    product = matrix.copy()
    return seconds(lambda: np.matmul(matrix, matrix, out=product), repeats) * 2**34 / side**3


def cost(work: Callable[[], object]) -> tuple[float, float]:
    """Return a work's seconds, and its time in G. The two take turns, as the machine drifts."""
    rounds = max(2, min(9, round(0.6 / seconds(work, 1))))
    pairs = np.array([(seconds(work, 1), g_seconds(2)) for _ in range(rounds)])
    return float(np.median(pairs[:, 0])), float(np.median(pairs[:, 0] / pairs[:, 1]))


def psnr(original: ArrayLike, decoded: ArrayLike, peak: float = 255) -> float:
    """Return the peak signal-to-noise ratio over all samples, in dB."""
    error = float(np.mean(np.square(np.subtract(original, decoded, dtype=np.float64))))
    return 10 * math.log10(peak**2 / error) if error else math.inf


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as `rows` yields it."""
    print(f"\n### {title}\n")
    print("| " + " | ".join(header) + " |")
    print("|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def machine() -> str:
    """Describe the CPU and the kernels in use."""
    cpu = platform.processor() or platform.machine()
    if (info := Path("/proc/cpuinfo")).exists():
        models = [line for line in info.read_text().splitlines() if line.startswith("model name")]
        cpu = models[0].partition(":")[2].strip() if models else cpu
    return f"{cpu}, {os.cpu_count()} cores, {_core.instruction_set()} kernels"
