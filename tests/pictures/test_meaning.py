"""What gives the samples their meaning is kept, or its loss is told."""

import io
import struct

import numpy as np
import pytest
from PIL import Image, ImageCms, PngImagePlugin

import pyfic
from pyfic._pictures import Picture, load, save
from pyfic._pictures.metadata import Metadata
from samples import PROFILE, XMP, picture, saved

RGB = picture(channels=3)
PQ = bytes([9, 16, 0, 1])
GRAY_PROFILE = PROFILE[:16] + b"GRAY" + PROFILE[20:]


def written(samples, format_name, **fields):
    file = io.BytesIO()
    save(Picture(np.atleast_3d(samples), Metadata(**fields)), file, format_name, "out")
    return file


def png_with(**texts):
    chunks = PngImagePlugin.PngInfo()
    for key, (kind, data) in texts.items():
        chunks.add(kind, key.encode() + b"\0" + data)
    return saved(RGB, "PNG", pnginfo=chunks)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_cicp_goes_through_png(dtype):
    file = written(picture(dtype=dtype), "PNG", cicp=PQ, icc_profile=bytes(range(256)) * 99)
    assert pyfic.info(pyfic.encode(file)).cicp == PQ
    with Image.open(file) as image:
        assert pyfic.info(pyfic.encode(image)).cicp == PQ


def test_avif_gives_its_primaries_and_transfer_unless_they_are_usual():
    pytest.importorskip("PIL._avif")
    data = saved(RGB, "AVIF").read()
    assert load(io.BytesIO(data)).metadata.cicp is None
    at = data.index(b"nclx") + 4
    assert load(io.BytesIO(data[:at] + b"\0\x09\0\x10" + data[at + 4 :])).metadata.cicp == PQ


def test_a_profile_in_a_bmp_is_kept():
    header = struct.pack("<IiiHH40x4s52xII4x", 124, 1, 1, 1, 24, b"DEBM", 128, len(PROFILE))
    file = io.BytesIO(b"BM" + struct.pack("<I4xI", 0, 138) + header + bytes(4) + PROFILE)
    assert load(file).metadata.icc_profile == PROFILE


def box(kind, data):
    return (8 + len(data)).to_bytes(4) + kind + data


def jp2_with(specifications, before=b"", channels=3):
    data = saved(picture(channels=channels), "JPEG2000").read()
    start, colour = data.index(b"jp2h") - 4, data.index(b"colr") - 4
    end = start + int.from_bytes(data[start : start + 4])
    boxes = b"".join(box(b"colr", specification) for specification in specifications)
    header = box(b"jp2h", data[start + 8 : colour] + boxes)
    return io.BytesIO(data[:start] + before + header + data[end:])


@pytest.mark.parametrize("method", [b"\2", b"\3"])
@pytest.mark.parametrize("before", [b"", box(b"xml ", b"jp2c colr\2")], ids=len)
def test_a_profile_in_a_jpeg_2000_is_kept(method, before):
    srgb, lesser = b"\1\0\0\0\0\0\x10", b"\2\0\0" + GRAY_PROFILE
    for others in ([], [srgb], [lesser]):
        file = jp2_with([*others, method + b"\1\1" + PROFILE], before)
        assert load(file).metadata.icc_profile == PROFILE
    assert load(jp2_with([srgb], before)).metadata.icc_profile is None


def test_a_jpeg_2000_with_a_profile_for_inks_is_cmyk():
    file = jp2_with([b"\3\0\1" + PROFILE[:16] + b"CMYK"], channels=4)
    with pytest.warns(UserWarning, match="approximate"):
        samples = load(file).samples
    inks = Image.frombytes("CMYK", (56, 40), picture(channels=4).tobytes())
    np.testing.assert_array_equal(samples, inks.convert("RGB"))


@pytest.mark.parametrize(
    ("format_name", "fields", "message"),
    [
        ("BMP", {"icc_profile": PROFILE, "xmp": XMP}, "no place for the ICC profile, the XMP"),
        ("JPEG", {"cicp": PQ}, "no place for the colour primaries"),
        ("WEBP", {"gamma": 1.0, "text": (("Author", "A"),)}, "no place for the gamma, the text"),
        ("WEBP", {"icc_profile": GRAY_PROFILE}, "is for grey"),
    ],
)
def test_what_an_output_cannot_hold_is_told_in_one_line(format_name, fields, message):
    with pytest.warns(UserWarning, match=message) as said:
        file = written(picture(), format_name, **fields)
    assert len(said) == 1
    assert load(file).metadata.icc_profile is None


def test_a_grey_profile_never_goes_with_colour():
    for pixels, channels, profile in (np.dstack([picture()] * 3), 1, GRAY_PROFILE), (RGB, 3, None):
        image = Image.fromarray(pixels)
        image.info["icc_profile"] = GRAY_PROFILE
        loaded = load(image)
        assert (loaded.samples.shape[2], loaded.metadata.icc_profile) == (channels, profile)
    with pytest.warns(UserWarning, match="is for grey"):
        pyfic.encode(image)


def test_save_takes_what_pillows_writers_do():
    profile = ImageCms.createProfile("sRGB")
    for given in (profile, ImageCms.ImageCmsProfile(profile)):
        about = pyfic.info(saved(RGB, "PYFIC", dpi=300, icc_profile=given))
        assert (about.dpi, about.icc_profile[36:40]) == ((300, 300), b"acsp")
    with pytest.raises(ValueError, match="dpi"):
        saved(RGB, "PYFIC", dpi="high")
    with pytest.raises(TypeError, match="icc_profile"):
        saved(RGB, "PYFIC", icc_profile=7)


@pytest.mark.parametrize(
    "texts",
    [
        {"XML:com.adobe.xmp": (b"tEXt", XMP)},
        {"XML:com.adobe.xmp": (b"iTXt", bytes(4) + XMP)},
        {"Raw profile type xmp": (b"tEXt", f"\nxmp\n{len(XMP)}\n{XMP.hex()}\n".encode())},
    ],
)
def test_xmp_is_kept_however_a_png_stores_it(texts):
    metadata = load(png_with(**texts)).metadata
    assert (metadata.xmp, metadata.text) == (XMP, ())


def test_texts_and_comments_are_kept():
    file = png_with(Author=(b"tEXt", b"Zo\xeb"), Title=(b"iTXt", bytes(4) + "日の出".encode()))
    text = pyfic.info(pyfic.encode(file)).text
    assert text == {"Author": "Zoë", "Title": "日の出"}
    assert dict(load(written(RGB, "PNG", text=tuple(text.items()))).metadata.text) == text
    comment = load(saved(RGB, "JPEG", comment="Größe".encode())).metadata.text
    assert load(written(RGB, "JPEG", text=comment)).metadata.text == (("Comment", "Größe"),)


def test_iptc_is_said_to_be_dropped_unless_all_is():
    file = saved(RGB, "TIFF", tiffinfo={33723: b"\x1c\x02\x50\x00\x03Ada"})
    with pytest.warns(UserWarning, match="IPTC"):
        pyfic.encode(file)
    assert pyfic.info(pyfic.encode(file, strip=True)).exif is None
