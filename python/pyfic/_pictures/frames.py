"""Animations and multi-page files, which are never cut to one frame silently."""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any

from PIL import ExifTags, Image

from pyfic._base import checks
from pyfic._base.warnings import warn
from pyfic._pictures import opening, png_keys

_MP_ENTRIES = 0xB002
_REDUCED_RESOLUTION = 1


def count(image: Image.Image) -> int:
    """Return the number of frames; a PSD's layers are parts of one."""
    return 1 if image.format == "PSD" else int(getattr(image, "n_frames", 1))


def position(image: Image.Image) -> int:
    """Return the frame that `image` stands at; an unpickled one has forgotten."""
    with contextlib.suppress(AttributeError):
        return 0 if image.format == "PSD" else image.tell()
    return 0


@contextlib.contextmanager
def twin_of(image: Image.Image) -> Iterator[Image.Image | None]:
    """Yield the file of a caller's image, opened anew; None if its other frames cannot be had so.

    Counting frames moves through them, which reloads the pixels and would undo the caller's edits.
    """
    twin = None
    is_lazy = hasattr(type(image), "n_frames") or known_count(image) > 1
    with contextlib.ExitStack() as stack:
        if is_lazy and opening.open_file_of(image):
            with contextlib.suppress(OSError):
                file = png_keys.with_keys_marked(stack.enter_context(opening.file_of(image)))
                twin = Image.open(
                    file, formats=["JPEG" if image.format == "MPO" else str(image.format)]
                )
        yield twin


def known_count(image: Image.Image) -> int:
    """Return the number of frames as far as it is known without moving."""
    return 1 if image.format == "PSD" else int(vars(image).get("n_frames", 1))


@contextlib.contextmanager
def restored(image: Image.Image) -> Iterator[None]:
    """Let an image that has no twin be moved, and then put it back as it was, edits included."""
    image.load()
    pixels, mode, size, info = image.im.copy(), image.mode, image.size, image.info.copy()
    try:
        with position_kept(image):
            yield
    finally:
        image.load()
        image._mode, image._size, image.im, image.info = mode, size, pixels, info


def needs_choice(image: Image.Image, name: str) -> bool:
    """Tell whether `image` holds several pictures, rather than one and its previews."""
    if count(image) == 1:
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
