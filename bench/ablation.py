"""What each of the codec's tools gains: the bytes that it takes to do as well without it."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import pyfic
from bench import common, scores
from bench.peers import interpolated
from pyfic import _core
from pyfic._format import container

TOOLS = ["terms", "domains", "luma copies", "terms over luma", "filter", "shades"]
TOOLS_FOR_SCREENS = ["terms", "domains", "luma copies", "filter", "copies", "palettes"]
COLUMNS = {
    "varied, SSIMULACRA 2": ("varied", "eye", TOOLS),
    "varied, PSNR": ("varied", "psnr", TOOLS[:-1]),
    "screenshots, PSNR": ("screens", "psnr", TOOLS_FOR_SCREENS),
}
QUALITIES = (55, 65, 75)
LEAST_GAIN = 0.005


def measure(path: Path, tune: str, tools: list[str]) -> NDArray[np.float64]:
    """Return the log of the size without each tool over the size with all, at an equal score."""
    pixels = common.load(path, "RGB")[:768, :1024].copy()

    def point(quality: float, without: str = "") -> tuple[float, float]:
        stream = _core.encode(pixels, "quality", quality, 5, 1, None, without, tune)
        copy = pyfic.decode(container.pack(container.Kind.PICTURE, stream), threads=1)
        if tune == "psnr":
            return min(common.psnr(pixels, copy), 99), float(np.log(len(stream)))
        return float(np.log(100 - scores.ssimulacra2(pixels, copy))), float(np.log(len(stream)))

    curve = [point(quality) for quality in QUALITIES]
    reached, sizes = zip(*(point(QUALITIES[1], tool) for tool in tools), strict=True)
    # A picture that is kept exactly has one size at every quality.
    usual = interpolated(curve, reached) if curve[0] != curve[1] else curve[1][1]
    return np.asarray(np.array(sizes) - usual)


def main() -> bool:
    """Print the table, and tell whether every tool gains enough somewhere."""
    gains: dict[str, dict[str, float]] = {}
    with ProcessPoolExecutor() as pool:
        for column, (folder, tune, tools) in COLUMNS.items():
            paths = sorted(common.image_path(folder).glob("*.png"))
            logs = list(pool.map(partial(measure, tune=tune, tools=tools), paths))
            for tool, gain in zip(tools, np.expm1(np.mean(logs, axis=0)), strict=True):
                gains.setdefault(tool, {})[column] = gain
    rows = (
        [tool, *(f"{found[column]:+.1%}" if column in found else "" for column in COLUMNS)]
        for tool, found in gains.items()
    )
    common.print_table("Bytes without each tool", ["without", *COLUMNS], rows)
    return all(max(found.values()) >= LEAST_GAIN for found in gains.values())
