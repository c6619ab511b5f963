"""A few extreme samples, and marks for missing data."""

import numpy as np
import pytest

import pyfic
from codec_pictures import clouds
from samples import psnr

DIM = np.rint(1000 + 400 * clouds(96, 128, 3)).astype(np.uint16)


def spoiled(where, value):
    image = DIM.copy()
    image[where] = value
    return image


@pytest.mark.parametrize(
    "image",
    [
        spoiled(np.s_[7, 9, 1], 65535),
        spoiled(np.s_[::31, ::17], np.arange(8)[:, None] * 5000 + 3000),
        spoiled(np.s_[:, :50], 0),
        spoiled(np.s_[:80], 65535),
        np.where(spoiled(np.s_[:9], 0) > 1330, 60000, spoiled(np.s_[:9], 0)),
    ],
)
@pytest.mark.parametrize("effort", [1, 5])
def test_outliers_are_exact_and_leave_the_rest_alone(image, effort):
    rest = image == DIM
    clean, decoded = (pyfic.decode(pyfic.encode(a, effort=effort)) for a in (DIM, image))
    assert (decoded[~rest] == image[~rest]).all()
    assert psnr(DIM[rest], decoded[rest], 400) > psnr(DIM[rest], clean[rest], 400) - 2


def test_values_under_clear_pixels_do_not_count():
    alpha = np.where(np.arange(128) < 40, 0, 65535).astype(np.uint16)
    image = np.dstack([spoiled(np.s_[:, :40], DIM[:, :40] * 40), np.broadcast_to(alpha, (96, 128))])
    decoded, clean = (pyfic.decode(pyfic.encode(a))[:, 40:, :3] for a in (image, DIM))
    assert psnr(DIM[:, 40:], decoded, 400) > psnr(DIM[:, 40:], clean, 400) - 1


def test_psnr_still_refers_to_the_whole_span():
    image = spoiled(np.s_[7, 9, 1], 65535)
    assert (
        80 <= psnr(image, pyfic.decode(pyfic.encode(image, psnr=80)), float(np.ptp(image))) < 80.3
    )


@pytest.mark.parametrize("scale", [0.5, 1, 2])
def test_missing_data_stays_missing_across_seams_and_at_any_scale(scale):
    image = np.tile(spoiled(np.s_[20:60], 65535)[..., 0], 9)
    image[:, 620:644] = 65535
    decoded = pyfic.decode(pyfic.encode(image, effort=1), scale=scale)
    assert ((decoded == 65535) | (decoded <= DIM.max())).all()
    assert (decoded == 65535).mean() == pytest.approx((image == 65535).mean())
