"""This build's speed over another commit's, with the two run in turn on the same photographs."""

import hashlib
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import pyfic
from bench import common

Gray = NDArray[np.uint8]
MOST_LOSS = 0.05
MOST_RANGES = 1.01
MOST_MEMORY = 1.2
TWO_THREADS = 1.75
_ROUNDS = 3
_TURNED = pyfic.Pool(2, False, 8), pyfic.ScaleMean(2, 6)
_BLOCKS = [(y, x, 8, 8) for y in range(0, 512, 8) for x in range(0, 512, 8)]


@dataclass(frozen=True)
class Work:
    """A call, the photographs along each side of its picture, and its least speed over a90b3d8."""

    call: Callable[[Gray, int], NDArray[Any]]
    across: int = 1
    reach: float | None = None
    is_exact: bool = False


def _fit(search: str, *choices: Any) -> Callable[[Gray, int], NDArray[Any]]:
    named = dict(zip(("partition", "pool", "quantizer"), choices, strict=False))
    return lambda gray, threads: pyfic.fit(gray, search=search, threads=threads, **named).maps


_TREE = pyfic.Quadtree()
WORKS = {
    "`ann`, quadtree, 512 × 512": Work(_fit("ann", _TREE), reach=1.5),
    "the same, a mosaic of 36": Work(_fit("ann", _TREE), 6, 3),
    "the same, a mosaic of 4, eight isometries": Work(_fit("ann", _TREE, *_TURNED), 2, 2.5),
    "`exact`, quadtree, eight isometries": Work(_fit("exact", _TREE, *_TURNED), 1, 1.4, True),
    "`match`, 8 × 8, k = 64": Work(
        lambda gray, threads: pyfic.match(gray, _BLOCKS, k=64, threads=threads), 1, 7 / 6, True
    ),
    "`ann`, 8 × 8": Work(_fit("ann")),
    "`exact`, 8 × 8": Work(_fit("exact"), is_exact=True),
    "`exact`, quadtree": Work(_fit("exact", _TREE), is_exact=True),
    "`saupe`, 8 × 8": Work(_fit("saupe"), is_exact=True),
}


def _pictures(across: int) -> list[Gray]:
    if across == 1:
        return common.dozen()
    return [common.mosaic(across, first) for first in range(0, 36 if across > 2 else 12, across**2)]


def _measure(name: str, threads: int) -> dict[str, Any]:
    """Run one work in this process, which has the build to be measured on its path."""
    work = WORKS[name]
    pictures = _pictures(work.across)
    work.call(common.dozen()[0], threads)
    found: list[NDArray[Any]] = []
    seconds = common.seconds(lambda: found.extend(work.call(p, threads) for p in pictures), 1)
    return {
        "seconds": seconds / len(pictures),
        "decibels": float(np.mean([10 * np.log10(maps["error"].sum()) for maps in found])),
        "ranges": sum(map(len, found)),
        "digest": hashlib.sha256(b"".join(maps.tobytes() for maps in found)).hexdigest(),
        "memory": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    }


def _built(commit: str) -> Path:
    """Return a folder with the commit's package, which is built the first time."""
    git = ["git", "-C", str(common.ROOT)]
    name = subprocess.check_output([*git, "rev-parse", "--short", commit], text=True).strip()
    target = common.ROOT / "build" / "commits" / name
    if not target.exists():
        with tempfile.TemporaryDirectory() as folder:
            archive = Path(folder) / "source.tar"
            subprocess.run([*git, "archive", "--prefix=source/", "-o", archive, name], check=True)
            pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
            subprocess.run([*pip, "--target", target, archive], check=True)
    return target


def _run(name: str, build: Path | None = None, threads: int = 1, jobs: int = 1) -> dict[str, Any]:
    """Return the figures of the slowest of some processes that run at once."""
    environment = os.environ | ({"PYTHONPATH": str(build)} if build else {})
    command = [sys.executable, "-m", __name__, name, str(threads)]
    processes = [
        subprocess.Popen(command, env=environment, cwd=common.ROOT, stdout=subprocess.PIPE)
        for _ in range(jobs)
    ]
    figures: list[dict[str, Any]] = [json.loads(process.communicate()[0]) for process in processes]
    return max(figures, key=lambda one: one["seconds"])


def _in_turn(name: str, *ways: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the fastest run of each way."""
    rounds = [[_run(name, **way) for way in ways] for _ in range(_ROUNDS)]
    return [min(runs, key=lambda one: one["seconds"]) for runs in zip(*rounds, strict=True)]


def main() -> bool:
    """Print the tables, and tell whether the targets were met."""
    commit = os.environ["PYFIC_BENCH_COMMIT"]
    build = _built(commit)
    met, rows, threaded = [], [], []
    for name, work in WORKS.items():
        old, new = _in_turn(name, {"build": build}, {})
        speed, ranges, memory = (
            old["seconds"] / new["seconds"],
            new["ranges"] / old["ranges"],
            new["memory"] / old["memory"],
        )
        loss = new["decibels"] - old["decibels"]
        is_same = new["digest"] == old["digest"]
        met.append(is_same if work.is_exact else loss <= MOST_LOSS and ranges <= MOST_RANGES)
        met.append(speed >= (work.reach or 0) and memory <= MOST_MEMORY)
        answer = "the same" if is_same else f"error {loss:+.3f} dB, ranges {ranges - 1:+.1%}"
        reach = f"{work.reach:.3g}" if work.reach else ""
        rows.append([name, f"{new['seconds']:.3f}", f"{speed:.2f}", reach, answer, f"{memory:.2f}"])
        if work.across > 1:
            one, two, apart = _in_turn(name, {}, {"threads": 2}, {"jobs": 2})
            gains = one["seconds"] / two["seconds"], 2 * one["seconds"] / apart["seconds"]
            met.append(gains[0] >= min(TWO_THREADS, gains[1]))
            threaded.append([name, *(f"{gain:.2f}" for gain in gains)])
    header = ["work", "seconds", "speed", "target", "maps", "peak memory"]
    common.print_table(f"Over {commit}, on one thread", header, rows)
    common.print_table("Speed over one thread", ["work", "two threads", "two jobs"], threaded)
    return all(met)


if __name__ == "__main__":
    print(json.dumps(_measure(sys.argv[1], int(sys.argv[2]))))
