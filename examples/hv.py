"""An HV partition, from the top down: the worst ranges are cut along their strongest edge.

python examples/hv.py PICTURE
"""

import sys

import numpy as np
from numpy.typing import NDArray
from shared import load, psnr

import pyfic

POOL = pyfic.Pool(step=4)
QUANTIZER = pyfic.ScaleMean()


def halves(gray: NDArray[np.uint8], y: int, x: int, height: int, width: int) -> list[list[int]]:
    """Cut where the two parts' means explain most of the block."""
    block = gray[y : y + height, x : x + width]
    cuts = []
    for axis, length in enumerate(block.shape):
        sums = np.cumsum((block - block.mean()).sum(axis=1 - axis))
        cuts += [
            (sums[n - 1] ** 2 * length**2 / n / (length - n), axis, n) for n in range(2, length - 1)
        ]
    _, axis, n = max(cuts)
    if axis == 0:
        return [[y, x, n, width], [y + n, x, height - n, width]]
    return [[y, x, height, n], [y, x + n, height, width - n]]


def main(path: str) -> None:
    """Print the PSNR of a quadtree, and of an HV partition with as many ranges."""
    gray = load(path)
    quadtree = pyfic.fit(gray, pyfic.Quadtree(4, 64, tolerance=14), POOL, QUANTIZER)
    maps = pyfic.match(gray, [[0, 0, *gray.shape]], None, POOL, QUANTIZER)
    while (missing := len(quadtree.maps) - len(maps)) > 0:
        errors = np.where(np.maximum(maps["height"], maps["width"]) >= 4, maps["error"], -1)
        worst = np.argsort(-errors)[: min(missing, len(maps) // 8 + 1)]
        boxes = maps[worst][["y", "x", "height", "width"]].tolist()
        parts = [part for box in boxes for part in halves(gray, *box)]
        maps = np.r_[np.delete(maps, worst), pyfic.match(gray, parts, None, POOL, QUANTIZER)]
    hv = pyfic.FractalCode(maps, gray.shape, pool=POOL, quantizer=QUANTIZER)
    for name, code in ("HV", hv), ("quadtree", quadtree):
        print(f"{name}: {len(code.maps)} ranges, {psnr(gray, code.decode()):.2f} dB")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
