"""The fractal code of one grey plane."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _core
from pyfic._base import checks, limits
from pyfic._base.progress import Progress, reporting
from pyfic._engine.maps import maps_of
from pyfic._engine.model import Pool, ScaleMean, ScaleOffset, check_codebook
from pyfic._format import container
from pyfic._format.info import describe
from pyfic._pictures import ImageLike
from pyfic._workbench import code_arrays, drawing

MAX_ITERATIONS = 10_000
# A notebook enlarges a smaller code, whose outlines would hide its pixels.
_LEAST_SHOWN_SIDE = 512


class FractalCode:
    """Ranges that cover a grey picture, each with the map that fills it.

    `pyfic.fit` makes one. The maps may be edited in place or built by hand: every method checks
    them first, and raises ValueError naming the row at fault. Codes can be pickled and compared.

    Parameters
    ----------
    maps : structured array
        A row for each range, with the fields of `FractalCode.dtype`; `isometry` and `error` may be
        left out. It is copied.
    shape : (int, int)
        The picture's height and width.
    pool : Pool, optional
        Whether domains may wrap, and the positions and isometries that `to_bytes` stores cheaply.
    quantizer : ScaleOffset or ScaleMean, optional
        How a map is read: ``scale * D + offset`` with ScaleOffset, the default, and
        ``scale * (D - mean(D)) + offset`` with ScaleMean. `to_bytes` stores its levels cheaply.
    labels : array of int, optional
        For ranges that are not rectangles, each pixel's row of `maps`. A row's `y`, `x`, `height`
        and `width` are then the bounding box of its pixels, and its isometry acts on that box.
    counters : mapping, optional
        What the search reported.

    Attributes
    ----------
    maps : structured array
        As above; the other parameters are attributes too. ``maps["error"]`` is each range's collage
        error, a sum of squares. It is NaN in a code read from a file, which lacks the original.
    dtype : numpy.dtype
        The type of a row: y, x, height, width, domain_y, domain_x, isometry, scale, offset, error.

    Examples
    --------
    Four ranges, three of them copies of the whole, make the Sierpinski triangle:

    >>> import numpy as np, pyfic
    >>> maps = np.zeros(4, pyfic.FractalCode.dtype)
    >>> maps["y"], maps["x"], maps["height"], maps["width"] = [0, 0, 2, 2], [0, 2, 0, 2], 2, 2
    >>> maps["scale"] = [1, 0, 1, 1]
    >>> pyfic.FractalCode(maps, (4, 4)).decode(start=255, iterations=2)
    array([[255,   0,   0,   0],
           [255, 255,   0,   0],
           [255,   0, 255,   0],
           [255, 255, 255, 255]], dtype=uint8)
    """

    dtype: ClassVar[np.dtype[np.void]] = _core.MAP_DTYPE

    def __init__(
        self,
        maps: ArrayLike,
        shape: Sequence[int],
        *,
        pool: Pool | None = None,
        quantizer: ScaleOffset | ScaleMean | None = None,
        labels: ArrayLike | None = None,
        counters: Mapping[str, int] | None = None,
    ) -> None:
        self.shape = code_arrays.shape_of(shape)
        self.maps = maps_of(maps)
        self.pool = Pool() if pool is None else pool
        self.quantizer = ScaleOffset() if quantizer is None else quantizer
        self.labels = code_arrays.labels_of(labels, self.shape)
        self.counters = dict(counters or {})
        self._snapshot().validate()

    def __repr__(self) -> str:
        height, width = self.shape
        return f"<FractalCode of {width} x {height} pixels in {len(self.maps)} ranges>"

    def _repr_png_(self) -> bytes:
        """Return what a notebook shows: the attractor, and beside it the partition."""
        scale = max(1, _LEAST_SHOWN_SIDE // max(self.shape))
        attractor = self.decode(scale)
        partition = drawing.outline(self._snapshot().range_labels(), attractor, scale, (255, 0, 0))
        return drawing.side_by_side_png(attractor, partition)

    def __eq__(self, other: object) -> bool:
        """Compare all that a file holds, which leaves out the errors and the counters."""
        if not isinstance(other, FractalCode):
            return NotImplemented
        return self._identity() == other._identity()

    def decode(
        self,
        scale: float = 1,
        *,
        iterations: int | None = None,
        start: ArrayLike | None = None,
        smooth: bool = False,
        threads: int | None = None,
        progress: Progress = None,
        max_pixels: int | None = None,
    ) -> NDArray[np.uint8]:
        """Apply the maps again and again, and return the picture that they converge to.

        Parameters
        ----------
        scale : float
            The size of the result against the original's; sides round to the nearest pixel. The
            maps run at the next whole scale, and the result holds area averages of that.
        iterations : int, optional
            How often to apply the maps, up to 10,000. By default, until the picture settles.
        start : array_like, optional
            The grey picture to begin from, of any size, in levels from 0 to 255; or one level.
            An array of floats that stays within 0..1 has white at 1, as in `fit`. By default,
            mid-grey.
        smooth : bool
            Spread the steps between ranges over a few pixels, which hides the blocks.
        threads : int, optional
            By default, every core. The result does not depend on it.
        progress : callable or bool, optional
            A function to call with the fraction done, or True for a bar on a terminal.
        max_pixels : int, optional
            The most pixels to work on; by default PYFIC_MAX_PIXELS, or else 2**28.

        Returns
        -------
        ndarray of uint8

        Examples
        --------
        >>> import numpy as np, pyfic
        >>> ramp = np.add.outer(np.arange(32), np.arange(48)).astype(np.uint8)
        >>> pyfic.fit(ramp).decode(scale=1.5).shape
        (48, 72)
        """
        code = self._snapshot()
        size = limits.attractor_size(*self.shape, scale, max_pixels)
        if iterations is not None:
            iterations = checks.integer("iterations", iterations, 0, MAX_ITERATIONS)
        picture = code_arrays.start_of(start)
        workers = checks.thread_count(threads)
        with reporting(progress, "decoding") as callback:
            return code.render(
                *size, iterations, picture, checks.flag("smooth", smooth), workers, callback
            )

    def draw(
        self,
        image: ImageLike | None = None,
        *,
        scale: int = 1,
        color: drawing.Color = "red",
        max_pixels: int | None = None,
    ) -> NDArray[np.uint8]:
        """Return an RGB picture with the outlines of the ranges drawn over it.

        Parameters
        ----------
        image : array, PIL image, path or binary file, optional
            What to draw over, of the code's size. By default, the decoded picture.
        scale : int
            Enlarge this many times. The lines stay one pixel wide, so small ranges show better.
        color : str or (int, int, int)
            A name such as "yellow" or "#ffff00", or red, green and blue.
        max_pixels : int, optional
            Refuse a larger result; by default PYFIC_MAX_PIXELS, or else 2**28.

        Examples
        --------
        >>> import numpy as np, pyfic
        >>> image = np.zeros((16, 16), np.uint8)
        >>> pyfic.fit(image, pyfic.Uniform(8)).draw(image)[0, 7:10].tolist()
        [[0, 0, 0], [255, 0, 0], [0, 0, 0]]
        """
        code = self._snapshot()
        scale = checks.integer("scale", scale, 1, limits.MAX_SIDE)
        limits.scaled_size(*self.shape, scale, max_pixels)
        rgb = drawing.rgb_of(color)
        if image is None:
            picture = self.decode(scale, max_pixels=max_pixels)
        else:
            picture = drawing.backdrop(image, self.shape, scale)
        return drawing.outline(code.range_labels(), picture, scale, rgb)

    def to_bytes(self) -> bytes:
        """Return the code as a .pyfic file, which `from_bytes` and `pyfic.decode` read.

        Nothing is lost but the errors and the counters. A map from `fit` takes about three bytes;
        one that was edited to leave the quantizer's levels is stored in full, in about twenty.

        Examples
        --------
        >>> import numpy as np, pyfic
        >>> code = pyfic.fit(np.tri(32, dtype=np.uint8) * 200)
        >>> pyfic.FractalCode.from_bytes(code.to_bytes()) == code
        True
        """
        stream = self._snapshot().write()
        return container.pack(container.Kind.CODE, stream, version=_core.code_version(stream))

    @classmethod
    def from_bytes(
        cls, data: container.Bytes, *, plane: int = 0, max_pixels: int | None = None
    ) -> Self:
        """Return the maps of a .pyfic file, from `to_bytes` or from `pyfic.encode`.

        A file from `pyfic.encode` holds things that no map can express, and for those this makes
        up flat blocks from the decoded pixels. A range with cosine terms is halved until its parts
        are nearly flat. A range under a copy, and a tile that is stored exactly, become runs of
        equal pixels. So the code can have far more ranges than the file, and its `maps`, `draw`
        and repr show them all. The command `pyfic draw` shows the file's own.

        Parameters
        ----------
        data : bytes
        plane : int
            A file from `pyfic.encode` has a plane for each channel: luma, then two of chroma if it
            is in colour, then alpha. The codec's maps read as ScaleMean's do, in levels from 0 to
            255 at any depth, but on a grid of their own: scales are quarters and offsets 32nds,
            which `to_bytes` also stores cheaply. A range that is flat, or copies its detail from
            luma, has scale 0, as has each made-up block. The codec also filters its attractor, so
            use `pyfic.decode` for the file's true pixels.
        max_pixels : int, optional
            Refuse a larger picture; by default PYFIC_MAX_PIXELS, or else 2**28.

        Raises
        ------
        DecodeError
            If the file is damaged, truncated, too new or over the pixel limit.

        Examples
        --------
        >>> import numpy as np, pyfic
        >>> data = pyfic.fit(np.zeros((16, 24), np.uint8)).to_bytes()
        >>> pyfic.FractalCode.from_bytes(data)
        <FractalCode of 24 x 16 pixels in 6 ranges>
        >>> data = pyfic.encode(np.zeros((16, 24, 3), np.uint8))
        >>> pyfic.FractalCode.from_bytes(data, plane=2).shape
        (16, 24)
        """
        parts = container.unpack(data)
        about = describe(parts, len(data))
        plane = checks.integer("plane", plane, 0, about.channels - 1)
        if parts.kind is container.Kind.CODE:
            return cls._from_payload(parts.payload, max_pixels)
        if parts.kind is container.Kind.CODES:
            return cls._from_payload(_core.code_streams(parts.payload)[plane], max_pixels)
        limits.check_header(about.height, about.width, max_pixels)
        maps = _core.read_maps(parts.payload, plane, limits.range_limit(max_pixels))
        limits.check_ranges(len(maps), max_pixels)
        return cls(
            maps[np.lexsort((maps["x"], maps["y"]))],
            (about.height, about.width),
            pool=Pool(step=2, wrap=False, isometries=8),
            quantizer=ScaleMean(mean_bits=8, signed=True),
        )

    @classmethod
    def _from_payload(cls, payload: NDArray[np.uint8], max_pixels: int | None = None) -> Self:
        height, width, ranges = _core.read_code_size(payload)
        limits.check_header(height, width, max_pixels)
        limits.check_ranges(ranges, max_pixels)
        maps, labels, pool, removes_mean, (scale_bits, offset_bits, last) = _core.read_code(payload)
        quantizer = (
            ScaleMean(scale_bits, offset_bits, bool(last))
            if removes_mean
            else ScaleOffset(scale_bits, offset_bits, last)
        )
        return cls(maps, (height, width), pool=Pool(*pool), quantizer=quantizer, labels=labels)

    def _snapshot(self) -> _core.Code:
        """Return the core's copy of the attributes, any of which the user may have replaced."""
        check_codebook(self.pool, self.quantizer)
        shape = code_arrays.shape_of(self.shape)
        labels = code_arrays.labels_of(self.labels, shape)
        maps = maps_of(self.maps)
        return _core.Code(maps, *shape, self.pool, self.quantizer, labels)

    def _identity(self) -> tuple[Any, ...]:
        maps = maps_of(self.maps)
        maps["error"] = 0
        for name in ("scale", "offset"):
            maps[name] += 0.0  # Turns -0.0 into 0.0, so that equal numbers are equal bytes.
        labels = code_arrays.labels_of(self.labels, self.shape)
        regions = None if labels is None else labels.tobytes()
        return tuple(self.shape), self.pool, self.quantizer, maps.tobytes(), regions
