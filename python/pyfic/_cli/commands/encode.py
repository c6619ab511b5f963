"""`pyfic encode`."""

import argparse
import functools

from pyfic._base.progress import Callback
from pyfic._cli import console, parsing
from pyfic._cli.files import batch, output, picture_files, tasks
from pyfic._cli.searches import workbench
from pyfic._codec.encode import encode_picture
from pyfic._codec.target import Target
from pyfic._format import container

_EXAMPLES = """\
pyfic encode photo.jpg                      write photo.pyfic
pyfic encode photo.jpg --quality 50         a smaller file
pyfic encode scan.tif --psnr 45 --frame 2   the third page, at 45 dB or more
pyfic encode photos -o small --skip-existing
                                            a folder, carrying on where a run stopped
pyfic encode photo.jpg --search ann --bpp 1 with the fractal coder
pyfic encode - < photo.png > photo.pyfic    in a pipe
"""


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands, "encode", _run, summary="compress pictures to .pyfic files", examples=_EXAMPLES
    )
    parsing.add_target(parser)
    parsing.add_frame(parser)
    parser.add_argument(
        "--strip", action="store_true", help="drop the colour tags, EXIF, XMP and text"
    )
    batch.add_arguments(parser, "pictures")
    group = parser.add_argument_group(
        "the fractal coder", "any option below selects it, and it chooses the groups left out"
    )
    group.add_argument("-s", "--search", metavar="NAME", help=workbench.SEARCH_HELP)
    workbench.add_options(parser)


def _run(arguments: argparse.Namespace) -> int:
    target = parsing.target_of(
        arguments, workbench.coder_of(arguments, workbench.search_of(arguments))
    )
    convert = functools.partial(_convert, arguments, target)
    conversion = batch.Conversion(
        convert, _summarize, picture_files.input_extensions, container.EXTENSION
    )
    with picture_files.reading_pictures(arguments.max_pixels):
        return batch.run(arguments, conversion)


def _convert(
    arguments: argparse.Namespace,
    target: Target,
    task: tasks.Task,
    threads: int,
    progress: Callback,
) -> batch.Report:
    picture, input_bytes = picture_files.read(arguments, task, threads)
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
