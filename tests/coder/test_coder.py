"""The fractal coder, from picture to file and back."""

import io

import numpy as np
import pytest
from PIL import Image
from skimage import data as photographs

import pyfic
from pyfic import Merged, Pool, Quadtree, ScaleMean, ScaleOffset, Uniform
from pyfic._format import container
from samples import PROFILE, picture, psnr, saved

CAMERA = photographs.camera()[100:228, 150:310]


@pytest.mark.parametrize("search", pyfic._core.search_names())
def test_every_search_writes_a_file(search):
    image = picture(channels=3)
    data = pyfic.encode(image, search=search, threads=1)
    assert data == pyfic.encode(image, search=search, threads=3)
    assert (pyfic.info(data).kind, pyfic.info(data).shape) == ("code", image.shape)
    assert psnr(image, pyfic.decode(data)) > 26


@pytest.mark.parametrize("partition", [Uniform(4), Quadtree(4, 8, 3), Merged(30)])
def test_without_a_target_the_code_is_that_of_fit(partition):
    choices = {"partition": partition, "pool": Pool(3, isometries=8), "quantizer": ScaleOffset()}
    data = pyfic.encode(picture(), **choices)
    assert pyfic.FractalCode.from_bytes(data) == pyfic.fit(picture(), **choices)
    assert (pyfic.decode(data) == pyfic.FractalCode.from_bytes(data).decode(smooth=True)).all()


@pytest.mark.parametrize("partition", [Merged(9), pyfic.Regions(np.tri(40, 56, dtype=int))])
@pytest.mark.parametrize("search", ["fisher", pyfic.Ann(2)])
def test_a_search_that_cannot_run_is_not_replaced_silently(partition, search):
    with pytest.warns(UserWarning, match="'(fisher|ann)' compares rectangles.*'exact' runs"):
        data = pyfic.encode(picture(), search=search, partition=partition)
    assert data == pyfic.encode(picture(), search="exact", partition=partition)


@pytest.mark.parametrize("partition", [None, Uniform(), Quadtree(), Merged()])
def test_targets_steer_the_partition(partition):
    image = CAMERA[:32, :48] if isinstance(partition, Merged) else CAMERA
    options = {"search": "fft" if isinstance(partition, Merged) else "ann", "partition": partition}
    low, high = (pyfic.encode(image, quality=quality, **options) for quality in (10, 90))
    assert len(low) < len(high)
    assert psnr(image, pyfic.decode(low)) < psnr(image, pyfic.decode(high))
    assert 0.4 < pyfic.info(pyfic.encode(image, bpp=0.7, **options)).bpp <= 0.7
    assert 24 <= psnr(image, pyfic.decode(pyfic.encode(image, psnr=24, **options))) < 27


@pytest.mark.parametrize("target", [{"psnr": 80}, {"bpp": 0.001}])
def test_a_target_out_of_reach_names_one_within(target):
    with pytest.raises(ValueError, match="cannot be met") as error:
        pyfic.encode(CAMERA, search="exact", **target)
    name, value = str(error.value).split()[-1].split("=")
    assert pyfic.encode(CAMERA, search="exact", **{name: float(value)})


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (7, 3), (33, 65)])
@pytest.mark.parametrize("channels", [2, 4])
def test_clear_and_opaque_pixels_are_exact(shape, channels):
    image = picture(*shape, channels)
    image[..., -1] = np.clip(np.arange(shape[1]) * 9 - 60, 0, 255)
    alpha = pyfic.decode(pyfic.encode(image, search="ann"))[..., -1]
    sure = image[..., -1] % 255 == 0
    assert (alpha[sure] == image[..., -1][sure]).all()
    assert psnr(image[..., -1], alpha) > 25


def test_metadata_pillow_batches_regions_and_scales():
    file = saved(picture(channels=3), "PNG", icc_profile=PROFILE)
    data = pyfic.encode(file, quantizer=ScaleMean(3))
    with Image.open(io.BytesIO(data)) as image:
        assert image.info["icc_profile"] == PROFILE
        assert (np.asarray(image) == pyfic.decode(data)).all()
        assert pyfic.info(saved(image, "PYFIC", search="ann")).kind == "code"
    large = pyfic.decode(data, scale=2)
    assert (pyfic.decode(data, scale=2, region=(3, 5, 20, 30)) == large[3:23, 5:35]).all()
    assert list(pyfic.encode_many([CAMERA], search="ann")) == [pyfic.encode(CAMERA, search="ann")]


@pytest.mark.parametrize(
    ("image", "options", "message"),
    [
        (picture(dtype=np.uint16), {}, "8-bit"),
        (picture(), {"pool": Pool(shrink=1)}, "attractor"),
        (picture(), {"effort": 10}, "effort"),
        (picture(), {"tune": "eye"}, "squared error"),
    ],
)
def test_refusals_name_their_cause(image, options, message):
    with pytest.raises(ValueError, match=message):
        pyfic.encode(image, search="ann", **options)


def test_a_stream_cut_short_is_refused():
    payload = container.unpack(pyfic.encode(picture(12, 12, 4), search="exact")).payload
    for length in range(len(payload)):
        with pytest.raises(pyfic.DecodeError):
            pyfic.decode(container.pack(container.Kind.CODES, payload[:length]))


def test_smoothing_helps_and_is_off_by_default():
    code = pyfic.fit(photographs.camera()[::2, ::2], Uniform(8), Pool(4))
    assert (code.decode() == code.decode(smooth=False)).all()
    plain, smooth = (code.decode(smooth=flag).astype(int) for flag in (False, True))
    steps = [np.abs(image[:, 8::8] - image[:, 7:-1:8]).mean() for image in (plain, smooth)]
    assert steps[1] < 0.8 * steps[0]
    assert psnr(photographs.camera()[::2, ::2], smooth) > psnr(
        photographs.camera()[::2, ::2], plain
    )


@pytest.mark.parametrize("search", ["fisher", "hurtgen"])
def test_classes_score_a_small_share_for_a_small_loss(search):
    setup = CAMERA, Uniform(4), Pool(2, isometries=8), ScaleOffset()
    code, best = pyfic.fit(*setup, search), pyfic.fit(*setup)
    assert code.counters["candidates_scored"] < len(code.maps) * CAMERA.size * 2 / 20
    assert psnr(CAMERA, code.decode()) > psnr(CAMERA, best.decode()) - 2.5
