"""Train the codec's tables for one round, starting from the present ones.

    cmake -B build/core && cmake --build build/core --target dump_nodes
    python tools/train_codec.py build/core/cpp/dump_nodes PICTURE...

The encoder favours what the network expects, so rebuild and repeat until sizes stop falling.
The tables are part of the file format: new ones need a new format version.
"""

import argparse
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from adam import Adam, Weights
from codec_samples import GUESSES, NO_CUT, Samples, collect, node_samples
from numpy.typing import NDArray
from train_terms import fit_terms

CODEC = Path(__file__).resolve().parent.parent / "cpp" / "src" / "codec"
NETWORK: dict[str, tuple[int, ...]] = {
    "first": (30, 16),
    "shape_bias": (49, 16),
    "path_bias": (17, 16),
    "second": (16, 24),
    "output_bias": (24,),
}
# Typical inputs. Descent is far faster with them taken off, and the biases take them back.
CENTRE = np.array([1.2, 0] * 8 + [2, 2, 0.2, 1] * 2 + [3] * 4 + [1, 0], np.float32)
BATCH = 1024
NOTICE = "// Written by tools/train_codec.py. Part of the file format: see docs/format.md."


def read_weights(path: Path, shapes: dict[str, tuple[int, ...]]) -> Weights:
    """Read tables that are in units of 1/256."""
    numbers = np.array(re.findall(r"-?\d+", re.sub(r"//.*", "", path.read_text())), float) / 256
    parts = np.split(numbers, np.cumsum([np.prod(shape) for shape in shapes.values()])[:-1])
    return {
        name: part.reshape(shape).astype(np.float32)
        for (name, shape), part in zip(shapes.items(), parts, strict=True)
    }


def sigmoid(values: NDArray[np.float32]) -> NDArray[np.float32]:
    """Return the probabilities for log odds."""
    return np.asarray(1 / (1 + np.exp(-np.clip(values, -15, 15))))


def loss_slope(outputs: NDArray[np.float32], batch: Samples) -> tuple[NDArray[np.float32], float]:
    """Return the loss's gradient at the outputs, and the bits a node that the guesses take."""
    ones = sigmoid(outputs[:, :GUESSES])
    bits = -np.log2(np.where(batch.answers, ones, 1 - ones) + 1e-9)[batch.asked].sum() / BATCH
    slope = np.zeros_like(outputs)
    slope[:, :GUESSES] = (ones - batch.answers) * batch.asked

    # The last guess of a cut also serves the longer indices, and gives the spread of Student's t,
    # which is the loss of the predicted difference.
    cuts = np.flatnonzero(batch.axis != NO_CUT)
    last = 11 + 4 * batch.axis[cuts]
    odds, excess, lengths = outputs[cuts, last], batch.size[cuts, None] - 1, np.arange(1, 6)
    longer = sigmoid(odds[:, None] - np.float32(0.75) * lengths) - (excess >> lengths + 1 > 0)
    slope[cuts, last] += (longer * (excess >> lengths > 0)).sum(axis=1)
    miss = (outputs[cuts, GUESSES:] * batch.gradients[cuts]).sum(axis=1) - batch.difference[cuts]
    spread = 0.8 + np.exp(np.clip(odds, -9, 9))
    pull = 5 * miss / (4 * spread**2 + miss**2)
    slope[cuts, GUESSES:] = np.clip(pull[:, None] * batch.gradients[cuts], -8, 8)
    return slope, float(bits)


def network_gradient(weights: Weights, batch: Samples) -> tuple[Weights, float]:
    """Return the gradient at the network's weights, and the bits."""
    inputs = batch.inputs - CENTRE
    biases = weights["shape_bias"][batch.shape] + weights["path_bias"][batch.path]
    hidden = np.maximum(inputs @ weights["first"] + biases, 0)
    slope, bits = loss_slope(hidden @ weights["second"] + weights["output_bias"], batch)
    back = slope @ weights["second"].T * (hidden > 0)
    return {
        "first": inputs.T @ back,
        "shape_bias": np.eye(49, dtype=np.float32)[batch.shape].T @ back,
        "path_bias": np.eye(17, dtype=np.float32)[batch.path].T @ back,
        "second": hidden.T @ slope,
        "output_bias": slope.sum(axis=0),
    }, bits


def train(weights: Weights, samples: Samples, steps: int, rate: float) -> None:
    """Descend by Adam, in place, and print the bits a node near the end."""
    random = np.random.default_rng()
    descent = Adam(weights, steps, rate)
    history = []
    for _ in range(steps):
        start = random.integers(len(samples.axis) - BATCH)
        batch = Samples._make(field[start : start + BATCH] for field in samples)
        slopes, bits = network_gradient(weights, batch)
        history.append(bits)
        descent.step(slopes)
    print(f"{len(samples.axis)} nodes, {np.mean(history[-500:]):.4f} bits each")


def write_tables(path: Path, tables: Mapping[str, NDArray[np.floating]]) -> None:
    """Write tables, rounded, as the members of a C++ initializer."""
    lines = [NOTICE]
    for name, table in tables.items():
        numbers = ", ".join(str(round(value)) for value in table.ravel().tolist())
        lines += [f"// {name}{list(table.shape)}", *textwrap.wrap(f"{{{numbers}}},", 100)]
    path.write_text("\n".join(lines) + "\n")


def main() -> None:
    """Run one round and rewrite the tables."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", type=Path, help="dump_nodes, built from the present tables")
    parser.add_argument("pictures", type=Path, nargs="+")
    parser.add_argument("--codec", type=Path, default=CODEC, help="the folder of the tables")
    parser.add_argument("--repeats", type=int, default=3, help="variants of each picture")
    parser.add_argument("--steps", type=int, default=12_000)
    parser.add_argument("--rate", type=float, default=0.004)
    options = parser.parse_args()

    random = np.random.default_rng()
    dumps = collect(options.program, options.pictures, options.repeats, random)
    write_tables(options.codec / "syntax" / "term_tables.inc", fit_terms(dumps, random))
    luma = np.mean([dump.taps[0] for dump in dumps if len(dump.taps)], axis=0)
    chroma = np.mean([taps for dump in dumps for taps in dump.taps[1:]], axis=0)
    write_tables(options.codec / "decoding" / "usual_taps_3.inc", {"luma": luma, "chroma": chroma})

    path = options.codec / "syntax" / "network_weights_3.inc"
    network = read_weights(path, NETWORK)
    network["shape_bias"] += CENTRE @ network["first"]
    train(network, node_samples(dumps, random), options.steps, options.rate)
    network["shape_bias"] -= CENTRE @ network["first"]
    write_tables(path, {name: 256 * values for name, values in network.items()})


if __name__ == "__main__":
    main()
