"""Screenshots against AVIF and lossless WebP, and what a repeat costs."""

import time
from collections.abc import Iterator

import numpy as np

import pyfic
from bench import common
from bench.peers import AVIF_FOR_PSNR, save

MOST_OVER_AVIF = 0.7
MOST_OVER_WEBP = 0.8
MOST_FOR_25_COPIES = 3


def main() -> bool:
    """Print the figures, and tell whether the targets were met."""
    over_avif, met = [], []

    def rows() -> Iterator[list[object]]:
        for path in sorted(common.image_path("screens").glob("*.png")):
            pixels = common.load(path, "RGB")[:1024, :1536].copy()
            start = time.perf_counter()
            theirs = AVIF_FOR_PSNR.write(pixels, 70)
            middle = time.perf_counter()
            data = pyfic.encode(pixels, threads=1)
            slowness = (time.perf_counter() - middle) / (middle - start)
            psnr = common.psnr(pixels, AVIF_FOR_PSNR.read(theirs))
            as_good, plain = (len(pyfic.encode(pixels, psnr=psnr, effort=e)) for e in (5, 2))
            over_avif.append(as_good / len(theirs))
            over_webp = len(data) / len(save(pixels, "WEBP", lossless=True))
            is_exact = bool((pyfic.decode(data) == pixels).all())
            met.extend([over_webp <= (1 if is_exact else MOST_OVER_WEBP), slowness <= 1])
            ratios = (over_webp, slowness, over_avif[-1], plain / len(theirs))
            yield [path.stem, f"{len(data):,}{', exact' * is_exact}", *(f"{r:.2f}" for r in ratios)]

    header = ["picture", "default, bytes", "over lossless WebP's", "time over AVIF's"]
    header += ["bytes over AVIF's at equal PSNR", "the same at effort 2"]
    common.print_table("Screenshots", header, rows())
    mean = np.exp(np.log(over_avif).mean())
    tile = common.load(common.image_path("kodak/kodim04.png"), "RGB")[300:390, 200:310]
    one, many = (len(pyfic.encode(np.tile(tile, (n, n, 1)), psnr=38)) for n in (1, 5))
    print(f"\nOver AVIF's: {mean:.2f}. A crop tiled 5 × 5, over one copy: {many / one:.2f}")
    return all(met) and mean <= MOST_OVER_AVIF and many <= MOST_FOR_25_COPIES * one
