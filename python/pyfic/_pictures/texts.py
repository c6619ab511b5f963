"""The texts of a Pillow image, told from the tags that share `Image.info` with them."""

import contextlib
from collections.abc import Mapping
from typing import Any

from PIL import Image

from pyfic._pictures import apng, exif, frames, opening, png_keys
from pyfic._pictures.metadata import COMMENT
from pyfic._pictures.png_keys import LAYOUT_KEYS, MARK, RESERVED_KEYS

_XMP_KEY = "XML:com.adobe.xmp"
_RAW_PROFILE = "Raw profile type "
_RAW_RECORDS = {"exif": "exif", "xmp": "xmp", "icc": "icc_profile", "icm": "icc_profile"}
_METRES_PER_INCH = 0.0254


def loaded(image: Image.Image) -> Image.Image:
    """Return `image` loaded, or a copy whose `info` has every text, none under a reserved key."""
    if not _may_be_png(image):
        image.load()
        return image
    is_unreadable = bool(getattr(image, "tile", None) and LAYOUT_KEYS & _misfiled(image).keys())
    if not is_unreadable:
        image.load()
    misfiled = _misfiled(image)
    # A text that comes before its namesake is overwritten in `info`.
    every = getattr(image, "_text", None) or {}
    hidden = {key: every[key] for key in every.keys() & image.info.keys() & RESERVED_KEYS}
    unread = apng.unread_info(image)
    if not misfiled and not hidden and not unread:
        return image
    reread = _reread(image) if misfiled else None
    own = reread.info if reread else {}
    copy = (reread if is_unreadable and reread else image).copy()
    copy.format = image.format
    copy.info = {
        key: value for key, value in (copy.info | image.info).items() if key not in misfiled
    }
    copy.info |= {key: own[key] for key in misfiled if key in own}
    copy.info |= {MARK + key: text for key, text in (hidden | misfiled).items()}
    copy.info |= {key: value for key, value in unread.items() if key not in copy.info}
    return copy


def split(image: Image.Image) -> tuple[dict[Any, Any], dict[str, str]]:
    """Return the tags and the texts of an image from `loaded`."""
    tags: dict[Any, Any] = dict(image.info)
    texts: dict[str, str] = {}
    if _may_be_png(image):
        texts = {key: tags.pop(key) for key in list(tags) if _is_text(key, tags[key])}
        if is_tiff(image) or (image.format is None and texts.get("compression") == "tga_rle"):
            del texts["compression"]
        texts = {key.removeprefix(MARK): text for key, text in texts.items()}
        for name, record in _take_records(texts):
            tags[name] = tags.get(name, record)
    if isinstance(kept := tags.get("text"), Mapping):  # From a .pyfic file.
        texts = {key: text for key, text in kept.items() if _is_text(key, text)} | texts
    if comment := _as_text(tags.get("comment")):
        texts[COMMENT] = comment
    return tags, texts


def with_comment(texts: Mapping[str, str], comment: object) -> dict[str, str]:
    """Return `texts` with their comment replaced, or removed if `comment` is None or empty."""
    if comment and not isinstance(comment, str | bytes | bytearray | memoryview):
        raise TypeError(f"comment must be a string or bytes, not {type(comment).__name__}")
    # ImageMagick writes the key in lower case.
    others = {key: text for key, text in texts.items() if key not in (COMMENT, COMMENT.lower())}
    return others | {COMMENT: _as_text(comment)} if comment else others


def is_tiff(image: Image.Image) -> bool:
    """Tell a TIFF, or a copy of one, which has no format but keeps the compression's name."""
    compression = image.info.get("compression")
    if image.format is not None or type(compression) is not str:
        return image.format == "TIFF"
    from PIL.TiffImagePlugin import COMPRESSION_INFO  # It is slow to import.

    if compression not in COMPRESSION_INFO.values():
        return False
    # A PNG may have such a text. But Pillow gives a TIFF a resolution even if it states none.
    dpi = image.info.get("dpi")
    if not isinstance(dpi, tuple):
        return isinstance(image.info.get("resolution"), tuple)
    if all(map(_is_png_resolution, dpi)):  # Or a TIFF's in centimetres: take the likelier.
        return compression != "jpeg" and "exif" not in image.info
    return True


def _is_png_resolution(dpi: object) -> bool:
    """That is a whole number of pixels a metre."""
    return isinstance(dpi, float) and round(dpi / _METRES_PER_INCH, 0) * _METRES_PER_INCH == dpi


def _may_be_png(image: Image.Image) -> bool:
    """A copy has no format, but keeps its `info`."""
    return image.format in ("PNG", None)


def _is_text(key: object, value: object) -> bool:
    return isinstance(key, str) and isinstance(value, str)


def _misfiled(image: Image.Image) -> dict[str, str]:
    """Return the texts that stand in `info` under reserved keys."""
    found = {key: image.info[key] for key in sorted(RESERVED_KEYS) if key in image.info}
    # Pillow leaves a tEXt chunk named "exif" as bytes. Real EXIF is never without a zero.
    if isinstance(record := found.get("exif"), bytes) and record and b"\0" not in record:
        found["exif"] = record.decode("latin-1")
    return {key: value for key, value in found.items() if isinstance(value, str)}


def _reread(image: Image.Image) -> Image.Image | None:
    """Return the same frame with its keys marked, if its file is still to be had."""
    with opening.file_of(image) as file:
        marked = png_keys.with_keys_marked(file)
        if marked is file:
            return None
    twin = Image.open(marked, formats=["PNG"])
    twin.seek(frames.position(image))
    twin.load()
    return twin


def _take_records(texts: dict[str, str]) -> list[tuple[str, bytes]]:
    """Remove the texts that by convention hold EXIF, XMP or a profile, and return those records."""
    records = []
    if (xmp := texts.pop(_XMP_KEY, None)) is not None:
        if type(xmp) is str:  # Pillow reads a tEXt or zTXt chunk as Latin-1, and XMP is UTF-8.
            with contextlib.suppress(UnicodeError):
                xmp = xmp.encode("latin-1").decode()
        records.append(("xmp", xmp.encode(errors="replace")))
    if exif.is_record(record := texts.get("exif", "").encode("latin-1", "replace")):
        records.append(("exif", record))
        del texts["exif"]
    for kind, name in _RAW_RECORDS.items():  # ImageMagick's: three lines of heading, then hex.
        with contextlib.suppress(KeyError, ValueError):
            if record := bytes.fromhex("".join(texts[_RAW_PROFILE + kind].split("\n")[3:])):
                records.append((name, record))
                del texts[_RAW_PROFILE + kind]
    return records


def _as_text(comment: object) -> str:
    if not isinstance(comment, bytes | bytearray | memoryview):
        return comment if isinstance(comment, str) else ""
    try:
        return str(comment, "utf-8")
    except UnicodeError:
        return str(comment, "latin-1")
