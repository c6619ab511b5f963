"""Chunks of N-dimensional arrays as stacks of pictures; see docs/format.md."""

import dataclasses
import math
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfic import _core
from pyfic._base import limits
from pyfic._codec.target import Target
from pyfic._core import DecodeError
from pyfic._format import container
from pyfic._format.container import Bytes, Kind
from pyfic._pictures import arrays
from pyfic._plugins import missing, streams

_SIXTEEN_BITS, _BIG_ENDIAN, _FORTRAN_ORDER = 1, 2, 4
_START = struct.Struct("<BBH")
_LENGTH = struct.Struct("<I")
_MAX_AXES = 32
# The channels of each picture. None is coded as alpha, under which colours need not survive.
_CHANNEL_GROUPS = {1: [(0, 1)], 2: [(0, 1), (1, 2)], 3: [(0, 3)], 4: [(0, 3), (3, 4)]}


def check_axes(ndim: int) -> None:
    """Raise unless arrays of this many axes can be coded."""
    if not 2 <= ndim <= _MAX_AXES:
        raise ValueError(
            f"the pyfic codec is lossy and takes pictures: arrays of 2 to {_MAX_AXES} axes, "
            f"not {ndim}"
        )


def encode(
    chunk: NDArray[Any], target: Target, fill_value: object = None, nodata: missing.NoData = None
) -> bytes:
    """Return the file for a chunk, whose missing data `nodata` or `fill_value` may mark."""
    if chunk.dtype.kind != "u" or chunk.itemsize > 2:
        raise TypeError(f"the pyfic codec takes uint8 or uint16 arrays, not {chunk.dtype}")
    check_axes(chunk.ndim)
    if chunk.size == 0:
        raise ValueError(f"the chunk is empty, with shape {chunk.shape}")
    pixels = chunk.size // _channels(chunk.shape)
    limits.check_output("the chunk", pixels // chunk.shape[0], chunk.shape[0])
    target = dataclasses.replace(target, tune=target.tune or "psnr")
    marks = missing.Marks.of(chunk.dtype, nodata, fill_value)
    fill = int(chunk[(-1,) * chunk.ndim])
    extent = _extent(chunk, fill)
    flags = (
        _SIXTEEN_BITS * (chunk.itemsize == 2)
        | _BIG_ENDIAN * chunk.dtype.str.startswith(">")
        | _FORTRAN_ORDER * chunk.flags.fnc
    )
    head = container.pack_head(Kind.CHUNK)
    parts = [_START.pack(flags, chunk.ndim, fill), np.array([chunk.shape, extent], "<u4").tobytes()]
    fixed = container.overhead(head) + sum(map(len, parts))
    pictures = list(_pictures(chunk, extent))
    for stream in streams.Stack(pictures, target, marks, pixels, fixed, _LENGTH.size).encode():
        parts += [_LENGTH.pack(len(stream)), stream]
    return container.seal(head, b"".join(parts))


def decode(data: Bytes) -> NDArray[Any]:
    """Return the chunk, with the byte order and memory order that it had."""
    parts = container.unpack(data)
    if parts.kind is not Kind.CHUNK:
        raise DecodeError("the file is a picture, not a chunk of an array: use pyfic.decode")
    rest = parts.payload

    def take(count: int) -> NDArray[np.uint8]:
        nonlocal rest
        _require(count <= len(rest))
        taken, rest = rest[:count], rest[count:]
        return taken

    flags, ndim, fill = _START.unpack(take(_START.size).data)
    depth = 16 if flags & _SIXTEEN_BITS else 8
    _require(flags < 2 * _FORTRAN_ORDER and 2 <= ndim <= _MAX_AXES and fill < 1 << depth)
    sides = struct.unpack(f"<{2 * ndim}I", take(8 * ndim).data)
    shape, extent = sides[:ndim], sides[ndim:]
    _require(min(shape) > 0 and all(used <= side for used, side in zip(extent, shape, strict=True)))
    limits.check_header(math.prod(shape[1:]) // _channels(shape), shape[0])
    dtype = f"{'>' if flags & _BIG_ENDIAN else '<'}u{depth // 8}"
    chunk = np.full(shape, fill, dtype, "F" if flags & _FORTRAN_ORDER else "C")
    for picture in _pictures(chunk, extent):
        stream = take(*_LENGTH.unpack(take(_LENGTH.size).data))
        _require(_core.read_layout(stream) == (*picture.shape, depth))
        picture[...] = streams.decode(stream, picture.shape)
    _require(len(rest) == 0)
    return chunk


def _require(condition: bool) -> None:
    if not condition:
        raise DecodeError("the chunk is damaged")


def _channels(shape: tuple[int, ...]) -> int:
    """Return the length of the last axis if it holds channels, and otherwise 1."""
    return shape[-1] if len(shape) > 2 and shape[-1] <= arrays.MAX_CHANNELS else 1


def _extent(chunk: NDArray[Any], fill: int) -> tuple[int, ...]:
    """Return the sides of the box outside which all is `fill`.

    Zarr pads the chunks at an array's edge. Coded, the padding would bleed into the data, and in 16
    bits widen the range of values that quality is measured against.
    """
    differs = chunk != fill
    extent = []
    for axis in range(chunk.ndim):
        others = tuple(other for other in range(chunk.ndim) if other != axis)
        extent.append(int(np.flatnonzero(differs.any(axis=others)).max(initial=-1)) + 1)
    return tuple(extent)


def _pictures(chunk: NDArray[Any], extent: tuple[int, ...]) -> Iterator[NDArray[Any]]:
    """Yield (H, W, C) views that cover the extent, in the order of their streams."""
    if 0 in extent:
        return
    box = chunk[tuple(slice(side) for side in extent)]
    if _channels(chunk.shape) == 1:
        box = box[..., np.newaxis]
    box = box.squeeze(tuple(axis for axis in range(box.ndim - 1) if box.shape[axis] == 1))
    box = box[(np.newaxis,) * max(0, 3 - box.ndim)]
    for index in np.ndindex(box.shape[:-3]):
        for first, end in _CHANNEL_GROUPS[box.shape[-1]]:
            yield box[index][..., first:end]
