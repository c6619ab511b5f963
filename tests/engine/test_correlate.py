import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyfic
from search_cases import correlations, instruction_sets

METHODS = ["brute", "direct", "fft", "radix2", "radix2-pruned"]
sides = st.integers(1, 40) | st.sampled_from([32, 64, 67, 128, 512])


def by_definition(image, block):
    return sum(value * np.roll(image, (-i, -j), (0, 1)) for (i, j), value in np.ndenumerate(block))


@pytest.fixture(scope="module")
def on_each():
    with instruction_sets() as call:
        yield call


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.tuples(sides, sides), st.tuples(st.integers(1, 20), st.integers(1, 36)))
def test_integers_come_out_exactly(on_each, shape, block_shape):
    rng = np.random.default_rng(0)
    image, block = rng.integers(0, 1021, shape), rng.integers(-255, 256, block_shape)
    expected = by_definition(image, block)
    for isa, results in on_each(correlations, image, block, METHODS).items():
        for method, result in results.items():
            np.testing.assert_array_equal(result, expected, f"{method} on {isa}")


@pytest.mark.parametrize("method", METHODS)
def test_floats_in_any_layout(method):
    rng = np.random.default_rng(1)
    image, block = rng.normal(size=(50, 21)).astype(">f8")[::-2].T, rng.normal(size=(5, 3))
    result = pyfic.correlate(image, block, method=method)
    np.testing.assert_allclose(result, by_definition(image, block), atol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "error", "name"),
    [
        (([1, 2], [[1]]), ValueError, "image"),
        (([[np.nan]], [[1]]), ValueError, "image"),
        (([[1]], [[]]), ValueError, "block"),
        (([[1]], [[1j]]), TypeError, "block"),
        (([[1]], [[1]], "dft"), ValueError, "method"),
        (([[1]], [[1]], None), TypeError, "method"),
    ],
)
def test_wrong_arguments_are_named(arguments, error, name):
    with pytest.raises(error, match=name):
        pyfic.correlate(*arguments)
