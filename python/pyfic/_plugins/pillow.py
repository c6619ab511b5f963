"""The Pillow plugin, which imageio uses too. Importing pyfic registers it."""

import contextlib
import io
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from PIL import Image, ImageFile

from pyfic._base import checks, limits
from pyfic._base.progress import reporting
from pyfic._base.warnings import warn
from pyfic._codec.coder import Coder
from pyfic._codec.decode import decode_picture
from pyfic._codec.encode import encode_picture
from pyfic._codec.target import Target
from pyfic._core import DecodeError
from pyfic._format import container
from pyfic._format.info import HEADER_BYTES, describe
from pyfic._pictures import arrays, exif, frames, loading, tags

FORMAT = "PYFIC"
_DRAFT_REDUCTIONS = (8, 4, 2)


class DamagedImage(OSError, DecodeError):
    """Code written for Pillow expects an OSError from a damaged file."""


class PyficImageFile(ImageFile.ImageFile):
    """A .pyfic file whose header has been read; the pixels are decoded on first use."""

    format = FORMAT
    format_description = "pyfic fractal image"

    def _open(self) -> None:
        assert self.fp is not None
        with _as_os_error():
            kind, metadata = container.read_head(self.fp.read)
            header = np.frombuffer(self.fp.read(HEADER_BYTES), np.uint8)
            size = self.fp.seek(0, io.SEEK_END)
            about = describe(container.Container(kind, header, metadata), size)
        # Pillow has 16 bits only in grey.
        self._mode = about.mode if about.channels == 1 else about.mode.removesuffix(";16")
        self._size = (about.width, about.height)
        self._scale = 1.0
        self.info.update(tags.to_info(metadata))
        self.tile = [ImageFile._Tile(FORMAT, (0, 0, *self.size), 0, None)]

    def draft(
        self, mode: str | None, size: tuple[int, int] | None
    ) -> tuple[str, tuple[int, int, float, float]] | None:
        """Decode at 1/2, 1/4 or 1/8, the smallest that still covers `size`. The mode stays."""
        if not self.tile or not size or self._scale != 1:
            return None
        for reduction in _DRAFT_REDUCTIONS:
            if size[0] * reduction <= self.width and size[1] * reduction <= self.height:
                self._scale = 1 / reduction
                height, width = limits.scaled_sides(self.height, self.width, self._scale)
                self._size = (width, height)
                self._record_size()
                break
        return self.mode, (0, 0, *self.size)

    def verify(self) -> None:
        """Check the checksum."""
        with _as_os_error():
            container.unpack(self._contents())
        super().verify()

    def load(self) -> Any:
        """Decode the picture, if that is still to do."""
        if self.tile:
            with _as_os_error():
                samples = decode_picture(self._contents(), scale=self._scale).samples
            if samples.dtype == np.uint16 and samples.shape[2] > 1:
                warn("Pillow cuts this 16-bit picture to 8 bits; pyfic.decode keeps all 16")
                samples = arrays.quantize(samples, 0, 65535, np.uint8)
            image = Image.fromarray(arrays.without_lone_channel(samples))
            # A read-only image borrows the array's memory, and would refuse writes to its pixels.
            self.im = image.im.copy() if image.readonly else image.im
            self.readonly = 0
            self.tile = []
            if self._exclusive_fp and self.fp:
                self.fp.close()
            self.fp = None
        return Image.Image.load(self)

    def load_seek(self, pos: int) -> None:
        """Do nothing. That it exists tells `ImageFile.Parser` to wait for the whole file."""

    def _record_size(self) -> None:
        if isinstance(record := self.info.get("exif"), bytes):
            self.info["exif"] = exif.PREFIX + exif.with_size(exif.without_prefix(record), self.size)
            if self.info["exif"] != record:
                self._reload_exif()
        if isinstance(xmp := self.info.get("xmp"), bytes):
            self.info["xmp"] = exif.xmp_with_size(xmp, self.size)

    def _contents(self) -> bytes:
        if self.fp is None:
            raise ValueError("the image's file has been closed")
        self.fp.seek(0)
        return self.fp.read()


@contextlib.contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except DecodeError as error:
        raise DamagedImage(*error.args) from None


def _save(image: Image.Image, file: IO[bytes], filename: str | bytes) -> None:
    options = image.encoderinfo

    def given(*keys: str) -> dict[str, Any]:
        return {key: options[key] for key in keys if key in options}

    coder = Coder(**given("search", "partition", "pool", "quantizer"))
    target = Target.of(**given("quality", "bpp", "psnr", "effort", "tune"), coder=coder)
    strip = checks.flag("strip", options.get("strip", False))
    threads = checks.thread_count(options.get("threads"))
    overrides = given("icc_profile", "exif", "xmp", "dpi", "comment")
    frame, max_pixels = options.get("frame"), options.get("max_pixels")
    with reporting(options.get("progress"), "encoding") as callback:
        picture = loading.load_pillow(image, frame, max_pixels, overrides, is_lenient=True)
        file.write(encode_picture(picture, target, strip=strip, threads=threads, progress=callback))


def _save_all(image: Image.Image, file: IO[bytes], filename: str | bytes) -> None:
    with frames.twin_of(image) as twin:
        count = frames.count(twin) if twin else frames.known_count(image)
    if count > 1 or image.encoderinfo.get("append_images"):
        raise ValueError("a pyfic file holds one frame: save each frame to a file of its own")
    _save(image, file, filename)


def register() -> None:
    """Make the format known to Pillow."""
    Image.register_open(FORMAT, PyficImageFile, lambda prefix: prefix.startswith(container.MAGIC))
    Image.register_save(FORMAT, _save)
    Image.register_save_all(FORMAT, _save_all)
    Image.register_extension(FORMAT, container.EXTENSION)
    Image.register_mime(FORMAT, "image/x-pyfic")
