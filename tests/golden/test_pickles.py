"""Pickles that version 0.1 wrote, which every later version must load. Never remake them."""

import pickle
from pathlib import Path

import numpy as np
import PIL
import pytest

import pyfic

FOLDER = Path(__file__).parent / "pickle"


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def test_options():
    assert load("options") == [
        pyfic.Pool(4, False, 8),
        pyfic.ScaleOffset(4, 6, 1.5),
        pyfic.ScaleMean(3, 8, True),
        pyfic.Uniform(4),
        pyfic.Quadtree(2, 8, 5),
        pyfic.Regions(np.tri(4, dtype=int)),
        pyfic.Merged(7),
        pyfic.Ann(9, False, 4),
        pyfic.Saupe(3, 1, 8),
        pyfic.Angular(5),
        pyfic.Histogram(8, 0.5),
    ]


def test_functions_and_errors():
    *functions, error = load("functions")
    names = ["correlate", "decode", "encode", "encode_many", "fit", "info"]
    assert functions == [getattr(pyfic, name) for name in names]
    assert isinstance(error, pyfic.DecodeError)


@pytest.mark.skipif(PIL.__version__ < "11.2", reason="it cannot read a later Pillow's pickles")
def test_results():
    code, data, about, tree, image = load("results")
    assert code == pyfic.FractalCode.from_bytes(data)
    assert about == pyfic.info(data)
    assert tree.query([3, 5]) == (1, 1)
    np.testing.assert_array_equal(image, code.decode())


def test_the_numcodecs_codec():
    numcodecs = pytest.importorskip("numcodecs")
    codec = load("numcodecs")
    assert codec == numcodecs.get_codec({"id": "pyfic", "quality": 90})
    assert codec.decode(codec.encode(np.full((4, 4), 7, np.uint8))).tolist() == [[7] * 4] * 4
