"""`pyfic demo`."""

import argparse
import contextlib
import itertools
import math
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

import numpy as np

from pyfic import _pictures
from pyfic._base import checks
from pyfic._base.progress import reporting
from pyfic._cli import console, parsing
from pyfic._cli.commands import explore
from pyfic._cli.files import output, tasks
from pyfic._cli.landscape import landscape
from pyfic._cli.searches import comparison, explore_page, sweep
from pyfic._codec.coder import Coder
from pyfic._codec.decode import decode_picture
from pyfic._codec.encode import encode_picture
from pyfic._codec.target import DEFAULT_QUALITY
from pyfic._pictures import Picture, arrays, saving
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
        summary="code a picture, run the papers' searches on it, and show the results",
        examples=_EXAMPLES,
    )
    parser.add_argument("picture", nargs="?", type=Path, help="default: a generated landscape")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="the picture beside its copy (default: pyfic-demo.png, with a number if that exists); "
        "the explorer's page goes in the same folder",
    )
    parsing.add_target(parser)
    parsing.add_frame(parser)
    parsing.add_threads(parser)
    parsing.add_force(parser)


def _run(arguments: argparse.Namespace) -> int:
    target = parsing.target_of(arguments)
    threads = checks.thread_count(arguments.threads)
    path = arguments.output or next(
        name for name in _names(".png") if arguments.force or not name.exists()
    )
    output.check(path, force=arguments.force, inputs=filter(None, [arguments.picture]))
    format_name = output.picture_format(path)
    stream = output.report_stream([path])
    page = None  # A pipe or a device has no folder for a page.
    if stream is sys.stdout and not output.is_stream(path):
        page = _page_name(path.parent, arguments.picture, arguments.force)
    if arguments.picture:
        with tasks.reading(arguments.picture) as (file, _):
            original = _pictures.load(file, arguments.frame)
    else:
        original = Picture(landscape())
    samples = original.samples
    height, width, _ = samples.shape
    saving.check_size(format_name, height, 2 * width + _GAP)

    started = time.perf_counter()
    with reporting(True, "encoding") as progress:
        data = encode_picture(original, target, strip=True, threads=threads, progress=progress)
    encoded = time.perf_counter()
    copy = decode_picture(data, threads=threads).samples
    decoded = time.perf_counter()

    gap = np.full_like(samples[:, :1], np.iinfo(samples.dtype).max).repeat(_GAP, axis=1)
    output.write_picture(path, np.hstack([samples, gap, copy]), force=arguments.force)
    name = str(arguments.picture or "a generated landscape")
    for line in (
        f"picture  {name}, {width} x {height} pixels",
        f"size     {len(data):,} bytes, {8 * len(data) / (height * width):.3f} bpp, "
        f"{samples.nbytes / len(data):.1f} times smaller than its pixels",
        f"PSNR     {_psnr(samples, copy):.2f} dB",
        f"time     {1000 * (encoded - started):.0f} ms to encode, "
        f"{1000 * (decoded - encoded):.0f} ms to decode",
        f"wrote    {path}: the original on the left, the decoded copy on the right",
    ):
        console.say(line, stream)

    subject = explore.shrunk(name, _pictures.load_gray(samples))
    _run_fractal_coder(subject, threads, stream)
    results = _run_searches(subject, threads, stream)
    if page:
        explore_page.write(page, subject, explore.SETUP, results, threads, force=arguments.force)
        console.say("", stream)
        console.say(f"wrote    {page}: open it in a browser, and point at the picture", stream)
    return 0


def _run_searches(
    subject: comparison.Subject, threads: int, stream: TextIO
) -> list[comparison.Result]:
    searches = {name: name for name in explore_page.AUTHORS}
    for line in (
        "",
        f"The papers' searches, each fitting a quadtree in grey to {subject.size()}:",
        comparison.line("search", searches, comparison.FIGURES) + "  paper",
    ):
        console.say(line, stream)
    results = []
    for result in comparison.measure(subject.gray, explore.SETUP, searches, threads):
        results.append(result)
        line = comparison.line(result.search, searches, comparison.figures(result))
        console.say(f"{line}  {explore_page.AUTHORS[result.search]}", stream)
        stream.flush()
    return results


def _run_fractal_coder(subject: comparison.Subject, threads: int, stream: TextIO) -> None:
    point = sweep.measure(subject.gray, Coder("ann"), DEFAULT_QUALITY, threads)
    for line in (
        "",
        f"The fractal coder (pyfic encode --search ann), in grey on {subject.size()}:",
        f"fractal  {point.bytes:,} bytes, {point.bpp:.3f} bpp, "
        f"{point.psnr or math.inf:.2f} dB, {1000 * point.seconds:.0f} ms to encode",
    ):
        console.say(line, stream)


def _names(extension: str) -> Iterator[Path]:
    return (Path(f"pyfic-demo{f'-{n}' if n > 1 else ''}{extension}") for n in itertools.count(1))


def _page_name(folder: Path, picture: Path | None, force: bool) -> Path:
    """Return the first name that is free: no option names the page, so a taken one is no error."""
    for name in _names(".html"):
        with contextlib.suppress(ValueError):
            output.check(folder / name, force=force, inputs=filter(None, [picture]))
            break
    return folder / name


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
