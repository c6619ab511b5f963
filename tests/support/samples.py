"""Small pictures and files for the tests."""

import io
import struct
import zlib

import numpy as np
import PIL
import pytest
from PIL import Image, ImageCms

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
XMP = '<x:xmpmeta xmlns:x="adobe:ns:meta/"><title>Größe</title></x:xmpmeta>'.encode()


def picture(height=40, width=56, channels=None, dtype=np.uint8, seed=0):
    """Return waves and an edge, with no symmetry, over most of the range of `dtype`."""
    y, x, c = np.ogrid[:height, :width, : channels or 1]
    waves = np.sin(x / 7 + c + seed) * np.cos(y / 5 + 2 * c)
    samples = (0.35 + 0.25 * waves + 0.3 * (x > 2 * y + 3)) * np.iinfo(dtype).max
    return (samples if channels else samples[..., 0]).astype(dtype)


def psnr(original, decoded, peak=255):
    assert np.shape(original) == np.shape(decoded)
    error = np.mean(np.subtract(original, decoded, dtype=float) ** 2)
    return 10 * np.log10(peak**2 / error) if error else np.inf


def saved(image, format_name, **options):
    """Return an image, or an array, as a file in memory."""
    file = io.BytesIO()
    image = Image.fromarray(image) if isinstance(image, np.ndarray) else image
    image.save(file, format_name, **options)
    file.seek(0)
    return file


def animation(format_name, **options):
    """Return a file of three frames, of grey levels 0, 100 and 200."""
    first, *rest = (Image.new("RGB", (12, 8), (level,) * 3) for level in (0, 100, 200))
    if format_name == "MPO" and PIL.__version__.startswith("11."):
        pytest.skip("Pillow 11 writes a damaged MPO of three frames")
    return saved(first, format_name, save_all=True, append_images=rest, **options)


def exif(orientation=None, artist="Ada"):
    record = Image.Exif()
    record[0x013B] = artist
    record[0x8769] = {0x9003: "2020:01:02 03:04:05"}
    if orientation is not None:
        record[0x0112] = orientation
    return record.tobytes()


def sized_records(width, height):
    """Return the options of `save` for an EXIF and an XMP that record this size."""
    record = Image.Exif()
    record.update({0x0100: width, 0x0101: height, 0x8769: {0xA002: width, 0xA003: height}})
    xmp = b'<x exif:PixelXDimension="%d"><tiff:ImageLength>%d</tiff:ImageLength></x>'
    return {"exif": record.tobytes(), "xmp": xmp % (width, height)}


def png(width, height, bits, color_type, rows, **chunks):
    """Return a PNG of a kind that Pillow cannot write."""
    header = struct.pack(">IIBB3x", width, height, bits, color_type)
    pixels = zlib.compress(b"".join(b"\0" + bytes(row) for row in rows))
    file = b"\x89PNG\r\n\x1a\n"
    for kind, data in {"IHDR": header, **chunks, "IDAT": pixels, "IEND": b""}.items():
        body = kind.encode() + data
        file += struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))
    return io.BytesIO(file)
