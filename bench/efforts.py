"""What each effort gains at equal size, and whether any loses to a lower one."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import pyfic
from bench import common

EFFORTS = range(1, 10)
BPP = 0.25
MOST_LOSS = 0.1


def measure(path: Path) -> list[float]:
    """Return a picture's PSNR in grey at each effort."""
    pixels = common.load(path)
    files = (pyfic.encode(pixels, bpp=BPP, tune="psnr", effort=e, threads=1) for e in EFFORTS)
    return [common.psnr(pixels, pyfic.decode(data, threads=1)) for data in files]


def main() -> bool:
    """Print the table, and tell whether every loss was small enough."""
    paths = sorted(common.image_path("varied").glob("*.png"))
    with ProcessPoolExecutor() as pool:
        psnrs = np.array(list(pool.map(measure, paths)))
    losses = np.maximum.accumulate(psnrs, axis=1) - psnrs
    common.print_table(
        f"PSNR in grey at {BPP} bpp",
        ["effort", *map(str, EFFORTS)],
        [
            ["mean", *(f"{psnr:.2f}" for psnr in psnrs.mean(axis=0))],
            ["worst loss to a lower effort", *(f"{loss:.2f}" for loss in losses.max(axis=0))],
        ],
    )
    for picture, column in np.argwhere(losses > MOST_LOSS):
        print(f"{paths[picture].name} loses {losses[picture, column]:.2f} dB at {EFFORTS[column]}")
    return bool(losses.max() <= MOST_LOSS)
