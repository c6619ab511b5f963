import io
import struct

import numpy as np
import pytest
from PIL import Image

from pyfic._pictures import arrays, load
from samples import PROFILE, picture, png, saved

RGB = picture(channels=3)
DEEP = picture(dtype=np.uint16)


@pytest.fixture(autouse=True)
def several_strips(monkeypatch):
    monkeypatch.setattr(arrays, "_STRIP_PIXELS", 400)


def pixels(image):
    return arrays.without_lone_channel(load(image).samples)


@pytest.mark.parametrize("mode", Image.MODES)
def test_every_mode_is_taken(mode):
    assert load(Image.new(mode, (3, 2))).samples.shape[:2] == (2, 3)


@pytest.mark.parametrize(
    ("mode", "shown"),
    [(mode, "L") for mode in ("1", "L", "I", "F")]
    + [(mode, "RGB") for mode in ("P", "RGB", "RGBX", "CMYK", "YCbCr", "HSV", "LAB")],
)
def test_opaque_modes_give_what_pillow_shows(mode, shown):
    image = Image.fromarray(RGB).convert("L" if shown == "L" else "RGB").convert(mode)
    np.testing.assert_array_equal(pixels(image), np.asarray(image.convert(shown)), strict=True)


@pytest.mark.parametrize(("mode", "channels"), [("LA", 2), ("La", 2), ("RGBA", 4), ("RGBa", 4)])
def test_alpha_is_kept_and_not_premultiplied(mode, channels):
    original = picture(channels=channels)
    original[..., -1] |= 0x80
    result = pixels(Image.fromarray(original).convert(mode))
    np.testing.assert_allclose(result, original, atol=0 if mode.isupper() else 2)


@pytest.mark.parametrize(
    ("format_name", "transparency", "alpha"),
    [("GIF", 1, [255, 0, 255]), ("PNG", 1, [255, 0, 255]), ("PNG", b"\0\x80", [0, 128, 255])],
)
def test_transparent_palette_entries(format_name, transparency, alpha):
    image = Image.frombytes("P", (3, 1), bytes([0, 1, 2]))
    image.putpalette(range(10, 100, 10))
    result = pixels(saved(image, format_name, transparency=transparency))
    assert result[0, :, 3].tolist() == alpha
    assert result[0, 2].tolist() == [70, 80, 90, 255]


@pytest.mark.parametrize(
    ("bits", "color_type", "row", "key", "expected"),
    [
        (1, 0, [0b10000000], [1], [[255, 0], [0, 255]]),
        (2, 0, [0b10110000], [2], [[170, 0], [255, 255]]),
        (4, 0, [0xF1], [15], [[255, 0], [17, 255]]),
        (8, 0, [7, 8], [7], [[7, 0], [8, 255]]),
        (16, 0, [1, 2, 1, 3], [258], [[258, 0], [259, 65535]]),
        (8, 2, [1, 2, 3, 1, 2, 4], [1, 2, 3], [[1, 2, 3, 0], [1, 2, 4, 255]]),
    ],
)
def test_a_key_colour_becomes_alpha(bits, color_type, row, key, expected):
    file = png(2, 1, bits, color_type, [row], tRNS=struct.pack(f">{len(key)}H", *key))
    assert pixels(file).tolist() == [expected]


@pytest.mark.parametrize("format_name", ["PNG", "TIFF", "PPM", "JPEG2000"])
@pytest.mark.parametrize("original", [DEEP, DEEP >> 8], ids=["bright", "dark"])
def test_sixteen_bit_grey_stays(format_name, original):
    np.testing.assert_array_equal(pixels(saved(original, format_name)), original, strict=True)


def test_big_endian_and_inverted_tiffs():
    np.testing.assert_array_equal(pixels(saved(DEEP.astype(">u2"), "TIFF")), DEEP, strict=True)
    np.testing.assert_array_equal(pixels(saved(DEEP, "TIFF", tiffinfo={262: 0})), 65535 - DEEP)


def test_a_cut_to_eight_bits_warns(tmp_path):
    row = [1, 0, 2, 0, 3, 0, 9, 0, 9, 0, 9, 0]
    path = tmp_path / "deep.png"
    path.write_bytes(png(2, 1, 16, 2, [row], tRNS=bytes(row[:6])).read())
    with Image.open(path) as loaded:
        loaded.load()
    for source in (path, loaded):
        with pytest.warns(UserWarning, match="deep.png has 16 bits") as caught:
            assert pixels(source).tolist() == [[[1, 2, 3, 0], [9, 9, 9, 255]]]
        assert caught[0].filename == __file__
    for file in (io.BytesIO(b"P6 # 1\n2 1 65535\n" + bytes(row)), saved(RGB, "SGI", bpc=2)):
        with pytest.warns(UserWarning, match="16 bits"):
            load(file)


def test_floats_and_wide_integers():
    unit = np.array([[0, 0.2, 1]], np.float32)
    assert pixels(saved(unit, "TIFF")).tolist() == [[0, 51, 255]]
    for values in (unit * 5, (unit * 2000 - 1000).astype(np.int32)):
        with pytest.warns(UserWarning, match="stretched"):
            assert pixels(saved(values, "TIFF")).tolist() == [[0, 13107, 65535]]
    with pytest.warns(UserWarning, match="NaN"):
        assert pixels(saved(np.array([[np.nan, 0.2]], np.float32), "TIFF")).tolist() == [[0, 51]]


def press_profile():
    """Return a CMYK profile in which every ink prints a neutral grey, as no formula would guess."""
    ramp = bytes(range(256))
    corners = b"".join(bytes([255 if corner == 0 else 0, 128, 128]) for corner in range(16))
    matrix = struct.pack(">9i", *(np.eye(3, dtype=int).ravel() << 16))
    table = b"mft1\0\0\0\0" + bytes([4, 3, 2, 0]) + matrix + ramp * 4 + corners + ramp * 3
    start = 128 + 4 + 12
    header = struct.pack(">I4xI", start + len(table), 0x02100000) + b"prtrCMYKLab " + bytes(12)
    directory = struct.pack(">I4sII", 1, b"A2B0", start, len(table))
    return (header + b"acsp").ljust(128, b"\0") + directory + table


def test_cmyk_goes_through_its_profile():
    inks = Image.frombytes("CMYK", (2, 1), bytes([0, 0, 0, 0, 255, 0, 0, 0]))
    result = load(saved(inks, "TIFF", icc_profile=press_profile()))
    np.testing.assert_allclose(result.samples[0], [[255, 255, 255], [0, 0, 0]], atol=2)
    assert result.metadata.icc_profile is None
    with pytest.warns(UserWarning, match="profile cannot be used"):
        result = load(saved(inks, "TIFF", icc_profile=PROFILE))
    assert result.samples[0].tolist() == [[255, 255, 255], [0, 255, 255]]
