"""Train the network that polishes an enlarged picture, and rewrite its weights.

    python tools/train_enlarger.py PICTURE...

Each picture is halved by area, and the network learns what the maps then fail to bring back.
"""

import argparse
from pathlib import Path

import numpy as np
from adam import Adam
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image

from pyfic import _core

Floats = NDArray[np.float32]

WEIGHTS = Path(__file__).resolve().parent.parent / "cpp/src/enlarge/polish_weights.inc"
# The inputs and the outputs of each layer, and how four pixels differ, as in polish.cpp.
LAYERS = {"first": (52, 48), "second": (48, 48), "third": (48, 3)}
SIGNS = np.array([[1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]], np.float32).reshape(3, 2, 2)
BATCH = 512
PIXELS_A_VIEW = 4000


def differences(large: Floats) -> Floats:
    """Return, for each 2 x 2, how its pixels differ."""
    cells = large.reshape(len(large) // 2, 2, -1, 2)
    return np.asarray(np.tensordot(cells, SIGNS, ((1, 3), (1, 2))) / 4, np.float32)


def examples(path: Path, random: np.random.Generator) -> Floats:
    """Return rows of inputs and wanted outputs, from each turn of a picture and of its negative."""
    with Image.open(path) as image:
        gray = image.convert("L").crop((0, 0, image.width // 2 * 2, image.height // 2 * 2))
    planes = [np.asarray(gray.reduce(2), np.float32), np.asarray(gray, np.float32)]
    planes.append(_core.double_by_likeness(planes[0]))
    rows = []
    for view in range(16):
        small, truth, large = (
            np.rot90(plane.T if view & 4 else plane, view % 4) * (-1 if view & 8 else 1)
            for plane in planes
        )
        y, x = (random.integers(2, side - 2, PIXELS_A_VIEW) for side in small.shape)
        around = sliding_window_view(small, (5, 5))[y - 2, x - 2].reshape(-1, 25)
        found = differences(large)
        near = sliding_window_view(found, (3, 3), (0, 1))[y - 1, x - 1].reshape(-1, 27)
        missing = differences(truth)[y, x] - found[y, x]
        rows.append(np.hstack([around - small[y, x, None], near, missing]))
    # Each picture counts as it does in a mean of PSNRs.
    return np.asarray(np.vstack(rows) / np.sqrt(np.mean((planes[1] - planes[2]) ** 2) + 1))


def gradient(weights: dict[str, Floats], batch: Floats) -> tuple[dict[str, Floats], float]:
    """Return the gradient of the squared error, and the error."""
    inputs = batch[:, :-3]
    hidden = np.maximum(inputs @ weights["first"], 0)
    deeper = np.maximum(hidden @ weights["second"], 0)
    miss = deeper @ weights["third"] - batch[:, -3:]
    back = miss @ weights["third"].T * (deeper > 0)
    further = back @ weights["second"].T * (hidden > 0)
    slopes = {"first": inputs.T @ further, "second": hidden.T @ back, "third": deeper.T @ miss}
    return slopes, float(np.mean(miss**2))


def main() -> None:
    """Train from random weights."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("pictures", type=Path, nargs="+")
    parser.add_argument("--steps", type=int, default=60_000)
    options = parser.parse_args()

    random = np.random.default_rng(0)
    rows = np.vstack([examples(path, random).astype(np.float16) for path in options.pictures])
    weights = {
        name: random.normal(0, 0.5 / np.sqrt(shape[0]), shape).astype(np.float32)
        for name, shape in LAYERS.items()
    }
    descent, errors = Adam(weights, options.steps, rate=0.002), []
    for _ in range(options.steps):
        batch = rows[random.integers(len(rows), size=BATCH)].astype(np.float32)
        slopes, error = gradient(weights, batch)
        descent.step(slopes)
        errors.append((error, np.mean(batch[:, -3:] ** 2)))
    after, before = np.array(errors[-3000:]).mean(axis=0)
    print(f"the network gains {10 * np.log10(before / after):.2f} dB")
    lines = (np.rint(1024 * row).astype(int) for layer in weights.values() for row in layer.T)
    text = "".join(", ".join(map(str, line)) + ",\n" for line in lines)
    WEIGHTS.write_text("// Written by tools/train_enlarger.py.\n" + text)


if __name__ == "__main__":
    main()
