"""Runs the benchmarks, each of which prints its tables in Markdown."""

import argparse
import importlib
import os
import sys
from pathlib import Path

# Each is a module of this package with a main(), which may return False if a target was missed.
BENCHMARKS = {
    "eye": "the codec's bytes at equal visible quality, and its times, beside other codecs'",
    "psnr": "the codec's PSNR at equal size beside other codecs'",
    "efforts": "the codec's PSNR at each effort, none of which may lose to a lower one",
    "ablation": "what each of the codec's tools gains",
    "repeats": "screenshots against AVIF and lossless WebP",
    "speed": "the codec's times against JPEG 2000's, and what a target costs",
    "zoom": "decoding at larger scales against Lanczos resizing",
    "searches": "each search's time in units of G, on two threads, and as pictures grow",
    "against": "the searches' speed over that of another commit, which is built for it",
    "methods": "the exact search beside each single method",
    "table1": "Hartenstein and Saupe's operation counts and speed-ups beside ours",
    "kernels": "how near the exact searches' kernels come to the CPU's peak",
    "size": "time and peak memory at 2.5 and 25 megapixels",
    "ann": "Tong and Wong's figures beside ours, and the plot of PSNR against time",
    "ann_grounds": "their grounds for an adaptive epsilon",
    "ann_trades": "their bit allocations, and the quadtree's trade between PSNR, ratio and time",
    "mae": "Ma, Au and Liou's rules under each limit on the scale, and their counts",
    "papers": "the pyramid, angular, histogram, mae and saupe searches against their papers",
    "neighbors": "`ann` against SciPy's cKDTree and FAISS, at equal PSNR",
    "nearest": "`nearest` against OpenCV and FAISS",
    "windows": "guessed windows, `cost_volume` and `match_template` against OpenCV",
    "nearest_limits": "`nearest` on two threads, on pictures that tie, and at 1920 x 1080",
    "nearest_methods": "the method that `nearest` picks beside each single one",
    "backend": "what a radius does to the time of `fit`",
    "coder": "the fractal coder against JPEG and JPEG 2000, by effort and search, and when large",
    "enlarge": "`enlarge` against Lanczos resizing, and its time",
    "merged": "Lena in 800 irregular regions, and what the FFT saves on them",
}


def main() -> int:
    """Run the benchmarks that the command line names, or all of them."""
    parser = argparse.ArgumentParser(
        prog="python -m bench",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="\n".join(f"  {name:16} {summary}" for name, summary in BENCHMARKS.items()),
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default, all of those below")
    parser.add_argument(
        "--images", type=Path, help="the folder that holds the sets of test pictures"
    )
    parser.add_argument("--commit", default="a90b3d8", help="what `against` compares with")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {name!r}; choose from {', '.join(BENCHMARKS)}")
    os.environ["PYFIC_BENCH_COMMIT"] = arguments.commit
    if arguments.images:
        os.environ["PYFIC_BENCH_IMAGES"] = str(arguments.images)

    # The yardstick is one thread of NumPy's BLAS at its best, which is set before NumPy loads.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[variable] = "1"
    for variable in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        os.environ.pop(variable, None)

    print(importlib.import_module("bench.common").machine())
    missed = [
        name
        for name in arguments.names or BENCHMARKS
        if importlib.import_module(f"bench.{name}").main() is False
    ]
    if missed:
        print(f"\nTargets were missed in: {', '.join(missed)}", file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
