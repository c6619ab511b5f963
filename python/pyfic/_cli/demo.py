"""`pyfic demo`."""

import argparse
import itertools
import math
import time
from pathlib import Path

import numpy as np

from pyfic import _pictures
from pyfic._base import checks
from pyfic._base.progress import reporting
from pyfic._cli import console, output, parsing, tasks
from pyfic._cli.landscape import landscape
from pyfic._codec.decode import decode_picture
from pyfic._codec.encode import encode_picture
from pyfic._pictures import Picture, arrays
from pyfic._pictures.arrays import Samples

_EXAMPLES = """\
pyfic demo                                  a landscape that pyfic draws itself
pyfic demo photo.jpg --bpp 0.25             your own picture, in a very small file
"""
_GAP = 8


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands,
        "demo",
        _run,
        summary="code a picture, and draw it beside its decoded copy",
        examples=_EXAMPLES,
    )
    parser.add_argument("picture", nargs="?", type=Path, help="default: a generated landscape")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="default: pyfic-demo.png, with a number if that exists",
    )
    parsing.add_target(parser)
    parsing.add_frame(parser)
    parsing.add_threads(parser)
    parsing.add_force(parser)


def _run(arguments: argparse.Namespace) -> int:
    target = parsing.target_of(arguments)
    threads = checks.thread_count(arguments.threads)
    path = arguments.output or _free_name(arguments.force)
    output.check(path, force=arguments.force, inputs=filter(None, [arguments.picture]))
    if arguments.picture:
        with tasks.reading(arguments.picture) as (file, _):
            original = _pictures.load(file, arguments.frame)
    else:
        original = Picture(landscape())

    started = time.perf_counter()
    with reporting(True, "encoding") as progress:
        data = encode_picture(original, target, strip=True, threads=threads, progress=progress)
    encoded = time.perf_counter()
    copy = decode_picture(data, threads=threads).samples
    decoded = time.perf_counter()

    samples = original.samples
    height, width, _ = samples.shape
    gap = np.full_like(samples[:, :1], np.iinfo(samples.dtype).max).repeat(_GAP, axis=1)
    output.write_picture(path, np.hstack([samples, gap, copy]), force=arguments.force)
    for line in (
        f"picture  {arguments.picture or 'a generated landscape'}, {width} x {height} pixels",
        f"size     {len(data):,} bytes, {8 * len(data) / (height * width):.3f} bpp, "
        f"{samples.nbytes / len(data):.1f} times smaller than its pixels",
        f"PSNR     {_psnr(samples, copy):.2f} dB",
        f"time     {1000 * (encoded - started):.0f} ms to encode, "
        f"{1000 * (decoded - encoded):.0f} ms to decode",
        f"wrote    {path}: the original on the left, the decoded copy on the right",
    ):
        console.say(line, output.report_stream([path]))
    return 0


def _free_name(force: bool) -> Path:
    names = (Path(f"pyfic-demo{f'-{n}' if n > 1 else ''}.png") for n in itertools.count(1))
    return next(name for name in names if force or not name.exists())


def _psnr(original: Samples, copy: Samples) -> float:
    """Return the PSNR of what can be seen: colours under clear pixels count as right."""
    squares = 0.0
    for rows in arrays.strips(*original.shape[:2]):
        errors = original[rows].astype(np.float64) - copy[rows]
        if original.shape[2] in (2, 4):
            errors[original[rows, :, -1] == 0] = 0
        squares += float(np.vdot(errors, errors))
    peak = 255 if original.dtype == np.uint8 else max(int(np.ptp(original)), 1)
    return 10 * math.log10(peak**2 * original.size / squares) if squares else math.inf
