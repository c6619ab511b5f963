import multiprocessing
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

import pyfic
from samples import PROFILE, XMP, exif, picture, psnr, saved

RGB = picture(channels=3)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("channels", [None, 2, 3, 4])
def test_round_trip(channels, dtype):
    image = picture(channels=channels, dtype=dtype)
    decoded = pyfic.decode(pyfic.encode(image, quality=90))
    assert decoded.dtype == dtype
    assert decoded.flags.writeable
    assert psnr(image, decoded, np.iinfo(dtype).max) > 33


@pytest.mark.parametrize("size", [(1, 1), (1, 2), (2, 1), (5, 3), (65, 63), (3, 5000), (5000, 3)])
@pytest.mark.parametrize("channels", [None, 4])
def test_every_size_comes_back(size, channels):
    image = picture(*size, channels)
    assert psnr(image, pyfic.decode(pyfic.encode(image, quality=100))) >= 48


def test_every_kind_of_source_gives_the_same_bytes(tmp_path):
    Image.fromarray(RGB).save(tmp_path / "a.png")
    sources = [RGB, Image.fromarray(RGB), tmp_path / "a.png", saved(RGB, "PNG")]
    assert len({pyfic.encode(source) for source in sources}) == 1


def test_quality_follows_the_range_in_use():
    scan = picture(dtype=np.uint16) >> 4
    full = psnr(scan << 4, pyfic.decode(pyfic.encode(scan << 4)), 65535)
    assert psnr(scan, pyfic.decode(pyfic.encode(scan)), 4095) == pytest.approx(full, abs=1.5)


@pytest.mark.parametrize("quality", [10, 75])
def test_clear_and_opaque_stay_so_with_no_fringe(quality):
    y, x = np.mgrid[-32:32, -32:32]
    alpha = np.clip((24 - np.hypot(y, x)) * 80, 0, 255).astype(np.uint8)
    image = np.dstack([np.where(alpha[..., None] > 0, [250, 200, 40], 0), alpha]).astype(np.uint8)
    decoded = pyfic.decode(pyfic.encode(image, quality=quality))
    assert (decoded[alpha == 0, 3] == 0).all()
    assert (decoded[alpha == 255, 3] == 255).all()
    assert np.abs(decoded[alpha > 0, :3] - np.array([250, 200, 40])).max() <= 16


def test_metadata_is_kept_or_stripped():
    file = saved(RGB, "JPEG", icc_profile=PROFILE, exif=exif(6), xmp=XMP, dpi=(300, 300))
    kept, stripped = (pyfic.info(pyfic.encode(file, strip=strip)) for strip in (False, True))
    assert (kept.icc_profile, kept.exif, kept.xmp, kept.dpi) == (PROFILE, exif(1), XMP, (300, 300))
    assert (stripped.icc_profile, stripped.exif, stripped.xmp, stripped.dpi) == (None,) * 4
    assert kept.shape == stripped.shape == (56, 40, 3)


def test_bpp_bounds_the_whole_file():
    file = saved(picture(96, 128, 3), "PNG", icc_profile=PROFILE)
    assert 0.45 < pyfic.info(pyfic.encode(file, bpp=0.5)).bpp <= 0.5


def test_psnr_is_a_floor():
    assert 38 <= psnr(RGB, pyfic.decode(pyfic.encode(RGB, psnr=38))) < 41


@pytest.mark.parametrize("profile", [None, PROFILE], ids=["bare", "tagged"])
def test_an_unreachable_bpp_names_one_that_works(profile):
    file = saved(RGB, "PNG", icc_profile=profile)
    with pytest.raises(ValueError, match=r"bpp=0\.001 cannot be met") as caught:
        pyfic.encode(file, bpp=0.001)
    assert ("strip" in str(caught.value)) == bool(profile)
    nearest = float(re.search(r"lowest is bpp=([\d.]+)", str(caught.value))[1])
    assert pyfic.info(pyfic.encode(file, bpp=nearest)).bpp <= nearest
    with pytest.raises(ValueError, match="cannot be met"):
        pyfic.encode(file, bpp=nearest * 0.98)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"quality": 101}, ValueError),
        ({"quality": float("nan")}, ValueError),
        ({"quality": "high"}, TypeError),
        ({"quality": 50, "bpp": 1}, ValueError),
        ({"bpp": 0}, ValueError),
        ({"psnr": -1}, ValueError),
        ({"effort": 0}, ValueError),
        ({"effort": 2.5}, TypeError),
        ({"threads": 0}, ValueError),
        ({"frame": -1}, ValueError),
        ({"strip": "no"}, TypeError),
        ({"max_pixels": 100}, ValueError),
        ({"progress": 3}, TypeError),
    ],
    ids=str,
)
def test_a_wrong_argument_is_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        pyfic.encode(RGB, **options)


def test_progress_rises_to_one_and_can_cancel():
    noise = np.random.default_rng(0).integers(0, 256, (1024, 1024, 3), np.uint8)
    fractions = []
    pyfic.encode(noise[:512], effort=1, progress=fractions.append)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1

    def cancel(done):
        raise InterruptedError(done)

    with pytest.raises(InterruptedError) as caught:
        pyfic.encode(noise, effort=9, progress=cancel)
    assert caught.value.args[0] < 1


def round_trip(seed):
    return pyfic.decode(pyfic.encode(picture(70, 90, 3, seed=seed), threads=2), threads=2).tobytes()


def test_many_threads_at_once():
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(round_trip, range(16))) == list(map(round_trip, range(16)))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")  # About other libraries' threads.
def test_a_forked_worker_after_the_parent_has_encoded():
    data = pyfic.encode(RGB, threads=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(pyfic.encode, [RGB], {"threads": 2}).get(60) == data
        np.testing.assert_array_equal(
            pool.apply_async(pyfic.decode, [data]).get(60), pyfic.decode(data)
        )
