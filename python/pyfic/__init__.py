"""Fast fractal image compression."""

from pyfic import _pillow
from pyfic._code import FractalCode
from pyfic._core import DecodeError
from pyfic._correlate import correlate
from pyfic._decode import decode
from pyfic._encode import encode
from pyfic._fit import fit
from pyfic._info import Info, info
from pyfic._kdtree import KdTree
from pyfic._many import encode_many
from pyfic._merged import Merged
from pyfic._model import Pool, ScaleMean, ScaleOffset
from pyfic._partitions import Quadtree, Regions, Uniform
from pyfic._search_options import Angular, Ann, Histogram, Saupe

__version__ = "0.1.0"

__all__ = [
    "Angular",
    "Ann",
    "DecodeError",
    "FractalCode",
    "Histogram",
    "Info",
    "KdTree",
    "Merged",
    "Pool",
    "Quadtree",
    "Regions",
    "Saupe",
    "ScaleMean",
    "ScaleOffset",
    "Uniform",
    "correlate",
    "decode",
    "encode",
    "encode_many",
    "fit",
    "info",
]

_pillow.register()
