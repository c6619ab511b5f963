"""Fractal codes of each kind, which every later version must read alike. Never remake them."""

import hashlib
import json
from pathlib import Path

import pytest

import pyfic

FOLDER = Path(__file__).parent / "code"
RECORDED = json.loads((FOLDER / "digests.json").read_text())


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


@pytest.mark.parametrize("name", RECORDED)
def test_a_golden_file_gives_its_maps_and_pixels(name):
    data = (FOLDER / f"{name}.pyfic").read_bytes()
    code = pyfic.FractalCode.from_bytes(data)
    assert RECORDED[name] == {
        "maps": digest(repr([row[:-1] for row in code.maps.tolist()]).encode()),
        "pixels": digest(pyfic.decode(data).tobytes()),
        "pixels at 2.5": digest(pyfic.decode(data, scale=2.5).tobytes()),
    }
    assert code.to_bytes() == data
