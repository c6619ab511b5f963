"""Writing a picture as an ordinary image file, with all that the format can hold of it."""

import io
import struct
import zlib
from typing import IO, Any

import numpy as np
from PIL import Image, PngImagePlugin

from pyfic._base.warnings import warn
from pyfic._pictures import arrays
from pyfic._pictures.arrays import Samples
from pyfic._pictures.loading import Picture
from pyfic._pictures.writing_tags import options_for, outer_png_chunks

_WITHOUT_ALPHA = {"JPEG", "MPO", "PPM", "BMP", "DIB", "PCX", "EPS"}
_WITH_GRAY_ALPHA = {"PNG", "TIFF", "JPEG2000", "TGA"}
_WITH_DEEP_GRAY = {"PNG", "TIFF", "JPEG2000", "PPM"}
# Pillow lists these as writable, but writes them only from bits or a palette, or through a plugin.
_UNWRITABLE = {"BLP", "BUFR", "GRIB", "HDF5", "MSP", "PALM", "WMF", "XBM"}
_LONGEST_SIDES = {"WEBP": 16383, "JPEG": 65500, "MPO": 65500, "GIF": 65535, "TGA": 65535}
_PNG_LEVEL = 3
# The picture has been through one lossy coder: a second should take as little as it can.
_OPTIONS: dict[str, dict[str, Any]] = {
    "PNG": {"compress_level": _PNG_LEVEL},
    "JPEG": {"quality": 95, "subsampling": 0},
    "WEBP": {"lossless": True, "exact": True, "method": 1},
    "AVIF": {"quality": 90},
}
# The signature and the IHDR chunk.
_PNG_HEADER_BYTES = 33
_PNG_END_BYTES = 12
_PNG_COLOR_TYPES = {2: 4, 3: 2, 4: 6}
_PNG_FILTER_UP = 2


def format_for(name: str) -> str:
    """Return Pillow's name for the format that an extension such as ".png" or "jpg" stands for."""
    extension = "." + name.lower().lstrip(".")
    Image.preinit()
    format_name = Image.EXTENSION.get(extension) or Image.registered_extensions().get(extension)
    if format_name is None or format_name not in Image.SAVE or format_name in _UNWRITABLE:
        raise ValueError(f"cannot write {extension} files: use .png, .tif, .jpg or .webp")
    return format_name


def check_size(format_name: str, height: int, width: int) -> None:
    """Raise ValueError if the format is known to be unable to hold a picture of this size."""
    longest = _LONGEST_SIDES.get(format_name)
    if longest and max(height, width) > longest:
        raise ValueError(
            f"cannot write {width} x {height} pixels as {format_name}, "
            f"whose sides end at {longest}: use PNG"
        )


def save(picture: Picture, file: IO[bytes], format_name: str, name: str) -> None:
    """Write `picture`, with a warning for each thing that the format cannot hold."""
    samples = picture.samples
    channels = samples.shape[2]
    widens = format_name not in _WITH_GRAY_ALPHA | _WITHOUT_ALPHA and channels == 2
    is_gray = channels <= 2 and not widens and format_name != "WEBP"
    picture.metadata.warn_of_losses()
    options = _OPTIONS.get(format_name, {}) | options_for(
        picture.metadata, format_name, name, is_gray
    )
    if format_name == "PNG":
        _save_png(samples, file, options, *outer_png_chunks(picture.metadata))
        return
    if samples.dtype == np.uint16 and (channels > 1 or format_name not in _WITH_DEEP_GRAY):
        warn(f"{name}: 16-bit samples are cut to 8 bits in {format_name}; PNG keeps them")
        samples = arrays.quantize(samples, 0, 65535, np.uint8)
    image = Image.fromarray(arrays.without_lone_channel(samples))
    if image.mode in ("LA", "RGBA") and format_name == "GIF" and (samples[..., -1] % 255).any():
        warn(f"{name}: GIF has no partial transparency; PNG keeps it")
    if image.mode in ("LA", "RGBA") and format_name in _WITHOUT_ALPHA:
        if samples[..., -1].min() < 255:
            warn(f"{name}: {format_name} has no transparency, so the picture is laid on white")
        backdrop = Image.new(image.mode[:-1], image.size, "white")
        backdrop.paste(image, mask=image)
        image = backdrop
    elif widens:
        image = image.convert("RGBA")
    try:
        image.save(file, format_name, **options)
    except (struct.error, OverflowError, RuntimeError) as error:
        # Sides too long for the format, for the most part.
        raise ValueError(f"cannot write this picture as {format_name}: {error}") from error


def _save_png(
    samples: Samples, file: IO[bytes], options: dict[str, Any], first: bytes, last: bytes
) -> None:
    if first or last:
        plain = io.BytesIO()
        _save_png(samples, plain, options, b"", b"")
        data = plain.getbuffer()
        file.write(bytes(data[:_PNG_HEADER_BYTES]) + first)
        file.write(data[_PNG_HEADER_BYTES:-_PNG_END_BYTES])
        file.write(last + data[-_PNG_END_BYTES:])
    elif samples.dtype == np.uint16 and samples.shape[2] > 1:
        _save_deep_png(samples, file, options)
    else:
        Image.fromarray(arrays.without_lone_channel(samples)).save(file, "PNG", **options)


def _save_deep_png(samples: Samples, file: IO[bytes], options: dict[str, Any]) -> None:
    """Pillow has no mode for 16-bit colour or alpha, so it writes only the metadata's chunks."""
    height, width, channels = samples.shape
    model = io.BytesIO()
    Image.new("L", (1, 1)).save(model, "PNG", **options)
    model.seek(0)
    file.write(model.read(8))
    while True:
        length, kind = struct.unpack(">I4s", model.read(8))
        data = model.read(length + 4)[:length]
        if kind == b"IDAT":
            break
        if kind == b"IHDR":
            data = struct.pack(">IIBB3x", width, height, 16, _PNG_COLOR_TYPES[channels])
        PngImagePlugin.putchunk(file, kind, data)
    deflater = zlib.compressobj(_PNG_LEVEL)
    above = np.zeros((1, width * channels * 2), np.uint8)
    for rows in arrays.strips(height, width):
        lines = samples[rows].astype(">u2", order="C").view(np.uint8).reshape(-1, above.size)
        filtered = np.insert(np.diff(lines, axis=0, prepend=above), 0, _PNG_FILTER_UP, axis=1)
        PngImagePlugin.putchunk(file, b"IDAT", deflater.compress(filtered.tobytes()))
        above = lines[-1:]
    PngImagePlugin.putchunk(file, b"IDAT", deflater.flush())
    PngImagePlugin.putchunk(file, b"IEND", b"")
