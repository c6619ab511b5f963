import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps, PngImagePlugin

from pyfic._pictures import load
from pyfic._pictures.exif import take_orientation
from pyfic._pictures.metadata import Metadata
from samples import PROFILE, XMP, exif, picture, png, saved

RGB = picture(channels=3)


def upright(orientation):
    image = Image.fromarray(RGB)
    image.info["exif"] = exif(orientation)
    return np.asarray(ImageOps.exif_transpose(image))


@pytest.mark.parametrize("format_name", ["PNG", "TIFF", "WEBP"])
@pytest.mark.parametrize("orientation", [*range(10), 65535])
def test_orientation_is_applied_once_and_an_invalid_one_ignored(format_name, orientation):
    result = load(saved(RGB, format_name, exif=exif(orientation), lossless=True))
    np.testing.assert_array_equal(result.samples, upright(orientation))
    record = Image.Exif()
    record.load(result.metadata.exif)
    assert record.get(0x0112, 1) == 1
    assert record[0x013B] == "Ada"
    assert record.get_ifd(0x8769)[0x9003] == "2020:01:02 03:04:05"


def test_an_uncompressed_tiff_on_its_side(tmp_path):
    Image.fromarray(RGB[..., 0]).save(tmp_path / "a.tif", exif=exif(6))
    np.testing.assert_array_equal(load(tmp_path / "a.tif").samples, upright(6)[..., :1])


def test_a_callers_image_is_left_as_it_was():
    with Image.open(saved(RGB, "JPEG", exif=exif(6), dpi=(100, 200))) as image:
        first, second = load(image), load(image)
        assert (image.size, image.getexif()[0x0112]) == ((56, 40), 6)
        np.testing.assert_array_equal(load(ImageOps.exif_transpose(image)).samples, first.samples)
    np.testing.assert_array_equal(first.samples, second.samples)
    assert first.metadata.dpi == (200, 100)


def test_orientation_in_xmp_counts_only_without_one_in_exif():
    xmp = b'<rdf:Description tiff:Orientation="8"/>'
    for record, orientation in ((b"", 8), (exif(3), 3)):
        result = load(saved(RGB, "WEBP", exif=record, xmp=xmp, lossless=True))
        np.testing.assert_array_equal(result.samples, upright(orientation))
        assert result.metadata.xmp == xmp.replace(b"8", b"1")


def test_exif_that_imagemagick_hides_in_png_text():
    text = PngImagePlugin.PngInfo()
    text.add_text("Raw profile type exif", f"\nexif\n{len(exif(6))}\n{exif(6).hex()}\n")
    np.testing.assert_array_equal(load(saved(RGB, "PNG", pnginfo=text)).samples, upright(6))


@given(st.integers(0, 80), st.binary(max_size=4), st.integers(0, 90))
def test_damaged_exif_is_carried_along(position, noise, length):
    record = exif(6)[6:]
    record = (record[:position] + noise + record[position + len(noise) :])[:length]
    orientation, patched, _ = take_orientation(record, b"")
    assert 1 <= orientation <= 8
    assert len(patched) == len(record)
    assert take_orientation(patched, b"")[0] == 1


def test_records_are_kept_byte_for_byte():
    file = saved(RGB, "JPEG", exif=exif(1), icc_profile=PROFILE, xmp=XMP, dpi=(300, 150))
    assert load(file).metadata == Metadata(
        icc_profile=PROFILE, exif=exif(1)[6:], xmp=XMP, dpi=(300, 150)
    )


def test_plain_files_have_no_metadata():
    for format_name in ("PNG", "TIFF", "JPEG", "GIF"):
        assert load(saved(RGB, format_name)).metadata == Metadata()


def test_gamma_is_kept_unless_it_is_the_usual_one():
    def gamma(value, **chunks):
        return load(png(1, 1, 8, 0, [[0]], gAMA=value.to_bytes(4), **chunks)).metadata.gamma

    assert (gamma(100_000), gamma(45_455), gamma(100_000, sRGB=b"\0")) == (1.0, None, None)
