"""Copies and palettes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from skimage import data as photographs

import pyfic
from codec_pictures import halftone, lettering, page, photo
from pyfic import _core
from pyfic._cli import main
from pyfic._format import container
from samples import psnr, saved

TILE = photographs.astronaut()[60:150, 170:280]
TILED = np.tile(TILE, (4, 4, 1))


def copies(data):
    return _core.read_copies(container.unpack(data).payload)


@pytest.mark.parametrize("target", [{"psnr": 38}, {"quality": 75}])
def test_a_repeat_costs_little_and_is_as_good_as_its_source(target):
    data = pyfic.encode(TILED, **target)
    assert len(data) < 3 * len(pyfic.encode(TILE, **target))
    decoded = pyfic.decode(data)
    assert psnr(TILE, decoded[-90:, -110:]) > psnr(TILE, decoded[:90, :110]) - 0.5


def test_copies_start_at_effort_three_and_leave_photographs_alone():
    assert [len(copies(pyfic.encode(TILED, effort=e))) > 0 for e in (2, 3)] == [False, True]
    assert len(copies(pyfic.encode(photographs.coffee()))) == 0


def test_the_opaque_inside_of_a_sprite_is_copied():
    y, x = np.ogrid[-45:45, -55:55]
    alpha = np.clip(40 * (44 - np.hypot(y, x)), 0, 255).astype(np.uint8)
    sheet = np.tile(np.dstack([TILE, alpha]), (2, 3, 1))
    assert len(copies(pyfic.encode(sheet))) > 5 * (alpha == 255).sum() / 64 * 0.7


def test_straight_lines_are_left_to_the_trees():
    ruled = np.full((96, 256, 3), 240, np.uint8)
    ruled[5::13] = 20
    data = pyfic.encode(np.vstack([ruled, photo(64, 256, 3)]))
    assert len(copies(data)) == 0


def test_errors_do_not_grow_along_a_chain():
    drift = np.tile(TILE[:32, :40, 1] // 2, 25) + (np.arange(1000) // 160).astype(np.uint8)
    decoded = pyfic.decode(pyfic.encode(drift))
    assert np.abs((decoded - drift.astype(float)).reshape(32, -1, 40).mean(axis=(0, 2))).max() < 2


@pytest.mark.parametrize("image", [np.tile(TILE[:40], (1, 11, 1)), np.tile(halftone(40, 110), 11)])
def test_threads_regions_and_scales(image):
    data = pyfic.encode(image, threads=1)
    assert data == pyfic.encode(image, threads=3)
    for scale in (0.5, 1, 2):
        whole = pyfic.decode(data, scale=scale)
        assert (
            pyfic.decode(data, scale=scale, region=(3, 300, 9, 300)) == whole[3:12, 300:600]
        ).all()
    assert psnr(Image.fromarray(image).reduce(2), pyfic.decode(data, scale=0.5)) > 33


@pytest.mark.parametrize("image", [halftone(200, 300), page(300, 400) > 128])
def test_two_colours_are_exact_and_smaller_than_png_and_group_4(image):
    bilevel = Image.fromarray(image > 0)
    data = pyfic.encode(bilevel)
    assert (pyfic.decode(data) == 255 * (image > 0)).all()
    assert len(data) < len(saved(bilevel, "PNG", optimize=True).read())
    assert len(data) < len(saved(bilevel, "TIFF", compression="group4").read())


def test_a_page_is_smaller_than_in_lossless_webp():
    assert len(pyfic.encode(page(300, 400))) < 0.8 * len(
        saved(page(300, 400), "WEBP", lossless=True).read()
    )


@settings(max_examples=60, deadline=None)
@given(
    st.integers(1, 4), st.sampled_from([np.uint8, np.uint16]), st.integers(1, 9), st.integers(0, 99)
)
def test_any_small_palette_is_exact(channels, dtype, count, seed):
    random = np.random.default_rng(seed)
    colours = random.integers(1, np.iinfo(dtype).max + 1, (count, channels)).astype(dtype)
    image = colours[random.integers(0, count, (40, 45))]
    assert (np.atleast_3d(pyfic.decode(pyfic.encode(image, quality=100))) == image).all()


def test_an_exact_tile_beside_a_lossy_one_stays_exact():
    image = np.hstack([halftone(40, 640), photo(40, 640)])
    assert (pyfic.decode(pyfic.encode(image))[:, :640] == image[:, :640]).all()


def test_the_maps_of_such_files_still_make_the_picture():
    for gray in (halftone(50, 60), TILED[:180, :220, 1], lettering()[..., 0]):
        assert psnr(gray, pyfic.FractalCode.from_bytes(pyfic.encode(gray)).decode()) > 30


def test_draw_tints_the_copies(tmp_path):
    (tmp_path / "a.pyfic").write_bytes(pyfic.encode(np.dstack([TILED[..., 1]] * 3)))
    assert main(["draw", str(tmp_path / "a.pyfic")]) == 0
    with Image.open(tmp_path / "a-partition.png") as drawn:
        red, _, blue = np.moveaxis(np.asarray(drawn, int), 2, 0)
    assert not (blue > red)[:80, :100].any()
    assert (blue > red)[100:, 120:].mean() > 0.8


def test_a_copy_from_outside_is_refused():
    payload = container.unpack(pyfic.encode(np.tile(TILE[:16, :16, 1], (2, 4)), effort=3)).payload
    causes = set()
    for place, value in np.ndindex(6, 256):
        damaged = payload.copy()
        damaged[3 + place] = value
        try:
            _core.read_copies(damaged)
        except pyfic.DecodeError as error:
            causes.add(str(error))
    assert any("copy points outside" in cause for cause in causes)
