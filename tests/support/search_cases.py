"""Images that are hard on exact searches, and running the searches under each instruction set."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager

import numpy as np

import pyfic
from pyfic import _core

ANY_REGION = ["exact", "brute", "direct", "fft", "radix2", "radix2-pruned"]
RECTANGLES_ONLY = [name for name in ("sieve", "pyramid", "angular") if name in _core.search_names()]


def _texture(rng, shape):
    walk = rng.normal(size=shape).cumsum(axis=0).cumsum(axis=1)
    return 255 * (walk - walk.min()) / (np.ptp(walk) + 1e-9) + rng.normal(0, 1, shape)


def _bright_beside_dark(rng, shape):
    """A tile's mean is then far from every block's, so removing it cannot hide rounding."""
    return rng.integers(0, 2, shape) + 254 * (np.arange(shape[1]) > shape[1] / 2)


IMAGES = {
    "texture": _texture,
    "noise": lambda rng, shape: rng.integers(0, 256, shape),
    "constant": lambda rng, shape: np.full(shape, rng.integers(0, 256)),
    "ramp": lambda rng, shape: np.tensordot(rng.integers(0, 4, 2), np.indices(shape), 1) % 256,
    "two-level": lambda rng, shape: 255 * rng.integers(0, 2, shape),
    "bright": lambda rng, shape: rng.integers(253, 256, shape),
    "bright-beside-dark": _bright_beside_dark,
    "specks": lambda rng, shape: 200 + (rng.random(shape) < 0.03),
    "periodic": lambda rng, shape: np.resize(rng.integers(0, 256, 6), shape),
}


def make_image(kind, shape, seed=0):
    return np.clip(IMAGES[kind](np.random.default_rng(seed), shape), 0, 255).astype(np.uint8)


def maps_by_search(image, searches, options):
    return {name: pyfic.fit(image, search=name, **options).maps for name in searches}


def correlations(image, block, methods):
    return {method: pyfic.correlate(image, block, method) for method in methods}


@contextmanager
def instruction_sets():
    """Yield a function that calls another under each instruction set, giving results by name."""
    with ExitStack() as stack:
        context = multiprocessing.get_context("spawn")
        pools = {
            name: stack.enter_context(
                ProcessPoolExecutor(1, context, os.putenv, ("PYFIC_ISA", name))
            )
            for name in _core.supported_instruction_sets()
        }

        def on_each(function, *arguments):
            futures = {name: pool.submit(function, *arguments) for name, pool in pools.items()}
            return {name: future.result() for name, future in futures.items()}

        assert all(name == used for name, used in on_each(instruction_set).items())
        yield on_each


def instruction_set():
    return _core.instruction_set()
