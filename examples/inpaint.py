"""Fill the parts of a picture that are white in MASK with patches from the rest.

python examples/inpaint.py PICTURE MASK OUTPUT

After Wexler, Shechtman and Irani, "Space-Time Completion of Video": each patch that touches the
hole finds its nearest outside it, and those vote for the hole's pixels. A coarse picture settles
the layout, and each finer one starts from the offsets that the one before has found.
"""

import sys
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from shared import read, write

import pyfic

SIDE = 7
ROUNDS = 4
# How far the coarsest picture's patches look, and the others' round their guesses.
FIRST_RADIUS = 24
RADIUS = 4

Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]


def halved(array: NDArray[Any]) -> Floats:
    """Return the means of 2 x 2 pixels."""
    even = np.pad(array, [(0, len(array) % 2), (0, array.shape[1] % 2), (0, 0)], "edge")
    means: Floats = even.reshape(len(even) // 2, 2, -1, 2, even.shape[2]).mean((1, 3), np.float32)
    return means


def smooth_fill(picture: Floats, hole: Flags) -> Floats:
    """Return the picture with its surroundings diffused into the hole."""
    if not hole.any():
        return picture
    share = halved(~hole[..., None])
    coarse: Floats = halved(picture * ~hole[..., None]) / np.maximum(share, 0.25)
    coarse = smooth_fill(coarse, share[..., 0] == 0)
    y, x = np.nonzero(hole)
    filled = picture.copy()
    filled[y, x] = coarse[y // 2, x // 2]
    steps = np.array([[0, 0, 1, -1], [1, -1, 0, 0]])[..., None]
    rows, columns = (y + steps[0]).clip(0, len(hole) - 1), (x + steps[1]).clip(0, hole.shape[1] - 1)
    for _ in range(8):
        filled[y, x] = filled[rows, columns].mean(0)
    return filled


def touches(hole: Flags) -> Flags:
    """Tell for each corner whether its patch has a pixel of the hole."""
    rows = sliding_window_view(hole, SIDE, 0).any(2)
    return np.asarray(sliding_window_view(rows, SIDE, 1).any(2))


def vote(picture: Floats, hole: Flags, corners: Any, places: Any, weights: Any) -> None:
    """Set each pixel of the hole to the weighted mean of the patches that are laid over it."""
    width = hole.shape[1]
    inside = np.add.outer(np.arange(SIDE) * width, np.arange(SIDE)).ravel()
    targets, sources = (np.add.outer(p @ (width, 1), inside).ravel() for p in (corners, places))
    weights = weights.repeat(SIDE**2)
    planes = picture.reshape(hole.size, -1).T
    sums = [np.bincount(targets, weights * plane[sources], hole.size) for plane in planes]
    total = np.bincount(targets, weights, hole.size)
    box = tuple(map(slice, corners.min(0), corners.max(0) + SIDE))
    means = np.dstack([(s / np.maximum(total, 1e-30)).reshape(hole.shape)[box] for s in sums])
    # The votes also cover a rim of known pixels. What they miss there is spread, to hide the seam.
    is_rim = (total > 0).reshape(hole.shape)[box] & ~hole[box]
    filled = means + smooth_fill(picture[box] - means, ~is_rim)
    picture[hole] = filled[hole[box]].clip(0, 255)


def complete(picture: Floats, hole: Flags) -> tuple[Floats, NDArray[np.int32]]:
    """Return the picture filled, and for each corner the offset to its patch's nearest."""
    corners = np.argwhere(touches(hole))
    offsets = np.zeros((*hole.shape, 2), np.int32)
    coarse_hole = halved(hole[..., None])[..., 0] > 0
    # Halving goes on until a patch no longer fits inside the hole.
    is_deep = min(hole.shape) >= 6 * SIDE and not touches(~hole).all()
    picture, radius = smooth_fill(picture, hole), FIRST_RADIUS
    if is_deep and touches(coarse_hole).mean() < 0.7:
        _, coarse_offsets = complete(halved(picture), coarse_hole)
        middles = np.maximum(corners - SIDE // 2, 0) // 2
        last = np.subtract(coarse_hole.shape, SIDE)
        offsets[*corners.T], radius = 2 * coarse_offsets[*np.minimum(middles, last).T], RADIUS
        places = (corners + offsets[*corners.T]).clip(0, np.subtract(hole.shape, SIDE))
        vote(picture, hole, corners, places, np.ones(len(corners)))
    known = sliding_window_view(~hole, (SIDE, SIDE))[*corners.T].mean((1, 2))
    options: dict[str, Any] = {"source_mask": ~hole}
    for _ in range(ROUNDS):
        pixels = picture.round().astype(np.uint8)  # Bytes are compared fastest.
        guess = offsets[*corners.T]
        errors, places = pyfic.nearest(
            pixels, SIDE, at=corners, radius=radius, guess=guess, **options
        )
        if (lost := places[:, 0, 0] < 0).any():
            errors[lost], places[lost] = pyfic.nearest(pixels, SIDE, at=corners[lost], **options)
        offsets[*corners.T] = places[:, 0] - corners
        # Patches count for more if they match well, and if much of them is known.
        errors = errors[:, 0].astype(float) / (np.quantile(errors, 0.75) + 1)
        vote(picture, hole, corners, places[:, 0], (known + 0.05) / (errors + 0.01) ** 2)
    return picture, offsets


def inpaint(picture: NDArray[np.uint8], hole: Flags) -> NDArray[np.uint8]:
    """Return a picture of shape (H, W, channels) with its hole filled."""
    if not hole.any():
        return picture
    if min(hole.shape) < SIDE or touches(hole).all():
        raise ValueError("the hole leaves no whole patch to copy")
    return complete(picture.astype(np.float32), hole)[0].round().astype(np.uint8)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    write(sys.argv[3], inpaint(read(sys.argv[1]), read(sys.argv[2]).max(2) > 127))
