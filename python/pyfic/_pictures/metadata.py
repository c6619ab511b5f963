"""What a file says about its picture."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Metadata:
    """Fields are named as in Pillow's `Image.info`; `exif` lacks JPEG's "Exif" prefix."""

    icc_profile: bytes | None = None
    exif: bytes | None = None
    xmp: bytes | None = None
    dpi: tuple[float, float] | None = None
    gamma: float | None = None
    chromaticity: tuple[float, ...] | None = None
