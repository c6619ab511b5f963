"""`pyfic encode`."""

import argparse
import contextlib
import functools
import logging
import warnings
from collections.abc import Iterator

from PIL import Image

from pyfic import _pictures
from pyfic._base import limits
from pyfic._base.progress import Callback
from pyfic._cli import batch, console, output, parsing, tasks
from pyfic._codec.encode import encode_picture
from pyfic._codec.target import Target
from pyfic._format import container

_EXAMPLES = """\
pyfic encode photo.jpg                      write photo.pyfic
pyfic encode photo.jpg --quality 50         a smaller file
pyfic encode scan.tif --psnr 45 --frame 2   the third page, at 45 dB or more
pyfic encode photos -o small --skip-existing
                                            a folder, carrying on where a run stopped
pyfic encode - < photo.png > photo.pyfic    in a pipe
"""
# Pillow knows these extensions, but not as pictures that it can decode.
_NOT_PICTURES = {".pyfic", ".bufr", ".grib", ".h5", ".hdf", ".mpeg", ".mpg", ".pdf", ".ps", ".iim"}
# Photographs that Pillow may not know: in a folder they are reported, not passed over.
_OTHER_PICTURES = {".heic", ".heif", ".jxl"}


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands, "encode", _run, summary="compress pictures to .pyfic files", examples=_EXAMPLES
    )
    parsing.add_target(parser)
    parsing.add_frame(parser)
    parser.add_argument(
        "--strip", action="store_true", help="drop the ICC profile, EXIF, XMP and resolution"
    )
    batch.add_arguments(parser, "pictures")


def _run(arguments: argparse.Namespace) -> int:
    # Pillow logs some of the faults that it then raises, which would print them twice.
    logging.getLogger("PIL").addHandler(logging.NullHandler())
    convert = functools.partial(_convert, arguments, parsing.target_of(arguments))
    with _pillow_limit(limits.pixel_limit(arguments.max_pixels)):
        return batch.run(
            arguments, batch.Conversion(convert, _summarize, _extensions, container.EXTENSION)
        )


def _convert(
    arguments: argparse.Namespace,
    target: Target,
    task: tasks.Task,
    threads: int,
    progress: Callback,
) -> batch.Report:
    with tasks.reading(task.source) as (file, input_bytes):
        picture = _pictures.load(file, arguments.frame, arguments.max_pixels)
    data = encode_picture(
        picture, target, strip=arguments.strip, threads=threads, progress=progress
    )
    task.prepare_folder()
    with output.writer(task.target, force=arguments.force) as file:
        file.write(data)
    if len(data) > input_bytes:
        console.warn(
            f"{task.source}: the output is larger than the input "
            f"({len(data):,} against {input_bytes:,} bytes); a lower --quality makes it smaller"
        )
    height, width, _ = picture.samples.shape
    return {
        "width": width,
        "height": height,
        "input_bytes": input_bytes,
        "output_bytes": len(data),
        "bpp": 8 * len(data) / (height * width),
        "larger_than_input": len(data) > input_bytes,
    }


def _summarize(report: batch.Report) -> str:
    share = report["output_bytes"] / report["input_bytes"]
    return (
        f"{report['output_bytes']:,} bytes ({share:.1%} of the input), "
        f"{report['bpp']:.3f} bpp, {report['seconds']:.2f} s"
    )


def _extensions() -> set[str]:
    return set(Image.registered_extensions()) - _NOT_PICTURES | _OTHER_PICTURES


@contextlib.contextmanager
def _pillow_limit(pixels: int) -> Iterator[None]:
    """Let our limit stand in for Pillow's, which is lower than some cameras' photographs."""
    before, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, pixels
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            yield
    finally:
        Image.MAX_IMAGE_PIXELS = before
