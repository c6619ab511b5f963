"""Tong and Wong's trades: of bits (Figure 4), and in a quadtree (Figures 6 to 8, Table II)."""

import dataclasses
import itertools

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray

import pyfic
from bench import common, trials

BITS_PLOT = common.ROOT / "docs" / "ann-bits.png"
QUADTREE_PLOT = common.ROOT / "docs" / "ann-quadtree.png"
_EPSILONS = (1, 2, 3, 5, 10)
_LEVELS = (1, 2, 3, 4)
_TOLERANCES = (2, 4, 6, 8, 12, 16)
# Table II: the effects on the time, the PSNR and the compression ratio.
_EFFECTS = {
    "ε from 1 to 10": ("large −", "large −", "very small −"),
    "levels from 2 to 4": ("large +", "large −", "large +"),
    "tolerance from 2 to 16": ("small −", "large −", "large +"),
}


def _bit_allocations() -> None:
    lena = trials.tong_and_wong("lena", pyfic.Uniform(4))
    figure = Figure(figsize=(10, 4), layout="constrained")
    rows = []
    for axes, bits in zip(figure.subplots(1, 2, sharey=True), (9, 10), strict=True):
        ours = dataclasses.replace(lena, quantizer=pyfic.ScaleMean(bits - 7, 7))
        curves = {f"ann, {bits - 7} + 7": ours.race([pyfic.Ann(e, False) for e in _EPSILONS])}
        for scale_bits in range(2, 7):
            trial = dataclasses.replace(
                lena, quantizer=pyfic.ScaleOffset(scale_bits, bits - scale_bits)
            )
            curves[f"saupe, {scale_bits} + {bits - scale_bits}"] = [
                trial.run(pyfic.Saupe(10, e))[0] for e in _EPSILONS[1:]
            ]
        for label, curve in curves.items():
            axes.plot(*zip(*curve, strict=True), marker=".", label=label)
        axes.set(
            title=f"{bits} bits for scale + offset",
            xscale="log",
            xlabel="seconds",
            ylabel="PSNR, dB",
        )
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(which="minor", labelbottom=False)
        axes.legend(loc="lower left")
        rows.append([bits, *(f"{max(p.psnr for p in curve):.2f}" for curve in curves.values())])
    figure.savefig(BITS_PLOT, dpi=100)
    header = ["bits", "`ann`", *(f"`saupe`, {scale} of scale" for scale in range(2, 7))]
    common.print_table("Figure 4: the best PSNR of each curve", header, rows)


def _sweep() -> NDArray[np.float64]:
    """Return the seconds, PSNR and ratio for each epsilon, number of levels and tolerance."""
    found = []
    for epsilon, levels, tolerance in itertools.product(_EPSILONS, _LEVELS, _TOLERANCES):
        trial = trials.tong_and_wong("lena", pyfic.Quadtree(4, 2 << levels, tolerance))
        point, code = trial.race([pyfic.Ann(epsilon)], 3)[0], trial.fit(pyfic.Ann(epsilon))
        found.append((*point, trial.image.size / len(code.to_bytes())))
    return np.reshape(found, (len(_EPSILONS), len(_LEVELS), len(_TOLERANCES), 3))


def _quadtrees() -> None:
    found = _sweep()
    usual = _EPSILONS.index(3), _LEVELS.index(3), _TOLERANCES.index(8)
    rows = []
    for axis, (name, theirs) in enumerate(_EFFECTS.items()):
        line = np.moveaxis(found, axis, 2)[usual[:axis] + usual[axis + 1 :]]
        first, last = line[1 if axis == 1 else 0], line[-1]  # One level has no quadtree.
        ours = (
            f"× {last[0] / first[0]:.2f}",
            f"{last[1] - first[1]:+.2f} dB",
            f"× {last[2] / first[2]:.2f}",
        )
        rows.append([name, *(f"{own} ({paper})" for own, paper in zip(ours, theirs, strict=True))])
    common.print_table("Table II", ["", "time", "PSNR", "compression ratio"], rows)
    curves = found[usual[0], 1:]
    rows = [
        [
            str(levels),
            *(f"{np.interp(ratio, curve[:, 2], curve[:, 1]):.2f}" for ratio in (10, 14, 18)),
        ]
        for levels, curve in zip(_LEVELS[1:], curves, strict=True)
    ]
    common.print_table("Figure 8: PSNR at ε = 3", ["levels", "10:1", "14:1", "18:1"], rows)

    figure = Figure(figsize=(12, 4), layout="constrained")
    surface = figure.add_subplot(1, 3, 1, projection="3d", title="Figure 6: PSNR, 3 levels")
    surface.plot_wireframe(*found[:, usual[1]][..., [0, 2, 1]].T)
    surface.set(xlabel="seconds", ylabel="ratio", xticks=[0.02, 0.04, 0.06])
    by_time = figure.add_subplot(1, 3, 2, title="Figure 7: ε from 10 to 1", xlabel="seconds")
    by_ratio = figure.add_subplot(1, 3, 3, title="Figure 8: ε = 3", xlabel="compression ratio")
    for level, style in (1, ":"), (2, "-"), (3, "--"):
        for tolerance, colour in (1, "C0"), (3, "C1"):
            label = f"{_LEVELS[level]} levels, tolerance {_TOLERANCES[tolerance]}"
            by_time.plot(*found[:, level, tolerance, :2].T, colour + style, marker=".", label=label)
        by_ratio.plot(
            *found[usual[0], level, :, 2:0:-1].T, "k" + style, label=f"{_LEVELS[level]} levels"
        )
    for axes in by_time, by_ratio:
        axes.legend(fontsize="small")
    by_ratio.set_ylabel("PSNR, dB")
    figure.savefig(QUADTREE_PLOT, dpi=90)


def main() -> None:
    """Print the tables and draw the figures."""
    _bit_allocations()
    _quadtrees()
    print(f"\nThe figures are in {BITS_PLOT.name} and {QUADTREE_PLOT.name}, in docs.")
