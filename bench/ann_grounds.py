"""Tong and Wong's grounds for an adaptive epsilon: their Figures 1 to 3 and Table I."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import pyfic
from bench import common, trials

PLOT = common.ROOT / "docs" / "ann-grounds.png"
_EPSILONS = np.arange(1, 11)
# Table I: the correlations of the relative error with the deviation, and with the least rms error.
_CORRELATIONS = {5: (-0.1078, -0.0987), 10: (-0.0478, -0.0406)}


def _fit(factor: NDArray[Any], values: NDArray[Any]) -> tuple[float, float]:
    """Return the k of the model `k * factor`, and the share of the variance that it explains."""
    k = float(factor @ values / (factor @ factor))
    return k, float(1 - np.mean((values - k * factor) ** 2) / values.var())


def main() -> None:
    """Print the tables and draw the figures."""
    lena = trials.tong_and_wong("lena", pyfic.Uniform(4))
    blocks = lena.image.reshape(128, 4, 128, 4).swapaxes(1, 2).reshape(-1, 16)
    deviations = blocks.std(1)

    def rms_errors(search: str | pyfic.Ann) -> NDArray[np.float64]:
        """The paper's error leaves out the rounding of the mean."""
        maps = lena.fit(search).maps
        squares = maps["error"] / 16 - (blocks.mean(1) - maps["offset"]) ** 2
        return np.asarray(np.sqrt(np.maximum(squares, 0)))

    searches = [pyfic.Ann(float(epsilon), adaptive=False) for epsilon in _EPSILONS]
    least = rms_errors("exact")
    counts = least > 1e-6
    relative = np.array([rms_errors(search)[counts] / least[counts] - 1 for search in searches])
    seconds = np.array([point.seconds for point in lena.race(searches)])
    panels = [
        ("1: least rms error", "standard deviation", deviations, least, deviations, "k x"),
        ("2: seconds", "ε", 1.0 * _EPSILONS, seconds, 1 / _EPSILONS, "k / ε"),
        ("3: mean relative error", "ε", 1.0 * _EPSILONS, relative.mean(1), 1.0 * _EPSILONS, "k ε"),
    ]
    figure = Figure(figsize=(10, 3.3), layout="constrained")
    rows = []
    for axes, (title, label, xs, ys, factor, model) in zip(
        figure.subplots(1, 3), panels, strict=True
    ):
        k, explained = _fit(factor, ys)
        rows.append([f"Figure {title}", model, f"{k:.3g}", f"{explained:.0%}"])
        axes.plot(xs, ys, ".", markersize=1 if len(xs) > 10 else 8)
        axes.plot(np.sort(xs), k * factor[np.argsort(xs)], label=model)
        axes.set(title=f"Figure {title}", xlabel=label, ylim=0)
        axes.legend()
    figure.savefig(PLOT, dpi=100)
    common.print_table("Their models", ["", "the paper's model", "k", "variance explained"], rows)

    rows = []
    for epsilon, theirs in _CORRELATIONS.items():
        ours = [np.corrcoef(relative[epsilon - 1], x[counts])[0, 1] for x in (deviations, least)]
        cells = [f"{own:+.2f} ({paper:+.2f})" for own, paper in zip(ours, theirs, strict=True)]
        rows.append([str(epsilon), *cells])
    header = ["ε", "with the standard deviation", "with the least rms error"]
    common.print_table("Table I: correlations of the relative error", header, rows)
    print(f"\nThe figures are in {PLOT.relative_to(common.ROOT)}.")
