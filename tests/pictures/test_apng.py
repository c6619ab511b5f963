"""An animated PNG's metadata belongs to every frame, wherever in the file it lies."""

import io
import zlib

import numpy as np
import pytest
from PIL import Image

import pyfic
from pyfic._pictures import load
from samples import XMP, animation, exif, saved

LATE = [
    b"tEXtTitle\0Dawn",
    b"zTXtAuthor\0\0" + zlib.compress(b"Ada"),
    b"iTXtPlace" + bytes(5) + "Köln".encode(),
    b"tEXtgamma\0high",
    b"iTXtXML:com.adobe.xmp" + bytes(5) + XMP,
    b"eXIf" + exif(6)[6:],
    b"pHYs" + (4000).to_bytes(4) * 2 + b"\1",
]
TEXTS = {"Title": "Dawn", "Author": "Ada", "Place": "Köln", "gamma": "high"}


def with_chunks(file, bodies, place="last"):
    data = file.getvalue()
    at = {"first": 33, "between": data.rindex(b"fcTL") - 4, "last": len(data) - 12}[place]
    chunks = [(len(body) - 4).to_bytes(4) + body + zlib.crc32(body).to_bytes(4) for body in bodies]
    return io.BytesIO(data[:at] + b"".join(chunks) + data[at:])


@pytest.mark.parametrize("place", ["between", "last"])
@pytest.mark.parametrize("frame", [0, 1, 2])
@pytest.mark.parametrize("default_image", [False, True])
def test_every_frame_has_all_the_metadata(place, frame, default_image):
    plain = animation("PNG", default_image=default_image)
    file, expected = with_chunks(plain, LATE, place), load(with_chunks(plain, LATE, "first"), frame)
    moved = Image.open(file)
    moved.seek(frame)
    for source in moved, Image.open(io.BytesIO(file.getvalue())), io.BytesIO(file.getvalue()):
        result = load(source, frame)
        np.testing.assert_array_equal(result.samples, np.full((12, 8, 3), 100 * frame))
        assert dict(result.metadata.text) == TEXTS
        for field in "exif", "xmp", "dpi":
            assert getattr(result.metadata, field) == getattr(expected.metadata, field) is not None


def test_pillows_save_keeps_them_and_leaves_the_image_alone(tmp_path):
    (tmp_path / "a.png").write_bytes(with_chunks(animation("PNG"), LATE).read())
    with Image.open(tmp_path / "a.png") as image:
        image.paste("white", (0, 0, 12, 8))
        image.info["Title"] = "Dusk"
        before = image.info.copy()
        with pytest.warns(UserWarning, match="only the first"):
            file = saved(image, "PYFIC")
        assert pyfic.info(file.getvalue()).text == TEXTS | {"Title": "Dusk"}
        assert pyfic.decode(file.getvalue()).min() > 250
        assert (image.tell(), image.info) == (0, before)
        image.seek(1)
        assert image.getpixel((0, 0)) == (100, 100, 100)


def test_a_text_that_the_caller_removed_stays_out():
    image = Image.open(with_chunks(animation("PNG"), LATE[:2]))
    image.seek(2)
    image.load()
    del image.info["Author"]
    assert load(image).metadata.text == (("Title", "Dawn"),)


def test_damage_after_the_frame_costs_only_the_metadata_from_there_on():
    cut = io.BytesIO(with_chunks(animation("PNG"), LATE[:2]).getvalue()[:-20])
    for file in cut, with_chunks(animation("PNG"), [LATE[0], b"zTXtAuthor\0\7"]):
        with pytest.warns(UserWarning, match="late zTXt chunk"):
            assert load(file, 0).metadata.text == (("Title", "Dawn"),)
