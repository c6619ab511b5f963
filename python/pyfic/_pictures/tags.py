"""The metadata of a Pillow image, wherever each format's reader leaves it."""

import contextlib
import dataclasses
import struct
from collections.abc import Mapping
from typing import Any

from PIL import ExifTags, Image

from pyfic._pictures import exif
from pyfic._pictures.metadata import Metadata

_Tag = ExifTags.Base
# What a TIFF's directory says about the picture; its other tags describe the file's own layout.
_DESCRIPTIVE_TAGS = (
    _Tag.DocumentName,
    _Tag.ImageDescription,
    _Tag.Make,
    _Tag.Model,
    _Tag.Software,
    _Tag.DateTime,
    _Tag.Artist,
    _Tag.HostComputer,
    _Tag.Copyright,
)
_SRGB_GAMMA = 1 / 2.2
# PNG stores resolution, gamma and chromaticity in 32 bits, as multiples of 0.0254 and 1e-5.
_MAX_DPI = 1e8
_MAX_COLOR_VALUE = 4e4
# What Pillow raises on EXIF that it cannot parse or write.
EXIF_ERRORS = (ValueError, TypeError, KeyError, AttributeError, OSError, SyntaxError, struct.error)


def read(image: Image.Image, overrides: Mapping[str, Any]) -> tuple[int, Metadata]:
    """Return the orientation that a loaded image still needs, and its metadata after that."""
    info: dict[Any, Any] = {**image.info, **overrides}
    record = _bytes(info["exif"]) if "exif" in info else _hidden_exif(image)
    xmp = _bytes(info["xmp"] if "xmp" in info else info.get("XML:com.adobe.xmp"))
    orientation, record, xmp = exif.take_orientation(exif.without_prefix(record), xmp)
    if image.format == "TIFF" and "exif" not in overrides:
        orientation = exif.UPRIGHT  # Pillow turns a TIFF as it loads it.
    # For a TIFF with no resolution at all, Pillow reports 1 dpi.
    dpi = _numbers(info.get("dpi"), 2, _MAX_DPI)
    profile = _bytes(info.get("icc_profile"))
    # In PNG a profile, or the mark of sRGB, overrules gamma and chromaticity.
    color_info = {} if profile or "srgb" in info else info
    gamma = _numbers([color_info.get("gamma")], 1, _MAX_COLOR_VALUE)
    chromaticity = _numbers(color_info.get("chromaticity"), 8, _MAX_COLOR_VALUE)
    if gamma and not chromaticity and abs(gamma[0] - _SRGB_GAMMA) < 1e-3:
        gamma = None  # Viewers assume as much.
    return orientation, Metadata(
        icc_profile=profile or None,
        exif=record or None,
        xmp=xmp or None,
        dpi=(dpi[0], dpi[1]) if dpi and min(dpi) > 0 and dpi != (1, 1) else None,
        gamma=gamma[0] if gamma else None,
        chromaticity=chromaticity,
    )


def to_info(metadata: Metadata) -> dict[str, Any]:
    """Return the fields that are set, as Pillow's readers give them and its writers take them."""
    info = {key: value for key, value in dataclasses.asdict(metadata).items() if value}
    if metadata.exif:
        info["exif"] = exif.PREFIX + metadata.exif
    return info


def descriptive_exif(tags: Image.Exif) -> Image.Exif:
    """Return the tags that hold true in any file of the picture."""
    kept = Image.Exif()
    kept.update({tag: tags[tag] for tag in _DESCRIPTIVE_TAGS if tag in tags})
    for directory in (ExifTags.IFD.Exif, ExifTags.IFD.GPSInfo):
        if directory in tags and (entries := dict(tags.get_ifd(directory))):
            entries.pop(ExifTags.IFD.Interop, None)  # An offset into the old file.
            kept[directory] = entries
    return kept


def _hidden_exif(image: Image.Image) -> bytes:
    """Return the EXIF of formats that do not give it as info["exif"]."""
    with contextlib.suppress(*EXIF_ERRORS):
        if text := image.info.get("Raw profile type exif"):  # ImageMagick's, in PNG.
            return bytes.fromhex("".join(text.split("\n")[3:]))
        if image.format == "TIFF" and (tags := descriptive_exif(image.getexif())):
            return tags.tobytes()
    return b""


def _bytes(value: object) -> bytes:
    if isinstance(value, Image.Exif):
        return value.tobytes() if value else b""
    if isinstance(value, tuple) and len(value) == 1:  # TIFF's reader wraps some records.
        return _bytes(value[0])
    if isinstance(value, str):
        return value.encode(errors="replace")
    return bytes(value) if isinstance(value, bytes | bytearray | memoryview) else b""


def _numbers(values: Any, count: int, most: float) -> tuple[float, ...] | None:
    """Return `count` floats in 0..most, or None if `values` is anything else."""
    try:
        numbers = tuple(float(value) for value in values)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return numbers if len(numbers) == count and all(0 <= n <= most for n in numbers) else None
