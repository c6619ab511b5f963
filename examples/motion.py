"""Predict a frame from the one before it, by moving blocks.

python examples/motion.py BEFORE AFTER OUTPUT
"""

import sys

import numpy as np
from numpy.typing import NDArray
from shared import psnr, read, write

import pyfic

SIDE, RADIUS = 16, 16


def find_motion(before: NDArray[np.uint8], after: NDArray[np.uint8]) -> NDArray[np.int32]:
    """Return for each whole block of `after` the (dy, dx) to its likeness in `before`."""
    _, places = pyfic.nearest(after, SIDE, before, stride=SIDE, radius=RADIUS, metric="sad")
    corners = SIDE * np.indices(places.shape[:2], np.int32).transpose(1, 2, 0)
    return places[:, :, 0] - corners


def compensate(before: NDArray[np.uint8], motion: NDArray[np.int32]) -> NDArray[np.uint8]:
    """Return `before` with each block moved. Pixels past the last block move with it."""
    height, width = before.shape[:2]
    y, x = np.indices((height, width))
    moves = motion[(y // SIDE).clip(max=len(motion) - 1), (x // SIDE).clip(max=motion.shape[1] - 1)]
    y, x = (y + moves[..., 0]).clip(0, height - 1), (x + moves[..., 1]).clip(0, width - 1)
    return np.asarray(before[y, x])


def main(first: str, second: str, output: str) -> None:
    """Write the prediction, and print its PSNR and that of the earlier frame as it is."""
    before, after = read(first), read(second)
    prediction = compensate(before, find_motion(before, after))
    write(output, prediction)
    print(f"moved: {psnr(after, prediction):.2f} dB")
    print(f"unmoved: {psnr(after, before):.2f} dB")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 4 else sys.exit(__doc__)
