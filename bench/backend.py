"""`match` as a backend: template matching beside OpenCV's, and the cost of a radius."""

from collections.abc import Iterator
from functools import partial

import cv2
import numpy as np
from numpy.typing import NDArray

import pyfic
from bench import common

SIDE = 16
LEAST_SPEEDUP = 10


def by_opencv(image: NDArray[np.uint8], boxes: NDArray[np.int_], source: NDArray[np.uint8]) -> None:
    """Find each block's best correlation."""
    for y, x, height, width in boxes:
        block = image[y : y + height, x : x + width]
        cv2.minMaxLoc(cv2.matchTemplate(source, block, cv2.TM_CCOEFF_NORMED))


def main() -> bool:
    """Print the tables, and tell whether every picture reached the target."""
    cv2.setNumThreads(1)
    images = common.dozen()
    boxes = np.array([(y, x, SIDE, SIDE) for y in range(0, 512, 32) for x in range(0, 512, 32)])
    pool = pyfic.Pool(step=1, wrap=False, shrink=1)
    times = np.array(
        [
            common.race(
                [
                    partial(by_opencv, image, boxes, source),
                    partial(pyfic.match, image, boxes, source, pool, threads=1),
                ],
                rounds=3,
            )
            for image, source in zip(images[::2], images[1::2], strict=True)
        ]
    )
    ratios = times[:, 0] / times[:, 1]
    row = [*(f"{1000 * time:.0f}" for time in times.mean(axis=0))]
    row += [f"{np.median(ratios):.1f}", f"{ratios.min():.1f}"]
    header = ["`matchTemplate`, ms", "`match`, ms", "median speed-up", "least"]
    common.print_table("256 blocks of 16 × 16 in another picture", header, [row])

    def rows() -> Iterator[list[object]]:
        for radius in (4, 16, 64):
            near = pyfic.Pool(radius=radius)
            fits = (
                partial(pyfic.fit, np.tile(images[0], (n, n)), pool=near, threads=1) for n in (1, 2)
            )
            yield [radius, *(f"{1000 * common.seconds(fit):.0f}" for fit in fits)]

    common.print_table("`fit` with a radius, ms", ["radius", "512 × 512", "1024 × 1024"], rows())
    return bool(ratios.min() >= LEAST_SPEEDUP)
