import io
import re
import types

import numpy as np
import pytest
from PIL import Image

from pyfic._pictures import load
from samples import animation, picture, png, saved

RGB = picture(channels=3)


def test_paths_files_and_pipes(tmp_path):
    path = tmp_path / "no extension ü"
    path.write_bytes(saved(RGB, "PNG").read())
    with path.open("rb") as file:
        pipe = types.SimpleNamespace(read=saved(RGB, "PNG").read)
        for source in (path, str(path), file, pipe):
            np.testing.assert_array_equal(load(source).samples, RGB)
        assert not file.closed
    with path.open() as text, pytest.raises(TypeError, match="'rb'"):
        load(text)
    with pytest.raises(FileNotFoundError):
        load(tmp_path / "missing.png")


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (b"", "empty"),
        (b"some words", "not a picture"),
        (b"\0\0\0\x18ftypheic" + bytes(20), "HEIC"),
        (saved(RGB, "JPEG").read().replace(b"\xff\xc0\0\x11\x08", b"\xff\xc1\0\x11\x0c"), "JPEG"),
        (saved(RGB, "PNG").read()[:300], "PNG.*truncated"),
        (saved(RGB, "JPEG").read()[:-200], "JPEG.*truncated"),
    ],
    ids=["empty", "text", "heic", "12 bits", "cut png", "cut jpeg"],
)
def test_an_unreadable_file_is_named_with_its_format(tmp_path, contents, cause):
    (tmp_path / "odd.dat").write_bytes(contents)
    with pytest.raises(ValueError, match=f"odd.dat: .*{cause}"):
        load(tmp_path / "odd.dat")


def test_limits_apply_before_the_pixels_are_read():
    with pytest.raises(ValueError, match=r"5000 x 5000 .* max_pixels"):
        load(png(5000, 5000, 8, 0, []), max_pixels=1000)
    with pytest.raises(ValueError, match="MAX_IMAGE_PIXELS"):
        load(png(15000, 15000, 8, 0, []))
    with pytest.raises(ValueError, match="max_pixels"):
        load(np.broadcast_to(0.5, (100_000, 100_000)))


@pytest.mark.parametrize("format_name", ["GIF", "PNG", "TIFF", "WEBP"])
def test_an_animation_needs_a_frame(format_name):
    file = animation(format_name, lossless=True)
    with pytest.raises(ValueError, match=r"3 frames.*frame=N"):
        load(file)
    assert [load(file, frame).samples[0, 0, 0] for frame in range(3)] == [0, 100, 200]
    with pytest.raises(ValueError, match="no frame 3"):
        load(file, 3)
    with Image.open(file) as image:
        with pytest.raises(ValueError, match="3 frames"):
            load(image)
        image.seek(1)
        assert load(image, 2).samples[0, 0, 0] == 200
        assert load(image).samples[0, 0, 0] == 100


def test_a_still_has_only_frame_zero():
    for image in (RGB, saved(RGB, "JPEG")):
        assert load(image, 0).samples.shape == RGB.shape
        with pytest.raises(ValueError, match="no frame 1"):
            load(image, 1)


def test_previews_are_not_frames():
    def mpo(kind):
        data = bytearray(animation("MPO").read())
        entries = re.search(rb"(?s)\0\0\x03\0.{4}\0{8}", data).start()
        for entry in (entries + 16, entries + 32):
            data[entry : entry + 4] = kind.to_bytes(4, "little")
        return io.BytesIO(data)

    assert load(mpo(0x010001)).samples.max() == 0
    with pytest.warns(UserWarning, match="only the main photograph"):
        assert load(mpo(0)).samples.max() == 0
    with pytest.raises(ValueError, match="3 frames"):
        load(mpo(0x020002))
    assert load(animation("TIFF", tiffinfo={254: 1})).samples.max() == 0
