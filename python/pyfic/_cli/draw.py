"""`pyfic draw`."""

import argparse
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from pyfic import _core, _pictures
from pyfic._cli import console, output, parsing, tasks
from pyfic._codec.decode import decode
from pyfic._format import container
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


def _run(arguments: argparse.Namespace) -> int:
    source = arguments.input
    is_piped = source == output.STANDARD_STREAM
    path = arguments.output or (
        source if is_piped else source.parent / f"{source.stem}-partition.png"
    )
    output.check(path, force=arguments.force, inputs=[source])
    with tasks.reading(source) as (file, _):
        is_coded = file.read(len(container.MAGIC)) == container.MAGIC
        file.seek(0)
        data = file.read() if is_coded else b""
        code, image = _read(data, arguments) if is_coded else _fit(file, arguments)
    picture = code.draw(image, scale=arguments.scale, color=arguments.color)
    if is_coded:
        _tint_copies(data, image, arguments.scale, picture)
    output.write_picture(path, picture, force=arguments.force)
    console.say(f"{path}: {len(code.maps):,} ranges", output.report_stream([path]))
    return 0


def _read(data: bytes, arguments: argparse.Namespace) -> tuple[FractalCode, NDArray[Any]]:
    if _partition(arguments):
        raise ValueError("a .pyfic file has its own partition: give a picture to fit another")
    code = FractalCode.from_bytes(data, plane=arguments.plane or 0)
    return code, decode(data, threads=arguments.threads, progress=True)


def _tint_copies(data: bytes, pixels: NDArray[Any], scale: int, picture: NDArray[np.uint8]) -> None:
    parts = container.unpack(data)
    if parts.kind is container.Kind.PICTURE:
        backdrop = drawing.backdrop(pixels, pixels.shape[:2], scale)
        for y, x, height, width, *_ in _core.read_copies(parts.payload).tolist():
            cell = np.s_[y * scale : (y + height) * scale, x * scale : (x + width) * scale]
            picture[cell] = backdrop[cell] // 2 + _COPY_TINT


def _fit(file: IO[bytes], arguments: argparse.Namespace) -> tuple[FractalCode, NDArray[Any]]:
    if arguments.plane is not None:
        raise ValueError("--plane is for .pyfic files; a picture is fitted in grey")
    partition = _partition(arguments) or Quadtree()
    gray = _pictures.load_gray(file, arguments.frame)
    return fit(gray, partition, threads=arguments.threads, progress=True), gray


def _partition(arguments: argparse.Namespace) -> Partition | None:
    if arguments.size is not None:
        return Uniform(arguments.size)
    if arguments.tolerance is not None:
        return Quadtree(tolerance=arguments.tolerance)
    return None if arguments.count is None else Merged(arguments.count)
