"""What a .pyfic file holds, read without decoding it."""

from dataclasses import dataclass, field
from typing import Literal

from pyfic import _core
from pyfic._core import DecodeError
from pyfic._format import container
from pyfic._format.container import Container, Kind, Readable
from pyfic._pictures import tags

# No payload's header is longer.
HEADER_BYTES = 64
_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}


@dataclass(frozen=True, kw_only=True)
class Info:
    """What `info` returns.

    Attributes
    ----------
    width : int
    height : int
    mode : str
        "L", "LA", "RGB" or "RGBA" as in Pillow. In 16 bits: "I;16", "LA;16", "RGB;16" or "RGBA;16".
    channels : int
        1 to 4.
    depth : int
        Bits a sample: 8 or 16.
    kind : str
        "picture" from the codec, or "code" from the fractal coder and `FractalCode.to_bytes`.
    file_size : int
        In bytes.
    icc_profile : bytes or None
    exif : bytes or None
    xmp : bytes or None
    dpi : (float, float) or None
    gamma : float or None
    chromaticity : tuple of 8 floats, or None
        This and the other metadata have the form that Pillow's `Image.info` and `Image.save` use.
    cicp : bytes or None
        As in PNG's chunk of that name: the colour primaries, the transfer function, 0 and 1.
    text : dict or None
        A PNG's texts. The comment of a JPEG or a GIF is under "Comment".

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> pyfic.info(pyfic.encode(np.zeros((20, 30, 3), np.uint8))).shape
    (20, 30, 3)
    """

    width: int
    height: int
    mode: str
    channels: int
    depth: int
    kind: Literal["picture", "code"]
    file_size: int
    icc_profile: bytes | None = field(default=None, repr=False)
    exif: bytes | None = field(default=None, repr=False)
    xmp: bytes | None = field(default=None, repr=False)
    dpi: tuple[float, float] | None = None
    gamma: float | None = None
    chromaticity: tuple[float, ...] | None = None
    cicp: bytes | None = None
    text: dict[str, str] | None = field(default=None, repr=False, hash=False)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array that `decode` returns."""
        return (self.height, self.width, self.channels)[: 2 if self.channels == 1 else 3]

    @property
    def bpp(self) -> float:
        """The size of the whole file, in bits per pixel."""
        return 8 * self.file_size / (self.width * self.height)


def info(data: Readable) -> Info:
    """Describe a .pyfic file without decoding it. Its checksum is verified.

    Parameters
    ----------
    data : bytes, path or binary file

    Returns
    -------
    Info

    Raises
    ------
    DecodeError
        If the file is damaged, truncated or too new.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> about = pyfic.info(pyfic.encode(np.zeros((20, 30), np.uint16)))
    >>> about.width, about.height, about.mode
    (30, 20, 'I;16')
    """
    contents = container.read(data)
    return describe(container.unpack(contents), len(contents))


def describe(parts: Container, file_size: int) -> Info:
    """Return the Info of a file, of whose payload the first HEADER_BYTES are enough."""
    if parts.kind is Kind.CHUNK:
        raise DecodeError("the file is a chunk of an array: read it with Zarr or numcodecs")
    if parts.kind is Kind.CODE:
        (height, width, _), channels, depth = _core.read_code_size(parts.payload), 1, 8
    elif parts.kind is Kind.CODES:
        height, width, channels, depth = _core.read_codes_layout(parts.payload)
    else:
        height, width, channels, depth = _core.read_layout(parts.payload)
    mode = _MODES[channels]
    return Info(
        width=width,
        height=height,
        mode=mode if depth == 8 else f"{'I' if channels == 1 else mode};16",
        channels=channels,
        depth=depth,
        kind="picture" if parts.kind is Kind.PICTURE else "code",
        file_size=file_size,
        **tags.to_info(parts.metadata),
    )
