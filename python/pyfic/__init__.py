"""Fast fractal image compression."""

from pyfic._code import FractalCode
from pyfic._core import DecodeError
from pyfic._fit import fit
from pyfic._kdtree import KdTree
from pyfic._model import Pool, ScaleMean, ScaleOffset
from pyfic._partitions import Quadtree, Regions, Uniform

__version__ = "0.1.0"

__all__ = [
    "DecodeError",
    "FractalCode",
    "KdTree",
    "Pool",
    "Quadtree",
    "Regions",
    "ScaleMean",
    "ScaleOffset",
    "Uniform",
    "fit",
]
