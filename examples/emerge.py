"""Watch one picture emerge from another, as its maps are applied again and again.

python examples/emerge.py PICTURE START OUT.png
"""

import sys

import numpy as np
from PIL import Image
from shared import load

import pyfic

PASSES = (0, 1, 2, 3, 5, 12)


def main(source: str, start: str, target: str) -> None:
    """Write the picture after each number of passes, in a row."""
    code = pyfic.fit(load(source), partition=pyfic.Quadtree(4, 32, tolerance=8))
    attractor = code.decode().astype(float)

    # The maps contract, so every pass brings any picture closer to their one fixed point.
    frames = [code.decode(iterations=count, start=load(start)) for count in PASSES]
    for count, frame in zip(PASSES, frames, strict=True):
        distance = np.sqrt(np.mean((frame - attractor) ** 2))
        print(f"pass {count:2}: {distance:5.1f} grey levels from the attractor")
    Image.fromarray(np.hstack(frames)).save(target)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
