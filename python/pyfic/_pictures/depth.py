"""The bits per sample that a file really has, which Pillow's modes do not tell."""

import re

from PIL import ExifTags, Image

from pyfic._pictures.opening import file_head

_PNM_MAXVAL = re.compile(rb"P[2356]\s+\d+\s+\d+\s+(\d+)")
_JPEG2000_DEPTH = re.compile(rb"\xff\x4f\xff\x51.{38}(.)", re.DOTALL)
_AV1_FLAGS = re.compile(rb"av1C..(.)", re.DOTALL)


def stored_bits(image: Image.Image) -> int | None:
    """Return the depth in the file's header, for the formats where it may not be the mode's."""
    if image.format == "TIFF":
        bits = getattr(image, "tag_v2", {}).get(ExifTags.Base.BitsPerSample)
        return int(max(bits)) if bits else None
    if image.format not in ("PNG", "SGI", "PPM", "JPEG2000", "AVIF"):
        return None
    head = file_head(image)
    if image.format == "PNG" and head[12:16] == b"IHDR":
        return head[24]
    if image.format == "SGI" and head:
        return 8 * head[3]
    if image.format == "PPM" and (found := _PNM_MAXVAL.match(re.sub(rb"#.*", b"", head))):
        return int(found[1]).bit_length()
    if image.format == "JPEG2000" and (found := _JPEG2000_DEPTH.search(head)):
        return (found[1][0] & 0x7F) + 1
    if image.format == "AVIF" and (found := _AV1_FLAGS.search(head)):
        return {0x40: 10, 0x60: 12}.get(found[1][0] & 0x60, 8)
    return None
