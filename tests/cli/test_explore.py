"""What `explore` and `demo` write. test_explorer_page.py opens it in a browser."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pyfic
from samples import animation, picture, psnr

PAPERS = ["radix2-pruned", "ann", "angular", "histogram", "mae"]
QUICK = "--search exact --size 32 --radius 8"


def data_of(name):
    page = Path(name).read_text(encoding="utf-8")
    return json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])


def fitted(search):
    gray = np.asarray(Image.open("photo.png").convert("L"))
    code = pyfic.fit(gray, pyfic.Quadtree(), search=search)
    return psnr(gray, code.decode()), len(code.to_bytes())


def test_the_default_is_a_quadtree_from_each_paper(cli):
    status, out, err = cli("explore photo.png")
    assert (status, err) == (0, [])
    assert "photo.html" in out[-1]
    searches = data_of("photo.html")["searches"]
    assert [search["name"] for search in searches] == PAPERS
    for search in searches:
        assert (search["psnr"], search["bytes"]) == pytest.approx(fitted(search["name"]))
    assert "--force" in cli("explore photo.png").err[0]
    assert cli(f"explore photo.png --force {QUICK}").status == 0
    assert len(data_of("photo.html")["searches"]) == 1


def test_regions_leave_out_the_searches_that_need_rectangles(cli):
    report = json.loads(*cli("explore photo.png --count 5 --json").out)
    assert [result["search"] for result in report["results"]] == ["radix2-pruned"]
    assert report["partition"] == {"type": "Merged", "count": 5}


@pytest.mark.parametrize(
    ("shape", "options", "shown"),
    [
        ((960, 1280), "", (240, 320)),
        ((1, 100_000), "", (1, 76_800)),
        ((960, 1280), "--crop 64", (64, 64)),
        ((300, 400), "--crop 0", (300, 400)),
    ],
)
def test_a_large_picture_is_shrunk_unless_it_is_cropped(cli, shape, options, shown):
    Image.fromarray(picture(*shape)).save("large.bmp")
    assert cli(f"explore large.bmp {QUICK} {options}").status == 0
    data = data_of("large.html")
    assert (data["height"], data["width"]) == shown


def test_more_pixels_than_a_page_holds_are_refused(cli):
    Image.new("L", (2049, 2048)).save("large.png")
    (error,) = cli("explore large.png --crop 0").err
    assert "--crop from 1 to 2048" in error
    assert not Path("large.html").exists()


def test_a_frame_and_a_chart(cli):
    pytest.importorskip("matplotlib")
    Path("a.gif").write_bytes(animation("GIF").read())
    assert "--frame" in cli("explore a.gif").err[0]
    assert cli(f"explore a.gif --frame 1 --plot a.svg {QUICK}").status == 0
    assert Path("a.svg").exists()
    assert data_of("a.html")["width"] == 12


def test_a_page_on_standard_output_is_all_that_goes_there(cli):
    status, out, err = cli(f"explore photo.png -o - {QUICK}")
    assert (status, out[0], out[-1]) == (0, "<!DOCTYPE html>", "</html>")
    assert err[-1].startswith("exact")


def test_the_page_does_not_name_the_pictures_folder(cli):
    Path("private").mkdir()
    Path("photo.png").rename("private/photo.png")
    cli(f"explore private/photo.png {QUICK}")
    assert "private" not in Path("private/photo.html").read_text(encoding="utf-8")


def test_demo_prints_each_papers_search_and_writes_the_page(cli):
    rows = {line.split()[0]: line.split() for line in cli("demo photo.png").out if line}
    for search in PAPERS:
        assert float(rows[search][2]) == pytest.approx(fitted(search)[0], abs=0.006)
    assert [search["name"] for search in data_of("pyfic-demo.html")["searches"]] == PAPERS


def test_demos_page_takes_a_free_name_beside_its_picture(cli):
    Path("out").mkdir()
    taken = Path("photo.png").rename("out/pyfic-demo.html")
    before = taken.read_bytes()
    assert cli(f"demo {taken} -o out/a.png --force").status == 0
    assert cli(f"demo {taken} -o out/b.png").status == 0
    assert taken.read_bytes() == before
    assert len(list(Path("out").glob("pyfic-demo-[23].html"))) == 2


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/null")
def test_demo_writes_no_page_beside_a_device(cli):
    status, out, _ = cli("demo photo.png -o /dev/null")
    assert (status, out[-1].split()[0]) == (0, "mae")


def test_a_sweep_is_reported_as_by_compare_and_the_page_is_written_too(cli):
    options = "photo.png --sweep --search fisher --json"
    explored, compared = (
        [(row["quality"], row["bytes"]) for row in json.loads(*cli(command).out)["results"]]
        for command in (f"explore {options}", f"compare {options}")
    )
    assert explored == compared
    (search,) = data_of("photo.html")["searches"]
    assert (search["psnr"], search["bytes"]) == pytest.approx(fitted("fisher"))
