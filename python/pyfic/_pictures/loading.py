"""Whatever a user calls an image, as upright samples and their metadata."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageFile, ImageOps

from pyfic._base import limits
from pyfic._base.warnings import warn
from pyfic._pictures import arrays, colour_tags, depth, exif, frames, modes, opening, tags, texts
from pyfic._pictures.arrays import Samples
from pyfic._pictures.metadata import Metadata

ImageLike: TypeAlias = NDArray[Any] | Image.Image | opening.Source


@dataclasses.dataclass(frozen=True)
class Picture:
    """Samples of shape (H, W, C): grey, grey and alpha, RGB, or RGB and alpha."""

    samples: Samples
    metadata: Metadata = dataclasses.field(default_factory=Metadata)

    def with_size_recorded(self) -> "Picture":
        """Return the picture with the dimensions in its EXIF and XMP set to its own."""
        size = self.samples.shape[1], self.samples.shape[0]
        record, xmp = self.metadata.exif, self.metadata.xmp
        metadata = dataclasses.replace(
            self.metadata,
            exif=record and exif.with_size(record, size),
            xmp=xmp and exif.xmp_with_size(xmp, size),
        )
        return Picture(self.samples, metadata)


def load(image: ImageLike, frame: int | None = None, max_pixels: int | None = None) -> Picture:
    """Return the picture in an array, a Pillow image, a path or a binary file."""
    if isinstance(image, Image.Image):
        return load_pillow(image, frame, max_pixels, {})
    if (
        isinstance(image, list)
        or hasattr(image, "__array__")
        or hasattr(image, "__array_interface__")
    ):
        frames.check(frame, 1, False, "image")
        return Picture(arrays.to_samples(cast(ArrayLike, image), max_pixels))
    if isinstance(image, str | os.PathLike) or hasattr(image, "read"):
        name = _name(
            image if isinstance(image, str | os.PathLike) else getattr(image, "name", None)
        )
        with opening.opened(image, name, max_pixels) as opened:
            return _from_frame(opened, name, frame, max_pixels, {})
    advice = (
        ": wrap a file's contents in io.BytesIO" if isinstance(image, bytes | bytearray) else ""
    )
    raise TypeError(
        "image must be an array, a PIL image, a path or a binary file, "
        f"not {type(image).__name__}{advice}"
    )


def load_gray(image: ImageLike, frame: int | None = None) -> NDArray[np.uint8]:
    """Return the picture's brightness in 8 bits, as (H, W); 16 bits are scaled by their peak."""
    colors = arrays.colors_in_8_bits(load(image, frame).samples)
    return np.array(Image.fromarray(arrays.without_lone_channel(colors)).convert("L"))


def grey_plane(name: str, gray: ImageLike) -> NDArray[np.uint8]:
    """Return the argument `name`, which must be one channel of 8 bits, as (H, W)."""
    try:
        samples = load(gray).samples
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{name}: {error}") from error
    if samples.shape[2] != 1:
        raise ValueError(
            f"{name} must be a grey image, but has {samples.shape[2]} channels: "
            "pick one, or convert it as with Pillow's convert('L')"
        )
    if samples.dtype != np.uint8:
        raise ValueError(
            f"{name} must be an 8-bit image, not {samples.dtype}: scale it to uint8, "
            "or use pyfic.encode, which keeps 16 bits"
        )
    return samples[..., 0].astype(np.uint8, copy=False)


def load_values(name: str, image: ImageLike) -> NDArray[Any]:
    """Return the argument `name` as (H, W) or (H, W, C), with floats and wide integers unscaled."""
    if not isinstance(image, Image.Image):
        label = _name(image if isinstance(image, str | os.PathLike) else None)
        with opening.opened(cast(Any, image), label, None) as opened:
            with opening.reading(label, opened.format, None):
                must_choose = frames.needs_choice(opened, label)
            if must_choose:
                raise ValueError(f"{name}: {label} has several frames; give one as an array")
            return load_values(name, opened)
    if image.mode not in ("I", "F"):
        return arrays.without_lone_channel(load(image).samples)
    limits.check_picture(image.height, image.width, name=name)
    with opening.reading(name, image.format, None):
        return np.asarray(ImageOps.exif_transpose(image))


def load_pillow(
    image: Image.Image,
    frame: int | None,
    max_pixels: int | None,
    overrides: Mapping[str, Any],
    *,
    is_lenient: bool = False,
) -> Picture:
    """Return the picture in a caller's image, as it stands, with `overrides` for its own `info`.

    If `is_lenient`, the first of several frames is taken with a warning, not refused.
    """
    name = _name(getattr(image, "filename", None))
    current = frames.position(image)
    # The twin shares the image's file, and must be done with it before the image loads.
    with frames.twin_of(image) as twin:
        with opening.reading(name, image.format, max_pixels):
            count = frames.count(twin) if twin else max(frames.known_count(image), current + 1)
            # A caller who has moved to a frame has chosen it.
            must_choose = frame is None and current == 0 and count > 1
            must_choose = must_choose and frames.needs_choice(twin or image, name)
        if must_choose and is_lenient:
            warn(f"image has {count} frames, and only the first is saved: see frame=")
        index = frames.check(frame, count, must_choose and not is_lenient, name)
        if twin and index not in (None, current):
            return _from_frame(twin, name, index, max_pixels, overrides)
    if index is None or index == current:
        # The caller may have resized it.
        return _from_current_frame(image, name, max_pixels, overrides).with_size_recorded()
    with frames.restored(image):
        return _from_frame(image, name, index, max_pixels, overrides)


def _from_frame(
    image: Image.Image,
    name: str,
    frame: int | None,
    max_pixels: int | None,
    overrides: Mapping[str, Any],
) -> Picture:
    """Move an image to the frame that is asked for, and return its picture."""
    with opening.reading(name, image.format, max_pixels):
        count = frames.count(image)
        must_choose = frame is None and frames.needs_choice(image, name)
    index = frames.check(frame, count, must_choose, name)
    if index is not None:
        # Moving to a frame decodes those before it.
        limits.check_picture(image.height, image.width, max_pixels, name)
        with opening.reading(name, image.format, max_pixels):
            image.seek(index)
    return _from_current_frame(image, name, max_pixels, overrides)


def _from_current_frame(
    image: Image.Image, name: str, max_pixels: int | None, overrides: Mapping[str, Any]
) -> Picture:
    if 0 in image.size:
        raise ValueError(f"{name} is empty, with size {image.size}: it needs at least one pixel")
    limits.check_picture(image.height, image.width, max_pixels, name)
    is_derived = not isinstance(image, ImageFile.ImageFile)
    with opening.reading(name, image.format, max_pixels):
        bits = depth.stored_bits(image)
        colour = colour_tags.read(image)
        stored = tags.tiff_orientation(image)
        image = texts.loaded(image)
    orientation, metadata = tags.read(image, name, overrides, colour, stored, is_derived=is_derived)
    profile = metadata.icc_profile
    if colour.profile and image.mode == "RGBA" and modes.is_for_inks(colour.profile):
        image = Image.merge("CMYK", image.split())  # Pillow takes a JPEG 2000's black for alpha.
    samples = modes.to_samples(image, name, orientation=orientation, bits=bits, profile=profile)
    if profile and (image.mode == "CMYK" or not modes.describes_samples(profile)):
        metadata = dataclasses.replace(metadata, icc_profile=None)
    elif profile and modes.is_for_gray(profile) and samples.shape[2] > 2:
        # Pillow widens some greys to RGB.
        if (samples[..., :2] == samples[..., 1:3]).all():
            samples = np.ascontiguousarray(samples[..., 2:])
        else:
            losses = f"{name}: its ICC profile is for grey and it is in colour, so that is dropped"
            metadata = dataclasses.replace(metadata, icc_profile=None, losses=losses)
    picture = Picture(samples, metadata)
    is_turned = exif.swaps_axes(orientation) or exif.swaps_axes(stored)
    return picture.with_size_recorded() if is_turned else picture


def _name(path: object) -> str:
    """Return what messages call the image."""
    return (os.fsdecode(path) if isinstance(path, str | bytes | os.PathLike) else "") or "image"
