"""Animations and multi-page files, which are never cut to one frame silently."""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any

from PIL import ExifTags, Image

from pyfic._base import checks
from pyfic._base.warnings import warn

_MP_ENTRIES = 0xB002
_REDUCED_RESOLUTION = 1


def count(image: Image.Image) -> int:
    """Return the number of frames; a PSD's layers are parts of one."""
    return 1 if image.format == "PSD" else int(getattr(image, "n_frames", 1))


def needs_choice(image: Image.Image, name: str) -> bool:
    """Tell whether `image` holds several pictures, rather than one and its previews."""
    if count(image) == 1 or image.tell() > 0:  # A caller who has moved to a frame has chosen it.
        return False
    if image.format == "MPO":
        return _is_photo_series(image, name)
    return image.format != "TIFF" or _has_second_page(image)


def check(frame: object, frames: int, must_choose: bool, name: str) -> int | None:
    """Return the frame to move to, or None to stay."""
    if frame is None:
        if must_choose:
            raise ValueError(
                f"{name} has {frames} frames, and a pyfic file holds one: "
                f"pick it with the frame option (frame=N or --frame N, from 0 to {frames - 1})"
            )
        return None
    index = checks.integer("frame", frame, 0, sys.maxsize)
    if index >= frames:
        raise ValueError(f"{name} has no frame {index}: its last frame is {frames - 1}")
    return index if frames > 1 else None


@contextlib.contextmanager
def position_kept(image: Image.Image) -> Iterator[None]:
    """Leave `image` at the frame where it was."""
    start = image.tell()
    try:
        yield
    finally:
        if image.tell() != start:
            image.seek(start)


def _is_photo_series(image: Any, name: str) -> bool:
    """Cameras and phones put previews, depth maps and gain maps after an ordinary JPEG."""
    kinds = [entry["Attribute"]["MPType"] for entry in image.mpinfo[_MP_ENTRIES][1:]]
    others = [kind for kind in kinds if "Thumbnail" not in kind]
    if any(kind != "Undefined" for kind in others):
        return True
    if others:
        warn(
            f"{name} has {len(kinds) + 1} frames; only the main photograph is kept "
            "(the frame option picks another)"
        )
    return False


def _has_second_page(image: Any) -> bool:
    with position_kept(image):
        for index in range(1, image.n_frames):
            image.seek(index)
            if not image.tag_v2.get(ExifTags.Base.NewSubfileType, 0) & _REDUCED_RESOLUTION:
                return True
    return False
