"""Rank pictures by how much their texture is like a query's, from their maps alone.

python examples/similar.py QUERY PICTURE...
"""

import sys

import numpy as np
from numpy.typing import NDArray
from shared import load

import pyfic


def code_of(path: str) -> pyfic.FractalCode:
    """Return the code of a picture's grey thumbnail."""
    return pyfic.fit(
        load(path, 128),
        partition=pyfic.Quadtree(4, 16, tolerance=6),
        pool=pyfic.Pool(step=4, isometries=8),
        quantizer=pyfic.ScaleMean(scale_bits=3),
    )


def signature(code: pyfic.FractalCode) -> NDArray[np.float64]:
    """Return histograms of the maps, which do not depend on where in the picture things are."""
    maps = code.maps
    area = maps["height"] * maps["width"]
    features = [
        (np.log2(maps["height"]), 3, (2, 5)),  # How fine the detail is.
        (maps["scale"], 4, (0.01, 1.01)),  # How much contrast it keeps at half the size.
        (maps["isometry"] // 4, 2, (0, 2)),  # Stripes seldom match once transposed.
        (np.sqrt(maps["error"] / area).clip(max=24), 8, (0, 24)),  # How self-similar it is.
    ]
    counts = [np.histogram(values, bins, span, weights=area)[0] for values, bins, span in features]
    return np.asarray(np.concatenate(counts) / (area.sum() * len(features)))


def main(query: str, *pictures: str) -> None:
    """Print each picture's distance, from 0 to 1, the closest first."""
    wanted = signature(code_of(query))
    distances = [np.abs(signature(code_of(path)) - wanted).sum() / 2 for path in pictures]
    for distance, path in sorted(zip(distances, pictures, strict=True)):
        print(f"{distance:.3f}  {path}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
