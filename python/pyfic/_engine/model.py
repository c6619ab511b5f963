"""The domain pool and the quantizers: what a map may be."""

import numbers
from dataclasses import dataclass
from typing import TypeAlias

from pyfic._base import checks, limits

_MAX_BITS = 16


def store(options: object, **checked: object) -> None:
    """Set a frozen dataclass's fields to their checked values."""
    for name, value in checked.items():
        object.__setattr__(options, name, value)


@dataclass(frozen=True)
class Pool:
    """The domains that a search may use. By default one starts at every second row and column.

    Parameters
    ----------
    step : int
        Domains lie at the multiples of this, in full-resolution pixels.
    wrap : bool
        Whether a domain may run round the image's border. If not, a range that no domain fits
        gets a flat map, with scale 0.
    isometries : {1, 8}
        Isometry k flips the domain left-right if ``k & 1``, then top-bottom if ``k & 2``, then
        transposes it if ``k & 4``.
    shrink : {2, 1}
        With 2, a domain is twice as high and wide as its range, with each 2 × 2 averaged. With 1 it
        has the range's own size; such maps have no attractor, so only `match` and `score` take it.
    radius : int, optional
        Only domains whose centre is at most this many pixels from the range's, along each axis.
        The distance is never measured round the border. A small radius saves time.

    Examples
    --------
    >>> import pyfic
    >>> pyfic.Pool(step=8, isometries=8)
    Pool(step=8, wrap=True, isometries=8, shrink=2, radius=None)
    """

    step: int = 2
    wrap: bool = True
    isometries: int = 1
    shrink: int = 2
    radius: int | None = None

    def __post_init__(self) -> None:
        if isinstance(self.isometries, numbers.Integral) and self.isometries not in (1, 8):
            raise ValueError(f"isometries must be 1 or 8, not {self.isometries}")
        store(
            self,
            step=checks.integer("step", self.step, 1, limits.MAX_SIDE),
            wrap=checks.flag("wrap", self.wrap),
            isometries=checks.integer("isometries", self.isometries, 1, 8),
            shrink=checks.integer("shrink", self.shrink, 1, 2),
        )
        if self.radius is not None:
            store(self, radius=checks.integer("radius", self.radius, 0, limits.MAX_SIDE))


@dataclass(frozen=True)
class ScaleOffset:
    """Maps of the form ``scale * D + offset``, quantized as by Hartenstein and Saupe.

    The scale is rounded first and the offset second. An exact search finds the best domain under
    that rule; another pair of levels may suit a domain better.

    Parameters
    ----------
    scale_bits : int
        The least-squares scale goes to the nearest of ``2**scale_bits`` even levels, from
        ``-max_scale`` to one step below ``max_scale``. Zero is one of them.
    offset_bits : int
        The best offset for that scale s goes to the nearest of ``2**offset_bits`` even levels
        over -255 s..255, or over 0..255 (1 - s) if s is negative.
    max_scale : float
        Decoding is sure to converge if this is below 1.

    Examples
    --------
    >>> import pyfic
    >>> pyfic.ScaleOffset(scale_bits=4)
    ScaleOffset(scale_bits=4, offset_bits=7, max_scale=0.99)
    """

    scale_bits: int = 5
    offset_bits: int = 7
    max_scale: float = 0.99

    def __post_init__(self) -> None:
        store(
            self,
            scale_bits=checks.integer("scale_bits", self.scale_bits, 1, _MAX_BITS),
            offset_bits=checks.integer("offset_bits", self.offset_bits, 1, _MAX_BITS),
            max_scale=checks.real("max_scale", self.max_scale, 0.001, 4),
        )


@dataclass(frozen=True)
class ScaleMean:
    """Maps of the form ``scale * (D - mean(D)) + offset``, quantized as by Tong and Wong.

    Parameters
    ----------
    scale_bits : int
        The scale is the best of ``i / 2**scale_bits``, for i from 1 to ``2**scale_bits``.
    mean_bits : int
        The offset is the range's mean, at the nearest of ``2**mean_bits`` even levels over 0..255.
    signed : bool
        Adds the negative of each scale, which takes one more bit.

    Examples
    --------
    >>> import pyfic
    >>> pyfic.ScaleMean(3, signed=True)
    ScaleMean(scale_bits=3, mean_bits=7, signed=True)
    """

    scale_bits: int = 2
    mean_bits: int = 7
    signed: bool = False

    def __post_init__(self) -> None:
        store(
            self,
            scale_bits=checks.integer("scale_bits", self.scale_bits, 1, _MAX_BITS),
            mean_bits=checks.integer("mean_bits", self.mean_bits, 1, _MAX_BITS),
            signed=checks.flag("signed", self.signed),
        )


Quantizer: TypeAlias = ScaleOffset | ScaleMean


def check_codebook(pool: object, quantizer: object) -> None:
    """Raise TypeError unless these are a pool and a quantizer."""
    checks.instance("pool", pool, Pool, "Pool")
    checks.instance("quantizer", quantizer, Quantizer, "ScaleOffset or ScaleMean")
