"""The metadata of a Pillow image, wherever each format's reader leaves it."""

import contextlib
import dataclasses
import struct
from collections.abc import Mapping
from numbers import Real
from typing import Any, cast

from PIL import ExifTags, Image

from pyfic._pictures import exif, orientation, texts
from pyfic._pictures.colour_tags import ColourTags
from pyfic._pictures.metadata import Metadata, is_text_key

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
_SIDEWAYS = 6
_IPTC_RESOURCE = 0x0404
_SRGB_GAMMA = 1 / 2.2
# PNG stores resolution, gamma and chromaticity in 32 bits, as multiples of 0.0254 and 1e-5.
_MAX_DPI = 1e8
_MAX_COLOR_VALUE = 4e4
# What Pillow raises on EXIF that it cannot parse or write.
EXIF_ERRORS = (ValueError, TypeError, KeyError, AttributeError, OSError, SyntaxError, struct.error)


def tiff_orientation(image: Image.Image) -> int:
    """Return how Pillow turns a TIFF as it loads it, as far as can still be told. Ask before."""
    tags = getattr(image, "tag_v2", {})
    stored = tags.get(_Tag.ImageWidth), tags.get(_Tag.ImageLength)
    is_sideways = image.width != image.height and stored == image.size[::-1]
    turned = tags.get(_Tag.Orientation, _SIDEWAYS if is_sideways else exif.UPRIGHT)
    return turned if turned in range(1, 9) else exif.UPRIGHT


def read(
    image: Image.Image,
    name: str,
    overrides: Mapping[str, Any],
    colour: ColourTags,
    turned: int,
    *,
    is_derived: bool,
) -> tuple[int, Metadata]:
    """Return the orientation that a loaded image still needs, and its metadata after that.

    `turned` is the orientation that Pillow has applied already. An image `is_derived` unless it
    is the very one that Pillow opened.
    """
    _check(overrides)
    info, found = texts.split(image)
    if "comment" in overrides:
        found = texts.with_comment(found, overrides["comment"])
    info.setdefault("cicp", colour.cicp)
    info["icc_profile"] = info.get("icc_profile") or colour.profile
    own = _bytes(info["exif"]) if "exif" in info else _tiff_exif(image), _bytes(info.get("xmp"))
    info |= {"exif": own[0], "xmp": own[1], **overrides}
    given = orientation.stated(_bytes(overrides.get("exif")), _bytes(overrides.get("xmp")))
    # A caller who turns an image by hand replaces its EXIF to say so.
    may_be_turned = is_derived and overrides.get("exif") is not None
    needed = orientation.still_needed(image, own, given, may_be_turned=may_be_turned)
    _, record, xmp = exif.take_orientation(
        exif.without_prefix(_bytes(info["exif"])), _bytes(info["xmp"])
    )

    def is_sideways(key: str) -> bool:
        if key not in overrides:
            return exif.swaps_axes(needed) != exif.swaps_axes(turned)
        # A given record is about the pixels as they stand, unless it says that they lie sideways.
        return exif.swaps_axes(needed) or (key != "dpi" and exif.swaps_axes(given))

    record = exif.with_resolution_swapped(record) if is_sideways("exif") else record
    xmp = exif.xmp_with_resolution_swapped(xmp) if is_sideways("xmp") else xmp
    dpi = _dpi(info.get("dpi"))
    dpi = dpi[::-1] if dpi and is_sideways("dpi") else dpi
    profile = _bytes(info.get("icc_profile"))
    cicp = None if overrides.get("icc_profile") else info["cicp"]
    # In PNG a profile, or the mark of sRGB, overrules gamma and chromaticity.
    color_info = {} if profile or "srgb" in info else info
    gamma = _numbers([color_info.get("gamma")], 1, _MAX_COLOR_VALUE)
    chromaticity = _numbers(color_info.get("chromaticity"), 8, _MAX_COLOR_VALUE)
    if gamma and not chromaticity and abs(gamma[0] - _SRGB_GAMMA) < 1e-3:
        gamma = None  # Viewers assume as much.
    return needed, Metadata(
        icc_profile=profile or None,
        exif=record or None,
        xmp=xmp or None,
        # For a TIFF with no resolution at all, Pillow reports 1 dpi.
        dpi=(dpi[0], dpi[1]) if dpi and min(dpi) > 0 and dpi != (1, 1) else None,
        gamma=gamma[0] if gamma else None,
        chromaticity=chromaticity,
        cicp=cicp if isinstance(cicp, bytes) and len(cicp) == 4 else None,
        text=tuple(
            (key, text.replace("\0", "").encode(errors="replace").decode())
            for key, text in found.items()
            if is_text_key(key)
        ),
        losses=_losses(image, name, found),
    )


def to_info(metadata: Metadata) -> dict[str, Any]:
    """Return the fields that are set, as Pillow's readers give them and its writers take them."""
    info = {key: value for key, value in dataclasses.asdict(metadata).items() if value}
    info.pop("losses", None)
    if metadata.text:
        info["text"] = dict(metadata.text)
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


def _tiff_exif(image: Image.Image) -> bytes:
    """Return a TIFF's EXIF, which is not in its `info`."""
    with contextlib.suppress(*EXIF_ERRORS):
        if image.format == "TIFF" and (tags := descriptive_exif(image.getexif())):
            return tags.tobytes()
    return b""


def _losses(image: Image.Image, name: str, found: Mapping[str, str]) -> str:
    has_iptc = _IPTC_RESOURCE in _mapping(image.info.get("photoshop")) or (
        _Tag.IPTCNAA in getattr(image, "tag_v2", {})
    )
    extension = image.info.get("extension")
    has_profile = isinstance(extension, tuple) and _bytes(extension[0]).startswith(b"ICCRGBG1")
    lost = ["IPTC record"] * has_iptc + ["ICC profile"] * has_profile
    lost += [f"text with the illegal key {key!r:.100}" for key in found if not is_text_key(key)]
    return f"{name}: its {' and '.join(lost)} cannot be kept" if lost else ""


def _check(overrides: Mapping[str, Any]) -> None:
    for key, value in overrides.items():
        if key == "dpi":
            if value is not None and _dpi(value) is None:
                raise ValueError(
                    f"dpi must be one number or two, up to {_MAX_DPI:g}: not {value!r}"
                )
        elif key != "comment" and value and not _bytes(value):
            raise TypeError(f"{key} must be bytes, not {type(value).__name__}")


def _bytes(value: object) -> bytes:
    if type(value).__name__ == "CmsProfile":  # As ImageCms.createProfile gives it.
        from PIL import ImageCms

        return ImageCms.ImageCmsProfile(cast(Any, value)).tobytes()
    if type(value).__name__ == "ImageCmsProfile":
        return bytes(cast(Any, value).tobytes())
    if isinstance(value, Image.Exif):
        return value.tobytes() if value else b""
    if isinstance(value, tuple) and len(value) == 1:  # TIFF's reader wraps some records.
        return _bytes(value[0])
    if isinstance(value, str):
        return value.encode(errors="replace")
    return bytes(value) if isinstance(value, bytes | bytearray | memoryview) else b""


def _mapping(value: object) -> Mapping[Any, Any]:
    return value if isinstance(value, Mapping) else {}


def _dpi(value: object) -> tuple[float, ...] | None:
    return _numbers((value,) * 2 if isinstance(value, Real) else value, 2, _MAX_DPI)


def _numbers(values: Any, count: int, most: float) -> tuple[float, ...] | None:
    """Return `count` floats in 0..most, or None if `values` is anything else."""
    try:
        numbers = tuple(float(value) for value in values)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return numbers if len(numbers) == count and all(0 <= n <= most for n in numbers) else None
