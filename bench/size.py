"""Time and peak memory at 2.5 and 25 megapixels. Each figure comes from a process of its own."""

import itertools
import json
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import pyfic
from bench import common
from pyfic._cli import main as command_line

SMALL = (2000, 1250)
# The large picture repeats the small one, so that a pixel is as hard to code in both.
REPEATS = (2, 5)
MOST_SLOWDOWN = 12
BASE_MEGABYTES = 200
RAW_MULTIPLE = 4
MOST_SECONDS_TO_STOP = 1.0
WORKS = [
    "encode",
    "encode, bpp=0.5",
    "decode",
    "scale=1/8",
    "region 512 × 512",
    "pyfic encode",
    "pyfic decode",
]


def main() -> bool:
    """Print the tables, and tell whether every target was met."""
    misses: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        for mode in ("RGB", "L"):
            small = _mosaic(mode)
            large = np.tile(small, (*REPEATS, 1)[: small.ndim])
            paths = [Path(folder, f"{mode}-{size}.png") for size in ("small", "large")]
            for path, picture in zip(paths, (small, large), strict=True):
                Image.fromarray(picture).save(path, compress_level=1)
                np.save(path.with_suffix(".npy"), picture)
            limits = [BASE_MEGABYTES + RAW_MULTIPLE * p.nbytes / 1e6 for p in (small, large)]
            common.print_table(
                f"{mode}, every core; the memory allowed is {limits[0]:.0f} and {limits[1]:.0f} MB",
                ["work", "2.5 MP, s", "25 MP, s", "ratio", "2.5 MP, peak MB", "25 MP, peak MB"],
                _rows(paths, limits, misses),
            )
        delays = {
            effort: _seconds_to_stop(Path(folder, "RGB-large.png"), effort) for effort in (5, 9)
        }
    common.print_table(
        "From Ctrl-C to the end of `pyfic encode`, 25 MP",
        ["effort", "s"],
        [(effort, f"{delay:.2f}") for effort, delay in delays.items()],
    )
    misses += [
        f"Ctrl-C at effort {e}" for e, delay in delays.items() if delay > MOST_SECONDS_TO_STOP
    ]
    for miss in misses:
        print(f"missed: {miss}", file=sys.stderr)
    return not misses


def _mosaic(mode: str) -> NDArray[np.uint8]:
    photos = (common.load(path, mode) for path in sorted(common.image_path("kodak").glob("*.png")))
    wide = itertools.cycle(photo for photo in photos if photo.shape[:2] == (512, 768))
    return np.vstack([np.hstack([next(wide), next(wide)]) for _ in range(4)])[
        : SMALL[0], : SMALL[1]
    ]


def _rows(paths: list[Path], limits: list[float], misses: list[str]) -> Iterator[list[str]]:
    seconds = {}
    for work in WORKS:
        (short, low), (long, high) = (_measure(work, path) for path in paths)
        seconds[work] = long
        if long > MOST_SLOWDOWN * short:
            misses.append(f"the time of {work}, {paths[1].stem}")
        if low > limits[0] or high > limits[1]:
            misses.append(f"the memory of {work}, {paths[1].stem}")
        yield [
            work,
            f"{short:.3f}",
            f"{long:.3f}",
            f"{long / short:.1f}",
            f"{low:.0f}",
            f"{high:.0f}",
        ]
    if seconds["scale=1/8"] >= seconds["decode"]:
        misses.append(f"the thumbnail's time, {paths[1].stem}")


def _measure(work: str, path: Path) -> list[float]:
    command = [sys.executable, "-m", "bench.size", work, str(path)]
    figures: list[float] = json.loads(subprocess.check_output(command, cwd=common.ROOT))
    return figures


def _prepare(work: str, png: Path) -> Callable[[], object]:
    """Return the work, with its input in memory already unless it is a command's."""
    coded = png.with_suffix(".pyfic")
    if work.startswith("pyfic "):
        verb = work.split()[1]
        source = png if verb == "encode" else coded
        line = [verb, str(source), "-o", str(png.with_name(verb)), "--force", "--quiet"]
        return lambda: command_line(line) and sys.exit(f"{work} failed")
    if work.startswith("encode"):
        picture = np.load(png.with_suffix(".npy"))
        if work == "encode":
            return lambda: coded.write_bytes(pyfic.encode(picture))
        return lambda: pyfic.encode(picture, bpp=0.5)
    data = coded.read_bytes()
    scale = 1 / 8 if work.startswith("scale") else 1
    region = (700, 700, 512, 512) if work.startswith("region") else None
    return lambda: pyfic.decode(data, scale=scale, region=region)


def _peak_megabytes() -> float:
    # On Linux, getrusage would count the peak of the parent process too.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _seconds_to_stop(path: Path, effort: int) -> float:
    """Return the longest wait after an interrupt that comes early, and one well into the work."""
    command = [sys.executable, "-m", "pyfic", "encode", str(path), "--force", f"--effort={effort}"]
    delays = []
    for pause in (0.7, 2.5):
        with subprocess.Popen(
            command,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            time.sleep(pause)
            process.send_signal(signal.SIGINT)
            delays.append(common.seconds(process.wait, repeats=1))
    return max(delays)


if __name__ == "__main__":
    elapsed = common.seconds(_prepare(sys.argv[1], Path(sys.argv[2])), repeats=3, budget=2.0)
    print(json.dumps([elapsed, _peak_megabytes()]))
