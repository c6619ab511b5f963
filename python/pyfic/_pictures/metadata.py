"""What a file says about its picture."""

from dataclasses import dataclass, field

from pyfic._base.warnings import warn

# The key of a JPEG's or a GIF's comment among the texts, as in PNG.
COMMENT = "Comment"


@dataclass(frozen=True, kw_only=True)
class Metadata:
    """Fields are named as in Pillow's `Image.info`; `exif` lacks JPEG's "Exif" prefix."""

    icc_profile: bytes | None = None
    exif: bytes | None = None
    xmp: bytes | None = None
    dpi: tuple[float, float] | None = None
    gamma: float | None = None
    chromaticity: tuple[float, ...] | None = None
    # As in PNG: the primaries, the transfer function, the matrix and the range, by ITU-T H.273.
    cicp: bytes | None = None
    # Keys and their texts.
    text: tuple[tuple[str, str], ...] = ()
    # What the source had and this cannot hold, as a line to tell.
    losses: str = field(default="", compare=False)

    def warn_of_losses(self) -> None:
        """Call this when the metadata is to be kept."""
        if self.losses:
            warn(self.losses)


def is_text_key(key: str) -> bool:
    """Tell whether PNG can store a text under this key."""
    return 0 < len(key) < 80 and all(" " <= letter <= "\xff" for letter in key)
