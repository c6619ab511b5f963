"""The numcodecs codec named "pyfic", which numcodecs finds through an entry point."""

from typing import Any

import numpy as np
from numcodecs.abc import Codec
from numcodecs.compat import ensure_bytes, ensure_ndarray_like, ndarray_copy

from pyfic._codec.target import DEFAULT_EFFORT, Target
from pyfic._plugins import chunks as _chunks
from pyfic._plugins.missing import NoData, checked_nodata

__all__ = ["Pyfic"]


class Pyfic(Codec):  # type: ignore[misc]
    """Lossy fractal coding of uint8 and uint16 arrays of two or more axes.

    Parameters
    ----------
    quality, bpp, psnr, effort
        As in `pyfic.encode`.
    tune : {"psnr", "eye"}, optional
        The default is "psnr".
    nodata : int or "none", optional
        The stored value that marks missing data. Exactly the samples that have it come back with
        it. In uint8 so do those with the least or the greatest value, if it is 16 or more from
        the next. "none" says that such values are plain data.

    Examples
    --------
    >>> import numcodecs, numpy as np
    >>> codec = numcodecs.get_codec({"id": "pyfic", "quality": 90})
    >>> codec.decode(codec.encode(np.zeros((5, 32, 32), np.uint16))).shape
    (5, 32, 32)
    """

    codec_id = "pyfic"
    # An instance has its own only if one was given, so that no other configuration names it.
    nodata: NoData = None

    def __init__(
        self,
        quality: float | None = None,
        bpp: float | None = None,
        psnr: float | None = None,
        effort: int = DEFAULT_EFFORT,
        tune: str | None = None,
        nodata: NoData = None,
    ) -> None:
        self._target = Target.of(quality, bpp, psnr, effort, tune)
        # numcodecs makes the configuration, equality and repr from the public attributes.
        self.__dict__.update(self._target.options())
        if nodata is not None:
            self.nodata = checked_nodata(nodata)

    def encode(self, buf: Any) -> bytes:
        """Return the bytes for an array."""
        chunk = np.asarray(ensure_ndarray_like(buf))
        if chunk.ndim == 1:
            raise ValueError(
                "the pyfic codec is lossy and takes pictures, of two or more axes, not flat data. "
                "A filter such as FixedScaleOffset flattens each chunk, and only Zarr format 3 "
                "tells a codec the shape"
            )
        return _chunks.encode(chunk, self._target, nodata=self.nodata)

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Return the array, written into `out` if that is given."""
        chunk = _chunks.decode(ensure_bytes(buf))
        if isinstance(out, np.ndarray) and (out.shape, out.itemsize) == (
            chunk.shape,
            chunk.itemsize,
        ):
            out[...] = chunk  # ndarray_copy would scramble an array of the other memory order.
            return out
        return ndarray_copy(chunk, out)
