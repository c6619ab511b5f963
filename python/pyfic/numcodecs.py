"""The numcodecs codec named "pyfic", which numcodecs finds through an entry point."""

from typing import Any

import numpy as np
from numcodecs.abc import Codec
from numcodecs.compat import ensure_bytes, ensure_ndarray_like, ndarray_copy

from pyfic._codec.target import DEFAULT_EFFORT, Target
from pyfic._plugins import chunks as _chunks

__all__ = ["Pyfic"]


class Pyfic(Codec):  # type: ignore[misc]
    """Lossy fractal coding of uint8 and uint16 arrays of two or more axes.

    Parameters
    ----------
    quality, bpp, psnr, effort
        As in `pyfic.encode`.
    tune : {"psnr", "eye"}, optional
        The default is "psnr".

    Examples
    --------
    >>> import numcodecs, numpy as np
    >>> codec = numcodecs.get_codec({"id": "pyfic", "quality": 90})
    >>> codec.decode(codec.encode(np.zeros((5, 32, 32), np.uint16))).shape
    (5, 32, 32)
    """

    codec_id = "pyfic"

    def __init__(
        self,
        quality: float | None = None,
        bpp: float | None = None,
        psnr: float | None = None,
        effort: int = DEFAULT_EFFORT,
        tune: str | None = None,
    ) -> None:
        self._target = Target.of(quality, bpp, psnr, effort, tune)
        # numcodecs makes the configuration, equality and repr from the public attributes.
        self.__dict__.update(self._target.options())

    def encode(self, buf: Any) -> bytes:
        """Return the bytes for an array."""
        return _chunks.encode(np.asarray(ensure_ndarray_like(buf)), self._target)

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
