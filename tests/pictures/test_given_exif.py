"""Whatever `exif=` Pillow's `save` is given, a picture is turned upright once."""

import numpy as np
import pytest
from PIL import Image, ImageOps

import pyfic
from samples import exif, picture, psnr, saved

FORMATS = ["JPEG", "PNG", "WEBP", "TIFF"]
ORIENTATION = 0x0112
STORED = picture(24, 40, 3)
# What EXIF's standard says that a viewer shows.
UPRIGHT = {
    1: STORED,
    2: STORED[:, ::-1],
    3: STORED[::-1, ::-1],
    4: STORED[::-1],
    5: STORED.swapaxes(0, 1),
    6: np.rot90(STORED, -1),
    7: STORED[::-1, ::-1].swapaxes(0, 1),
    8: np.rot90(STORED),
}
TRANSPOSE = Image.Transpose
BY_HAND = {
    2: lambda image: image.transpose(TRANSPOSE.FLIP_LEFT_RIGHT),
    3: lambda image: image.rotate(180),
    4: ImageOps.flip,
    5: lambda image: image.transpose(TRANSPOSE.TRANSPOSE),
    6: lambda image: image.rotate(-90, expand=True),
    7: lambda image: image.transpose(TRANSPOSE.TRANSVERSE),
    8: lambda image: image.transpose(TRANSPOSE.ROTATE_90),
}


def parsed(record):
    tags = Image.Exif()
    tags.load(record)
    return tags


def records(*orientations):
    """Return each as bytes and as an Exif."""
    return [form(exif(each, "Bea")) for each in orientations for form in (bytes, parsed)]


UNTURNING = [b"", Image.Exif(), *records(None, 1)]
ANY = [None, *UNTURNING, *records(3, 6)]


def opened(format_name, orientation, *, with_size=False):
    tags = parsed(exif(orientation))
    if with_size:
        tags.get_ifd(0x8769).update({0xA002: 40, 0xA003: 24})
    return Image.open(saved(STORED, format_name, exif=tags.tobytes()))


def check(image, given, expected):
    with Image.open(saved(image, "PYFIC", exif=given, quality=90, effort=1)) as result:
        assert psnr(expected, np.asarray(result)) > 24
        assert result.getexif().get(ORIENTATION, 1) == 1
        assert result.getexif().get(0x013B) == ("Bea" if given else None)


@pytest.mark.parametrize("format_name", FORMATS)
@pytest.mark.parametrize("orientation", UPRIGHT)
def test_an_image_as_it_was_opened_ends_upright(format_name, orientation):
    for given in ANY + records(orientation):
        check(opened(format_name, orientation), given, UPRIGHT[orientation])


@pytest.mark.parametrize("format_name", FORMATS)
@pytest.mark.parametrize("orientation", UPRIGHT)
def test_a_thumbnail_ends_upright(format_name, orientation):
    image = opened(format_name, orientation)
    image.thumbnail((20, 20))
    for given in ANY:
        check(image, given, np.asarray(Image.fromarray(UPRIGHT[orientation]).reduce(2)))


@pytest.mark.parametrize("format_name", FORMATS)
@pytest.mark.parametrize("orientation", UPRIGHT)
def test_after_exif_transpose_nothing_turns_it_again(format_name, orientation):
    in_place = opened(format_name, orientation)
    ImageOps.exif_transpose(in_place, in_place=True)
    for image in in_place, ImageOps.exif_transpose(opened(format_name, orientation)):
        for given in ANY + records(orientation):
            check(image, given, UPRIGHT[orientation])


@pytest.mark.parametrize("format_name", ["JPEG", "PNG", "WEBP"])
@pytest.mark.parametrize("orientation", BY_HAND)
@pytest.mark.parametrize("with_size", [False, True])
def test_the_given_exif_tells_a_turned_image_from_a_copy(format_name, orientation, with_size):
    image = opened(format_name, orientation, with_size=with_size)
    for given in UNTURNING:
        check(BY_HAND[orientation](image), given, UPRIGHT[orientation])
    for given in None, *records(orientation):
        for copy in image.copy(), image.convert("RGB"):
            check(copy, given, UPRIGHT[orientation])


@pytest.mark.parametrize("format_name", ["JPEG", "PNG", "WEBP"])
@pytest.mark.parametrize("orientation", [5, 6, 7, 8])
def test_a_recorded_size_tells_a_turned_image_from_a_copy(format_name, orientation):
    image = opened(format_name, orientation, with_size=True)
    halved = np.asarray(Image.fromarray(UPRIGHT[orientation]).reduce(2))
    for given in UNTURNING + records(orientation):
        for derived in image.copy(), BY_HAND[orientation](image):
            check(derived, given, UPRIGHT[orientation])
            check(derived.reduce(2), given, halved)


@pytest.mark.parametrize("orientation", UPRIGHT)
def test_a_copy_of_a_tiff_is_upright_already(orientation):
    for given in ANY + records(orientation):
        check(opened("TIFF", orientation).convert("RGB"), given, UPRIGHT[orientation])


@pytest.mark.parametrize("orientation", UPRIGHT)
def test_an_image_with_no_exif_takes_the_given_orientation(orientation):
    for given in records(orientation):
        for image in Image.fromarray(STORED), Image.open(saved(STORED, "PNG")):
            check(image, given, UPRIGHT[orientation])


def test_an_orientation_in_xmp_counts_beside_a_given_exif():
    for given in ANY:
        check(
            Image.open(saved(STORED, "WEBP", xmp=b'<x tiff:Orientation="8"/>')), given, UPRIGHT[8]
        )


@pytest.mark.parametrize("format_name", FORMATS)
@pytest.mark.parametrize("use", [lambda image: image, ImageOps.exif_transpose])
def test_the_resolution_in_a_sideways_record_turns_once(format_name, use):
    given = Image.Exif()
    given.update({ORIENTATION: 6, 0x011A: 300, 0x011B: 100})
    tags = parsed(pyfic.info(saved(use(opened(format_name, 6)), "PYFIC", exif=given)).exif)
    assert (tags[0x011A], tags[0x011B]) == (100, 300)
