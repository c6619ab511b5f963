import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.lib import recfunctions

import pyfic
from code_samples import collage, random_code


@settings(max_examples=120, deadline=None)
@given(
    seed=st.integers(0, 2**32),
    shape=st.tuples(st.integers(1, 27), st.integers(1, 27)),
    irregular=st.booleans(),
    quantizer=st.sampled_from([pyfic.ScaleOffset(), pyfic.ScaleMean()]),
    zoom=st.integers(1, 3),
)
def test_passes_equal_a_numpy_decoder(seed, shape, irregular, quantizer, zoom):
    code = random_code(seed, shape, irregular=irregular, quantizer=quantizer)
    start = np.random.default_rng(seed).uniform(0, 255, (shape[0] * zoom, shape[1] * zoom))
    expected = collage(code, collage(code, start, zoom), zoom)
    assert np.abs(code.decode(zoom, iterations=2, start=start) - expected).max() < 0.51


@pytest.mark.parametrize("irregular", [False, True])
def test_any_start_reaches_the_attractor(irregular):
    code = random_code(1, (30, 44), irregular=irregular)
    attractor = np.zeros(code.shape)
    for _ in range(60):
        attractor = collage(code, attractor)
    noise = np.random.default_rng(0).integers(0, 256, (7, 90))
    for start in (None, 0, 255, noise):
        assert np.abs(code.decode(start=start) - attractor).max() < 0.55


def test_slowly_contracting_maps_settle():
    maps = np.array([(0, 0, 4, 4, 0, 0, 0, 0.99, 2.0, 0)], pyfic.FractalCode.dtype)
    assert (pyfic.FractalCode(maps, (4, 4)).decode(start=0) == 200).all()


def test_maps_that_never_settle_still_end():
    maps = np.array([(0, 0, 4, 4, 0, 0, 0, -1.0, 255.0, 0)], pyfic.FractalCode.dtype)
    assert set(pyfic.FractalCode(maps, (4, 4)).decode(start=0).flat) in ({0}, {255})


@pytest.mark.parametrize(("scale", "zoom", "factor"), [(0.25, 1, 4), (0.5, 1, 2), (1.5, 2, 4)])
def test_fractional_scales_average_a_whole_one(scale, zoom, factor):
    code = random_code(2, (24, 36))
    fine = code.decode(zoom).astype(float)
    if scale > 1:
        fine = fine.repeat(3, 0).repeat(3, 1)
    expected = fine.reshape(len(fine) // factor, factor, -1, factor).mean(axis=(1, 3))
    assert np.abs(code.decode(scale) - expected).max() <= 1


def test_no_iterations_return_the_start():
    code = random_code(3, (9, 14))
    start = np.random.default_rng(0).integers(0, 256, code.shape, np.uint8)
    np.testing.assert_array_equal(code.decode(iterations=0, start=start), start)


def test_threads_do_not_change_the_picture():
    code = random_code(4, (90, 130), quantizer=pyfic.ScaleMean())
    np.testing.assert_array_equal(code.decode(5, threads=1), code.decode(5, threads=3))


def test_codes_pickle_and_compare():
    code = random_code(5, (12, 20), irregular=True)
    assert pickle.loads(pickle.dumps(code)) == code
    edited = copy.deepcopy(code)
    edited.maps["error"] = 1
    assert edited == code
    edited.maps["offset"][0] += 1
    assert edited != code


def test_fields_are_matched_by_name():
    code = random_code(6, (12, 20))
    names = code.maps.dtype.names[-2::-1]
    columns = np.rec.fromarrays([code.maps[name].astype(">f8") for name in names], names=names)
    assert pyfic.FractalCode(columns, code.shape) == code
    with pytest.raises(ValueError, match="no field 'scale'"):
        pyfic.FractalCode(recfunctions.drop_fields(columns, "scale"), code.shape)
    columns["y"][0] += 2**32
    with pytest.raises(ValueError, match=r"maps\['y'\] must hold whole numbers"):
        pyfic.FractalCode(columns, code.shape)


@pytest.mark.parametrize("irregular", [False, True])
@pytest.mark.parametrize(
    ("field", "value"),
    [
        *((field, -1) for field in ("y", "x", "height", "width", "domain_y", "domain_x")),
        *((field, 2**31 - 1) for field in ("y", "x", "height", "width", "domain_y", "domain_x")),
        ("isometry", 8),
        ("scale", np.nan),
        ("offset", np.inf),
    ],
)
def test_edited_maps_are_validated(field, value, irregular):
    code = random_code(7, (12, 20), irregular=irregular)
    code.maps[field][3] = value
    with pytest.raises(ValueError, match=rf"maps\[3\].*{field}"):
        code.decode()


def test_ranges_must_cover_the_picture_once():
    code = random_code(8, (12, 20))
    with pytest.raises(ValueError, match="no range covers"):
        pyfic.FractalCode(code.maps[1:], code.shape)
    with pytest.raises(ValueError, match="overlaps"):
        pyfic.FractalCode(np.append(code.maps, code.maps[:1]), code.shape)
    with pytest.raises(ValueError, match="does not wrap"):
        pyfic.FractalCode(code.maps, code.shape, pool=pyfic.Pool(wrap=False))


def test_edited_labels_are_validated():
    code = random_code(9, (12, 20), irregular=True)
    code.labels[0, 0] = len(code.maps)
    with pytest.raises(ValueError, match="labels must be row numbers"):
        code.decode()
    code.labels = code.labels[1:]
    with pytest.raises(ValueError, match="labels must have the code's shape"):
        code.decode()


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("scale", 0, ValueError),
        ("scale", 1e4, ValueError),
        ("scale", 1e300, ValueError),
        ("scale", "2", TypeError),
        ("iterations", -1, ValueError),
        ("iterations", 10**9, ValueError),
        ("iterations", 1.5, TypeError),
        ("start", np.zeros((2, 2, 3)), ValueError),
        ("start", np.nan, ValueError),
        ("start", 256, ValueError),
        ("start", "grey", TypeError),
        ("threads", 0, ValueError),
    ],
)
def test_wrong_arguments_are_named(name, value, error):
    with pytest.raises(error, match=name):
        random_code(10, (12, 20)).decode(**{name: value})


def test_a_start_of_floats_has_white_at_one_as_in_fit():
    gray = np.random.default_rng(0).integers(0, 256, (16, 16), np.uint8)
    code = pyfic.fit(gray / 255)
    for start in (gray / 255, gray.astype(float)):
        np.testing.assert_array_equal(code.decode(iterations=0, start=start), gray)


@pytest.mark.parametrize("scale", [1, 2, 3])
def test_a_large_code_settles_where_plain_passes_do(scale):
    gray = np.kron(np.random.default_rng(0).integers(0, 256, (43, 43)), np.ones((6, 6), int))
    pool = pyfic.Pool(4, isometries=8, radius=24)
    code = pyfic.fit(gray[:256, :256], pyfic.Quadtree(), pool, pyfic.ScaleMean())
    assert np.abs(code.decode(scale).astype(int) - code.decode(scale, start=128)).max() <= 1
