"""A command finds out that it cannot write its result before it does the work."""

import errno
import io
import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pyfic
from pyfic._pictures import Picture, saving

# Each takes the path of its output, without the extension.
COMMANDS = [
    "explore photo.png -o {}.html",
    "explore photo.png --plot {}.svg",
    "compare photo.png --plot {}.svg",
    "demo photo.png -o {}.png",
    "draw photo.png -o {}.png",
    "enlarge photo.png -o {}.png",
    "encode photo.png -o {}.pyfic",
    "decode good.pyfic -o {}.png",
]
WORK = [
    "searches.comparison.fit",
    "commands.demo.encode_picture",
    "commands.draw.fit",
    "commands.enlarge.enlarge_picture",
    "commands.encode.encode_picture",
    "commands.decode.decode_picture",
]


@pytest.fixture
def refusal(cli, monkeypatch):
    """Return a function that gives the error of a command, which must do and leave nothing."""
    Path("good.pyfic").write_bytes(pyfic.encode("photo.png"))
    for name in WORK:
        monkeypatch.setattr(f"pyfic._cli.{name}", lambda *_, **__: pytest.fail("the work began"))

    def run(line):
        before = set(Path().rglob("*"))
        status, out, (error,) = cli(line)
        assert (status, out, set(Path().rglob("*"))) == (1, [], before)
        return error

    return run


@pytest.fixture
def locked(cli, monkeypatch):
    """Make a folder that takes no files. Permissions would not stop root, nor work on Windows."""
    Path("locked").mkdir()
    open_file = os.open

    def guarded(path, flags, *arguments, **options):
        if flags & os.O_CREAT and Path(path).parent.name == "locked":
            raise OSError(errno.EROFS, "Read-only file system")
        return open_file(path, flags, *arguments, **options)

    monkeypatch.setattr(os, "open", guarded)


@pytest.mark.usefixtures("locked")
@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("nowhere/a", "nowhere does not exist"),
        ("good.pyfic/a", "good.pyfic is not a folder"),
        ("locked/a", "Read-only file system"),
        pytest.param("a" * 300, "a" * 300, id="a long name"),
    ],
)
def test_a_place_that_cannot_be_written(refusal, command, place, cause):
    assert cause in refusal(command.format(place))


@pytest.mark.usefixtures("locked")
@pytest.mark.parametrize(
    ("folder", "cause"), [("locked/new/", "Read-only"), ("good.pyfic/new/", "not a folder")]
)
def test_an_output_folder_that_cannot_be_made(refusal, folder, cause):
    assert cause in refusal(f"encode photo.png -o {folder}")


@pytest.mark.usefixtures("locked")
def test_a_link_is_checked_where_it_leads(refusal):
    Path("link.html").symlink_to("locked/a.html")
    assert "Read-only" in refusal("explore photo.png -o link.html")


@pytest.mark.usefixtures("locked")
def test_the_demos_page_is_checked_too(refusal):
    Path("locked/link.png").symlink_to("../a.png")
    assert "pyfic-demo.html: Read-only" in refusal("demo photo.png -o locked/link.png")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("demo photo.png -o a.xyz", ".xyz"),
        ("draw photo.png -o a.xyz", ".xyz"),
        ("enlarge photo.png -o a.xbm", ".xbm"),
        ("draw photo.png --color blurple", "color"),
        ("draw photo.png --scale 0", "scale"),
        ("draw photo.png --scale 10000", "over the limit"),
        ("enlarge wide.png -o a.webp", "16383"),
        ("demo wide.png -o a.webp", "16383"),
        ("draw wide.png --scale 2 -o a.webp", "16383"),
    ],
)
def test_a_picture_that_cannot_be_written(refusal, line, cause):
    Image.new("L", (8192, 1)).save("wide.png")
    assert cause in refusal(line)


def test_a_check_that_passes_leaves_no_file_and_makes_no_folder(cli):
    Path("bad.png").write_text("no picture")
    assert "not a picture" in cli("encode bad.png -o new/deep/").err[0]
    assert sorted(os.listdir()) == ["bad.png", "photo.png"]


@pytest.mark.parametrize("extension", ["blp", "bufr", "grib", "h5", "msp", "palm", "wmf", "xbm"])
@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA"])
def test_pillow_cannot_write_a_format_that_is_refused(extension, mode):
    with pytest.raises(ValueError, match="cannot write"):
        saving.format_for(extension)
    with pytest.raises((OSError, ValueError)):
        Image.new(mode, (8, 8)).save(io.BytesIO(), Image.registered_extensions()[f".{extension}"])


@pytest.mark.parametrize(("format_name", "longest"), saving._LONGEST_SIDES.items())
def test_the_longest_sides_are_pillows(format_name, longest):
    def write(width):
        saving.save(Picture(np.zeros((1, width, 1), np.uint8)), io.BytesIO(), format_name, "a")

    saving.check_size(format_name, 1, longest)
    write(longest)
    with pytest.raises(ValueError, match=str(longest)):
        saving.check_size(format_name, 1, longest + 1)
    with pytest.raises((OSError, ValueError)):
        write(longest + 1)
