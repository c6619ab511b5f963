"""Predict a frame from the one before, with motion and a change of light for each block.

python examples/predict.py BEFORE AFTER
"""

import sys

import numpy as np
from shared import load, psnr

import pyfic

SIDE = 16


def main(first: str, second: str) -> None:
    """Print the PSNR of the prediction, and of the earlier frame as it is."""
    before, after = load(first), load(second)
    starts = range(0, len(after), SIDE)
    ranges = [(y, x, SIDE, SIDE) for y in starts for x in starts]
    pool = pyfic.Pool(step=1, wrap=False, shrink=1, radius=16)
    maps = pyfic.match(after, ranges, before, pool, pyfic.ScaleOffset(6, 8, max_scale=2))

    prediction = np.empty(after.shape)
    for y, x, _, _, top, left, _, scale, offset, _ in maps.tolist():
        domain = before[top : top + SIDE, left : left + SIDE]
        prediction[y : y + SIDE, x : x + SIDE] = scale * domain + offset
    print(f"matched: {psnr(after, prediction):.2f} dB")
    print(f"unmoved: {psnr(after, before):.2f} dB")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
