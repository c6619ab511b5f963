"""The Zarr 3 codec named "pyfic", which Zarr finds through an entry point."""

import asyncio
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from zarr.abc.codec import ArrayBytesCodec

from pyfic._codec.target import DEFAULT_EFFORT, Target
from pyfic._core import DecodeError
from pyfic._plugins import chunks as _chunks
from pyfic._plugins.missing import NoData, checked_nodata

if TYPE_CHECKING:
    from zarr.abc.buffer import Buffer, NDBuffer
    from zarr.core.array_spec import ArraySpec

__all__ = ["PyficCodec"]


@dataclass(frozen=True, kw_only=True)
class PyficCodec(ArrayBytesCodec):
    """A lossy serializer for uint8 and uint16 arrays of two or more axes.

    Parameters
    ----------
    quality, bpp, psnr, effort
        As in `pyfic.encode`.
    tune : {"psnr", "eye"}, optional
        The default is "psnr".
    nodata : int or "none", optional
        The stored value that marks missing data. Exactly the samples that have it come back with
        it. So do those with the fill value, and in uint8 those with the least or the greatest
        value, if it is 16 or more from the next. "none" says that such values, and a fill value
        of 0, are plain data.

    Examples
    --------
    >>> import zarr
    >>> from pyfic.zarr import PyficCodec
    >>> array = zarr.create_array(
    ...     {}, shape=(100, 100), dtype="uint8", serializer=PyficCodec(quality=90), compressors=None
    ... )
    >>> array[:] = 200
    >>> int(array[99, 99])
    200
    """

    is_fixed_size = False

    quality: float | None = None
    bpp: float | None = None
    psnr: float | None = None
    effort: int = DEFAULT_EFFORT
    tune: str | None = None
    nodata: NoData = None

    def __post_init__(self) -> None:
        # The default quality is filled in, so that a codec equals the one read back from its store.
        for name, value in self._target().options().items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "nodata", checked_nodata(self.nodata))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Return the codec that an array's metadata describes."""
        if data.get("name") != "pyfic":
            raise ValueError(f"the codec's name must be 'pyfic', not {data.get('name')!r}")
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        """Return the codec's entry in an array's metadata."""
        nodata = {} if self.nodata is None else {"nodata": self.nodata}
        return {"name": "pyfic", "configuration": self._target().options() | nodata}

    def evolve_from_array_spec(self, array_spec: "ArraySpec") -> Self:
        """Refuse too few axes as an array is created; `validate` is not called inside shards.

        The dtype must wait for the first chunk: this is the array's, and a filter may change it.
        """
        _chunks.check_axes(len(array_spec.shape))
        return self

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: "ArraySpec") -> int:
        """Raise NotImplementedError, as Zarr asks of a codec whose output varies in size."""
        raise NotImplementedError

    async def _encode_single(self, chunk_data: "NDBuffer", chunk_spec: "ArraySpec") -> "Buffer":
        chunk = np.asarray(chunk_data.as_numpy_array(), chunk_spec.dtype.to_native_dtype())
        fill_value = chunk_spec.fill_value
        if chunk.shape != tuple(chunk_spec.shape):
            # FixedScaleOffset and Delta flatten a chunk. Zarr leaves the fill value as the array
            # has it: of the array's dtype, and not as the filter would store it.
            if np.asarray(fill_value).dtype.name == chunk.dtype.name:
                raise ValueError(
                    "a filter flattened the chunk and kept its dtype, as Delta does. The pyfic "
                    "codec is lossy, and errors in differences would add up: remove the filter"
                )
            chunk = chunk.reshape(chunk_spec.shape)
            fill_value = 0 if fill_value == 0 else None
        data = await asyncio.to_thread(
            _chunks.encode, chunk, self._target(), fill_value, self.nodata
        )
        return chunk_spec.prototype.buffer.from_bytes(data)

    async def _decode_single(self, chunk_data: "Buffer", chunk_spec: "ArraySpec") -> "NDBuffer":
        chunk = await asyncio.to_thread(_chunks.decode, chunk_data.to_bytes())
        dtype = chunk_spec.dtype.to_native_dtype()
        if (chunk.shape, chunk.itemsize) != (tuple(chunk_spec.shape), dtype.itemsize):
            raise DecodeError(
                f"the chunk holds {chunk.dtype.name} of shape {chunk.shape}, "
                f"but the array's chunks hold {dtype.name} of shape {chunk_spec.shape}"
            )
        return chunk_spec.prototype.nd_buffer.from_numpy_array(chunk.astype(dtype, copy=False))

    def _target(self) -> Target:
        return Target.of(self.quality, self.bpp, self.psnr, self.effort, self.tune)
