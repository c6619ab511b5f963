"""The format: the reference decoder, and files that every later version must read alike."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

import pyfic
import reference_decoder
from codec_pictures import photo
from pyfic._format import container

FOLDER = Path(__file__).parent / "picture"
# Never remake these files or their digests.
RECORDED = json.loads((FOLDER / "digests.json").read_text())
VERSION_2 = json.loads((FOLDER / "digests-2.json").read_text())
VERSION_3 = json.loads((FOLDER / "digests-3.json").read_text())
ALL = RECORDED | VERSION_2 | VERSION_3


def golden(name):
    return (FOLDER / f"{name}.pyfic").read_bytes()


def check_reference(data, seen):
    pixels = reference_decoder.decode(container.unpack(data).payload.tobytes(), seen)
    np.testing.assert_array_equal(np.atleast_3d(pyfic.decode(data)), pixels)


@pytest.mark.parametrize("name", ALL)
def test_a_golden_file_gives_its_pixels(name):
    pixels = pyfic.decode(golden(name))
    digest = hashlib.sha256(pixels.astype("<u2").tobytes()).hexdigest()[:16]
    assert [list(pixels.shape), pixels.dtype.name, digest] == ALL[name]


def test_the_reference_decoder_agrees_on_every_part_of_the_syntax():
    seen = set()
    for name in RECORDED:
        check_reference(golden(name), seen)
    wanted = {("source", source) for source in ["luma", *range(5)]}
    wanted |= {("isometry", isometry) for isometry in range(8)}
    wanted |= {(switch, on) for switch in ("negative", "smooths") for on in (0, 1)}
    wanted |= {("taps", choice) for choice in range(3)}
    assert wanted <= seen


def test_the_reference_decoder_agrees_on_every_tool_of_version_2():
    seen = set()
    for name in VERSION_2:
        if pyfic.info(golden(name)).kind == "picture":
            check_reference(golden(name), seen)
    wanted = {("copy", how) for how in ("left", "above", "recent", "new")}
    wanted |= {(tool, on) for tool in ("eye", "outliers", "reserved", "plain") for on in (0, 1)}
    assert wanted | {("spelled", 1)} <= seen


def test_the_reference_decoder_agrees_on_every_tool_of_version_3():
    seen = set()
    for name in VERSION_3:
        check_reference(golden(name), seen)
    wanted = {("terms", height, width) for height in range(2, 7) for width in range(2, 7)}
    wanted |= {("length", length) for length in range(6)}
    wanted |= {("over the luma", on) for on in (0, 1)} | {("taps", choice) for choice in range(3)}
    assert wanted | {"every band", ("smooths", 1), ("source", 0), ("source", "luma")} <= seen


@pytest.mark.parametrize(("effort", "quality"), [(1, 100), (5, 60), (9, 0)])
def test_the_reference_decoder_reads_what_the_encoder_writes_now(effort, quality):
    check_reference(pyfic.encode(photo(35, 41, 4), effort=effort, quality=quality), set())
