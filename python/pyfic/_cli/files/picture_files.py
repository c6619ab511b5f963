"""What the commands that read or write batches of ordinary pictures share."""

import argparse
import contextlib
import logging
import warnings
from collections.abc import Iterator

from PIL import Image

from pyfic._base import limits
from pyfic._cli import parsing
from pyfic._cli.files import batch, marks, output, tasks
from pyfic._codec.decode import decode_picture
from pyfic._format import container
from pyfic._pictures import Picture, frames, load, saving

# Pillow knows these extensions, but not as pictures that it can decode.
_NOT_PICTURES = {".pyfic", ".bufr", ".grib", ".h5", ".hdf", ".mpeg", ".mpg", ".pdf", ".ps", ".iim"}
# Photographs that Pillow may not know: in a folder they are reported, not passed over.
_OTHER_PICTURES = {".heic", ".heif", ".jxl"}


def input_extensions() -> set[str]:
    """Return the extensions of the files to take from a folder."""
    return set(Image.registered_extensions()) - _NOT_PICTURES | _OTHER_PICTURES


@contextlib.contextmanager
def reading_pictures(max_pixels: int | None) -> Iterator[None]:
    """Let our limit stand in for Pillow's, which is lower than some cameras' photographs."""
    # Pillow logs some of the faults that it then raises, which would print them twice.
    logging.getLogger("PIL").addHandler(logging.NullHandler())
    before, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, limits.pixel_limit(max_pixels)
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            yield
    finally:
        Image.MAX_IMAGE_PIXELS = before


def read(arguments: argparse.Namespace, task: tasks.Task, threads: int) -> tuple[Picture, int]:
    """Return a task's picture, and the size of its file in bytes."""
    with tasks.reading(task.source) as (file, input_bytes):
        is_coded = file.read(len(container.MAGIC)) == container.MAGIC
        file.seek(0)
        if not is_coded:
            return load(file, arguments.frame, arguments.max_pixels), input_bytes
        # Pillow would cut 16-bit colour to 8.
        frames.check(arguments.frame, 1, False, str(task.source))
        picture = decode_picture(file, threads=threads, max_pixels=arguments.max_pixels)
        return marks.without_marks(picture), input_bytes


def add_output_options(parser: parsing.Parser) -> None:
    """Add the options that the functions below read."""
    parser.add_argument(
        "--format", metavar="EXT", help="png, jpg, tif, webp... (default: that of -o, else png)"
    )
    parser.add_argument("--strip", action="store_true", help="write no metadata")


def output_extension(arguments: argparse.Namespace) -> str:
    """Return the extension of outputs that are not named. A wrong one is told here, and once."""
    extension = "." + str(arguments.format or "png").lower().lstrip(".")
    saving.format_for(extension)
    return extension


def output_format(arguments: argparse.Namespace, task: tasks.Task) -> str:
    """Return Pillow's name for the format of a task's output."""
    if arguments.format:
        return saving.format_for(arguments.format)
    return output.picture_format(task.target)


def write(
    picture: Picture,
    format_name: str,
    arguments: argparse.Namespace,
    task: tasks.Task,
    input_bytes: int,
    threads: int,
) -> batch.Report:
    """Write a task's output, and return its report."""
    if arguments.strip:
        picture = Picture(picture.samples)
    task.prepare_folder()
    with output.writer(task.target, force=arguments.force) as file:
        output.save(picture, file, format_name, task.target, threads)
        if task.mark:
            marks.add(task.mark, file, format_name)
    height, width, _ = picture.samples.shape
    return {"width": width, "height": height, "input_bytes": input_bytes, "format": format_name}


def summarize(report: batch.Report) -> str:
    """Return a line on what `write` reported."""
    return f"{report['width']} x {report['height']} pixels, {report['seconds']:.2f} s"
