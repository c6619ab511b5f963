"""The exact search of a 512 x 512 image's canonical codebook: time, threads and memory."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from statistics import mean

import pyfic
from bench import common

# For each side of range, the time to reach and the goal beyond, in G.
TARGETS = {4: (0.5, 0.2), 8: (0.4, 0.2), 16: (0.35, 0.15), 32: (0.12, 0.06)}
LEAST_SPEEDUP = 1.7
MOST_MEGABYTES = 100

# The peak is read from the kernel's own record, which starts afresh in a new program.
_MEMORY_PROBE = """
import re, sys, pyfic
from bench import common
def megabytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
image = common.classic("baboon")
before = megabytes("VmRSS")
pyfic.fit(image, pyfic.Uniform(int(sys.argv[1])), threads=1)
print(megabytes("VmHWM") - before)
"""


def megabytes(side: int) -> float | None:
    """Return a search's peak memory above the interpreter's, where the system tells."""
    if sys.platform != "linux":
        return None
    command = [sys.executable, "-c", _MEMORY_PROBE, str(side)]
    return float(subprocess.check_output(command, cwd=common.ROOT))


def main() -> bool:
    """Print the table, and return whether every target was reached."""
    images = [common.classic("lena"), common.classic("baboon")]
    verdicts = []

    def rows() -> Iterator[list[str]]:
        for side, (target, goal) in TARGETS.items():
            fits = [
                partial(pyfic.fit, image, pyfic.Uniform(side), threads=threads)
                for threads in (1, 2)
                for image in images
            ]
            g = common.g_seconds()
            times = common.race(fits, rounds=12)
            g = min(g, common.g_seconds())
            alone = mean(times[:2])
            speedup = alone / mean(times[2:])
            memory = megabytes(side)
            verdicts.extend(
                [alone / g <= target, speedup >= LEAST_SPEEDUP, (memory or 0) < MOST_MEGABYTES]
            )
            yield [
                f"{side} × {side}",
                *(f"{1000 * time:.0f}" for time in (*times[:2], g)),
                f"**{alone / g:.3f}**",
                f"{target} ({goal})",
                f"{speedup:.2f}×",
                "unknown" if memory is None else f"{memory:.0f}",
            ]

    header = ["range", "Lena, ms", "Baboon, ms", "G, ms", "mean in G", "target (goal)"]
    common.print_table("`exact`", [*header, "two threads", "memory, MB"], rows())
    return all(verdicts)
