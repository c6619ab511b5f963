"""Denoise by averaging each block's likenesses nearby: they share its content, but not its noise.

python examples/denoise.py PICTURE
"""

import sys

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter
from shared import load, psnr

import pyfic

SIDE = 6
NOISE = 20


def blurred(gray: NDArray[np.uint8], radius: float) -> NDArray[np.uint8]:
    """Return a picture under a Gaussian blur."""
    return np.asarray(Image.fromarray(gray).filter(ImageFilter.GaussianBlur(radius)))


def main(path: str) -> None:
    """Add noise, and print the PSNR after averaging and after the best blur."""
    gray = load(path)
    noisy = np.random.default_rng(0).normal(gray, NOISE).clip(0, 255).round().astype(np.uint8)
    starts = range(0, len(gray) - SIDE + 1, 2)
    ranges = [(y, x, SIDE, SIDE) for y in starts for x in starts]
    guide = blurred(noisy, 0.5)  # Otherwise the noise would choose the domains.
    pool = pyfic.Pool(step=1, wrap=False, shrink=1, radius=7)
    maps = pyfic.match(guide, ranges, guide, pool, pyfic.ScaleMean(1, 8), k=16)

    blocks = np.lib.stride_tricks.sliding_window_view(noisy, (SIDE, SIDE))
    weights = np.exp(-maps["error"] / (SIDE * NOISE) ** 2)[..., None, None]
    mixes = (blocks[maps["domain_y"], maps["domain_x"]] * weights).sum(axis=1) / weights.sum(axis=1)
    total, count = np.zeros((2, *gray.shape))
    for (y, x, _, _), mix, mean in zip(ranges, mixes, maps["offset"][:, 0], strict=True):
        total[y : y + SIDE, x : x + SIDE] += mix - mix.mean() + mean
        count[y : y + SIDE, x : x + SIDE] += 1

    print(f"likenesses: {psnr(gray, total / count):.2f} dB")
    print(f"best blur: {max(psnr(gray, blurred(noisy, r / 10)) for r in range(4, 20)):.2f} dB")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
