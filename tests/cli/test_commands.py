import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pyfic
from pyfic._format import container
from pyfic._pictures.metadata import Metadata
from samples import PROFILE, animation, exif, picture, png, psnr, saved, sized_records


def test_encode_info_decode(cli):
    assert cli("encode photo.png --quality 60 --effort 2").status == 0
    data = Path("photo.pyfic").read_bytes()
    assert data == pyfic.encode("photo.png", quality=60, effort=2)
    assert "  size         56 x 40 pixels" in cli("info photo.pyfic").out
    assert json.loads(cli("info photo.pyfic --json").out[0])["file_size"] == len(data)
    assert cli("decode photo.pyfic -o a.png --scale 3/2 --region 1,2,30,40 --quiet") == (0, [], [])
    with Image.open("a.png") as image:
        np.testing.assert_array_equal(image, pyfic.decode(data, scale=1.5, region=(1, 2, 30, 40)))


def test_formats_and_metadata(cli):
    Path("a.jpg").write_bytes(saved(picture(), "JPEG", exif=exif(6), icc_profile=PROFILE).read())
    cli("encode a.jpg")
    cli("encode a.jpg --strip -o bare.pyfic")
    for line, name, format_name, tagged in [
        ("a.pyfic", "a.png", "PNG", True),
        ("a.pyfic -o b.JPG", "b.JPG", "JPEG", True),
        ("a.pyfic --format tif", "a.tif", "TIFF", True),
        ("a.pyfic --strip -o c.png", "c.png", "PNG", False),
        ("bare.pyfic", "bare.png", "PNG", False),
    ]:
        assert cli(f"decode {line}").status == 0
        with Image.open(name) as image:
            assert (image.format, image.size) == (format_name, (40, 56))
            assert ("icc_profile" in image.info, 0x013B in image.getexif()) == (tagged, tagged)


def test_a_frame_is_picked(cli):
    Path("a.gif").write_bytes(animation("GIF").read())
    assert "--frame" in cli("encode a.gif").err[0]
    assert cli("encode a.gif --frame 2").status == 0
    assert pyfic.decode("a.pyfic").mean() == pytest.approx(200, abs=3)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("encode missing.png", "missing.png: No such file"),
        ("encode photo.png --quality 200", "quality"),
        ("encode photo.png --quality 5 --bpp 1", "--bpp"),
        ("encode photo.png --bpp 0.0001", "photo.png: bpp=0.0001 cannot be met"),
        ("encode photo.png --jobs 0", "jobs"),
        ("encode photo.png --max-pixels 2000", "limit of 2000"),
        ("encode photo.png --max-pixels 10", "limit of 10 "),
        ("encode photo.png -o nowhere/a.pyfic", "nowhere"),
        ("encode photo.png good.pyfic -o one.pyfic", "must name a folder"),
        ("encode photo.png -", "only input"),
        ("decode photo.png -o a.png", "photo.png: not a pyfic file"),
        ("decode cut.pyfic", "cut.pyfic: the file is damaged"),
        ("decode good.pyfic --scale 0", "--scale"),
        ("decode good.pyfic --scale 100000", "scale"),
        ("decode good.pyfic --region 1,2", "--region"),
        ("decode good.pyfic -o a.xyz", ".xyz"),
        ("info cut.pyfic", "cut.pyfic: the file is damaged"),
        ("demo missing.png", "missing.png"),
        ("explore missing.png", "missing.png: No such file"),
        ("explore cut.pyfic", "cut.pyfic"),
        ("explore photo.png --crop -1", "--crop"),
        ("explore photo.png --search nothing", "nothing"),
        ("explore photo.png --count 9 --search ann", "irregular regions"),
        ("explore photo.png --size 8 --tolerance 3", "cannot go with"),
        ("explore photo.png -o a.svg --plot a.svg", "both the page and the chart"),
    ],
)
def test_an_error_is_one_line_and_leaves_no_file(cli, line, cause):
    Path("good.pyfic").write_bytes(data := pyfic.encode("photo.png"))
    Path("cut.pyfic").write_bytes(data[:-1])
    before = set(Path().iterdir())
    status, out, (error,) = cli(line)
    assert (status != 0, out) == (True, [])
    assert cause in error
    assert set(Path().iterdir()) == before


def test_our_pixel_limit_replaces_pillows(cli):
    Path("huge.png").write_bytes(png(20_000, 20_000, 8, 0, []).read())
    (error,) = cli("encode huge.png").err
    assert "20000 x 20000 pixels, over the limit of 268435456" in error


def test_nothing_is_overwritten_without_force_and_never_the_input(cli):
    Path("photo.pyfic").write_text("precious")
    assert "--force" in cli("encode photo.png").err[0]
    assert Path("photo.pyfic").read_text() == "precious"
    assert cli("encode photo.png --force").status == 0
    original = Path("photo.png").read_bytes()
    Path("link.png").hardlink_to("photo.png")
    assert "--force" in cli("decode photo.pyfic").err[0]
    for line in (
        "encode photo.png -o photo.png",
        "encode photo.png -o link.png",
        "demo photo.png -o link.png",
        "explore photo.png -o link.png",
        "explore photo.png --plot link.png",
    ):
        assert "is an input" in cli(f"{line} --force").err[0]
    assert Path("photo.png").read_bytes() == original


def test_a_larger_output_is_pointed_out(cli):
    noise = np.random.default_rng(0).integers(0, 256, (64, 64), np.uint8)
    Image.fromarray(noise).save("dots.jpg", quality=10)
    status, _, (warning,) = cli("encode dots.jpg --quality 100 --effort 1")
    assert status == 0
    assert "larger than the input" in warning


def test_control_characters_in_metadata_are_escaped(cli):
    file = saved(picture(), "PNG", exif=exif(artist="A\x1b[2J\nB é".encode()))
    Path("a.pyfic").write_bytes(pyfic.encode(file))
    assert cli("info a.pyfic").out[-1].endswith(r"A\x1b[2J\nB é")
    assert json.loads(cli("info a.pyfic --json").out[0])["exif_text"] == {"Artist": "A\x1b[2J\nB é"}


def test_info_shows_texts_safely(cli):
    image = Image.fromarray(picture())
    image.info["text"] = texts = {"size": "A\x1b[2J\nB\u202e", "k\x9b": "é" * 300}
    image.save("a.pyfic")
    assert cli("info a.pyfic").out[-2:] == [
        r"  text         size: A\x1b[2J\nB\u202e",
        rf"  text         k\x9b: {'é' * 200}...",
    ]
    (line,) = cli("info a.pyfic --json").out
    assert (json.loads(line)["text"], line.isascii() and line.isprintable()) == (texts, True)


@pytest.mark.parametrize("extension", ["jpg", "png", "webp", "pyfic"])
@pytest.mark.parametrize(
    ("line", "size"),
    [
        ("enlarge a.jpg --scale 1.5", (84, 60)),
        ("decode a.pyfic --scale 1/4", (14, 10)),
        ("decode a.pyfic --region 1,2,10,30", (30, 10)),
    ],
)
def test_recorded_dimensions_follow_the_size(cli, line, size, extension):
    for name in ("a.jpg", "a.pyfic"):
        Image.fromarray(picture(channels=3)).save(name, **sized_records(56, 40))
    assert cli(f"{line} -o b.{extension}").status == 0
    expected = sized_records(*size)
    with Image.open(f"b.{extension}") as image:
        assert image.size == size
        assert image.info["exif"].endswith(expected["exif"][6:])
        assert image.info["xmp"] == expected["xmp"]


@pytest.mark.parametrize("channels", [None, 2, 3, 4])
@pytest.mark.parametrize("command", ["enlarge", "decode", "encode"])
def test_a_pyfic_output_keeps_depth_and_channels(cli, command, channels):
    Path("a.pyfic").write_bytes(pyfic.encode(picture(channels=channels, dtype=np.uint16), psnr=60))
    run = cli(f"{command} a.pyfic -o b.pyfic")
    assert (run.status, run.err) == (0, [])
    source = pyfic.decode("a.pyfic")
    expected = pyfic.enlarge(source) if command == "enlarge" else source
    written = container.unpack(Path("b.pyfic").read_bytes())
    mark = (("pyfic enlarge", "generation 1."),) if command == "enlarge" else ()
    assert written.metadata == Metadata(text=mark)
    assert container.pack(written.kind, written.payload) == pyfic.encode(expected)


def test_demo_reports_what_it_draws(cli):
    for line, name, width in (
        ("demo", "pyfic-demo.png", 768),
        ("demo photo.png", "pyfic-demo-2.png", 56),
    ):
        status, out, err = cli(line)
        assert (status, err) == (0, [])
        with Image.open(name) as image:
            both = np.asarray(image)
        printed = float(re.search(r"([\d.]+) dB", "\n".join(out))[1])
        assert printed == pytest.approx(psnr(both[:, :width], both[:, -width:]), abs=0.01)


def test_version_and_help(cli):
    assert cli("--version").out == [f"pyfic {pyfic.__version__}"]
    for command in ("", "encode", "decode", "info", "demo", "explore"):
        assert "examples:" in cli(f"{command} --help").out
