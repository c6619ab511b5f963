"""Tong and Wong's experiments: speed and loss, adaptive epsilon, index memory and quadtrees."""

import bisect
import dataclasses

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

import pyfic
from bench import common, trials
from bench.trials import SPEED_UPS, Point, Trial, duration

PLOT = common.ROOT / "docs" / "ann-curves.png"
_EPSILONS = (1, 2, 3, 4, 6, 9, 14, 25)
# Epsilon, the most dB lost, and the least speed-up over `brute`.
_TARGETS = ((3, 0.27, 80), (9, 1.0, 280))
# Their Table III: the picture, then the PSNR and the compression ratio of theirs and of Saupe's.
_QUADTREES = (
    ("lena", (35.83, 9.04), (35.80, 8.31)),
    ("lena", (35.40, 10.55), (35.40, 8.39)),
    ("lena", (34.57, 11.87), (34.57, 8.45)),
    ("baboon", (26.73, 5.21), (26.69, 4.16)),
    ("baboon", (26.14, 5.87), (26.13, 4.43)),
    ("baboon", (25.82, 6.03), (25.19, 4.75)),
)


def main() -> bool:
    """Print the tables, draw the curves, and tell whether the paper's figures were reached."""
    lena = trials.tong_and_wong("lena", pyfic.Uniform(4))
    exact, *points = lena.race(["exact", *(pyfic.Ann(target[0]) for target in _TARGETS)])
    met = [_speed(lena, exact, points), _memory(), _quadtrees()]
    _curves(lena, exact)
    return all(met)


def _speed(lena: Trial, exact: Point, points: list[Point]) -> bool:
    brute, _ = lena.brute
    full = {"brute": brute, "direct": lena.direct_seconds, "exact": exact.seconds}
    rows = [
        [f"`{name}`", duration(t), f"{exact.psnr:.2f}", "0", lena.speed_ups(t), ""]
        for name, t in full.items()
    ]
    met = True
    for (epsilon, most_loss, least_speed), (seconds, psnr) in zip(_TARGETS, points, strict=True):
        loss, speed = exact.psnr - psnr, brute / seconds
        met &= loss <= most_loss and speed >= least_speed
        paper = f"{most_loss:g} dB, {least_speed}"
        figures = [duration(seconds), f"{psnr:.2f}", f"{loss:.2f}", lena.speed_ups(seconds)]
        rows.append([f"`Ann({epsilon})`", *figures, paper])
    header = [
        "search",
        "time",
        "PSNR",
        "loss, dB",
        SPEED_UPS,
        "the paper's loss and speed-up",
    ]
    common.print_table("Lena, 4 × 4", header, rows)
    return met


def _memory() -> bool:
    trial = trials.tong_and_wong("lena", pyfic.Uniform(8))
    stored, compact = (
        counters["index_bytes"] / counters["domains_indexed"]
        for counters in (
            trial.fit(search).counters for search in (pyfic.Saupe(feature_size=8), "ann")
        )
    )
    saving = 1 - compact / stored
    common.print_table(
        "Index bytes for each domain, 8 × 8",
        ["", "stored coordinates", "compact leaves", "saving"],
        [
            ["the paper", 278, 26, "90%"],
            ["pyfic", f"{stored:.1f}", f"{compact:.1f}", f"{saving:.0%}"],
        ],
    )
    return saving >= 0.9


def _quadtrees() -> bool:
    rows = []
    met = True
    for name, *targets in _QUADTREES:
        row = [name]
        for search, (psnr, ratio) in zip(("ann", "saupe"), targets, strict=True):
            trial = _coarsest(name, search, psnr)
            data = trial.fit(search).to_bytes()
            ours = trial.psnr(pyfic.FractalCode.from_bytes(data)), trial.image.size / len(data)
            met &= search != "ann" or (ours[0] >= psnr and ours[1] >= ratio)
            paper, own = ("{:.2f} dB, {:.2f}:1".format(*pair) for pair in ((psnr, ratio), ours))
            row += [paper, f"{own}, {duration(trial.run(search)[0].seconds)}"]
        rows.append(row)
    header = ["picture", "theirs, in the paper", "`ann`", "Saupe's, in the paper", "`saupe`"]
    common.print_table("Their Table III", header, rows)
    return met


def _coarsest(name: str, search: str, psnr: float) -> Trial:
    """Return the quadtree of the greatest tolerance, in quarters of a level, that gives `psnr`."""

    def trial_at(quarters: int) -> Trial:
        trial = trials.tong_and_wong(name, pyfic.Quadtree(4, 16, quarters / 4))
        if search == "saupe":  # Saupe's own paper has the usual scale and offset.
            trial = dataclasses.replace(trial, quantizer=pyfic.ScaleOffset())
        return trial

    def falls_short(quarters: int) -> bool:
        trial = trial_at(quarters)
        return trial.psnr(trial.fit(search)) < psnr

    return trial_at(max(bisect.bisect_left(range(80), True, key=falls_short) - 1, 0))


def _curves(lena: Trial, exact: Point) -> None:
    both = lena.race([pyfic.Ann(e, adaptive) for e in _EPSILONS for adaptive in (True, False)])
    curves = {
        "ann, adaptive ε": both[::2],
        "ann, constant ε": both[1::2],
        "saupe, 10 neighbours": [lena.run(pyfic.Saupe(10, e))[0] for e in _EPSILONS],
        "saupe, 40 neighbours": [lena.run(pyfic.Saupe(40, e))[0] for e in _EPSILONS[1:]],
    }
    rows = []
    for psnr in (36.6, 36.8, 37.0, 37.1):
        times = [trials.seconds_to_reach(curve, psnr) for curve in curves.values()]
        rows.append([psnr, *map(duration, times), f"{times[1] / times[0]:.1f}"])
    common.print_table("Time to reach a PSNR", ["PSNR", *curves, "constant / adaptive"], rows)

    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel="search time, seconds", ylabel="PSNR, dB")
    axes.set_title(f"Lena, 4 × 4, ε from {_EPSILONS[-1]} at the left to 1 or 2 at the right")
    for (label, curve), marker in zip(curves.items(), "os^v", strict=True):
        axes.plot(*zip(*curve, strict=True), marker=marker, markersize=4, label=label)
    axes.plot(*exact, "k*", markersize=10, label="exact")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelbottom=False)
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(PLOT, dpi=100)
    print(f"\nThe curves are in {PLOT.relative_to(common.ROOT)}.")
