import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage
from skimage import data as photographs
from skimage.metrics import peak_signal_noise_ratio

import pyfic

CAMERA = photographs.camera()[::4, ::4]


@settings(max_examples=40, deadline=None)
@given(
    shape=st.tuples(st.integers(1, 30), st.integers(1, 30)),
    count=st.integers(1, 25),
    pool=st.builds(pyfic.Pool, st.integers(1, 9), st.booleans(), st.sampled_from([1, 8])),
    quantizer=st.sampled_from([pyfic.ScaleOffset(), pyfic.ScaleMean()]),
    contrast=st.sampled_from([0, 1]),
)
def test_gives_that_many_connected_regions_searched_exactly(
    shape, count, pool, quantizer, contrast
):
    image = CAMERA[20 : 20 + shape[0], 40 : 40 + shape[1]] * np.uint8(contrast)
    count = min(count, image.size)
    code = pyfic.fit(image, pyfic.Merged(count), pool, quantizer)
    assert len(code.maps) == count
    assert all(ndimage.label(code.labels == label)[1] == 1 for label in range(count))
    assert code == pyfic.fit(image, pyfic.Regions(code.labels), pool, quantizer, "brute")
    assert pyfic.FractalCode.from_bytes(code.to_bytes()) == code


@pytest.mark.parametrize(
    ("pool", "quantizer"),
    [
        (pyfic.Pool(), pyfic.ScaleOffset()),
        (pyfic.Pool(step=6, wrap=False, isometries=8), pyfic.ScaleMean()),
    ],
)
def test_beats_a_quadtree_in_a_smaller_file(pool, quantizer):
    quadtree = pyfic.fit(CAMERA, pyfic.Quadtree(4, 32, tolerance=20), pool, quantizer)
    merged = pyfic.fit(CAMERA, pyfic.Merged(len(quadtree.maps) * 6 // 10), pool, quantizer)
    assert len(merged.to_bytes()) < len(quadtree.to_bytes())
    scores = [peak_signal_noise_ratio(CAMERA, code.decode()) for code in (merged, quadtree)]
    assert scores[0] > scores[1] + 1


def test_threads_do_not_change_the_code():
    image = CAMERA[:64, 30:100]
    codes = [pyfic.fit(image, pyfic.Merged(30), threads=threads) for threads in (1, 3)]
    assert codes[0] == codes[1]


def test_progress_rises_and_can_cancel():
    seen = []

    def cancel(done):
        seen.append(done)
        if len(seen) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pyfic.fit(photographs.camera(), pyfic.Merged(2000), progress=cancel)
    assert seen == sorted(seen)
    assert seen[-1] < 1


@pytest.mark.parametrize(("count", "error"), [(0, ValueError), (17, ValueError), (2.0, TypeError)])
def test_a_wrong_count_is_named(count, error):
    with pytest.raises(error, match="count"):
        pyfic.fit(CAMERA[:4, :4], pyfic.Merged(count))
