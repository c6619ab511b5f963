"""Fast fractal image compression."""

from pyfic import _moved
from pyfic._codec.decode import decode
from pyfic._codec.encode import encode
from pyfic._codec.enlarge import enlarge
from pyfic._codec.many import encode_many
from pyfic._core import DecodeError
from pyfic._engine.correlate import correlate
from pyfic._engine.kdtree import KdTree
from pyfic._engine.match import match, score
from pyfic._engine.model import Pool, ScaleMean, ScaleOffset
from pyfic._engine.nearest import cost_volume, nearest
from pyfic._engine.search_options import Angular, Ann, Histogram, Mae, Saupe
from pyfic._engine.template import match_template
from pyfic._format.info import Info, info
from pyfic._plugins import imageio as _imageio
from pyfic._plugins import pillow as _pillow
from pyfic._workbench.code import FractalCode
from pyfic._workbench.fit import fit
from pyfic._workbench.partitions import Merged, Quadtree, Regions, Uniform

__version__ = "0.4.0"

__all__ = [
    "Angular",
    "Ann",
    "DecodeError",
    "FractalCode",
    "Histogram",
    "Info",
    "KdTree",
    "Mae",
    "Merged",
    "Pool",
    "Quadtree",
    "Regions",
    "Saupe",
    "ScaleMean",
    "ScaleOffset",
    "Uniform",
    "correlate",
    "cost_volume",
    "decode",
    "encode",
    "encode_many",
    "enlarge",
    "fit",
    "info",
    "match",
    "match_template",
    "nearest",
    "score",
]

_moved.register()
_pillow.register()
_imageio.register()
