"""`pyfic decode`."""

import argparse
import functools

from pyfic._base import checks, limits
from pyfic._base.progress import Callback
from pyfic._cli import batch, output, parsing, tasks
from pyfic._codec.decode import decode_picture
from pyfic._format import container
from pyfic._pictures import Picture, saving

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
    parser.add_argument(
        "--format", metavar="EXT", help="png, jpg, tif, webp... (default: that of -o, else png)"
    )
    parser.add_argument("--strip", action="store_true", help="write no metadata")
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
    extension = "." + (arguments.format or "png").lower().lstrip(".")
    # Wrong options are told once, not for each file.
    saving.format_for(extension)
    limits.pixel_limit(arguments.max_pixels)
    convert = functools.partial(_convert, arguments)
    return batch.run(
        arguments, batch.Conversion(convert, _summarize, lambda: [container.EXTENSION], extension)
    )


def _convert(
    arguments: argparse.Namespace, task: tasks.Task, threads: int, progress: Callback
) -> batch.Report:
    format_name = saving.format_for(arguments.format or task.target.suffix or "png")
    with tasks.reading(task.source) as (file, input_bytes):
        picture = decode_picture(
            file,
            scale=arguments.scale,
            region=arguments.region,
            threads=threads,
            max_pixels=arguments.max_pixels,
            progress=progress,
        )
    if arguments.strip:
        picture = Picture(picture.samples)
    task.prepare_folder()
    with output.writer(task.target, force=arguments.force) as file:
        saving.save(picture, file, format_name, str(task.target))
    height, width, _ = picture.samples.shape
    return {"width": width, "height": height, "input_bytes": input_bytes, "format": format_name}


def _summarize(report: batch.Report) -> str:
    return f"{report['width']} x {report['height']} pixels, {report['seconds']:.2f} s"
