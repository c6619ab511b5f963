"""The fractal coder beside JPEG and JPEG 2000, at each effort, with each search, and when large."""

import bisect
import io
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

import pyfic
from bench import common
from pyfic import _core

Picture = NDArray[np.uint8]
PLOT = common.ROOT / "docs" / "coder-searches.png"
RATES = (0.25, 0.5, 1.0)
# On grey Kodak. The first were measured with Mars 1.0, the classic fractal coder.
MARS = (27.45, 29.42, 31.19)
REACH = (29.6, 32.4, 35.5)
MOST_G = 5

_LARGE = """
import resource, sys, pyfic
from bench import common
image = common.mosaic(int(sys.argv[1]), mode="RGB")
work = lambda: pyfic.encode(image, search="ann", bpp=float(sys.argv[2]), threads=1)
cost = common.cost(work)[1]
print(image.size / 3e6, cost, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def _fractal(image: Picture, bpp: float) -> float:
    data = pyfic.encode(image, search="ann", bpp=bpp, threads=1)
    return common.psnr(image, pyfic.decode(data, threads=1))


def _by_pillow(image: Picture, **options: Any) -> tuple[float, float]:
    """Return the bits a pixel and the PSNR of a file that Pillow writes."""
    file = io.BytesIO()
    Image.fromarray(image).save(file, **options)
    bpp = 8 * file.tell() / (image.shape[0] * image.shape[1])
    return bpp, common.psnr(image, np.asarray(Image.open(file)))


def _jpeg(image: Picture, bpp: float) -> float:
    """Interpolate between the two qualities on either side of the rate."""
    at = partial(_by_pillow, image, format="JPEG", optimize=True)
    above = bisect.bisect(range(100), bpp, 2, key=lambda quality: at(quality=quality)[0])
    rates, psnrs = zip(at(quality=above - 1), at(quality=above), strict=True)
    return float(np.interp(np.log(bpp), np.log(rates), psnrs))


def _jpeg_2000(image: Picture, bpp: float) -> float:
    ratio = 8 * image[0, 0].size / bpp
    options = {"irreversible": True, "no_jp2": True, "mct": int(image.ndim == 3)}
    return _by_pillow(image, format="JPEG2000", quality_layers=[ratio], **options)[1]


def _means(coder: Callable[[Picture, float], float], images: Sequence[Picture]) -> list[float]:
    with ProcessPoolExecutor() as pool:
        return [float(np.mean(list(pool.map(coder, images, [bpp] * len(images))))) for bpp in RATES]


def _peers() -> bool:
    kodak = sorted(common.image_path("kodak").glob("*.png"))
    sets = {
        "grey Kodak": [common.load(path) for path in kodak],
        "the dozen": common.dozen(),
        "Kodak in colour": [common.load(path, "RGB") for path in kodak],
    }
    coders: dict[str, Callable[[Picture, float], float]] = {
        "pyfic": _fractal,
        "JPEG": _jpeg,
        "JPEG 2000": _jpeg_2000,
    }
    found: dict[tuple[str, str], Sequence[float]] = {("grey Kodak", "Mars"): MARS}
    for name, images in sets.items():
        found |= {(name, label): _means(coder, images) for label, coder in coders.items()}
    rows = [[*key, *(f"{psnr:.2f}" for psnr in psnrs)] for key, psnrs in found.items()]
    common.print_table("PSNR", ["pictures", "coder", *(f"{bpp:g} bpp" for bpp in RATES)], rows)
    return all(np.greater_equal(found["grey Kodak", "pyfic"], REACH))


def _point(images: Sequence[Picture], **options: Any) -> tuple[float, float]:
    """Return the mean seconds from picture to file at 0.5 bpp, and the mean PSNR."""

    def encode(image: Picture, threads: int | None = None) -> bytes:
        return pyfic.encode(image, bpp=0.5, threads=threads, **options)

    seconds = sum(common.seconds(partial(encode, image, 1), 3, 0.3) for image in images)
    psnrs = map(common.psnr, images, (pyfic.decode(encode(image)) for image in images))
    return seconds / len(images), float(np.mean(list(psnrs)))


def _searches() -> bool:
    dozen = common.dozen()
    efforts = [_point(dozen, search="ann", effort=effort) for effort in range(1, 10)]
    searches = {name: _point(dozen, search=name) for name in _core.search_names()}
    for title, points in (("effort", dict(enumerate(efforts, 1))), ("search", searches)):
        rows = [[key, f"{seconds:.2f}", f"{psnr:.2f}"] for key, (seconds, psnr) in points.items()]
        common.print_table(f"The dozen at 0.5 bpp, by {title}", [title, "seconds", "PSNR"], rows)

    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.add_subplot(
        xscale="log", xlabel="seconds from picture to file", ylabel="PSNR, dB"
    )
    axes.set_title("Twelve grey photographs at 0.5 bpp, on one thread")
    axes.plot(*zip(*efforts, strict=True), "-", color="silver", label="ann, efforts 1 to 9")
    for effort, point in enumerate(efforts, 1):
        axes.annotate(str(effort), point, color="grey", ha="right", va="bottom")
    for (name, point), marker in zip(searches.items(), "osD^v<>PX*phd8H", strict=True):
        axes.plot(*point, marker, label=name)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3, which="both")
    figure.legend(loc="outside right upper")
    figure.savefig(PLOT, dpi=100)
    print(f"\nThe plot is in {PLOT.relative_to(common.ROOT)}.")
    return efforts == sorted(efforts, key=lambda point: point[1])


def _large() -> bool:
    rows, costs = [], []
    for across, bpp in (2, 0.5), (2, 1), (6, 0.5), (6, 1):
        command = [sys.executable, "-c", _LARGE, str(across), str(bpp)]
        size, cost, memory = map(float, subprocess.check_output(command, cwd=common.ROOT).split())
        costs.append(cost / size)
        rows.append([f"{size:.1f}", bpp, f"{cost / size:.1f}", f"{memory:.0f}"])
    header = ["megapixels", "bpp", "G a megapixel", "peak MB"]
    common.print_table("Mosaics in colour, on one thread", header, rows)
    return max(costs) <= MOST_G


def main() -> bool:
    """Print the tables, draw the plot, and tell whether the targets were met."""
    return all([_peers(), _searches(), _large()])
