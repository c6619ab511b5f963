"""The papers' coder: its defaults against Mars on grey Kodak, and a large picture."""

import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import pyfic
from bench import common

RATES = (0.25, 0.5, 1.0)
MARS = np.array([27.45, 29.42, 31.19])
LEAST_GAIN = 0.5
MOST_SECONDS = 60
MOST_MEGABYTES = 1000

_LARGE = """
import resource, time, numpy as np, pyfic
from bench import common
tiles = [common.load(path, "RGB") for path in sorted(common.image_path("kodak").glob("*.png"))]
tiles = [tile if len(tile) == 512 else np.rot90(tile) for tile in tiles * 2]
image = np.vstack([np.hstack(tiles[5 * row : 5 * row + 5]) for row in range(6)])
start = time.perf_counter()
pyfic.encode(image, search="ann", threads=2)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def psnrs(path: Path, search: str) -> list[float]:
    """Return a picture's PSNR under each ceiling."""
    gray = common.load(path)
    files = (pyfic.encode(gray, bpp=bpp, search=search, threads=1) for bpp in RATES)
    return [common.psnr(gray, pyfic.decode(data, threads=1)) for data in files]


def main() -> bool:
    """Print the figures, and tell whether the targets were met."""
    paths = sorted(common.image_path("kodak").glob("*.png"))
    with ProcessPoolExecutor() as pool:
        ours = np.mean(list(pool.map(psnrs, paths, ["ann"] * len(paths))), axis=0)
    rows = [[name, *(f"{v:.2f}" for v in row)] for name, row in (("Mars", MARS), ("`ann`", ours))]
    common.print_table("PSNR on grey Kodak", ["", *(f"{bpp:g} bpp" for bpp in RATES)], rows)

    report = subprocess.check_output([sys.executable, "-c", _LARGE], cwd=common.ROOT)
    seconds, megabytes = map(float, report.split())
    print(f"\n11.8 megapixels of colour, on two threads: {seconds:.0f} s, {megabytes:.0f} MB")
    return min(ours - MARS) >= LEAST_GAIN and seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES
