"""`pyfic enlarge`."""

import argparse
import functools

from pyfic._base import checks, limits
from pyfic._base.progress import Callback
from pyfic._cli import parsing
from pyfic._cli.files import batch, marks, picture_files, tasks
from pyfic._codec.enlarge import MAX_FACTOR, enlarge_picture
from pyfic._pictures import saving

_EXAMPLES = """\
pyfic enlarge photo.jpg                     write photo-2x.png
pyfic enlarge logo.png --scale 4 -o large.png
pyfic enlarge scans -o large --scale 1.5 --format tif
"""


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands, "enlarge", _run, summary="enlarge pictures, with sharp edges", examples=_EXAMPLES
    )
    parser.add_argument(
        "--scale", type=float, default=2, metavar="S", help=f"1 to {MAX_FACTOR} (default: 2)"
    )
    picture_files.add_output_options(parser)
    parsing.add_frame(parser)
    batch.add_arguments(parser, "pictures")


def _run(arguments: argparse.Namespace) -> int:
    factor = checks.real("--scale", arguments.scale, 1, MAX_FACTOR)
    ending = f"-{factor:g}x{picture_files.output_extension(arguments)}"
    convert = functools.partial(_convert, arguments)
    conversion = batch.Conversion(
        convert, picture_files.summarize, picture_files.input_extensions, ending, marks.ENLARGE
    )
    with picture_files.reading_pictures(arguments.max_pixels):
        return batch.run(arguments, conversion)


def _convert(
    arguments: argparse.Namespace, task: tasks.Task, threads: int, progress: Callback
) -> batch.Report:
    format_name = picture_files.output_format(arguments, task)
    picture, input_bytes = picture_files.read(arguments, task, threads)
    height, width, _ = picture.samples.shape
    saving.check_size(format_name, *limits.scaled_sides(height, width, arguments.scale))
    large = enlarge_picture(picture, arguments.scale, threads, arguments.max_pixels, progress)
    large = large.with_size_recorded()
    return picture_files.write(large, format_name, arguments, task, input_bytes, threads)
