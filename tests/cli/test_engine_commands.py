"""`encode --search`, `enlarge` and `compare --sweep`."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pyfic
from samples import PROFILE, picture


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--search ann", {"search": "ann"}),
        ("-s ann:epsilon=9 --bpp 2", {"search": pyfic.Ann(9), "bpp": 2}),
        ("--count 9 --step 4", {"partition": pyfic.Merged(9), "pool": pyfic.Pool(4)}),
        ("--quantizer scale-offset", {"quantizer": pyfic.ScaleOffset()}),
    ],
)
def test_the_papers_coder_takes_the_flags_of_compare(cli, flags, options):
    assert cli(f"encode photo.png {flags}").status == 0
    assert Path("photo.pyfic").read_bytes() == pyfic.encode("photo.png", **options)
    assert json.loads(cli("info photo.pyfic --json").out[0])["kind"] == "code"
    assert cli("decode photo.pyfic -o copy.png").status == 0
    assert cli("draw photo.pyfic --plane 2").status == 0


def test_two_partitions_are_refused(cli):
    run = cli("encode photo.png --size 4 --count 9")
    assert run.status == 1
    assert "--size cannot go with --count" in run.err[0]


def test_enlarging_keeps_alpha_depth_and_metadata(cli):
    Image.fromarray(picture(channels=4)).save("logo.png", icc_profile=PROFILE)
    Image.fromarray(picture(dtype=np.uint16)).save("deep.tif")
    assert cli("enlarge logo.png deep.tif --scale 1.5").status == 0
    for source, target in ("logo.png", "logo-1.5x.png"), ("deep.tif", "deep-1.5x.png"):
        with Image.open(source) as small, Image.open(target) as large:
            assert large.info.get("icc_profile") == small.info.get("icc_profile")
            assert (np.asarray(large) == pyfic.enlarge(source, 1.5)).all()


def test_a_wrong_scale_is_told_once(cli):
    run = cli("enlarge photo.png other.png --scale 9")
    assert (run.status, len(run.err)) == (1, 1)
    assert "--scale" in run.err[0]


def test_a_sweep_gives_a_rising_curve_for_each_search(cli):
    run = cli("compare photo.png --sweep -s exact,fisher --json --plot curves.png")
    results = json.loads(run.out[0])["results"]
    for search in ("exact", "fisher"):
        first, *_, last = (point for point in results if point["search"] == search)
        assert first["bytes"] < last["bytes"]
        assert first["psnr"] < last["psnr"]
    assert Path("curves.png").stat().st_size > 10_000
    assert len(cli("compare photo.png --sweep -s ann").out) == 3 + len(results) // 2
