"""A caller's Pillow image is coded as it stands, turned once, and left unchanged."""

import copy
import io
import pickle

import numpy as np
import pytest
from PIL import Image, ImageOps

import pyfic
from pyfic._pictures import load
from samples import animation, exif, picture, saved

ANIMATED = ["GIF", "TIFF", "PNG", "WEBP", "AVIF", "MPO"]
SIDEWAYS = b'<x tiff:Orientation="6" exif:PixelXDimension="56" exif:PixelYDimension="40"/>'


def require(format_name):
    Image.init()
    if format_name not in Image.SAVE:
        pytest.skip(f"this Pillow cannot write {format_name}")


@pytest.mark.parametrize("format_name", ANIMATED)
@pytest.mark.parametrize("at", [0, 1])
def test_edits_are_coded_and_kept(format_name, at):
    require(format_name)
    with Image.open(animation(format_name)) as image:
        image.seek(at)
        image.paste(Image.new("RGB", (4, 4), "white").convert(image.mode), (0, 0))
        image.thumbnail((9, 9))
        before = np.asarray(image.convert("RGB"))
        assert (load(image, at).samples[..., :3] == before).all()
        assert abs(load(image, 2).samples[..., 0].mean() - 200) < 3
        assert pyfic.info(saved(image, "PYFIC", frame=at)).width == 9
        assert image.tell() == at
        assert (np.asarray(image.convert("RGB")) == before).all()


@pytest.mark.parametrize("format_name", [*ANIMATED, "JPEG", "BMP", "PYFIC"])
@pytest.mark.parametrize("frames", [1, 3])
def test_pickled_copied_and_closed_images_are_taken(format_name, frames, tmp_path):
    require(format_name)
    is_animated = frames > 1 and format_name in ANIMATED
    file = animation(format_name) if is_animated else saved(picture(8, 12, 3), format_name)
    (tmp_path / "a").write_bytes(file.read())
    with Image.open(tmp_path / "a") as image:
        image.seek(int(is_animated))
        expected = np.asarray(image.convert("RGB"))
        others = [image.copy(), copy.deepcopy(image), pickle.loads(pickle.dumps(image))]
    for other in (image, *others):
        assert (load(other).samples[..., :3] == expected).all()


@pytest.mark.parametrize("format_name", ["JPEG", "PNG", "WEBP", "TIFF"])
@pytest.mark.parametrize("options", [{}, {"exif": None}])
@pytest.mark.parametrize("use", [lambda image: image, Image.Image.copy, ImageOps.exif_transpose])
def test_the_images_own_orientation_is_applied_once(format_name, options, use):
    with Image.open(saved(picture(channels=3), format_name, exif=exif(6))) as image:
        result = saved(use(image), "PYFIC", **options)
    with Image.open(result) as image:
        assert image.size == (40, 56)
        assert image.getexif().get(0x0112, 1) == 1


@pytest.mark.parametrize("format_name", ["JPEG", "PNG", "TIFF"])
def test_resolution_and_dimensions_turn_too(format_name):
    record = Image.Exif()
    record.update({0x0112: 8, 0x8769: {0xA002: 56, 0xA003: 40}})
    file = saved(picture(), format_name, exif=record.tobytes(), dpi=(300, 100))
    with Image.open(io.BytesIO(pyfic.encode(file))) as image:
        assert image.info["dpi"] == pytest.approx((100, 300), abs=0.1)
        assert image.getexif().get_ifd(0x8769) == {0xA002: 40, 0xA003: 56}


def test_an_orientation_in_xmp_is_applied_even_if_that_is_dropped():
    file = saved(picture(), "WEBP", xmp=SIDEWAYS)
    about = pyfic.info(pyfic.encode(file))
    assert b'PixelXDimension="40" exif:PixelYDimension="56"' in about.xmp
    with Image.open(file) as image:
        assert pyfic.info(saved(image, "PYFIC", xmp=None)).width == about.width == 40


@pytest.mark.parametrize("format_name", ["GIF", "TIFF", "PNG", "WEBP"])
@pytest.mark.parametrize("frames", [1, 3])
def test_each_frame_of_a_path_can_be_taken_in_turn(format_name, frames, tmp_path):
    file = animation(format_name) if frames > 1 else saved(np.zeros((8, 8), "u1"), format_name)
    (tmp_path / "a").write_bytes(file.read())
    with Image.open(tmp_path / "a") as image:
        for index in range(frames):
            image.seek(index)
            assert abs(load(image, index).samples[..., 0].mean() - 100 * index) < 3
