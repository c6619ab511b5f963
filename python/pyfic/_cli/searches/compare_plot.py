"""The charts of `pyfic compare --plot`."""

import importlib.util
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from pyfic._cli import console
from pyfic._cli.files import output
from pyfic._cli.searches.sweep import Point

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")


def check(path: Path) -> None:
    """Raise unless the chart can be drawn. Call it before the work, to waste none."""
    if _format(path) not in _FORMATS:
        raise ValueError(f"--plot writes .png, .svg or .pdf, not {path.suffix}")
    if importlib.util.find_spec("matplotlib") is None:
        raise ImportError("--plot needs Matplotlib: pip install matplotlib")


def write(
    path: Path, title: str, rows: Sequence[tuple[str, float, float | None]], *, force: bool
) -> None:
    """Draw each (search, seconds, PSNR), fastest first. A PSNR of None means no loss."""
    rows = sorted(rows, key=lambda row: row[1])
    figure = _titled(title, 1.4 + 0.32 * len(rows))
    times = figure.add_subplot(1, 2, 1, xscale="log", xlabel="search time, seconds")
    qualities = figure.add_subplot(1, 2, 2, sharey=times, xlabel="PSNR, dB")
    bars = times.barh([row[0] for row in rows], [row[1] for row in rows], height=0.6)
    times.bar_label(bars, fmt="%.3g", padding=3)
    times.set_xlim(rows[0][1] / 3, rows[-1][1] * 4)
    times.invert_yaxis()
    for place, (_, _, psnr) in enumerate(rows):
        if psnr is None:
            qualities.text(
                0.98,
                place,
                "lossless",
                ha="right",
                va="center",
                transform=qualities.get_yaxis_transform(),
            )
        else:
            qualities.plot(psnr, place, "o", color="C1")
            qualities.annotate(
                f"{psnr:.2f}", (psnr, place), (6, 0), textcoords="offset points", va="center"
            )
    qualities.margins(x=0.2)
    qualities.tick_params(labelleft=False)
    qualities.grid(axis="y", alpha=0.3)
    _save(figure, path, force)


def write_curves(path: Path, title: str, curves: dict[str, list[Point]], *, force: bool) -> None:
    """Draw PSNR against size for each search. Files that lost nothing are left out."""
    figure = _titled(title, 5.5)
    axes = figure.add_subplot(xlabel="bits per pixel", ylabel="PSNR, dB")
    for (label, points), marker in zip(curves.items(), itertools.cycle("osD^v<>")):
        lossy = np.reshape([(point.bpp, point.psnr) for point in points if point.psnr], (-1, 2))
        seconds = sum(point.seconds for point in points) / len(points)
        axes.plot(*lossy.T, marker=marker, markersize=4, label=f"{label}, {seconds:.2g} s a file")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    _save(figure, path, force)


def _titled(title: str, height: float) -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, height), layout="constrained")
    # The default font has no glyphs for most scripts, and a file's name is not a formula.
    figure.suptitle(
        console.escape(title).encode("ascii", "backslashreplace").decode(), parse_math=False
    )
    return figure


def _save(figure: "Figure", path: Path, force: bool) -> None:
    with output.writer(path, force=force) as file:
        figure.savefig(file, format=_format(path), dpi=110)


def _format(path: Path) -> str:
    return path.suffix[1:].lower() or "png"
