import numpy as np
import pytest
from PIL import Image
from skimage import data as photographs

import pyfic
from samples import picture, psnr


def lanczos(image, shape):
    return np.asarray(Image.fromarray(image).resize(shape[1::-1], Image.Resampling.LANCZOS))


def reduced(image, factor):
    return np.asarray(Image.fromarray(image).reduce(factor))


@pytest.mark.parametrize("factor", [2, 3, 4])
def test_a_photograph_comes_nearer_than_by_lanczos(factor):
    truth = photographs.astronaut()[:240, 120:360]
    small = reduced(truth, factor)
    large = pyfic.enlarge(small, factor, threads=1)
    assert psnr(truth, large) > psnr(truth, lanczos(small, truth.shape)) + 0.6
    assert psnr(small, reduced(large, factor)) > 42
    assert (large == pyfic.enlarge(small, factor, threads=3)).all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (7, 9), (8, 8), (21, 13)])
@pytest.mark.parametrize("factor", [1, 1.01, 1.5, 2, 5.3, 8])
def test_any_size_and_factor_keep_a_flat_colour(shape, factor):
    colour = np.array([0, 65535, 1234, 40000], np.uint16)
    large = pyfic.enlarge(np.broadcast_to(colour, (*shape, 4)), factor)
    assert large.shape == (*(int(side * factor + 0.5) for side in shape), 4)
    assert large.dtype == np.uint16
    assert (large == colour).all()


def test_a_factor_of_one_changes_nothing():
    assert (pyfic.enlarge(picture(channels=4), 1) == picture(channels=4)).all()


def test_sixteen_bits_keep_a_faint_picture():
    image = picture()
    faint = pyfic.enlarge(image.astype(np.uint16) + 30000)
    assert np.abs(faint.astype(int) - 30000 - pyfic.enlarge(image)).max() <= 1


def test_hidden_colours_leave_no_fringe():
    y, x = np.indices((40, 40))
    inside = np.hypot(y - 20, x - 20) < 9
    image = np.where(inside[..., None], [200, 30, 30, 255], [0, 255, 0, 0]).astype(np.uint8)
    large = pyfic.enlarge(image, 4)
    alpha = large[..., 3]
    assert np.abs(large[alpha > 0, :3] - np.array([200, 30, 30])).max() <= 1
    assert (alpha[:30] == 0).all()
    assert (alpha[65:95, 65:95] == 255).all()


@pytest.mark.parametrize("factor", [1.7, 2])
def test_tiles_meet_without_a_seam(factor):
    def waves(count):
        return np.tile(128 + 100 * np.sin((np.arange(count) + 0.5) / count * 300), (10, 1))

    large = pyfic.enlarge(waves(1000).round().astype(np.uint8), factor)
    assert np.abs(large[:10] - waves(large.shape[1]))[:, 8:-8].max() < 3


@pytest.mark.parametrize("factor", [0.5, 8.1, np.nan])
def test_a_factor_out_of_range_is_refused(factor):
    with pytest.raises(ValueError, match="factor"):
        pyfic.enlarge(picture(), factor)


def test_a_result_over_the_limit_is_refused():
    with pytest.raises(ValueError, match="over the limit"):
        pyfic.enlarge(picture(), 8, max_pixels=10_000)


def test_progress_rises_to_one_and_can_cancel():
    seen = []
    pyfic.enlarge(picture(), 4, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1
    with pytest.raises(ZeroDivisionError):
        pyfic.enlarge(picture(), progress=lambda _: 1 / 0)
