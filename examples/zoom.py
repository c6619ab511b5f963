"""Enlarge the middle of a picture from its fractal code, beside plain pixels and Lanczos.

python examples/zoom.py PICTURE OUT.png
"""

import sys

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

import pyfic

SCALE = 4
SIDE = 128


def enlarge(gray: NDArray[np.uint8], shift: int) -> NDArray[np.uint8]:
    """Return the attractor of a code whose grid of ranges is moved by `shift` pixels."""
    # Nothing is being compressed, so spend bits freely: small ranges, every domain, fine levels.
    code = pyfic.fit(
        np.pad(gray, (shift, 0), mode="edge"),
        partition=pyfic.Uniform(4),
        pool=pyfic.Pool(step=1, wrap=False, isometries=8),
        quantizer=pyfic.ScaleMean(scale_bits=5, mean_bits=8, signed=True),
    )
    # A code has no resolution: its maps work on a finer grid just as well, and keep edges sharp.
    return code.decode(scale=SCALE)[SCALE * shift :, SCALE * shift :]


def main(source: str, target: str) -> None:
    """Write the three enlargements side by side."""
    with Image.open(source) as picture:
        gray = ImageOps.exif_transpose(picture).convert("L")
    side = min(SIDE, *gray.size)
    left, top = (gray.width - side) // 2, (gray.height - side) // 2
    middle = gray.crop((left, top, left + side, top + side))

    # One code's ranges would show as blocks. Averaging codes on shifted grids hides them.
    zooms = [enlarge(np.asarray(middle), shift) for shift in range(4)]
    fractal = np.mean(zooms, axis=0).round().astype(np.uint8)

    size = (SCALE * side, SCALE * side)
    blocks = middle.resize(size, Image.Resampling.NEAREST)
    lanczos = middle.resize(size, Image.Resampling.LANCZOS)
    Image.fromarray(np.hstack([np.asarray(blocks), np.asarray(lanczos), fractal])).save(target)
    print(f"{target}: pixels, Lanczos and the attractor, at {SCALE} times the size")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
