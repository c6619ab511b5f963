import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data as photographs

import pyfic
from code_samples import random_code, random_labels
from pyfic._format import container

CAMERA = photographs.camera()[::4, ::4]
shapes = st.tuples(st.integers(1, 40), st.integers(1, 40))
quantizers = st.one_of(
    st.builds(pyfic.ScaleOffset, st.integers(1, 16), st.integers(1, 16), st.floats(0.001, 4)),
    st.builds(pyfic.ScaleMean, st.integers(1, 16), st.integers(1, 16), st.booleans()),
    st.just(pyfic.ScaleOffset()),
)
pools = st.builds(pyfic.Pool, st.integers(1, 9), st.booleans(), st.sampled_from([1, 8]))


def reread(code):
    return pyfic.FractalCode.from_bytes(code.to_bytes())


def sealed(payload):
    return container.pack(container.Kind.CODE, bytes(payload))


def sample_files():
    image = CAMERA[20:44, 40:72]
    labels = random_labels(np.random.default_rng(0), *image.shape, cell=4)
    partitions = [pyfic.Quadtree(4, 16, 12), pyfic.Regions(labels)]
    codes = [pyfic.fit(image, partition) for partition in partitions]
    return [code.to_bytes() for code in [*codes, random_code(0, (7, 9))]]


@settings(max_examples=100, deadline=None)
@given(shapes, pools, quantizers, st.integers(0, 2))
def test_fitted_codes_survive(shape, pool, quantizer, kind):
    labels = random_labels(np.random.default_rng(shape), *shape)
    partition = [pyfic.Uniform(5), pyfic.Quadtree(3, 12, 9), pyfic.Regions(labels)][kind]
    code = pyfic.fit(CAMERA[20 : 20 + shape[0], 40 : 40 + shape[1]], partition, pool, quantizer)
    copy = reread(code)
    assert copy == code
    assert np.isnan(copy.maps["error"]).all()


@settings(max_examples=100, deadline=None)
@given(st.integers(0, 2**32), shapes, st.booleans(), quantizers)
def test_any_valid_code_survives(seed, shape, irregular, quantizer):
    code = random_code(seed, shape, irregular=irregular, quantizer=quantizer)
    assert reread(code) == code


def test_one_edit_costs_one_full_map():
    code = pyfic.fit(CAMERA, pyfic.Uniform(8), pyfic.Pool(step=8))
    before = len(code.to_bytes())
    code.maps["offset"][100] += 0.125
    code.maps["domain_x"][100] = 3
    assert reread(code) == code
    assert before < len(code.to_bytes()) < before + 24


@pytest.mark.parametrize("quantizer", [pyfic.ScaleOffset(5, 7), pyfic.ScaleMean(2, 7)])
def test_smaller_than_fixed_width_fields(quantizer):
    code = pyfic.fit(CAMERA[:, :126], pyfic.Quadtree(4, 16, 8), pyfic.Pool(step=4), quantizer)
    bits = 10 + quantizer.scale_bits + 7
    assert 8 * len(code.to_bytes()) < bits * len(code.maps)


def test_a_flat_picture_takes_almost_nothing():
    code = pyfic.fit(np.full((128, 128), 90, np.uint8), pyfic.Uniform(4), pyfic.Pool(step=16))
    assert len(code.to_bytes()) < 80


def test_the_edge_map_takes_few_bits_for_each_step_of_an_outline():
    y, x = np.indices(CAMERA.shape)
    rings = (np.hypot(y - 50, x - 70) // 20).astype(int)
    steps = np.count_nonzero(np.diff(rings, axis=0)) + np.count_nonzero(np.diff(rings, axis=1))
    code = pyfic.fit(CAMERA, pyfic.Regions(rings), pyfic.Pool(step=32))
    assert 8 * (len(code.to_bytes()) - 50) < 1.7 * steps


def test_every_truncation_and_flipped_bit_is_refused():
    for data in sample_files():
        damaged = [data[:length] for length in range(len(data))]
        number = int.from_bytes(data)
        damaged += [(number ^ 1 << bit).to_bytes(len(data)) for bit in range(8 * len(data))]
        for file in damaged:
            with pytest.raises(pyfic.DecodeError):
                pyfic.FractalCode.from_bytes(file)


def test_damage_under_a_right_checksum_is_refused_or_decodes():
    refused = 0
    for data in sample_files():
        payload = container.unpack(data).payload
        for bit in range(8 * len(payload)):
            damaged = payload.copy()
            damaged[bit // 8] ^= 1 << bit % 8
            try:
                code = pyfic.FractalCode.from_bytes(sealed(damaged), max_pixels=10**5)
            except pyfic.DecodeError:
                refused += 1
            else:
                assert code.decode(iterations=1).shape == code.shape
    assert refused > 100


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ("808002 808002 01", "32768 x 32768 pixels, over the limit"),
        ("808001 808001 8080808001", "268435456 ranges, over the limit"),
        ("80808008 80808008 01", "over 2.31 pixels"),
        ("808001 808001 80808008", "data ends early|wrong number"),
    ],
)
def test_a_short_file_cannot_claim_a_huge_code(sizes, message):
    header = bytes.fromhex(sizes + "01 02 01 01 05 07")
    with pytest.raises(pyfic.DecodeError, match=message):
        pyfic.FractalCode.from_bytes(sealed(header + b"\0"))


def test_the_pixel_limit_is_adjustable():
    data = random_code(0, (10, 10)).to_bytes()
    assert pyfic.FractalCode.from_bytes(data, max_pixels=100).shape == (10, 10)
    with pytest.raises(pyfic.DecodeError, match="max_pixels"):
        pyfic.FractalCode.from_bytes(data, max_pixels=99)
