"""Decoding at a larger scale against Lanczos resizing of the plain decode."""

from collections.abc import Iterator

import numpy as np
from PIL import Image

import pyfic
from bench.common import image_path, load, print_table, psnr


def main() -> None:
    """Shrink each Kodak picture, code it, enlarge it both ways, and compare with the original."""
    originals = [Image.fromarray(load(path, "RGB")) for path in image_path("kodak").glob("*.png")]

    def rows() -> Iterator[list[object]]:
        for scale in 2, 4:
            for quality in 30, 75, 95:
                scores = []
                for original in originals:
                    data = pyfic.encode(original.reduce(scale), quality=quality)
                    plain = Image.fromarray(pyfic.decode(data))
                    resized = plain.resize(original.size, Image.Resampling.LANCZOS)
                    zoomed = pyfic.decode(data, scale=scale)
                    scores.append(
                        [psnr(np.asarray(original), np.asarray(a)) for a in (resized, zoomed)]
                    )
                yield [scale, quality, *(f"{value:.2f}" for value in np.mean(scores, axis=0))]

    print_table("PSNR after enlarging", ["scale", "quality", "Lanczos", "`scale=`"], rows())
