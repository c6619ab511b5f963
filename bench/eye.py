"""Bytes at equal visible quality, and times, against AVIF's."""

import io
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import imagecodecs
import numpy as np
from numpy.typing import NDArray
from ssimulacra2 import compute_ssimulacra2

import pyfic
from bench import common
from bench.peers import AVIF, Codec, Pixels, by_pillow, interpolated, ours, save

SCORES = (50, 70, 80)
QUALITIES = (25, 50, 70, 85)
CODECS = {
    "JPEG": by_pillow("JPEG", (20, 45, 75, 90), optimize=True),
    "WebP": by_pillow("WEBP", (25, 60, 82, 92), method=4),
    "JPEG XL": Codec(
        lambda pixels, far: bytes(
            imagecodecs.jpegxl_encode(pixels, distance=far, effort=7, numthreads=1)
        ),
        (6, 3.2, 1.6),
        imagecodecs.jpegxl_decode,
    ),
    "AVIF": AVIF,
    'pyfic, `tune="psnr"`': ours("quality", (40, 75, 88, 94), tune="psnr"),
    "pyfic, effort 1": ours("quality", QUALITIES, effort=1),
    "pyfic, effort 5": ours("quality", QUALITIES),
    "pyfic, effort 9": ours("quality", (25, 62, 82), effort=9),
}
# The most bytes, and the most time, over AVIF's.
MOST_BYTES = {"pyfic, effort 5": 1.0, "pyfic, effort 9": 0.93}
MOST_TIME = {"encoding, effort 5": 0.35, "encoding, effort 9": 4, "decoding": 1.25}
LEAST_DEFAULT_SCORE, MOST_DEVIATION = 65, 3.5
QUALITY_FOR_70 = 62


def photographs() -> list[Path]:
    """Return GB82 and the even-numbered Kodak pictures, which nothing was fitted to."""
    gb82, kodak = (sorted(common.image_path(name).glob("*.png")) for name in ("gb82", "kodak"))
    return gb82 + kodak[1::2]


def ssimulacra2(original: Pixels, copy: Pixels) -> float:
    """Return the score: 50 is medium quality, 70 high, and 90 all but flawless."""
    return float(compute_ssimulacra2(*(io.BytesIO(save(a, "PPM")) for a in (original, copy))))


def butteraugli(original: Pixels, copy: Pixels) -> float:
    """Return the 3-norm of the distance, from libjxl's program."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("a.ppm", "b.ppm")]
        for path, pixels in zip(paths, (original, copy), strict=True):
            path.write_bytes(save(pixels, "PPM"))
        return float(
            subprocess.check_output(
                ["butteraugli_main", *paths, "--pnorm", "3"], stderr=subprocess.DEVNULL
            ).split()[-1]
        )


def measure(path: Path) -> tuple[dict[str, NDArray[np.float64]], list[float]]:
    """Return each codec's log sizes; the default's score, also darkened; Butteraugli's ratio."""
    pixels = common.load(path, "RGB")
    # Size is nearly a power of the distance from 100, so that is interpolated.
    sizes = {
        name: interpolated(
            codec.points(pixels, lambda a, b: float(np.log(100 - ssimulacra2(a, b)))),
            np.log(100 - np.array(SCORES)).tolist(),
        )
        for name, codec in CODECS.items()
    }
    dark = np.rint(pixels / 5).astype(np.uint8)
    figures = [ssimulacra2(a, pyfic.decode(pyfic.encode(a, threads=1))) for a in (pixels, dark)]
    theirs = AVIF.write(pixels, 60)
    same_size = pyfic.encode(pixels, bpp=24 * len(theirs) / pixels.size, threads=1)
    distances = [butteraugli(pixels, a) for a in (pyfic.decode(same_size), AVIF.read(theirs))]
    return sizes, [*figures, distances[0] / distances[1]]


def sizes_are_met() -> bool:
    """Print the table of sizes, and the default quality's scores."""
    with ProcessPoolExecutor() as pool:
        sizes, figures = zip(*pool.map(measure, photographs()), strict=True)
    ratios = {
        name: np.exp(np.mean([s[name] - s["AVIF"] for s in sizes], axis=0)) for name in CODECS
    }
    rows = ([name, *(f"{ratio:.2f}" for ratio in found)] for name, found in ratios.items())
    common.print_table("Bytes over AVIF's", ["codec", *(f"score {s}" for s in SCORES)], rows)
    *scores, distances = np.transpose(figures)
    rows = (
        [name, *(f"{summary(found):.1f}" for summary in (np.mean, np.min, np.std))]
        for name, found in zip(("as they are", "darkened to a fifth"), scores, strict=True)
    )
    common.print_table(
        "The default quality's score", ["pictures", "mean", "least", "deviation"], rows
    )
    distance = np.exp(np.log(distances).mean())
    print(f"\nButteraugli over AVIF's at equal size: {distance:.2f}")
    is_even = (
        np.min(scores) >= LEAST_DEFAULT_SCORE and np.std(scores, axis=1).max() <= MOST_DEVIATION
    )
    return (
        is_even and distance <= 1 and all(ratios[n].max() <= most for n, most in MOST_BYTES.items())
    )


def times_are_met() -> bool:
    """Print the times near score 70, of every sixth picture."""
    totals = np.zeros(5)
    for path in photographs()[::6]:
        pixels = common.load(path, "RGB")
        encode = partial(pyfic.encode, pixels, quality=QUALITY_FOR_70, threads=1)
        writing = [partial(AVIF.write, pixels, 60), encode, partial(encode, effort=9)]
        reading = [partial(AVIF.read, writing[0]()), partial(pyfic.decode, encode(), threads=1)]
        totals += common.race(writing, 1) + common.race(reading, 9)
    ratios = dict(zip(MOST_TIME, totals[[1, 2, 4]] / totals[[0, 0, 3]], strict=True))
    common.print_table("Time over AVIF's", list(ratios), [[f"{r:.2f}" for r in ratios.values()]])
    return all(ratios[name] <= most for name, most in MOST_TIME.items())


def main() -> bool:
    """Print the tables, and tell whether every target was met."""
    return all([sizes_are_met(), times_are_met()])
