"""Fill the parts of a picture that are white in MASK with patches from the rest.

python examples/inpaint.py PICTURE MASK OUTPUT

After Criminisi, Perez and Toyama, "Region Filling and Object Removal by Exemplar-Based Image
Inpainting": patches that are well known and hold an edge go first, so that edges run on.
"""

import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from shared import read, write

import pyfic

SIDE = 9


def inpaint(picture: NDArray[np.uint8], hole: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """Return a picture of shape (H, W, channels) with its hole filled."""
    result, known, confidence = picture.copy(), ~hole, 1.0 - hole
    corners = np.argwhere(sliding_window_view(hole, (SIDE, SIDE)).any((2, 3)))
    while not known.all():
        counts = sliding_window_view(known, (SIDE, SIDE))[*corners.T].sum((1, 2))
        corners, counts = corners[counts < SIDE**2], counts[counts < SIDE**2]
        front = corners[counts >= min(counts.max(), SIDE**2 // 2)]
        seen, sureness, greens = (
            sliding_window_view(plane, (SIDE, SIDE))[*front.T]
            for plane in (known, confidence, result[..., result.shape[2] // 2])
        )
        contrast = greens.std((1, 2), where=seen)
        y, x = front[np.argmax(sureness.mean((1, 2)) * (contrast + 8))]

        _, places = pyfic.nearest(result, SIDE, at=[(y, x)], mask=known, source_mask=~hole)
        top, left = places[0, 0]
        if top < 0:
            raise ValueError("the hole leaves no whole patch to copy")
        box = np.s_[y : y + SIDE, x : x + SIDE]
        missing = ~known[box]
        result[box][missing] = picture[top : top + SIDE, left : left + SIDE][missing]
        confidence[box][missing] = confidence[box].mean()
        known[box] = True
    return result


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    write(sys.argv[3], inpaint(read(sys.argv[1]), read(sys.argv[2]).max(2) > 127))
