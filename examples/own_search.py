"""A search of one's own, in NumPy: try the domains whose quarters are most like the range's.

python examples/own_search.py PICTURE
"""

import sys

import numpy as np
from numpy.typing import NDArray
from shared import load, psnr

import pyfic

SIDE = 8
TRIES = 64
POOL = pyfic.Pool(step=SIDE, wrap=False)


def outlines(gray: NDArray[np.uint8], side: int) -> NDArray[np.float64]:
    """Return the quarters' means, normalized, of the blocks of this side at each step."""
    blocks = np.lib.stride_tricks.sliding_window_view(gray, (side, side))[::SIDE, ::SIDE]
    quarters = blocks.reshape(-1, 2, side // 2, 2, side // 2).mean(axis=(2, 4)).reshape(-1, 4)
    quarters -= quarters.mean(axis=1, keepdims=True)
    return np.asarray(quarters / (np.linalg.norm(quarters, axis=1, keepdims=True) + 1e-9))


def main(path: str) -> None:
    """Print the size and the PSNR of its code, and of the exact search's."""
    gray = load(path)
    likeness = np.abs(outlines(gray, SIDE) @ outlines(gray, 2 * SIDE).T)
    chosen = np.argsort(-likeness)[:, :TRIES]
    across = gray.shape[1] // SIDE
    rows = np.arange(len(chosen))

    maps = np.zeros(chosen.shape, pyfic.FractalCode.dtype)
    maps["y"], maps["x"] = SIDE * np.array(np.divmod(rows[:, None], across))
    maps["domain_y"], maps["domain_x"] = SIDE * np.array(np.divmod(chosen, across - 1))
    maps["height"] = maps["width"] = SIDE
    maps = pyfic.score(gray, maps, pool=POOL)
    ours = pyfic.FractalCode(maps[rows, maps["error"].argmin(axis=1)], gray.shape, pool=POOL)

    for name, code in ("ours", ours), ("exact", pyfic.fit(gray, pyfic.Uniform(SIDE), POOL)):
        print(f"{name}: {len(code.to_bytes())} bytes, {psnr(gray, code.decode()):.2f} dB")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
