import io

import numpy as np
import pytest
from PIL import Image

from pyfic._pictures import Picture, arrays, load, save
from pyfic._pictures.metadata import Metadata
from samples import PROFILE, XMP, exif, picture

METADATA = Metadata(icc_profile=PROFILE, exif=exif()[6:], xmp=XMP, dpi=(300, 150))
RGB = picture(channels=3)


def written(samples, format_name, metadata=METADATA):
    file = io.BytesIO()
    save(Picture(samples, metadata), file, format_name, "out")
    return file


@pytest.mark.parametrize("format_name", ["PNG", "TIFF"])
@pytest.mark.parametrize(
    ("channels", "dtype"), [(1, "u1"), (2, "u1"), (3, "u1"), (4, "u1"), (1, "u2")]
)
def test_lossless_formats_keep_the_samples(format_name, channels, dtype):
    samples = picture(channels=channels, dtype=dtype)
    np.testing.assert_array_equal(load(written(samples, format_name)).samples, samples, strict=True)


@pytest.mark.parametrize("format_name", ["PNG", "JPEG", "TIFF", "WEBP"])
def test_metadata_survives(format_name):
    file = written(RGB, format_name)
    metadata = load(file).metadata
    assert (metadata.icc_profile, metadata.xmp) == (PROFILE, XMP)
    assert format_name == "WEBP" or metadata.dpi == pytest.approx((300, 150), abs=0.02)
    with Image.open(file) as image:
        assert image.getexif()[0x013B] == "Ada"
        assert image.getexif().get_ifd(0x8769)[0x9003] == "2020:01:02 03:04:05"


def test_png_keeps_gamma_and_chromaticity():
    metadata = Metadata(gamma=0.7, chromaticity=(0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06))
    assert load(written(RGB, "PNG", metadata)).metadata == metadata


@pytest.mark.parametrize("channels", [2, 3, 4])
def test_png_keeps_sixteen_bit_colour(channels, monkeypatch):
    monkeypatch.setattr(arrays, "_STRIP_PIXELS", 400)
    samples = picture(channels=channels, dtype=np.uint16)
    # Pillow shows only the high bytes, so the low ones are checked in a second file.
    for array in (samples, samples.byteswap()):
        with Image.open(written(array, "PNG")) as image:
            shown = np.asarray(image)[..., [0, 3] if channels == 2 else slice(None)]
            assert image.info["icc_profile"] == PROFILE
        np.testing.assert_array_equal(shown, array >> 8)


def test_what_a_format_cannot_hold_is_warned_of():
    with pytest.warns(UserWarning, match="cut to 8 bits"):
        file = written(RGB.astype(np.uint16) * 257, "BMP", Metadata())
    np.testing.assert_array_equal(load(file).samples, RGB)
    for channels in (2, 4):
        with pytest.warns(UserWarning, match="laid on white"):
            assert load(written(np.zeros((8, 8, channels), np.uint8), "JPEG")).samples.min() == 255
    with pytest.warns(UserWarning, match="partial transparency"):
        written(picture(channels=4), "GIF", Metadata())
    with pytest.warns(UserWarning, match="XMP is too long"):
        assert load(written(RGB, "JPEG", Metadata(xmp=b" " * 70_000))).metadata.xmp is None
    with pytest.warns(UserWarning, match="EXIF is damaged"):
        assert load(written(RGB, "TIFF", Metadata(exif=b"not TIFF"))).metadata.exif is None
