"""Several searches on one grey picture, timed and tabulated."""

import argparse
import dataclasses
import json
import time
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple, TextIO

import numpy as np
from numpy.typing import NDArray

from pyfic import _pictures
from pyfic._cli import console, parsing
from pyfic._cli.files import output, picture_files, tasks
from pyfic._cli.searches import compare_plot, sweep, workbench
from pyfic._cli.searches.workbench import Setup
from pyfic._engine.search_options import SearchOptions
from pyfic._workbench.code import FractalCode
from pyfic._workbench.fit import fit

FIGURES = ("seconds", "PSNR dB", "bytes", "bpp")
_COUNTERS = {
    "candidates_scored": "candidates",
    "nodes_visited": "nodes",
    "index_bytes": "index bytes",
}
_WIDTHS = (9, 8, 10, 7, 15, 15, 12)

Searches = Mapping[str, str | SearchOptions]


class Subject(NamedTuple):
    """The pixels to fit, and what they are of the user's picture."""

    name: str
    gray: NDArray[np.uint8]
    whole_shape: tuple[int, ...]
    is_shrunk: bool = False

    @property
    def is_cropped(self) -> bool:
        """Tell whether a part of the picture is left out."""
        return self.gray.shape != self.whole_shape and not self.is_shrunk

    def size(self) -> str:
        """Return the picture's size in words, and that of the pixels to fit if it is another."""
        whole, part = (f"{w} x {h}" for h, w in (self.whole_shape, self.gray.shape))
        if self.is_shrunk:
            return f"{whole} pixels, shrunk to {part}"
        return f"{whole} pixels" + (f": the central {part}" if self.is_cropped else "")

    def title(self) -> str:
        """Return the first line of a report."""
        advice = " (--crop 0 takes all)" if self.gray.shape != self.whole_shape else ""
        return f"{self.name}, {self.size()}{advice}"

    def described(self) -> dict[str, object]:
        """Return the first keys of a report in JSON."""
        height, width = self.gray.shape
        return {"picture": self.name, "width": width, "height": height, "cropped": self.is_cropped}


@dataclasses.dataclass
class Result:
    """What one search made, and how long it took."""

    search: str
    seconds: float
    psnr: float | None  # None if nothing was lost, as JSON has no infinity.
    bytes: int
    bpp: float
    code: FractalCode


def add_options(parser: parsing.Parser, default_searches: str) -> None:
    """Add the options that `compare` and `explore` share."""
    parser.add_argument("picture", type=Path, metavar="IMAGE")
    parser.add_argument(
        "-s",
        "--search",
        action="append",
        metavar="LIST",
        help=f"searches with commas between, each {workbench.SEARCH_HELP} "
        f"(default: {default_searches})",
    )
    workbench.add_options(parser)
    parser.add_argument(
        "--sweep",
        action="store_true",
        help="report size against PSNR, from the fractal coder, which chooses the groups left out",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with every counter")
    parser.add_argument("--plot", type=Path, metavar="OUT", help="draw a chart: .png, .svg or .pdf")
    parsing.add_frame(parser)
    parsing.add_threads(parser)
    parsing.add_force(parser)


def check_plot(arguments: argparse.Namespace) -> None:
    """Raise if a chart was asked for and could not be written."""
    if arguments.plot:
        output.check(arguments.plot, force=arguments.force, inputs=[arguments.picture])
        compare_plot.check(arguments.plot)


def read(arguments: argparse.Namespace, side: int) -> Subject:
    """Return the central `side` x `side` pixels of the picture in grey, or with 0 all of them."""
    with picture_files.reading_pictures(None), tasks.reading(arguments.picture) as (file, _):
        whole = _pictures.load_gray(file, arguments.frame)
    side = side or max(whole.shape)
    top, left = (max(length - side, 0) // 2 for length in whole.shape)
    return Subject(str(arguments.picture), whole[top : top + side, left : left + side], whole.shape)


def measure(
    gray: NDArray[np.uint8], setup: Setup, searches: Searches, threads: int
) -> Iterator[Result]:
    """Fit the picture with each search in turn."""
    for label, search in searches.items():
        times: list[float] = []
        while len(times) < 3 and sum(times) < 0.2:  # One short run is mostly noise.
            started = time.perf_counter()
            code = fit(gray, *setup, search, threads=threads, progress=True)
            times.append(time.perf_counter() - started)
        psnr = sweep.psnr_of(code.decode(threads=threads), gray)
        size = len(code.to_bytes())
        yield Result(label, min(times), psnr, size, 8 * size / gray.size, code)


def report(
    arguments: argparse.Namespace,
    subject: Subject,
    setup: Setup,
    searches: Searches,
    threads: int,
    stream: TextIO,
) -> list[Result]:
    """Run the searches, and give the table or the JSON, and the chart, that were asked for."""
    if not arguments.json:
        settings = f"{setup.partition}, {setup.pool}, {setup.quantizer}, threads={threads}"
        heading = line("search", searches, [*FIGURES, *_COUNTERS.values()])
        for text in (subject.title(), settings, "", heading):
            console.say(text, stream)
    results = []
    for result in measure(subject.gray, setup, searches, threads):
        results.append(result)
        if not arguments.json:
            counters = result.code.counters
            counts = (f"{counters[name]:,}" if name in counters else "-" for name in _COUNTERS)
            console.say(line(result.search, searches, [*figures(result), *counts]), stream)
            stream.flush()
    if arguments.json:
        parts = {name: _described(part) for name, part in setup._asdict().items()}
        rest = {"threads": threads, "results": [_row(result) for result in results]}
        print(json.dumps(subject.described() | parts | rest), file=stream)
    if arguments.plot:
        rows = [(result.search, result.seconds, result.psnr) for result in results]
        compare_plot.write(arguments.plot, subject.title(), rows, force=arguments.force)
    return results


def figures(result: Result | sweep.Point) -> tuple[str, ...]:
    """Return the cells under `FIGURES`."""
    return (
        f"{result.seconds:.3f}",
        "inf" if result.psnr is None else f"{result.psnr:.2f}",
        f"{result.bytes:,}",
        f"{result.bpp:.3f}",
    )


def line(label: str, labels: Iterable[str], cells: Iterable[str]) -> str:
    """Return a line of a table whose first column has room for all of `labels`."""
    width = max(map(len, ["search", *labels]))
    return " ".join([label.ljust(width), *map(str.rjust, cells, _WIDTHS)])


def _described(part: object) -> dict[str, object]:
    return {"type": type(part).__name__, **vars(part)}


def _row(result: Result) -> dict[str, object]:
    row = {name: value for name, value in vars(result).items() if name != "code"}
    return row | {"counters": result.code.counters}


def report_sweep(
    arguments: argparse.Namespace,
    subject: Subject,
    searches: Searches,
    threads: int,
    stream: TextIO,
) -> None:
    """As `report`, for each search's files at several qualities."""
    if not arguments.json:
        heading = line("search", searches, [*FIGURES, "quality"])
        for text in (subject.title(), "", heading):
            console.say(text, stream)
    curves: dict[str, list[sweep.Point]] = {label: [] for label in searches}
    for label, search in searches.items():
        coder = workbench.coder_of(arguments, search)
        for quality in sweep.QUALITIES:
            point = sweep.measure(subject.gray, coder, quality, threads)
            curves[label].append(point)
            if not arguments.json:
                cells = [*figures(point), str(quality)]
                console.say(line(label, searches, cells), stream)
                stream.flush()
    if arguments.json:
        results = [{"search": label, **p._asdict()} for label in curves for p in curves[label]]
        report = subject.described() | {"threads": threads, "results": results}
        print(json.dumps(report), file=stream)
    if arguments.plot:
        compare_plot.write_curves(arguments.plot, subject.title(), curves, force=arguments.force)
