"""`pyfic draw`."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyfic import _core, _pictures
from pyfic._base import checks, limits
from pyfic._cli import console, parsing
from pyfic._cli.files import output, tasks
from pyfic._codec.decode import decode
from pyfic._format import container
from pyfic._format.info import describe
from pyfic._pictures import saving
from pyfic._workbench import drawing
from pyfic._workbench.code import FractalCode
from pyfic._workbench.fit import fit
from pyfic._workbench.partitions import Merged, Partition, Quadtree, Uniform

_EXAMPLES = """\
pyfic draw photo.pyfic                      a file's ranges, with its copies tinted blue
pyfic draw photo.pyfic --plane 1 --scale 3  those of its first chroma plane, enlarged
pyfic draw photo.png --tolerance 12         a quadtree, fitted to a picture
pyfic draw photo.png --count 300 -o regions.png
"""
_COPY_TINT = np.array([0, 64, 127], np.uint8)
_NO_RANGE = -1


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands, "draw", _run, summary="draw a partition over its picture", examples=_EXAMPLES
    )
    parser.add_argument("input", type=Path, metavar="IN", help="a .pyfic file, or a picture to fit")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="default: IN's name with -partition.png"
    )
    parser.add_argument("--scale", type=int, default=1, metavar="N", help="enlarge N times")
    parser.add_argument("--color", default="red", help="a name or #rrggbb (default: red)")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--plane", type=int, metavar="N", help="of a .pyfic file: 0 is luma, then chroma and alpha"
    )
    choice.add_argument("--size", type=int, metavar="N", help="fit squares of this side")
    choice.add_argument(
        "--tolerance",
        type=float,
        metavar="T",
        help=f"fit a quadtree with this error (the default, with {Quadtree().tolerance:g})",
    )
    choice.add_argument("--count", type=int, metavar="N", help="fit this many merged regions")
    parsing.add_frame(parser)
    parsing.add_threads(parser)
    parsing.add_force(parser)


class _Ranges(NamedTuple):
    """A partition, and the picture to draw it over."""

    labels: NDArray[np.int32]  # Each pixel's range, or _NO_RANGE.
    total: int
    image: NDArray[Any]
    copies: Sequence[Sequence[Any]] = ()  # Rows that start with y, x, height and width.


def _run(arguments: argparse.Namespace) -> int:
    source = arguments.input
    is_piped = source == output.STANDARD_STREAM
    path = arguments.output or (
        source if is_piped else source.parent / f"{source.stem}-partition.png"
    )
    scale = checks.integer("scale", arguments.scale, 1, limits.MAX_SIDE)
    rgb = drawing.rgb_of(arguments.color)
    output.check(path, force=arguments.force, inputs=[source])
    format_name = output.picture_format(path)
    with tasks.reading(source) as (file, _):
        is_coded = file.read(len(container.MAGIC)) == container.MAGIC
        file.seek(0)
        ranges = _read(file.read(), arguments) if is_coded else _fit(file, arguments, format_name)
    output.write_picture(path, _drawn(ranges, scale, rgb), force=arguments.force)
    console.say(f"{path}: {_summary(ranges)}", output.report_stream([path]))
    return 0


def _drawn(ranges: _Ranges, scale: int, rgb: Sequence[int]) -> NDArray[np.uint8]:
    height, width = ranges.labels.shape
    limits.scaled_size(height, width, scale)
    backdrop = drawing.backdrop(ranges.image, (height, width), scale)
    picture = drawing.outline(ranges.labels, backdrop, scale, rgb)
    for y, x, height, width, *_ in ranges.copies:
        cell = np.s_[y * scale : (y + height) * scale, x * scale : (x + width) * scale]
        picture[cell] = backdrop[cell] // 2 + _COPY_TINT
    return picture


def _summary(ranges: _Ranges) -> str:
    exact = np.count_nonzero(ranges.labels == _NO_RANGE)
    rest = f", and {exact:,} pixels that are stored exactly, without ranges" if exact else ""
    return f"{ranges.total:,} ranges{rest}"


def _read(data: bytes, arguments: argparse.Namespace) -> _Ranges:
    if _partition(arguments):
        raise ValueError("a .pyfic file has its own partition: give a picture to fit another")
    parts = container.unpack(data)
    about = describe(parts, len(data))
    plane = checks.integer("plane", arguments.plane or 0, 0, about.channels - 1)
    image = decode(data, threads=arguments.threads, progress=True)
    if parts.kind is not container.Kind.PICTURE:
        return _ranges_of(FractalCode.from_bytes(data, plane=plane), image)
    # For the codec's files `from_bytes` makes up blocks, so the leaves are read as they are.
    leaves = _core.read_leaves(parts.payload, plane, limits.range_limit())
    limits.check_ranges(len(leaves))
    labels = np.full((about.height, about.width), _NO_RANGE, np.int32)
    for label, (y, x, height, width) in enumerate(leaves[["y", "x", "height", "width"]]):
        labels[y : y + height, x : x + width] = label
    return _Ranges(labels, len(leaves), image, _core.read_copies(parts.payload).tolist())


def _fit(file: IO[bytes], arguments: argparse.Namespace, format_name: str) -> _Ranges:
    if arguments.plane is not None:
        raise ValueError("--plane is for .pyfic files; a picture is fitted in grey")
    partition = _partition(arguments) or Quadtree()
    gray = _pictures.load_gray(file, arguments.frame)
    # Before the search, which is long.
    height, width = gray.shape
    saving.check_size(format_name, *limits.scaled_size(height, width, arguments.scale))
    return _ranges_of(fit(gray, partition, threads=arguments.threads, progress=True), gray)


def _ranges_of(code: FractalCode, image: NDArray[Any]) -> _Ranges:
    return _Ranges(code._snapshot().range_labels(), len(code.maps), image)


def _partition(arguments: argparse.Namespace) -> Partition | None:
    if arguments.size is not None:
        return Uniform(arguments.size)
    if arguments.tolerance is not None:
        return Quadtree(tolerance=arguments.tolerance)
    return None if arguments.count is None else Merged(arguments.count)
