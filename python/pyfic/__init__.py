"""Fast fractal image compression."""

from pyfic._core import DecodeError

__all__ = [
    "DecodeError",
]
