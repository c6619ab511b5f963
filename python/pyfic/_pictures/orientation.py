"""Which way up a Pillow image is, when its own records and those given to `save` may disagree."""

from PIL import Image

from pyfic._pictures import exif, texts


def stated(record: bytes, xmp: bytes) -> int:
    """Return the orientation that EXIF, or else XMP, states."""
    return exif.take_orientation(exif.without_prefix(record), xmp)[0]


def still_needed(
    image: Image.Image, own: tuple[bytes, bytes], given: int, *, may_be_turned: bool
) -> int:
    """Return how to turn a loaded image, from its `own` EXIF and XMP and the `given` orientation.

    If `may_be_turned`, its own may be out of date: Pillow's `rotate` and `transpose` keep it.
    """
    if texts.is_tiff(image):
        return exif.UPRIGHT  # Pillow turns a TIFF as it loads it, and so its copies.
    record = exif.without_prefix(own[0])
    orientation = stated(*own)
    if orientation == exif.UPRIGHT:
        # exif_transpose leaves a record with no orientation, and the given one may be from before.
        return exif.UPRIGHT if record else given
    if not may_be_turned:
        return orientation
    if exif.swaps_axes(orientation) and (stored := exif.recorded_size(record)):
        is_as_stored = _has_shape(image, stored)
        if is_as_stored != _has_shape(image, stored[::-1]):
            return orientation if is_as_stored else exif.UPRIGHT
    return given


def _has_shape(image: Image.Image, size: tuple[int, int]) -> bool:
    """Tell whether the image is a picture of this size scaled, to within a pixel."""
    width, height = size
    return abs(image.width * height - image.height * width) <= max(size)
