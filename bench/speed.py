"""The codec's times against JPEG 2000's."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import pyfic
from bench.common import image_path, load, print_table, race
from bench.peers import Pixels, jpeg2000, show

# Every fourth Kodak picture: smooth ones and textured ones.
PICTURES = slice(1, None, 4)
BPP = 0.5
# The most time, over JPEG 2000's.
ENCODE_TARGETS = {1: 0.5, 5: 2.0, 9: 50.0}
DECODE_TARGET = 0.75
MOST_TARGET_COST = 2.0


def quality_for(pixels: Pixels, effort: int) -> int:
    """Return the quality whose file is nearest to BPP."""
    wanted, low, high = BPP * pixels.shape[0] * pixels.shape[1] / 8, 0, 100

    def excess(quality: int) -> float:
        return len(
            pyfic.encode(pixels, quality=quality, effort=min(effort, 5), tune="psnr")
        ) - float(wanted)

    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if excess(middle) > 0 else (middle, high)
    return min(low, high, key=lambda quality: abs(excess(quality)))


def encode_times(pixels: Pixels, effort: int) -> list[float]:
    """Return the times of JPEG 2000, a plain encode, and the two targets."""
    encode = partial(pyfic.encode, pixels, effort=effort, tune="psnr", threads=1)
    plain = partial(encode, quality=quality_for(pixels, effort))
    error = np.mean(np.square(pixels - pyfic.decode(encode(bpp=BPP, effort=3)).astype(float)))
    works: list[Callable[[], object]] = [partial(jpeg2000, pixels, BPP), plain]
    works += [partial(encode, bpp=BPP), partial(encode, psnr=10 * np.log10(255**2 / error))]
    return race(works, 1 if effort == 9 else 3)


def decode_times(pixels: Pixels, mode: str) -> list[float]:
    """Return the times of JPEG 2000, a decode and a thumbnail."""
    decode = partial(pyfic.decode, pyfic.encode(pixels, bpp=BPP, tune="psnr"), threads=1)
    return race(
        [partial(show, jpeg2000(pixels, BPP), mode), decode, partial(decode, scale=1 / 8)], 9
    )


def main() -> bool:
    """Print the tables."""
    paths, met = sorted(image_path("kodak").glob("*.png"))[PICTURES], []
    sets = {mode: [load(path, mode) for path in paths] for mode in ("L", "RGB")}
    kinds = {"L": "grey", "RGB": "colour"}

    def against_peer(ours: float, peer: float, target: float) -> list[str]:
        met.append(ours / peer <= target)
        return [f"{1e3 * peer:.0f}", f"{1e3 * ours:.1f}", f"{ours / peer:.2f}×", f"{target:g}×"]

    def encode_rows() -> Iterator[list[object]]:
        for mode, pictures in sets.items():
            for effort, target in ENCODE_TARGETS.items():
                chosen = pictures[::5] if effort == 9 else pictures
                peer, ours, *aimed = np.mean([encode_times(p, effort) for p in chosen], axis=0)
                met.append(max(aimed) <= MOST_TARGET_COST * ours)
                costs = (f"{seconds / ours:.2f}×" for seconds in aimed)
                yield [kinds[mode], effort, *against_peer(ours, peer, target), *costs]

    def decode_rows() -> Iterator[list[object]]:
        for mode, pictures in sets.items():
            peer, ours, small = np.mean([decode_times(p, mode) for p in pictures], axis=0)
            met.append(small < ours)
            yield [kinds[mode], *against_peer(ours, peer, DECODE_TARGET), f"{small / ours:.2f}×"]

    common = ["JPEG 2000, ms", "pyfic, ms", "ratio", "target"]
    header = ["pictures", "effort", *common, "`bpp=` over plain", "`psnr=` over plain"]
    print_table(f"Encoding at {BPP} bpp, one thread", header, encode_rows())
    print_table("Decoding", ["pictures", *common, "`scale=1/8` over full"], decode_rows())
    return all(met)
