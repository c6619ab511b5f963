"""The metadata that lies further on in an animated PNG than Pillow has read."""

from collections.abc import Iterator
from typing import IO, Any

from PIL import Image

from pyfic._base.warnings import warn
from pyfic._pictures import frames, opening, png_keys

# Only texts and EXIF are seen so late in practice, but Pillow takes all these from a still PNG.
_METADATA_KINDS = (*png_keys.TEXT_KINDS, b"eXIf", b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"pHYs")


def unread_info(image: Image.Image) -> dict[Any, Any]:
    """Return what the chunks after the current frame would add to `info`, with their keys marked.

    Moving to the last frame would decode every frame, and undo the caller's edits.
    """
    if image.format != "PNG":
        return {}
    from PIL.PngImagePlugin import PngStream  # Importing pyfic need not load it.

    with opening.file_of(image) as original:
        file = png_keys.with_keys_marked(original)
        reader = PngStream(file)
        for kind, length in _chunks_after(file, frames.position(image)):
            try:
                reader.call(kind, file.tell(), length)
            except (OSError, ValueError, SyntaxError, IndexError) as error:
                # The frame itself is sound, so it is still coded.
                warn(f"the PNG's metadata is dropped from a late {kind.decode()} chunk on: {error}")
                break
    return reader.im_info


def _chunks_after(file: IO[bytes], frame: int) -> Iterator[tuple[bytes, int]]:
    """Yield the metadata chunks past the start of the next frame, where Pillow stops reading."""
    current = None
    for kind, length in png_keys.chunks(file):
        if current is None:
            current = 0 if kind in (b"IDAT", b"fdAT") else None
        elif kind == b"fcTL":
            current += 1
        elif current > frame and kind in _METADATA_KINDS:
            yield kind, length
