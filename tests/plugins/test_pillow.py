import io
import pickle
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import pyfic
from samples import PROFILE, XMP, animation, exif, picture, psnr, saved

RGB = picture(channels=3)


@pytest.mark.parametrize(
    ("channels", "dtype"), [(None, "u1"), (2, "u1"), (3, "u1"), (4, "u1"), (None, "u2")]
)
def test_save_and_open_agree_with_encode_and_decode(tmp_path, channels, dtype):
    original = Image.fromarray(picture(channels=channels, dtype=dtype))
    original.save(tmp_path / "a.pyfic", quality=80, optimize=True)
    assert (tmp_path / "a.pyfic").read_bytes() == pyfic.encode(original, quality=80)
    with Image.open(tmp_path / "a.pyfic") as image:
        assert (image.format, image.mode, image.size) == ("PYFIC", original.mode, original.size)
        np.testing.assert_array_equal(image, pyfic.decode(tmp_path / "a.pyfic"))
        assert pickle.loads(pickle.dumps(image)).tobytes() == image.tobytes()
        image.load()[0, 0] = original.getpixel((9, 9))
        assert image.getpixel((0, 0)) == original.getpixel((9, 9))


def test_workbench_files_open():
    code = pyfic.fit(picture())
    np.testing.assert_array_equal(Image.open(io.BytesIO(code.to_bytes())), code.decode())


def test_sixteen_bit_colour_is_cut_with_a_warning():
    image = Image.open(io.BytesIO(pyfic.encode(RGB.astype(np.uint16) * 257, quality=100)))
    with pytest.warns(UserWarning, match="8 bits"):
        assert psnr(RGB, np.asarray(image)) > 45


def test_opening_reads_only_the_header():
    data = pyfic.encode(picture(96, 96, 3), quality=100)
    for use in (Image.Image.tobytes, lambda image: image.verify()):
        use(Image.open(io.BytesIO(data)))
        image = Image.open(io.BytesIO(data[:80]))
        assert image.size == (96, 96)
        with pytest.raises(OSError, match="truncated") as caught:
            use(image)
        assert isinstance(caught.value, pyfic.DecodeError)


def test_a_newer_file_says_to_upgrade():
    with pytest.raises(OSError, match="upgrade"):
        Image.open(io.BytesIO(b"\x8aFIC\x09" + bytes(40)))


@pytest.mark.parametrize(("wanted", "scale"), [((7, 5), 1 / 8), ((8, 5), 1 / 4), ((40, 9), 1)])
def test_draft(wanted, scale):
    file = saved(RGB, "PYFIC")
    image = Image.open(file)
    assert image.draft(None, wanted) == ("RGB", (0, 0, 56 * scale, 40 * scale))
    np.testing.assert_array_equal(image, pyfic.decode(file.getvalue(), scale=scale))
    assert image.draft(None, (1, 1)) is None


@pytest.mark.parametrize("side", [7, 14])
def test_thumbnail(side):
    image = Image.open(saved(RGB, "PYFIC", quality=95))
    image.thumbnail((side, side), reducing_gap=1 if side == 7 else 2)
    assert psnr(np.asarray(Image.fromarray(RGB).reduce(56 // side)), np.asarray(image)) > 25


def test_metadata_keys():
    keys = {"icc_profile": PROFILE, "exif": exif(), "xmp": XMP, "dpi": (300, 150)}
    image = Image.open(saved(RGB, "PYFIC", **keys))
    assert image.info == keys
    assert Image.open(saved(image, "PYFIC")).info == keys
    assert Image.open(saved(image, "PYFIC", strip=True)).info == {}
    assert "exif" not in Image.open(saved(image, "PYFIC", exif=None)).info
    record = image.getexif()
    record[0x0112] = 6
    turned = Image.open(saved(RGB, "PYFIC", exif=record))
    assert (turned.size, turned.getexif()[0x0112], turned.getexif()[0x013B]) == ((40, 56), 1, "Ada")


def test_the_decompression_bomb_limit(monkeypatch):
    file = saved(RGB, "PYFIC")
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 1000)
    with pytest.raises(Image.DecompressionBombError):
        Image.open(file)


def test_frames_are_not_lost_silently():
    image = Image.open(animation("GIF"))
    with pytest.warns(UserWarning, match="only the first"):
        saved(image, "PYFIC")
    with pytest.raises(ValueError, match="one frame"):
        saved(image, "PYFIC", save_all=True)
    assert pyfic.decode(saved(image, "PYFIC", frame=2)).mean() == pytest.approx(200, abs=3)


def test_imageio(tmp_path):
    iio = pytest.importorskip("imageio.v3")
    for original in (RGB, picture(dtype=np.uint16)):
        iio.imwrite(tmp_path / "a.pyfic", original, quality=90)
        data = iio.imwrite("<bytes>", original, plugin="pillow", extension=".pyfic", quality=90)
        assert data == (tmp_path / "a.pyfic").read_bytes() == pyfic.encode(original, quality=90)
        for source in (tmp_path / "a.pyfic", data):
            np.testing.assert_array_equal(iio.imread(source), pyfic.decode(data), strict=True)
        assert iio.improps(tmp_path / "a.pyfic").shape == original.shape


def test_imageio_learns_the_extension_if_it_is_imported_first():
    pytest.importorskip("imageio.v3")
    script = (
        "import sys, imageio.v3 as iio, numpy as np, pyfic; image = np.eye(9, dtype='u1');"
        "sys.stdout.buffer.write(iio.imwrite('<bytes>', image, extension='.pyfic'))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]) == pyfic.encode(
        np.eye(9, dtype="u1")
    )


def test_importing_pyfic_loads_no_optional_library():
    listing = [sys.executable, "-c", "import sys, pyfic; print(*sys.modules)"]
    loaded = set(subprocess.check_output(listing, text=True).split())
    assert "PIL.Image" in loaded
    assert not loaded & {"imageio", "numcodecs", "zarr", "dask", "matplotlib", "scipy", "tqdm"}
