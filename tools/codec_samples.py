"""Training samples for the codec's network: what it saw at each node, and what happened there."""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

FILTER_SHAPE = (16, 18)
GUESSES = 16
NO_CUT = 2
_SCALARS = ["path", "step", "plane", "y", "x", "log_h", "log_w", "axis", "index", "source", "term"]
_NODE = np.dtype([("gradients", "i4", 8), ("traits", "u2", 14), *((n, "i4") for n in _SCALARS)])
# Past this many nodes a plane is thinned, or busy pictures would drown out the rest.
_AMPLE_NODES = 6000
_LEAF_SCALARS = ["plane", "y", "x", "log_h", "log_w", "source", "step", "count"]
_LEAF = np.dtype(
    [(n, "i4") for n in _LEAF_SCALARS] + [("beyond", "i4", 2), ("borders", "i4", (2, 32))]
)
_COLOURS = {
    "eye": np.array([[17, 42, 5], [0, -32, 32], [32, -32, 0]]) / 64,
    "psnr": np.array([[4, 4, 4], [6, 0, -6], [3, -6, 3]]) / 12,
}
_INDEX = np.dtype([(n, "i4") for n in ("u", "v", "value")])


class Dump(NamedTuple):
    """What dump_nodes wrote of one picture, and the planes that it coded."""

    nodes: NDArray[np.void]
    leaves: NDArray[np.void]
    indices: NDArray[np.void]
    counts: NDArray[np.int32]
    taps: NDArray[np.int32]
    planes: NDArray[np.float32]


class Samples(NamedTuple):
    """One row a node. Gradients and differences are in quantizer steps."""

    inputs: NDArray[np.float32]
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
) -> list[Dump]:
    """Encode variants of the pictures, at many qualities and for both tunes."""
    return [
        _encode(
            program, _variant(path, 384, random), 25 + 70 * random.random() ** 0.7, effort, tune
        )
        for path in pictures
        for effort in random.choice([5, 7], repeats)
        for tune in random.choice(["eye", "psnr"], 1, p=[0.75, 0.25])
    ]


def node_samples(dumps: list[Dump], random: np.random.Generator) -> Samples:
    """Return the nodes that the network saw, shuffled."""
    parts = []
    for dump in dumps:
        for index, plane in enumerate(dump.planes):
            own = dump.nodes[dump.nodes["plane"] == index]
            kept = int(_AMPLE_NODES**0.7 * len(own) ** 0.3)
            parts.append(_samples(random.permutation(own)[:kept], 256.0 * plane.astype(float)))
    order = random.permutation(sum(len(part.axis) for part in parts))
    return Samples(*(np.concatenate(field)[order] for field in zip(*parts, strict=True)))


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
    program: Path, pixels: NDArray[np.uint8], quality: float, effort: int, tune: str
) -> Dump:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "samples")
        source.write_bytes(pixels.tobytes())
        arguments = [program, *pixels.shape, quality, effort, tune, source, folder]
        subprocess.run([str(argument) for argument in arguments], check=True)
        return Dump(
            np.fromfile(Path(folder, "nodes"), _NODE),
            np.fromfile(Path(folder, "leaves"), _LEAF),
            np.fromfile(Path(folder, "indices"), _INDEX),
            np.fromfile(Path(folder, "counts"), np.int32).reshape(-1, 2),
            np.fromfile(Path(folder, "taps"), np.int32).reshape(-1, *FILTER_SHAPE),
            _planes(pixels, tune),
        )


def _planes(pixels: NDArray[np.uint8], tune: str) -> NDArray[np.float32]:
    """Return the coded planes in samples, but for a constant."""
    planes = pixels @ _COLOURS[tune].T if pixels.shape[2] == 3 else pixels
    return 32 * np.moveaxis(planes, 2, 0).astype(np.float32)


def _samples(nodes: NDArray[np.void], plane: NDArray[np.float64]) -> Samples:
    axis, step = nodes["axis"], nodes["step"]
    along_x = np.array([0, 1, 1, 0, 0, 0, 1, 1])  # The axis whose cuts each gradient predicts.
    gradients = nodes["gradients"] * (along_x == axis[:, None]) / step[:, None]
    return Samples(
        _inputs(nodes),
        nodes["log_h"] * 7 + nodes["log_w"],
        nodes["path"],
        *_questions(nodes),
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


def _questions(nodes: NDArray[np.void]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return, for each guess, whether its bit was coded, and the bit."""
    axis, index, source = nodes["axis"], nodes["index"], nodes["source"]
    least_log, is_cut, size = np.minimum(nodes["log_h"], nodes["log_w"]), axis != NO_CUT, abs(index)
    term = nodes["term"]  # The size of the first index, or -1 without terms.
    may_have_terms = ~is_cut & (least_log >= 2)
    unused = np.zeros_like(is_cut)  # One guess serves only the older versions.
    questions = [
        (axis >= 0, is_cut),
        (is_cut & (least_log > 0), axis == 1),
        (~is_cut & (least_log >= 2), source > 0),
        ((source > 0) & (nodes["plane"] > 0), source == 1),
        (may_have_terms & (source == 0), term >= 0),
        (may_have_terms & (source == 1), term >= 0),
        (term >= 0, term > 1),
        (unused, unused),
    ]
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
