"""PSNR at equal size, in colour, on the Kodak pictures that the codec was not trained on."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bench import common
from bench.peers import AVIF_FOR_PSNR, Codec, by_pillow, interpolated, jpeg2000, ours

RATES = (0.25, 0.5, 1.0)
YARDSTICK = "JPEG 2000"
# The least PSNR over the yardstick's: a tenth of a dB under what format version 1 reached.
TARGETS = {1: (1.06, 1.01, 0.84), 5: (1.18, 1.19, 1.08), 9: (1.43, 1.46, 1.36)}


CODECS = {
    YARDSTICK: Codec(jpeg2000, RATES),
    "JPEG": by_pillow("JPEG", (4, 8, 15, 28, 50, 75, 90), optimize=True),
    "WebP": by_pillow("WEBP", (0, 15, 40, 72, 88), method=6),
    "AVIF for PSNR": AVIF_FOR_PSNR,
    **{f"pyfic, effort {e}": ours("bpp", RATES, effort=e, tune="psnr") for e in TARGETS},
}


def measure(path: Path) -> dict[str, NDArray[np.float64]]:
    """Return each codec's PSNR at each rate, from whole files and real decoders."""
    pixels = common.load(path, "RGB")
    wanted = np.log(np.array(RATES) * pixels.size / 24).tolist()
    return {
        name: interpolated(
            ((size, psnr) for psnr, size in codec.points(pixels, common.psnr)), wanted
        )
        for name, codec in CODECS.items()
    }


def main() -> bool:
    """Print the table, and tell whether each effort reached its target."""
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(measure, sorted(common.image_path("kodak").glob("*.png"))[1::2]))
    means = {name: np.mean([psnrs[name] for psnrs in found], axis=0) for name in CODECS}
    plain = means.pop(YARDSTICK)
    rows = [[YARDSTICK, *(f"{psnr:.2f}" for psnr in plain)]]
    rows += [[name, *(f"{gain:+.2f}" for gain in psnrs - plain)] for name, psnrs in means.items()]
    common.print_table(
        "PSNR, and each codec's over it", ["codec", *(f"{b:g} bpp" for b in RATES)], rows
    )
    return all((means[f"pyfic, effort {e}"] - plain >= least).all() for e, least in TARGETS.items())
