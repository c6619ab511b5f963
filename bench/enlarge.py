"""`enlarge` against Lanczos resizing, on grey Kodak pictures shrunk by area."""

from functools import partial

import numpy as np
from PIL import Image

import pyfic
from bench import common
from pyfic import _core

LEAST_GAIN = 0.85
MOST_G = 0.6


def main() -> bool:
    """Print the gains and the time, and tell whether both meet their targets."""
    originals = [common.load(path) for path in sorted(common.image_path("kodak").glob("*.png"))]
    gains: dict[str, list[float]] = {"2×, the maps alone": [], "2×": [], "4×": []}
    for original in originals:
        for name, found in gains.items():
            factor = int(name[0])
            small = Image.fromarray(original).reduce(factor)
            plain = small.resize(original.shape[::-1], Image.Resampling.LANCZOS)
            if "alone" in name:
                large = _core.double_by_likeness(np.asarray(small, np.float32)).clip(0, 255).round()
            else:
                large = pyfic.enlarge(small, factor)
            found.append(common.psnr(original, large) - common.psnr(original, np.asarray(plain)))
    rows = [
        [name, *(f"{summary(found):+.2f}" for summary in (np.mean, np.min, np.max))]
        for name, found in gains.items()
    ]
    common.print_table("dB over Lanczos", ["factor", "mean", "least", "most"], rows)

    smalls = (Image.fromarray(image).reduce(2) for image in common.dozen())
    cost = np.array([common.cost(partial(pyfic.enlarge, small, threads=1))[1] for small in smalls])
    print(f"\n256 × 256 at 2×, on one thread: {cost.mean():.2f} G, at most {cost.max():.2f} G")
    return bool(np.mean(gains["2×"]) >= LEAST_GAIN and cost.mean() <= MOST_G)
