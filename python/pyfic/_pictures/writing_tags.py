"""A picture's metadata as the options of Pillow's writers, with a warning for what is left out."""

import io
from typing import Any

import numpy as np
from PIL import ExifTags, Image, PngImagePlugin

from pyfic._base.warnings import warn
from pyfic._pictures import modes, png_keys, tags
from pyfic._pictures.metadata import COMMENT, Metadata

_WITH_RECORDS = {"PNG", "JPEG", "MPO", "TIFF", "WEBP", "AVIF"}
_WITH_COMMENT = {"JPEG", "MPO", "GIF"}
_RECORDS = {"icc_profile": "the ICC profile", "exif": "the EXIF", "xmp": "the XMP"}
_PNG_ONLY = {
    "cicp": "the colour primaries and transfer",
    "gamma": "the gamma",
    "chromaticity": "the chromaticity",
    "text": "the text",
}
# What fits in one JPEG segment, after its name.
_JPEG_RECORD_BYTES = {"exif": 65533, "xmp": 65504, "comment": 65533}


def options_for(metadata: Metadata, format_name: str, name: str, is_gray: bool) -> dict[str, Any]:
    """Return the options that write all that the format can hold. `is_gray` is of the file."""
    options = tags.to_info(metadata)
    if metadata.icc_profile and modes.is_for_gray(metadata.icc_profile) and not is_gray:
        warn(f"{name}: the ICC profile is for grey and this file is in colour, so it is left out")
        del options["icc_profile"]
    if format_name in _WITH_COMMENT and COMMENT in options.get("text", {}):
        options["comment"] = options["text"].pop(COMMENT).encode()
    homeless = {} if format_name == "PNG" else _PNG_ONLY
    homeless = homeless if format_name in _WITH_RECORDS else _RECORDS | homeless
    lost = [label for key, label in homeless.items() if options.pop(key, None)]
    if lost:
        warn(f"{name}: {format_name} has no place for {', '.join(lost)}; PNG has")
    if format_name == "PNG":
        options["pnginfo"] = _png_chunks(metadata)
    elif format_name in ("JPEG", "MPO"):
        for key, most in _JPEG_RECORD_BYTES.items():
            if len(options.get(key, b"")) > most:
                warn(f"{name}: the {key.upper()} is too long for JPEG, and is left out")
                del options[key]
    elif format_name in ("TIFF", "AVIF") and (
        record := _parsed_exif(options.pop("exif", b""), metadata, format_name, name)
    ):
        options["exif"] = record.tobytes()
    return options


def outer_png_chunks(metadata: Metadata) -> tuple[bytes, bytes]:
    """Return the chunks to put straight after a PNG's header, and those to put before its end.

    Of a text and a chunk that it files under one key, Pillow's reader keeps the later.
    """
    first, last = PngImagePlugin.PngInfo(), PngImagePlugin.PngInfo()
    if metadata.cicp:  # Pillow 11.0 would drop this chunk.
        first.add(b"cICP", metadata.cicp)
    for key, text in metadata.text:
        if key in png_keys.RESERVED_KEYS:
            (last if key in png_keys.LAYOUT_KEYS else first).add_text(key, text)
    return _packed(first), _packed(last)


def _packed(chunks: PngImagePlugin.PngInfo) -> bytes:
    file = io.BytesIO()
    for kind, data, *_ in chunks.chunks:
        PngImagePlugin.putchunk(file, kind, data)
    return file.getvalue()


def _parsed_exif(exif: bytes, metadata: Metadata, format_name: str, name: str) -> Image.Exif:
    """The writers of TIFF and AVIF parse the EXIF."""
    record = Image.Exif()
    try:
        record.load(exif)
        record = tags.descriptive_exif(record) if format_name == "TIFF" else record
        record.tobytes()
    except tags.EXIF_ERRORS:
        warn(f"{name}: the EXIF is damaged, and is left out")
        record = Image.Exif()
    if format_name == "TIFF" and metadata.xmp:
        record[ExifTags.Base.XMLPacket] = metadata.xmp
    return record


def _png_chunks(metadata: Metadata) -> PngImagePlugin.PngInfo:
    chunks = PngImagePlugin.PngInfo()
    if metadata.xmp:
        chunks.add(b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + metadata.xmp)
    for key, text in metadata.text:
        if key not in png_keys.RESERVED_KEYS:
            chunks.add_text(key, text)
    for kind, value in ((b"gAMA", metadata.gamma), (b"cHRM", metadata.chromaticity)):
        if value:
            fixed_point = np.rint(np.multiply(value, 100_000)).clip(0, 2**32 - 1)
            chunks.add(kind, np.asarray(fixed_point, ">u4").tobytes())
    return chunks
