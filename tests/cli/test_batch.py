import json
from pathlib import Path

import pytest
from PIL import Image

import pyfic
from samples import picture


def make(*names):
    for seed, name in enumerate(names):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(picture(seed=seed)).save(name)


def files(folder):
    return {
        path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file()
    }


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_folder_is_mirrored_and_a_bad_file_does_not_stop_it(cli, jobs):
    make("in/a.png", "in/z.BMP", "in/deep/a.tif", "in/.hidden.png")
    Path("in/bad.png").write_text("no picture")
    Path("in/notes.txt").write_text("not for us")
    status, out, err = cli(f"encode in -o out --jobs {jobs} --json")
    assert status == 1
    assert [json.loads(line)["status"] for line in out] == ["done", "failed", "done", "done"]
    assert "bad.png: not a picture" in err[0]
    assert err[1:] == ["pyfic: 1 of 4 files failed"]
    assert files("out") == {"a.pyfic", "z.pyfic", "deep/a.pyfic"}
    assert Path("out/deep/a.pyfic").read_bytes() == pyfic.encode("in/deep/a.tif")
    assert cli(f"decode out -o back --format jpg --jobs {jobs}").status == 0
    assert files("back") == {"a.jpg", "z.jpg", "deep/a.jpg"}
    assert len(cli("info out --json").out) == 3


def test_a_rerun_skips_what_is_finished(cli):
    make("in/a.png", "in/b.png")
    Path("in/a.pyfic").write_text("finished")
    status, out, _ = cli("encode in --skip-existing --json")
    assert (status, [json.loads(line)["status"] for line in out]) == (0, ["skipped", "done"])
    assert Path("in/a.pyfic").read_text() == "finished"


def test_two_inputs_never_share_an_output(cli):
    make("x/a.png", "x/a.bmp", "y/a.png")
    assert cli("encode x x/a.png").status == 0
    assert files("x") == {"a.png", "a.bmp", "a.png.pyfic", "a.bmp.pyfic"}
    status, _, err = cli("encode x/a.png y/a.png -o out --force")
    assert status == 1
    assert "is also that of" in err[0]
    assert [path.read_bytes() for path in Path("out").iterdir()] == [pyfic.encode("x/a.png")]


def test_one_input_into_a_folder(cli):
    assert cli("encode photo.png -o new/").status == 0
    assert files("new") == {"photo.pyfic"}


def test_an_empty_folder_is_an_error(cli):
    Path("empty").mkdir()
    status, _, (error,) = cli("encode empty")
    assert (status, "holds no files" in error) == (1, True)


@pytest.mark.parametrize(("again", "status"), [("--skip-existing", 0), ("--force", 0), ("", 1)])
@pytest.mark.parametrize(
    "line",
    [
        "enlarge in",
        "enlarge in --scale 1.5 --format jpg",
        "enlarge in -o in",
        "enlarge in -o link/large",
        "decode in -o in/again --format pyfic",
        "encode in -o in/deep",
    ],
)
def test_a_rerun_does_not_take_its_own_outputs(cli, line, again, status):
    make("in/a.png", "in/a.bmp", "in/b.png", "in/b-2x.bmp", "in/deep/c.png", "in/d.pyfic")
    Path("link").symlink_to("in")
    inputs = [json.loads(report)["input"] for report in cli(f"{line} --json").out]
    assert len(inputs) == (1 if line.startswith("decode") else 5)
    first = files("in")
    run = cli(f"{line} {again} --json")
    assert [json.loads(report)["input"] for report in run.out] == inputs
    assert (run.status, files("in")) == (status, first)


def test_an_output_outlives_its_input_in_the_output_folder(cli):
    make("in/gone.png")
    cli("enlarge in -o in/large")
    Path("in/gone.png").rename("in/a.png")
    assert cli("enlarge in -o in/large").status == 0
    assert files("in/large") == {"a-2x.png", "gone-2x.png"}


def test_a_file_that_is_named_or_only_looks_like_an_output_is_an_input(cli):
    make("in/a.png", "in/icon-2x.png")
    cli("enlarge in/a.png")
    before = Path("in/a-2x.png").read_bytes()
    status, _, err = cli("enlarge in in/a-2x.png --force")
    assert (status, "is an input" in err[0]) == (1, True)
    assert files("in") >= {"a-2x-2x.png", "icon-2x-2x.png"}
    assert Path("in/a-2x.png").read_bytes() == before
