import json
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pyfic


def test_the_table_has_a_row_for_every_search(cli):
    run = cli("compare photo.png --crop 32")
    assert (run.status, run.err) == (0, [])
    assert "the central 32 x 32" in run.out[0]
    assert [line.split()[0] for line in run.out[4:]] == pyfic._core.search_names()
    assert {len(line.split()) for line in run.out[4:]} == {8}


@pytest.mark.parametrize("options", ["", "--sweep"])
def test_the_default_searches_suit_the_partition(cli, options):
    run = cli(f"compare photo.png --crop 12 --count 3 --json {options}")
    assert (run.status, run.err) == (0, [])
    names = {result["search"] for result in json.loads(run.out[0])["results"]}
    assert names == {"exact", "brute", "direct", "fft", "radix2", "radix2-pruned"}


def test_json_holds_what_fit_gives(cli):
    run = cli(
        "compare photo.png --json --tolerance 5 --max-size 8 --step 3 --no-wrap --isometries 8 "
        "--quantizer scale-mean --signed "
        "-s exact -s ann:epsilon=.5:adaptive=False,saupe:neighbors=2"
    )
    (report,) = map(json.loads, run.out)
    assert report["pool"] == {
        "type": "Pool",
        "step": 3,
        "wrap": False,
        "isometries": 8,
        "shrink": 2,
        "radius": None,
    }
    with Image.open("photo.png") as image:
        gray = np.asarray(image.convert("L"))
    setup = pyfic.Quadtree(4, 8, 5), pyfic.Pool(3, False, 8), pyfic.ScaleMean(signed=True)
    searches = ["exact", pyfic.Ann(0.5, adaptive=False), pyfic.Saupe(2)]
    for result, search in zip(report["results"], searches, strict=True):
        code = pyfic.fit(gray, *setup, search)
        error = np.mean(np.square(code.decode() - 1.0 * gray))
        assert result["psnr"] == pytest.approx(10 * np.log10(255**2 / error))
        assert (result["bytes"], result["counters"]) == (len(code.to_bytes()), code.counters)
        assert result["seconds"] > 0


def test_a_lossless_result_is_valid_json_and_can_be_drawn(cli):
    Image.new("L", (5, 3)).save("黒$_$.png")
    run = cli("compare 黒$_$.png --json --search mae --plot chart.svg")
    assert (run.status, run.err) == (0, [])
    assert json.loads(run.out[0])["results"][0]["psnr"] is None
    assert "lossless" in Path("chart.svg").read_text()


def test_the_plot_is_a_picture_and_is_not_overwritten(cli):
    line = "compare photo.png --search exact,mae --plot chart.png"
    assert cli(line).status == 0
    with Image.open("chart.png") as chart:
        assert chart.format == "PNG"
        assert np.ptp(np.asarray(chart.convert("L"))) > 200
    assert "--force" in cli(line).err[0]


def test_a_missing_matplotlib_is_reported_before_the_work(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    run = cli("compare photo.png --plot chart.png")
    assert (run.status, run.out) == (1, [])
    assert "pip install" in run.err[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--search fast", "'fast'"),
        ("--search fisher:bins=2", "no options"),
        ("--search ann:eps=2", "epsilon, adaptive"),
        ("--search ann:epsilon=big", "'big'"),
        ("--search ann:epsilon=-1", "at least 0"),
        ("--size 4 --tolerance 3", "--tolerance"),
        ("--count 9 --search exact,fisher", "'fisher'"),
        ("--count 9 --sweep --search exact,ann:epsilon=2", "'ann'"),
        ("--size 0", "size"),
        ("--signed", "scale-mean"),
        ("--crop -1", "--crop"),
        ("--plot chart.xyz", ".xyz"),
        ("--plot nowhere/chart.png", "nowhere"),
        ("--plot photo.png --force", "input"),
    ],
)
def test_wrong_options_take_one_line(cli, options, cause):
    run = cli(f"compare photo.png {options}")
    assert (run.status, run.out, len(run.err)) == (1, [], 1)
    assert cause in run.err[0]
