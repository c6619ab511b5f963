"""The claims made for the pyramid, angular, histogram and absolute-error searches, and Saupe's."""

from collections.abc import Iterator

import pyfic
from bench import common
from bench.trials import SPEED_UPS, Trial, duration

# Amram and Blanc-Talon's Table 1: the side, the speed-up and the dB lost.
_HISTOGRAMS = ((4, 7.2, 0.0), (8, 7.7, 0.9), (16, 9.1, 1.4))
_MOST_LOSS = {"mae": 0.3, "saupe": 0.9, "histogram": 0.9}


def main() -> bool:
    """Print the tables, and tell whether the targets were met."""
    header = ["picture", "side", "`pyramid`: excluded", SPEED_UPS]
    header += ["`angular`: by cluster", "by member", SPEED_UPS]
    common.print_table("The exact bounds, step 4", header, _bounds())
    met = [_histograms(), _losses()]
    _own_rules()
    _overview()
    return all(met)


def _bounds() -> Iterator[list[object]]:
    for name in ("lena", "baboon"):
        for side in (4, 8, 16):
            trial = Trial(
                common.classic(name), pyfic.Uniform(side), pyfic.Pool(4), pyfic.ScaleOffset()
            )
            _, pairs = trial.brute
            (pyramid, levels), (angular, angles) = trial.run("pyramid"), trial.run("angular")
            yield [
                name,
                side,
                f"{1 - levels['candidates_scored'] / pairs:.0%}",
                trial.speed_ups(pyramid.seconds),
                f"{angles['excluded_by_cluster'] / pairs:.0%}",
                f"{angles['excluded_by_member'] / pairs:.0%}",
                trial.speed_ups(angular.seconds),
            ]


def _histograms() -> bool:
    rows = []
    met = True
    for side, paper_speed, paper_loss in _HISTOGRAMS:
        pool = pyfic.Pool(step=2 * side, wrap=False, isometries=8)
        trial = Trial(common.classic("lena"), pyfic.Uniform(side), pool, pyfic.ScaleOffset())
        brute, pairs = trial.brute
        best = trial.psnr(trial.fit("exact"))
        ours, counters = trial.run("histogram")
        unfiltered, _ = trial.run(pyfic.Histogram(overlap=100))
        speed, loss = brute / ours.seconds, best - ours.psnr
        met &= speed >= paper_speed and round(loss, 1) <= paper_loss  # The paper gives one decimal.
        rows.append(
            [
                side,
                f"{paper_speed}, {paper_loss:g} dB",
                f"{loss:.2f} dB",
                trial.speed_ups(ours.seconds),
                f"{counters['candidates_scored'] / pairs:.0%}",
                trial.speed_ups(unfiltered.seconds),
            ]
        )
    header = [
        "side",
        "the paper's speed-up and loss",
        "our loss",
        SPEED_UPS,
        "pool scored",
        "the same if all pass",
    ]
    common.print_table("`histogram` on Lena, with domains that do not overlap", header, rows)
    return met


def _losses() -> bool:
    rows = []
    met = True
    for name in ("lena", "peppers", "boat", "baboon"):
        pool = pyfic.Pool(step=8, isometries=8)
        trial = Trial(common.classic(name), pyfic.Uniform(8), pool, pyfic.ScaleOffset())
        best = trial.psnr(trial.fit("exact"))
        losses = {search: best - trial.psnr(trial.fit(search)) for search in _MOST_LOSS}
        met &= all(losses[search] <= most for search, most in _MOST_LOSS.items())
        rows.append([name, f"{best:.2f}", *(f"{loss:.2f}" for loss in losses.values())])
    header = ["picture", "`exact`, dB", *(f"`{search}` loses" for search in _MOST_LOSS)]
    common.print_table("8 × 8, step 8, eight isometries", header, rows)
    return met


def _own_rules() -> None:
    pool, quantizer = pyfic.Pool(step=8, isometries=8), pyfic.ScaleOffset()
    cases = [
        (pyfic.Histogram(), pyfic.Histogram(thinning=False), "`Histogram(thinning=False)`"),
        (pyfic.Angular(), pyfic.Angular(threshold=75), "`Angular(threshold=75)`"),
    ]

    def rows() -> Iterator[list[str]]:
        for ours, theirs, label in cases:
            for name in ("lena", "peppers"):
                trial = Trial(common.classic(name), pyfic.Uniform(8), pool, quantizer)
                best = trial.psnr(trial.fit("exact"))
                points = (trial.run(search)[0] for search in (ours, theirs))
                yield [label, name, *(f"{duration(t)}, {best - psnr:.2f} dB" for t, psnr in points)]

    header = ["the paper's rule", "picture", "ours: time, loss", "the paper's"]
    common.print_table("Each paper's own rule: 8 × 8, step 8, eight isometries", header, rows())


def _overview() -> None:
    quantizers = (pyfic.ScaleOffset(), pyfic.ScaleMean())
    lena = [Trial(common.classic("lena"), pyfic.Uniform(8), pyfic.Pool(), q) for q in quantizers]

    def row(search: str) -> list[str]:
        runs = [trial.run(search) for trial in lena]
        cells = [f"{duration(point.seconds)}, {point.psnr:.2f} dB" for point, _ in runs]
        return [f"`{search}`", *cells, f"{runs[0][1].get('index_bytes', 0) / 1e6:.1f} MB"]

    searches = (
        "exact",
        "pyramid",
        "angular",
        "ann",
        "saupe",
        "histogram",
        "mae",
        "fisher",
        "hurtgen",
    )
    header = ["search", "`ScaleOffset()`", "`ScaleMean()`", "index"]
    common.print_table("Lena, 8 × 8, canonical codebook", header, map(row, searches))
