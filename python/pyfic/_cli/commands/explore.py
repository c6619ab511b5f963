"""`pyfic explore`."""

import argparse
import math
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from pyfic._base import checks
from pyfic._cli import console, parsing
from pyfic._cli.files import output
from pyfic._cli.searches import comparison, explore_page, workbench
from pyfic._cli.searches.comparison import Subject
from pyfic._engine.model import Pool, ScaleOffset
from pyfic._workbench.partitions import Quadtree

_EXAMPLES = """\
pyfic explore photo.jpg                             the five papers' searches, in photo.html
pyfic explore photo.jpg -o page.html --crop 256     a part of it, at full resolution
pyfic explore photo.jpg --size 8 --isometries 8 --search exact,ann:epsilon=9,fisher
pyfic explore photo.jpg --count 300                 irregular regions
"""
SETUP = workbench.Setup(Quadtree(), Pool(), ScaleOffset())
# A full search takes time with the square of this; here the five take a few seconds.
_DEFAULT_PIXELS = 320 * 240


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands,
        "explore",
        _run,
        summary="write a web page that shows a picture's maps, passes and searches",
        examples=_EXAMPLES,
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="default: IMAGE's name with .html"
    )
    parser.add_argument(
        "--crop",
        type=int,
        metavar="N",
        help="use the central N x N pixels, or with 0 all of them "
        f"(default: the whole picture, shrunk to at most {_DEFAULT_PIXELS:,} pixels)",
    )
    comparison.add_options(parser, f"those of {','.join(explore_page.AUTHORS)} that suit")


def shrunk(name: str, whole: NDArray[np.uint8]) -> Subject:
    """Return a picture at a size that every search fits in a few seconds."""
    if whole.size <= _DEFAULT_PIXELS:
        return Subject(name, whole, whole.shape)
    factor = math.sqrt(_DEFAULT_PIXELS / whole.size)
    # The default pool is fastest on even sides. A very thin strip keeps one row, and its budget.
    height, width = (
        min(max(1, 2 * int(side * factor / 2 + 1e-9)), _DEFAULT_PIXELS) for side in whole.shape
    )
    small = Image.fromarray(whole).resize((width, height), Image.Resampling.LANCZOS, reducing_gap=3)
    return Subject(name, np.array(small), whole.shape, is_shrunk=True)


def _run(arguments: argparse.Namespace) -> int:
    setup = workbench.setup_of(arguments, SETUP.partition)
    searches = workbench.searches_of(arguments, list(explore_page.AUTHORS))
    threads = checks.thread_count(arguments.threads)
    side = checks.integer("--crop", arguments.crop or 0, 0, 2**31)
    source = arguments.picture
    is_piped = source == output.STANDARD_STREAM
    path = arguments.output or (source if is_piped else source.parent / f"{source.stem}.html")
    output.check(path, force=arguments.force, inputs=[source])
    comparison.check_plot(arguments)
    if arguments.plot and os.path.realpath(arguments.plot) == os.path.realpath(path):
        raise ValueError(f"{path} cannot be both the page and the chart")

    subject = comparison.read(arguments, side)
    if arguments.crop is None:
        subject = shrunk(subject.name, subject.gray)
    if subject.gray.size > explore_page.MAX_PIXELS:
        raise ValueError(
            f"a page holds at most {explore_page.MAX_PIXELS:,} pixels, not {subject.gray.size:,}: "
            f"give a --crop from 1 to {math.isqrt(explore_page.MAX_PIXELS)}, or none"
        )
    stream = output.report_stream([path, arguments.plot])
    if arguments.sweep:
        comparison.report_sweep(arguments, subject, searches, threads, stream)
        results = list(comparison.measure(subject.gray, setup, searches, threads))
    else:
        results = comparison.report(arguments, subject, setup, searches, threads, stream)
    explore_page.write(path, subject, setup, results, threads, force=arguments.force)
    if not arguments.json and path != output.STANDARD_STREAM:
        console.say("", stream)
        console.say(f"wrote {path}: open it in a browser", stream)
    return 0
