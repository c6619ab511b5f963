"""`pyfic compare`."""

import argparse
import dataclasses
import json
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pyfic import _pictures
from pyfic._base import checks
from pyfic._cli import compare_plot, console, output, parsing, sweep, tasks, workbench
from pyfic._cli.workbench import Setup
from pyfic._engine.search_options import SearchOptions
from pyfic._workbench.fit import fit

_EXAMPLES = """\
pyfic compare photo.jpg                             every search, on 8 x 8 ranges
pyfic compare photo.jpg --search exact,ann,saupe --plot searches.png
pyfic compare photo.jpg --size 4 --quantizer scale-mean --search ann:epsilon=3,ann:epsilon=9
pyfic compare photo.jpg --tolerance 8 --step 8 --isometries 8 --json
pyfic compare photo.jpg --sweep --search exact,ann,fisher --plot curves.png
"""
_COMMON_COUNTERS = ("candidates_scored", "nodes_visited", "index_bytes")
_COLUMNS = ("seconds", "PSNR dB", "bytes", "bpp", "candidates", "nodes", "index bytes")
_WIDTHS = (9, 8, 10, 7, 15, 15, 12)


@dataclasses.dataclass
class _Result:
    search: str
    seconds: float
    psnr: float | None  # None if nothing was lost, as JSON has no infinity.
    bytes: int
    bpp: float
    counters: dict[str, int]


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands,
        "compare",
        _run,
        summary="run the searches on a picture, in grey, and compare them",
        examples=_EXAMPLES,
    )
    parser.add_argument("picture", type=Path, metavar="IMAGE")
    parser.add_argument(
        "--crop",
        type=int,
        default=512,
        metavar="N",
        help="use the central N x N pixels, or with 0 all of them; a full search takes 16 times as "
        "long for twice the side (default: %(default)s)",
    )
    parser.add_argument(
        "-s",
        "--search",
        action="append",
        metavar="LIST",
        help=f"searches with commas between, each {workbench.SEARCH_HELP} "
        "(default: all that suit the partition)",
    )
    parser.add_argument(
        "--sweep",
        action="store_true",
        help="size against PSNR, from the papers' coder, which chooses the groups left out",
    )
    workbench.add_options(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, with every counter")
    parser.add_argument("--plot", type=Path, metavar="OUT", help="draw a chart: .png, .svg or .pdf")
    parsing.add_frame(parser)
    parsing.add_threads(parser)
    parsing.add_force(parser)


def _run(arguments: argparse.Namespace) -> int:
    setup = workbench.setup_of(arguments)
    searches = workbench.searches_of(arguments)
    threads = checks.thread_count(arguments.threads)
    side = checks.integer("--crop", arguments.crop, 0, 2**31)
    if arguments.plot:
        output.check(arguments.plot, force=arguments.force, inputs=[arguments.picture])
        compare_plot.check(arguments.plot)
    with tasks.reading(arguments.picture) as (file, _):
        whole = _pictures.load_gray(file, arguments.frame)
    gray = _centre(whole, side) if side else whole

    stream = output.report_stream([arguments.plot])
    title = f"{arguments.picture}, {whole.shape[1]} x {whole.shape[0]} pixels"
    if gray.shape != whole.shape:
        title += f": the central {gray.shape[1]} x {gray.shape[0]} (--crop 0 takes all)"
    about = {
        "picture": str(arguments.picture),
        "width": gray.shape[1],
        "height": gray.shape[0],
        "cropped": gray.shape != whole.shape,
    }
    if arguments.sweep:
        return _sweep(arguments, gray, title, about | {"threads": threads}, threads)
    width = max(map(len, ["search", *searches]))
    if not arguments.json:
        settings = f"{setup.partition}, {setup.pool}, {setup.quantizer}, threads={threads}"
        for line in (title, settings, "", _line("search", width, _COLUMNS)):
            console.say(line, stream)
    results = []
    for label, search in searches.items():
        results.append(_measure(gray, setup, label, search, threads))
        if not arguments.json:
            console.say(_line(label, width, _cells(results[-1])), stream)
            stream.flush()
    if arguments.json:
        report = {
            **about,
            **{name: _described(part) for name, part in setup._asdict().items()},
            "threads": threads,
            "results": [dataclasses.asdict(result) for result in results],
        }
        print(json.dumps(report), file=stream)
    if arguments.plot:
        rows = [(result.search, result.seconds, result.psnr) for result in results]
        compare_plot.write(arguments.plot, title, rows, force=arguments.force)
    return 0


def _sweep(
    arguments: argparse.Namespace,
    gray: NDArray[np.uint8],
    title: str,
    about: dict[str, object],
    threads: int,
) -> int:
    searches = workbench.searches_of(arguments)
    stream = output.report_stream([arguments.plot])
    width = max(map(len, ["search", *searches]))
    if not arguments.json:
        for line in (title, "", _line("search", width, (*_COLUMNS[:4], "quality"))):
            console.say(line, stream)
    curves: dict[str, list[sweep.Point]] = {label: [] for label in searches}
    for label, search in searches.items():
        for quality in sweep.QUALITIES:
            point = sweep.measure(gray, workbench.coder_of(arguments, search), quality, threads)
            curves[label].append(point)
            if not arguments.json:
                console.say(_line(label, width, (*_figures(point), str(quality))), stream)
                stream.flush()
    if arguments.json:
        results = [{"search": label, **p._asdict()} for label in curves for p in curves[label]]
        print(json.dumps(about | {"results": results}), file=stream)
    if arguments.plot:
        compare_plot.write_curves(arguments.plot, title, curves, force=arguments.force)
    return 0


def _centre(gray: NDArray[np.uint8], side: int) -> NDArray[np.uint8]:
    top, left = (max(length - side, 0) // 2 for length in gray.shape)
    return gray[top : top + side, left : left + side]


def _measure(
    gray: NDArray[np.uint8], setup: Setup, label: str, search: str | SearchOptions, threads: int
) -> _Result:
    times: list[float] = []
    while len(times) < 3 and sum(times) < 0.2:  # One short run is mostly noise.
        started = time.perf_counter()
        code = fit(gray, *setup, search, threads=threads, progress=True)
        times.append(time.perf_counter() - started)
    psnr = sweep.psnr_of(code.decode(threads=threads), gray)
    size = len(code.to_bytes())
    return _Result(label, min(times), psnr, size, 8 * size / gray.size, code.counters)


def _figures(result: _Result | sweep.Point) -> tuple[str, ...]:
    return (
        f"{result.seconds:.3f}",
        "inf" if result.psnr is None else f"{result.psnr:.2f}",
        f"{result.bytes:,}",
        f"{result.bpp:.3f}",
    )


def _cells(result: _Result) -> tuple[str, ...]:
    counters = result.counters
    counts = (f"{counters[name]:,}" if name in counters else "-" for name in _COMMON_COUNTERS)
    return (*_figures(result), *counts)


def _line(label: str, width: int, cells: tuple[str, ...]) -> str:
    return " ".join([label.ljust(width), *map(str.rjust, cells, _WIDTHS)])


def _described(part: object) -> dict[str, object]:
    return {"type": type(part).__name__, **vars(part)}
