"""Bytes at equal visible quality, and times, against AVIF's at quality 58."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import imagecodecs
import numpy as np
from numpy.typing import NDArray

import pyfic
from bench import common, scores
from bench.peers import AVIF, Codec, by_pillow, interpolated, ours

AVIF_QUALITY, OUR_QUALITY = 58, 57
DEFAULT = "pyfic, effort 5"
# The default quality comes last.
CODECS = {
    "JPEG": by_pillow("JPEG", (60, 85), optimize=True),
    "WebP": by_pillow("WEBP", (70, 87), method=4),
    "JPEG XL": Codec(
        lambda pixels, far: bytes(
            imagecodecs.jpegxl_encode(pixels, distance=far, effort=7, numthreads=1)
        ),
        (3.2, 1.8),
        imagecodecs.jpegxl_decode,
    ),
    "pyfic, effort 1": ours("quality", (50, 75), effort=1),
    DEFAULT: ours("quality", (40, OUR_QUALITY, 83, 75)),
    "pyfic, effort 9": ours("quality", (50, 75), effort=9),
}
MOST_BYTES, MOST_BYTES_OF_ANY, MOST_BYTES_OF_EFFORT_9 = (0.86, 0.88, 0.98), 1.1, 0.97
MOST_TIME = {"encoding": 0.4, "decoding": 1.25}
LEAST_GAIN_OF_TWO_THREADS = 1.65


def photographs(folder: str = "varied") -> list[Path]:
    """Return pictures that nothing was fitted to."""
    return sorted(common.image_path(folder).glob("*.png"))


def measure(path: Path, names: list[str]) -> list[NDArray[np.float64]]:
    """Return, for each codec, its log size over AVIF's by each score, then its last point."""
    pixels = common.load(path, "RGB")

    def point(codec: Codec, setting: float) -> NDArray[np.float64]:
        data = codec.write(pixels, setting)
        return np.append(scores.log_distances(pixels, codec.read(data)), np.log(len(data)))

    *wanted, size = point(AVIF, AVIF_QUALITY)
    found = []
    for name in names:
        points = np.array([point(CODECS[name], setting) for setting in CODECS[name].settings])
        sizes = [interpolated(points[:, [i, -1]].tolist(), [at])[0] for i, at in enumerate(wanted)]
        found.append(np.append(np.array(sizes) - size, points[-1]))
    return found


def sizes_are_met() -> bool:
    """Print the table of sizes, and what the default quality gives."""
    with ProcessPoolExecutor() as pool:
        varied = np.array(list(pool.map(partial(measure, names=[*CODECS]), photographs())))
        gb82 = np.array(list(pool.map(partial(measure, names=[DEFAULT]), photographs("gb82"))))
    found = dict(zip(CODECS, varied.swapaxes(0, 1), strict=True))
    found[f"{DEFAULT}, on GB82"] = gb82[:, 0]
    ratios = {
        name: np.exp([*logs[:, :3].mean(axis=0), logs[:, 0].max()]) for name, logs in found.items()
    }
    rows = ([name, *(f"{ratio:.2f}" for ratio in row)] for name, row in ratios.items())
    header = ["codec", *scores.NAMES, f"{scores.NAMES[0]}, worst picture"]
    common.print_table("Bytes over AVIF's", header, rows)

    default = 100 - np.exp(found[DEFAULT][:, 3])
    print(f"\nAt the default quality the score is {default.mean():.1f} ± {default.std():.1f},")
    print(f"and at least {default.min():.1f}.")
    *distances, size = np.exp((found["pyfic, effort 9"] - found[DEFAULT])[:, 3:].mean(axis=0))
    print(f"Effort 9 then takes {size:.3f} of the bytes, at distances of {np.round(distances, 3)}.")
    is_met = (ratios[DEFAULT] <= [*MOST_BYTES, MOST_BYTES_OF_ANY]).all()
    return bool(is_met and size <= MOST_BYTES_OF_EFFORT_9 and distances[0] <= 1)


def times_are_met() -> bool:
    """Print the times at about equal scores, of every second picture."""
    totals = np.zeros(6)
    for path in photographs()[::2]:
        pixels = common.load(path, "RGB")
        encode = partial(pyfic.encode, pixels, quality=OUR_QUALITY, threads=1)
        writing = [partial(AVIF.write, pixels, AVIF_QUALITY), encode, partial(encode, threads=2)]
        reading = [partial(AVIF.read, writing[0]()), partial(pyfic.decode, encode(), threads=1)]
        totals += [
            *common.race(writing, 3),
            common.seconds(partial(encode, effort=9), 1),
            *common.race(reading, 15),
        ]
    avif, one, two, slowest, avif_read, read = totals
    ratios = {"encoding": one / avif, "at effort 9": slowest / avif, "decoding": read / avif_read}
    common.print_table("Time over AVIF's", list(ratios), [[f"{r:.2f}" for r in ratios.values()]])
    print(f"\nTwo threads encode {one / two:.2f} times as fast as one.")
    is_fast = all(ratios[name] <= most for name, most in MOST_TIME.items())
    return bool(is_fast and one / two >= LEAST_GAIN_OF_TWO_THREADS)


def main() -> bool:
    """Print the tables, and tell whether every target was met."""
    return all([sizes_are_met(), times_are_met()])
