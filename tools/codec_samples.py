"""Training samples for the codec's network: what it saw at each node, and what happened there."""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

FILTER_SHAPE = (11, 18)
GUESSES = 16
NO_CUT = 2
_SCALARS = ["path", "step", "plane", "y", "x", "log_h", "log_w", "axis", "index", "source"]
_NODE = np.dtype([("gradients", "i4", 8), ("traits", "u2", 14), *((n, "i4") for n in _SCALARS)])
# Past this many nodes a plane is thinned, or busy pictures would drown out the rest.
_AMPLE_NODES = 20_000
_WIDEST_EFFORT = 9


class Samples(NamedTuple):
    """One row a node. Gradients and differences are in quantizer steps.

    The network has `inputs`; a small node has `rows` of its shape's table instead.
    """

    inputs: NDArray[np.float32]
    rows: NDArray[np.int32]
    shape: NDArray[np.int32]
    path: NDArray[np.int32]
    asked: NDArray[np.bool_]
    answers: NDArray[np.bool_]
    axis: NDArray[np.int32]
    size: NDArray[np.int32]
    gradients: NDArray[np.float32]
    difference: NDArray[np.float32]


def collect(
    program: Path, pictures: list[Path], repeats: int, random: np.random.Generator
) -> tuple[Samples, NDArray[np.float64]]:
    """Encode variants of the pictures; return their nodes, shuffled, and the mean filter."""
    parts, filters = [], []
    for path in pictures:
        for repeat in range(repeats):
            effort = int(random.choice([4, 5, 5, 6, 6, _WIDEST_EFFORT]))
            pixels = _variant(path, 320 if effort == _WIDEST_EFFORT else 640, random)
            quality = 5 + 90 * (repeat + random.random()) / repeats
            taps, nodes = _encode(program, pixels, quality, effort)
            filters.append(taps)
            for index, plane in enumerate(_planes(pixels)):
                own = nodes[nodes["plane"] == index]
                kept = int(_AMPLE_NODES**0.7 * len(own) ** 0.3)
                parts.append(_samples(random.permutation(own)[:kept], plane, effort))
    order = random.permutation(sum(len(part.axis) for part in parts))
    fields = (np.concatenate(field)[order] for field in zip(*parts, strict=True))
    return Samples(*fields), np.mean(filters, axis=0)


def _variant(path: Path, side: int, random: np.random.Generator) -> NDArray[np.uint8]:
    """Return a crop under a random isometry, at times enlarged to look like a softer photograph."""
    with Image.open(path) as opened:
        image = opened.convert("L" if opened.mode == "L" else "RGB")
    if random.random() < 0.25:
        image = image.resize((image.width * 3 // 2, image.height * 3 // 2))
    pixels = np.rot90(np.asarray(image), int(random.integers(4)))[:: random.choice([1, -1])]
    y, x = (random.integers(max(length - side, 0) + 1) for length in pixels.shape[:2])
    return np.atleast_3d(pixels[y : y + side, x : x + side])


def _encode(
    program: Path, pixels: NDArray[np.uint8], quality: float, effort: int
) -> tuple[NDArray[np.int32], NDArray[np.void]]:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "samples"), Path(folder, "nodes")
        source.write_bytes(pixels.tobytes())
        arguments = [program, *pixels.shape, quality, effort, source, target]
        subprocess.run([str(argument) for argument in arguments], check=True)
        taps, nodes = np.split(np.fromfile(target, np.int32), [np.prod(FILTER_SHAPE)])
    return taps.reshape(FILTER_SHAPE), nodes.view(_NODE)


def _planes(pixels: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Return the coded planes in the units of means, but for a constant."""
    colour = np.array([[17, 42, 5], [0, -32, 32], [32, -32, 0]]) / 64
    planes = pixels @ colour.T if pixels.shape[2] == 3 else pixels.astype(np.float64)
    return np.moveaxis(planes, 2, 0) * 32 * 256


def _samples(nodes: NDArray[np.void], plane: NDArray[np.float64], effort: int) -> Samples:
    axis, step = nodes["axis"], nodes["step"]
    along_x = np.array([0, 1, 1, 0, 0, 0, 1, 1])  # The axis whose cuts each gradient predicts.
    gradients = nodes["gradients"] * (along_x == axis[:, None]) / step[:, None]
    return Samples(
        _inputs(nodes),
        nodes["traits"][:, 0:10:2].astype(np.int32),
        nodes["log_h"] * 7 + nodes["log_w"],
        nodes["path"],
        *_questions(nodes, effort),
        axis,
        np.abs(nodes["index"]),
        gradients.astype(np.float32),
        (_true_differences(nodes, plane) / step).astype(np.float32),
    )


def _inputs(nodes: NDArray[np.void]) -> NDArray[np.float32]:
    gradients, half_step = nodes["gradients"], nodes["step"][:, None] // 2

    def logarithm(values: NDArray[np.int32]) -> NDArray[np.int32]:
        return values.astype(np.float32).view(np.int32) >> 18

    size = logarithm(np.abs(gradients) + half_step) - logarithm(half_step)
    flip = (gradients[:, 1] + gradients[:, 3] < 0)[:, None]
    pairs = np.stack([size, np.where((gradients < 0) ^ flip, -size, size)], axis=2)
    return np.asarray(np.hstack([pairs.reshape(len(nodes), -1), nodes["traits"]]) / 64, np.float32)


def _questions(nodes: NDArray[np.void], effort: int) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return, for each guess, whether its bit was coded, and the bit."""
    axis, index, source = nodes["axis"], nodes["index"], nodes["source"]
    least_log, is_cut, size = np.minimum(nodes["log_h"], nodes["log_w"]), axis != NO_CUT, abs(index)
    questions = [
        (axis >= 0, is_cut),
        (is_cut & (least_log > 0), axis == 1),
        (~is_cut & (least_log >= 2), source > 0),
        ((source > 0) & (nodes["plane"] > 0), source == 1),
    ]
    for ring in range(4):
        # A narrow search says nothing of how often a far domain would have won.
        was_open = ring == 0 or effort == _WIDEST_EFFORT
        questions.append(((source >= 2 + ring) & was_open, source > 2 + ring))
    for cut in (axis == 0, axis == 1):
        questions += [(cut, size > 0), (cut & (size > 0), index < 0)]
        questions += [(cut & (size > 0), size > 1), (cut & (size > 1), size > 2)]
    asked, answers = zip(*questions, strict=True)
    return np.stack(asked, axis=1), np.stack(answers, axis=1)


def _true_differences(nodes: NDArray[np.void], plane: NDArray[np.float64]) -> NDArray[np.float64]:
    table = np.pad(plane.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    y, x, height, width = nodes["y"], nodes["x"], 1 << nodes["log_h"], 1 << nodes["log_w"]

    def total(rows: NDArray[np.int32], columns: NDArray[np.int32]) -> NDArray[np.float64]:
        sums = table[y + rows, x + columns] - table[y, x + columns]
        return np.asarray(sums - table[y + rows, x] + table[y, x])

    first = total(height >> (nodes["axis"] == 0), width >> (nodes["axis"] == 1))
    return np.asarray((total(height, width) - 2 * first) / (height * width))
