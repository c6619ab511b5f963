"""The pixels of a Pillow image in any mode, as grey or RGB samples with or without alpha."""

import io
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image

from pyfic._base.warnings import warn
from pyfic._pictures import arrays, exif
from pyfic._pictures.arrays import Samples

# Turns a few rows of the image into samples.
Converter: TypeAlias = Callable[[Image.Image], NDArray[Any]]

_PLAIN_MODES = {
    "1": "L",
    "L": "L",
    "LA": "LA",
    "La": "LA",
    "RGBA": "RGBA",
    "RGBa": "RGBA",
    "PA": "RGBA",
}
_WHITE_IS_ZERO = 0
# Floats that peak between 1 and this are a bright scene with white at 1, not one with white at 255.
_DIMMEST_BYTE_SCALE = 16


def to_samples(
    image: Image.Image, name: str, *, orientation: int, bits: int | None, profile: bytes | None
) -> Samples:
    """Return the upright samples of a loaded image whose file had `bits` bits a sample.

    Converting by strips, straight into place, spares two or three copies of a large picture.
    """
    convert = _converter(image, name, bits, profile)
    width, height = image.size
    corner = np.atleast_3d(convert(image.crop((0, 0, 1, 1))))
    sides = (width, height) if exif.swaps_axes(orientation) else (height, width)
    samples: Samples = np.empty((*sides, corner.shape[2]), corner.dtype.newbyteorder("="))
    stored = exif.as_stored(samples, orientation)
    for rows in arrays.strips(height, width):
        stored[rows] = np.atleast_3d(convert(image.crop((0, rows.start, width, rows.stop))))
    if _is_deep(image) and _is_negative(image):
        np.invert(samples, out=samples)
    return samples


def describes_samples(profile: bytes) -> bool:
    """Tell whether an ICC profile still applies once the picture is grey or RGB."""
    return _color_space(profile) not in (b"CMYK", b"Lab ", b"YCbr", b"HSV ")


def is_for_gray(profile: bytes) -> bool:
    """Tell whether an ICC profile describes grey samples."""
    return _color_space(profile) == b"GRAY"


def is_for_inks(profile: bytes) -> bool:
    """Tell whether an ICC profile describes CMYK samples."""
    return _color_space(profile) == b"CMYK"


def _converter(image: Image.Image, name: str, bits: int | None, profile: bytes | None) -> Converter:
    if bits and bits > 8 and not _is_deep(image):
        warn(
            f"{name} has {bits} bits a sample, which Pillow cuts to 8: to keep them, read it "
            "with another library and give pyfic.encode the uint16 array"
        )
    if image.mode == "CMYK" and profile and (managed := _through_profile(profile, name)):
        return managed
    if image.mode in ("I", "F"):
        return _number_converter(image, name, bits)
    if image.mode == "P":
        return _to_mode("RGBA" if image.has_transparency_data else "RGB")
    plain = np.asarray if _is_deep(image) else _to_mode(_PLAIN_MODES.get(image.mode, "RGB"))
    key = _key_color(image, bits)
    return plain if key is None else lambda strip: _keyed(plain(strip), key)


def _is_deep(image: Image.Image) -> bool:
    return image.mode.startswith(("I", "F"))


def _is_negative(image: Image.Image) -> bool:
    """Pillow inverts a TIFF whose zero is white only if it has at most 8 bits."""
    tags = getattr(image, "tag_v2", {})
    return bool(tags.get(ExifTags.Base.PhotometricInterpretation) == _WHITE_IS_ZERO)


def _to_mode(mode: str) -> Converter:
    return lambda strip: np.asarray(strip if strip.mode == mode else strip.convert(mode))


def _color_space(profile: bytes) -> bytes:
    return profile[16:20]


def _through_profile(profile: bytes, name: str) -> Converter | None:
    from PIL import ImageCms

    try:
        transform = ImageCms.buildTransform(
            io.BytesIO(profile), ImageCms.createProfile("sRGB"), "CMYK", "RGB"
        )
    except (ImageCms.PyCMSError, ImportError) as error:
        warn(f"{name}: its ICC profile cannot be used ({error}), so its colours are approximate")
        return None
    return lambda strip: np.asarray(transform.apply(strip))


def _key_color(image: Image.Image, bits: int | None) -> NDArray[Any] | None:
    """Return the colour that stands for clear, which Pillow leaves at the file's depth."""
    key = image.info.get("transparency")
    if image.mode[-1] in "Aa" or not isinstance(key, int | tuple):
        return None
    color = np.atleast_1d(key)
    if len(color) != len(image.getbands()):
        return None
    if image.mode == "1":
        return np.where(color, 255, 0)
    if bits in (2, 4) and color.max() < 1 << bits:
        return np.asarray(color * (255 // ((1 << bits) - 1)))
    return color >> 8 if bits == 16 and not _is_deep(image) else color


def _keyed(pixels: NDArray[Any], key: NDArray[Any]) -> NDArray[Any]:
    opaque = (np.atleast_3d(pixels) != key).any(axis=2)
    return np.dstack([pixels, opaque * pixels.dtype.type(np.iinfo(pixels.dtype).max)])


def _number_converter(image: Image.Image, name: str, bits: int | None) -> Converter:
    """Modes I and F have no fixed white: it is judged from the values."""
    low, high, all_finite = _finite_range(image)
    if not all_finite:
        warn(f"{name} holds NaN or infinite values, which become black or white")
    dtype: type[np.uint8 | np.uint16]
    if image.mode == "F" and low >= 0 and high <= 1:
        black, white, dtype = 0.0, 1.0, np.uint8
    elif image.mode == "F" and low >= 0 and _DIMMEST_BYTE_SCALE <= high <= 255:
        black, white, dtype = 0.0, 255.0, np.uint8
    elif image.mode == "I" and low >= 0 and high <= 65535:
        dtype = np.uint16 if high > 255 or 8 < (bits or 0) <= 16 else np.uint8
        black, white = 0.0, np.iinfo(dtype).max
    else:
        warn(f"{name} holds values from {low:g} to {high:g}, which are stretched to 0..65535")
        black, white, dtype = low, high if high > low else low + abs(low) + 1, np.uint16
    return lambda strip: arrays.quantize(np.asarray(strip), black, white, dtype)


def _finite_range(image: Image.Image) -> tuple[float, float, bool]:
    extremes: list[float] = []
    all_finite = True
    for rows in arrays.strips(image.height, image.width):
        strip = np.asarray(image.crop((0, rows.start, image.width, rows.stop)))
        finite = strip[np.isfinite(strip)]
        all_finite &= finite.size == strip.size
        if finite.size:
            extremes += [float(finite.min()), float(finite.max())]
    return min(extremes, default=0.0), max(extremes, default=0.0), all_finite
