import numpy as np
import pytest

from pyfic._pictures import load, load_gray
from samples import picture

RGB = picture(channels=3)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "array",
    [
        np.asfortranarray(RGB),
        RGB[::-1, ::-1, ::-1].copy()[::-1, ::-1, ::-1],
        RGB.repeat(2, axis=1)[:, ::2],
        read_only(RGB),
        RGB.astype(np.int64),
        RGB.astype(">i2"),
        RGB.astype(np.uint32),
        RGB / 255,
        (RGB / 255).astype(np.float16),
        np.asfortranarray(RGB / 255).astype(">f4"),
        np.ma.masked_array(RGB),
        RGB.tolist(),
    ],
    ids=lambda array: str(getattr(array, "dtype", "list")),
)
def test_the_form_of_an_array_does_not_matter(array):
    samples = load(array).samples
    assert samples.flags.c_contiguous
    np.testing.assert_array_equal(samples, RGB, strict=True)


def test_sixteen_bits_stay_in_any_byte_order_and_alignment():
    deep = picture(channels=1, dtype=np.uint16)
    unaligned = np.frombuffer(b"\0" + deep.tobytes(), np.uint16, offset=1).reshape(deep.shape)
    for array in (deep.astype(">u2"), deep.astype("<u2"), deep[..., 0], unaligned):
        samples = load(array).samples
        assert samples.flags.aligned
        np.testing.assert_array_equal(samples, deep, strict=True)


def test_bools_and_rounding_errors():
    assert load(np.array([[True, False]])).samples.ravel().tolist() == [255, 0]
    assert load(np.array([[1 + 1e-7, -1e-9]])).samples.ravel().tolist() == [255, 0]


def test_ready_samples_are_not_copied():
    assert np.shares_memory(load(RGB).samples, RGB)


@pytest.mark.parametrize(
    ("image", "error", "advice"),
    [
        (np.array([[0.5, np.nan]]), ValueError, "nan_to_num"),
        (np.array([[0.5, np.inf]]), ValueError, "infinite"),
        (RGB.astype(float), ValueError, "divide"),
        (np.array([[-0.1, 0.5]]), ValueError, "0..1"),
        (np.moveaxis(RGB, -1, 0), ValueError, "moveaxis"),
        (np.zeros((9, 9, 9), np.uint8), ValueError, "one plane at a time"),
        (np.zeros((2, 9, 9, 3), np.uint8), ValueError, "one picture"),
        (np.zeros(9, np.uint8), ValueError, "reshape"),
        (np.array([[0, 256]]), ValueError, "uint16"),
        (np.array([[-1, 0]], np.int8), ValueError, "0..255"),
        (np.zeros((0, 5), np.uint8), ValueError, "empty"),
        (np.zeros((5, 5, 0), np.uint8), ValueError, "empty"),
        (np.ma.masked_equal([[1, 2]], 1), ValueError, "filled"),
        (np.zeros((2, 2), complex), TypeError, "complex"),
        (b"\x89PNG", TypeError, "BytesIO"),
        (None, TypeError, "NoneType"),
    ],
)
def test_an_ambiguous_image_says_what_to_do(image, error, advice):
    with pytest.raises(error, match=f"^image .*{advice}"):
        load(image)


def test_gray_for_the_workbench():
    assert load_gray(np.array([[[255, 0, 0, 9]]], np.uint8)).tolist() == [[76]]
    assert load_gray(np.array([[0, 819, 4095]], np.uint16)).tolist() == [[0, 51, 255]]
