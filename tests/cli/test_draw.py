"""`pyfic draw` shows the leaves that the reference decoder finds in a file of the codec."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pyfic
import reference_decoder
from codec_pictures import halftone, photo
from pyfic import _core
from pyfic._format import container

RED = (255, 0, 0)


def drawn(cli, data, options=""):
    """Return the drawing and the report."""
    Path("a.pyfic").write_bytes(data)
    status, (report,), _ = cli(f"draw a.pyfic {options}")
    assert status == 0
    with Image.open("a-partition.png") as drawing:
        return np.array(drawing), report.removeprefix("a-partition.png: ")


@pytest.fixture
def leaves_of(monkeypatch):
    """Return a function that gives each plane's leaves, as (y, x, height, width), for one tile."""
    planes = {}
    add_leaf = reference_decoder.Plane.add_leaf

    def record(plane, node, mapping):
        planes.setdefault(plane, []).append((*node.corner, 1 << node.log[0], 1 << node.log[1]))
        return add_leaf(plane, node, mapping)

    def read(data):
        reference_decoder.decode(container.unpack(data).payload.tobytes(), set())
        return list(planes.values())

    monkeypatch.setattr(reference_decoder.Plane, "add_leaf", record)
    return read


@pytest.mark.parametrize(("plane", "scale"), [(0, 1), (1, 3)])
def test_a_planes_leaves_are_outlined_over_the_colour_picture(cli, leaves_of, plane, scale):
    data = pyfic.encode(photo(45, 70, 3), quality=90)
    leaves = leaves_of(data)[plane]
    assert len(pyfic.FractalCode.from_bytes(data, plane=plane).maps) > len(leaves)
    expected = pyfic.decode(data).repeat(scale, axis=0).repeat(scale, axis=1)
    for y, x, height, width in scale * np.array(leaves):
        if y:
            expected[y, x : x + width] = RED
        if x:
            expected[y : y + height, x] = RED
    drawing, report = drawn(cli, data, f"--plane {plane} --scale {scale}")
    np.testing.assert_array_equal(drawing, expected)
    assert report == f"{len(leaves):,} ranges"


def test_copies_add_no_ranges(cli, leaves_of):
    data = pyfic.encode(np.tile(photo(32, 32), (2, 3)))
    assert len(_core.read_copies(container.unpack(data).payload)) > 0
    assert drawn(cli, data)[1] == f"{len(leaves_of(data)[0]):,} ranges"


def test_an_exact_tile_stays_bare_beside_a_lossy_one(cli):
    drawing, report = drawn(cli, pyfic.encode(np.hstack([halftone(40, 640), photo(40, 640)])))
    lines = (drawing == RED).all(axis=2)
    assert not lines[:, :640].any()
    assert lines[:, 640].all()
    assert lines[:, 641:].any()
    assert report.endswith(", and 25,600 pixels that are stored exactly, without ranges")


def test_a_missing_plane_is_refused(cli):
    cli("encode photo.png")
    assert "plane must be from 0 to 2" in cli("draw photo.pyfic --plane 3").err[0]
