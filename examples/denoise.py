"""Denoise by filtering groups of like patches together: they share content, but not noise.

python examples/denoise.py NOISY OUTPUT DEVIATION

This is the first step of Dabov, Foi, Katkovnik and Egiazarian, "Image Denoising by Sparse 3-D
Transform-Domain Collaborative Filtering". DEVIATION is the noise's, in levels of 255.
"""

import sys

import numpy as np
from numpy.typing import NDArray
from shared import read, write

import pyfic

SIDE, STRIDE, GROUP = 8, 3, 16
THRESHOLD = 2.7


def cosines(length: int) -> NDArray[np.float32]:
    """Return the orthonormal cosine transform, as a matrix."""
    rows = np.cos(np.pi * np.outer(np.arange(length), np.arange(length) + 0.5) / length)
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True), np.float32)


def denoise(noisy: NDArray[np.uint8], deviation: float) -> NDArray[np.float64]:
    """Return a picture of shape (H, W, channels) with less noise."""
    # The margin lets the grid of patches cover every pixel.
    padded = np.pad(noisy, ((STRIDE, SIDE), (STRIDE, SIDE), (0, 0)), "reflect")
    _, places = pyfic.nearest(padded, SIDE, k=GROUP, stride=STRIDE, radius=19)

    patches = np.lib.stride_tricks.sliding_window_view(padded, (SIDE, SIDE), (0, 1))
    within = np.kron(cosines(noisy.shape[2]), np.kron(cosines(SIDE), cosines(SIDE)))
    across = cosines(GROUP)
    total, weight = np.zeros((2, padded.size))
    samples = np.arange(padded.size).reshape(padded.shape)
    offsets = samples[:SIDE, :SIDE].transpose(2, 0, 1).ravel()
    for row in places:
        ys, xs = row[..., 0], row[..., 1]
        spectra = across @ patches[ys, xs].reshape(len(row), GROUP, -1) @ within.T
        is_kept = np.abs(spectra) > THRESHOLD * deviation
        estimates = across.T @ (spectra * is_kept) @ within
        # A group that keeps few coefficients keeps little noise.
        trust = 1 / is_kept.sum((1, 2), keepdims=True).clip(1) + np.zeros(estimates.shape)
        targets = (samples[ys, xs, :1] + offsets).ravel()
        np.add.at(total, targets, (trust * estimates).ravel())
        np.add.at(weight, targets, trust.ravel())
    return np.asarray(total / weight.clip(1e-12)).reshape(padded.shape)[STRIDE:-SIDE, STRIDE:-SIDE]


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    write(sys.argv[2], denoise(read(sys.argv[1]), float(sys.argv[3])))
