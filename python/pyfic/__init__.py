"""Fast fractal image compression."""

from pyfic._core import DecodeError
from pyfic._kdtree import KdTree

__version__ = "0.1.0"

__all__ = [
    "DecodeError",
    "KdTree",
]
