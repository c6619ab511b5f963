"""Print a hash of each result of the installed package that must be the same on every CPU."""

import hashlib
import sys

import numpy as np

import pyfic
from pyfic import _core


def show(name: str, data: bytes) -> None:
    """Print the hashes of a file and of its pixels."""
    for part, content in (("bytes", data), ("pixels", pyfic.decode(data, scale=1.5).tobytes())):
        print(name, part, hashlib.sha256(content).hexdigest())


if __name__ == "__main__":
    print("kernels:", _core.instruction_set(), file=sys.stderr)
    y, x, channel = np.indices((64, 80, 3))
    image = ((y * y + x * x) // 40 + 30 * channel + x * y % 7).astype(np.uint8)
    show("codec", pyfic.encode(image))
    show("coder", pyfic.encode(image, search="ann", effort=7))
    for search in _core.search_names():
        show(search, pyfic.fit(image[..., 0], pyfic.Quadtree(), search=search).to_bytes())
