"""A batch knows its earlier outputs by their mark, and takes all other files for inputs."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

import pyfic
from pyfic._cli.files import marks
from pyfic._pictures import load
from samples import PROFILE, XMP, exif, picture

READABLE = [
    *("png", "jpg", "mpo", "tif", "webp", "avif", "jp2", "gif", "ppm", "tga"),
    *("pcx", "sgi", "bmp", "dib", "dds", "ico", "icns", "im", "qoi", "pyfic"),
]
pytestmark = pytest.mark.filterwarnings("ignore:IM image format is deprecated")


@pytest.fixture(autouse=True)
def folder(cli):
    Path("in").mkdir()
    Path("photo.png").rename("in/a.png")


def inputs_of(run):
    return [Path(json.loads(line)["input"]).name for line in run.out]


def need_writer(extension):
    if Image.registered_extensions().get(f".{extension}") not in Image.SAVE:
        pytest.skip(f"this Pillow cannot write .{extension} files")


@pytest.mark.parametrize("options", ["", "--strip"])
@pytest.mark.parametrize("extension", [*READABLE, "eps", "pdf"])
def test_an_output_is_replaced_and_is_no_input_at_another_scale(cli, extension, options):
    need_writer(extension)
    assert cli(f"enlarge in --format {extension} {options}").status == 0
    assert marks.generation_of(Path(f"in/a-2x.{extension}"), marks.ENLARGE) == 1
    for again in (f"--format {extension} --force", "--scale 3"):
        run = cli(f"enlarge in {again} --json")
        assert (run.status, inputs_of(run)) == (0, ["a.png"])


def test_an_unmarked_namesake_is_an_input_beside_a_marked_one(cli):
    Image.fromarray(picture(seed=1)).save("in/b.png")
    cli("enlarge in")
    with Image.open("in/b-2x.png") as large:
        large.rotate(180).save("in/b-2x.png")
    edited = Path("in/b-2x.png").read_bytes()
    Image.new("L", (5, 5)).save("in/a.png")

    run = cli("enlarge in --force --json")
    assert (run.status, inputs_of(run)) == (1, ["a.png", "b-2x.png", "b.png"])
    assert "b-2x.png is an input" in run.err[0]
    assert load("in/a-2x.png").samples.shape == (10, 10, 1)
    assert Path("in/b-2x-2x.png").exists()
    assert cli("enlarge in --skip-existing").status == 0
    assert Path("in/b-2x.png").read_bytes() == edited


@pytest.mark.parametrize(
    ("line", "target"),
    [
        ("enlarge in -o in/out", "in/out/a-2x.png"),
        ("decode in -o in/out --format pyfic", "in/out/a.pyfic"),
    ],
)
def test_an_unmarked_file_in_an_output_folder_within_the_input_is_kept(cli, line, target):
    cli("encode in")
    Path("in/out").mkdir()
    Image.fromarray(picture(seed=1)).save(target)
    before = Path(target).read_bytes()
    run = cli(f"{line} --force")
    assert (run.status, "is an input" in run.err[0]) == (1, True)
    assert Path(target).read_bytes() == before


def test_a_renamed_output_is_left_out_unless_it_is_named(cli):
    cli("enlarge in/a.png -o in/poster.png")
    assert inputs_of(cli("enlarge in --json")) == ["a.png"]
    assert inputs_of(cli("enlarge in in/poster.png --force --json")) == ["a.png", "poster.png"]
    np.testing.assert_array_equal(load("in/poster-2x.png").samples, pyfic.enlarge("in/poster.png"))


def test_a_folder_of_outputs_can_be_enlarged_and_that_run_repeated(cli):
    cli("enlarge in -o large")
    for _ in range(2):
        run = cli("enlarge large --force --json")
        assert (run.status, inputs_of(run)) == (0, ["a-2x.png"])


def test_other_commands_take_marked_files_and_do_not_copy_the_mark(cli):
    cli("enlarge in")
    cli("enlarge in --scale 3 --format pyfic")
    assert inputs_of(cli("encode in --json")) == ["a-2x.png", "a.png"]
    run = cli("decode in -o back --format jpg --json")
    assert (inputs_of(run), run.err) == (["a-2x.pyfic", "a-3x.pyfic", "a.pyfic"], [])
    assert len(cli("enlarge back").out) == 3
    cli("encode in/a-3x.pyfic -o again.pyfic")
    assert [pyfic.info(name).text for name in ("in/a-2x.pyfic", "again.pyfic")] == [None, None]


@pytest.mark.parametrize("channels", [None, 3, 4])
@pytest.mark.parametrize("extension", READABLE)
def test_the_mark_changes_no_pixel_and_no_metadata(cli, monkeypatch, extension, channels):
    need_writer(extension)
    if (extension, channels) == ("qoi", None):
        pytest.skip("QOI has no grey")
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Comment", "mine")
    texts.add_text("Software", "also mine")
    texts.add_itxt("XML:com.adobe.xmp", XMP.decode())
    Image.fromarray(picture(16, 24, channels)).save(
        "b.png", exif=exif(), icc_profile=PROFILE, dpi=(300, 150), pnginfo=texts
    )
    assert cli(f"enlarge b.png -o marked.{extension}").status == 0
    monkeypatch.setattr(marks, "add", lambda *_: None)
    assert cli(f"enlarge b.png -o plain.{extension}").status == 0
    marked, plain = load(f"marked.{extension}"), load(f"plain.{extension}")
    np.testing.assert_array_equal(marked.samples, plain.samples)
    assert (marks.without_marks(marked) if extension == "pyfic" else marked).metadata == (
        plain.metadata
    )


def test_a_marked_pdf_still_ends_as_the_format_asks(cli):
    cli("enlarge in --format pdf")
    *_, keyword, offset, end = (data := Path("in/a-2x.pdf").read_bytes()).splitlines()
    assert (keyword, end) == (b"startxref", b"%%EOF")
    assert data[int(offset) :].startswith(b"xref")


def test_a_damaged_file_is_an_input_and_is_reported(cli):
    Path("in/cut.jpg").write_bytes(b"\xff\xd8\xff\xe0\xff\xff")
    Path("in/cut.png").write_bytes(pyfic.encode("in/a.png")[:5])
    Path("in/empty.png").touch()
    assert cli("enlarge in").err[-1] == "pyfic: 3 of 4 files failed"


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_not_opened_to_look_for_a_mark():
    os.mkfifo("pipe.png")
    assert marks.generation_of(Path("pipe.png"), marks.ENLARGE) == 0
