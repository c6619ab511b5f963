"""`pyfic decode`."""

import argparse
import functools

from pyfic._base import checks, limits
from pyfic._base.progress import Callback
from pyfic._cli import parsing
from pyfic._cli.files import batch, marks, picture_files, tasks
from pyfic._codec.decode import decode_picture
from pyfic._format import container

_EXAMPLES = """\
pyfic decode photo.pyfic                    write photo.png
pyfic decode photo.pyfic -o big.jpg --scale 4
pyfic decode photo.pyfic -o part.png --region 0,100,480,640
pyfic decode small -o thumbnails --scale 1/8 --format jpg
"""


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands, "decode", _run, summary="turn .pyfic files back into pictures", examples=_EXAMPLES
    )
    parser.add_argument(
        "--scale", type=_scale, default=1, metavar="S", help="a multiple of the size: 2, 1.5, 1/8"
    )
    parser.add_argument(
        "--region", type=_region, metavar="Y,X,HEIGHT,WIDTH", help="a part of the scaled picture"
    )
    picture_files.add_output_options(parser)
    batch.add_arguments(parser, ".pyfic files")


def _scale(text: str) -> float:
    try:
        numerator, _, denominator = text.partition("/")
        return checks.positive("scale", float(numerator) / float(denominator or 1))
    except (ValueError, ZeroDivisionError):
        raise argparse.ArgumentTypeError(f"must be a number above 0, not {text!r}") from None


def _region(text: str) -> list[int]:
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != 4 or not all(part.isdecimal() for part in parts):
        raise argparse.ArgumentTypeError(f"must be four whole numbers and commas, not {text!r}")
    return [int(part) for part in parts]


def _run(arguments: argparse.Namespace) -> int:
    extension = picture_files.output_extension(arguments)
    limits.pixel_limit(arguments.max_pixels)  # A wrong limit is told once, not for each file.
    convert = functools.partial(_convert, arguments)
    marked_by = marks.DECODE if extension == container.EXTENSION else None
    conversion = batch.Conversion(
        convert, picture_files.summarize, lambda: [container.EXTENSION], extension, marked_by
    )
    return batch.run(arguments, conversion)


def _convert(
    arguments: argparse.Namespace, task: tasks.Task, threads: int, progress: Callback
) -> batch.Report:
    format_name = picture_files.output_format(arguments, task)
    with tasks.reading(task.source) as (file, input_bytes):
        picture = decode_picture(
            file,
            scale=arguments.scale,
            region=arguments.region,
            threads=threads,
            max_pixels=arguments.max_pixels,
            progress=progress,
        )
    picture = marks.without_marks(picture)
    if arguments.scale != 1 or arguments.region:
        picture = picture.with_size_recorded()
    return picture_files.write(picture, format_name, arguments, task, input_bytes, threads)
