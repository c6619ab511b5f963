"""Coding for the eye, and what it must not spoil."""

import io

import numpy as np
import pytest
from PIL import Image
from skimage import data as photographs
from skimage.metrics import structural_similarity

import pyfic
from codec_pictures import lettering, photo
from samples import psnr, saved

ASTRONAUT = photographs.astronaut()[:256, 100:356]
# Few colours are coded exactly from effort 3, which would leave these tests nothing to see.
LOSSY = {"effort": 2}


def test_the_eye_is_the_default_but_for_psnr_and_sixteen_bits():
    image, deep = photo(60, 70, 3), photo(60, 70, 3, np.uint16)
    for pixels, options, tune in [
        (image, {}, "eye"),
        (image, {"bpp": 1}, "eye"),
        (image, {"psnr": 35}, "psnr"),
        (deep, {}, "psnr"),
    ]:
        files = {name: pyfic.encode(pixels, tune=name, **options) for name in ("eye", "psnr")}
        assert files["eye"] != files["psnr"]
        assert pyfic.encode(pixels, **options) == files[tune]
    assert saved(image, "PYFIC", tune="psnr").read() == pyfic.encode(image, tune="psnr")
    with pytest.raises(ValueError, match="tune"):
        pyfic.encode(image, tune="ssim")


def test_each_tune_wins_its_own_measure():
    def similarity(pixels):
        pair = (np.asarray(Image.fromarray(a).convert("L").reduce(4)) for a in (ASTRONAUT, pixels))
        return structural_similarity(*pair)

    eye, plain = (pyfic.decode(pyfic.encode(ASTRONAUT, bpp=0.6, tune=t)) for t in ("eye", "psnr"))
    assert psnr(ASTRONAUT, plain) > psnr(ASTRONAUT, eye) + 0.3
    assert 1 - similarity(eye) < 0.7 * (1 - similarity(plain))


def test_a_psnr_is_met_with_either_tune():
    assert 33 <= psnr(ASTRONAUT, pyfic.decode(pyfic.encode(ASTRONAUT, psnr=33, tune="eye"))) < 33.3


@pytest.mark.parametrize("channels", [1, 3])
def test_flat_greys_come_back_exactly(channels):
    for level in range(0, 256, 5):
        pixels = np.full((70, 90, channels), level, np.uint8)
        assert (pyfic.decode(pyfic.encode(pixels, **LOSSY)) == level).all()


def test_greys_take_no_tint():
    decoded = pyfic.decode(pyfic.encode(np.dstack([ASTRONAUT[..., 1]] * 3), quality=30))
    assert not np.ptp(decoded, axis=2).any()


def test_a_gradient_does_not_band():
    y, x = np.mgrid[:200, :400]
    ramp = np.dstack([60 + x / 8 + y / 20, 90 + x / 10, 200 - y / 6]).round().astype(np.uint8)
    decoded = pyfic.decode(pyfic.encode(ramp, **LOSSY)).astype(int)
    assert max(np.abs(np.diff(decoded, axis=axis)).max() for axis in (0, 1)) <= 2


def test_pale_thin_lines_stay_whole():
    grid = np.full((300, 400, 3), 255, np.uint8)
    grid[12::25] = grid[:, 30::64] = 240
    noisy = grid - np.random.default_rng(0).integers(0, 2, grid.shape, np.uint8)
    decoded = pyfic.decode(pyfic.encode(noisy)).mean(axis=2)
    assert (decoded[grid[..., 0] == 240] > 247).mean() < 0.01


def test_red_text_bleeds_less_than_in_jpeg():
    text = lettering()[24:48]
    with Image.open(io.BytesIO(saved(text, "JPEG", quality=75, subsampling=0).read())) as jpeg:
        assert psnr(text, pyfic.decode(pyfic.encode(text, **LOSSY))) > psnr(text, jpeg)
