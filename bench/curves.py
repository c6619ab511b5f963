"""PSNR and SSIM against file size over Kodak: pyfic beside JPEG, WebP, JPEG 2000, AVIF and Mars."""

import csv
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image
from skimage.metrics import structural_similarity

import pyfic
from bench.common import ROOT, image_path, load, print_table, psnr
from bench.peers import PEERS, Pixels, jpeg2000, save, show
from pyfic import _core
from pyfic._format import container

RATES = (0.125, 0.25, 0.5, 1.0, 2.0)
TABLED_RATES = (0.25, 0.5, 1.0)
TABLED = slice(1, 4)
MODES = {"L": "grey", "RGB": "colour"}
YARDSTICK = "JPEG 2000"
FLAT = "pyfic 5, no maps"
# The least PSNR over JPEG 2000's, by effort, at the tabled rates.
TARGETS = {1: (-0.6, -0.8, -1.0), 5: (0.0, -0.2, -0.5), 9: (0.5, 0.3, 0.0)}

# By codec: PSNR and SSIM at each rate; NaN where a codec has no such file.
Scores = dict[str, NDArray[np.float64]]


def files(pixels: Pixels) -> Iterator[tuple[str, list[bytes]]]:
    """Yield each codec's files of one picture."""
    for name, peer in PEERS.items():
        yield name, [save(pixels, peer.format, quality=q, **peer.options) for q in peer.qualities]
    yield YARDSTICK, [jpeg2000(pixels, bpp) for bpp in RATES]
    for effort in TARGETS:
        rates = TABLED_RATES if effort == 9 else RATES
        yield (
            f"pyfic {effort}",
            [pyfic.encode(pixels, bpp=b, effort=effort, threads=1) for b in rates],
        )
    samples, area = np.atleast_3d(pixels), pixels.shape[0] * pixels.shape[1]
    streams = (
        _core.encode(samples, "bytes", b * area / 8, 5, 1, None, False) for b in TABLED_RATES
    )
    yield FLAT, [container.pack(container.Kind.PICTURE, stream) for stream in streams]


def at_rates(points: list[tuple[float, float, float]]) -> NDArray[np.float64]:
    """Interpolate (bpp, PSNR, SSIM) in log rate, reaching at most 3% past the ends."""
    rates, *scores = np.array(sorted(points)).T
    known, wanted = np.log(rates), np.log(RATES)
    upper = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    share = (wanted - known[upper - 1]) / (known[upper] - known[upper - 1])
    values = np.array([s[upper - 1] + share * (s[upper] - s[upper - 1]) for s in scores])
    return np.where((wanted > known[0] - 0.03) & (wanted < known[-1] + 0.03), values, np.nan)


def score(path: Path, mode: str) -> Scores:
    """Measure every codec on one picture, from whole files and real decoders."""
    pixels, scores = load(path, mode), {}
    for name, coded in files(pixels):
        points = []
        for data in {len(data): data for data in coded}.values():
            shown = pyfic.decode(data, threads=1) if "pyfic" in name else show(data, mode)
            pair = (
                np.asarray(Image.fromarray(a).convert("L"), np.float32) for a in (pixels, shown)
            )
            ssim = structural_similarity(*pair, data_range=255)  # type: ignore[no-untyped-call]
            points.append(
                (len(data) * 8 / (pixels.shape[0] * pixels.shape[1]), psnr(pixels, shown), ssim)
            )
        scores[name] = at_rates(points)
    mars = image_path("kodak").parent.parent / "mars-curves.csv"
    if mode == "L" and mars.exists():
        rows = [
            row
            for row in csv.DictReader(mars.read_text().splitlines())
            if path.stem in row["image"]
        ]
        scores["Mars"] = at_rates([(float(r["bpp"]), float(r["psnr"]), np.nan) for r in rows])
    return scores


def plot(gains: dict[str, Scores]) -> None:
    """Draw each codec's PSNR over JPEG 2000's."""
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    colours = {"JPEG": "C1", "WebP": "C2", "AVIF": "C4", "Mars": "C5", YARDSTICK: "black"}
    colours |= {"pyfic 1": "#8ab8e0", "pyfic 5": "#1f6fb5", "pyfic 9": "#0a2f5c"}
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (mode, title) in zip(panels, MODES.items(), strict=True):
        for name, colour in reversed(colours.items()):
            if name in gains[mode]:
                label = name.replace("pyfic", "pyfic, effort")
                style = "o-" if "pyfic" in name else ".--"
                axes.plot(RATES, gains[mode][name][0], style, color=colour, label=label, ms=4)
        axes.set(title=f"Kodak, {title}", xscale="log", xlabel="bits a pixel", ylim=(-4.5, 1.8))
        axes.set_xticks(RATES, [f"{rate:g}" for rate in RATES])
        axes.minorticks_off()
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("mean PSNR over JPEG 2000's, dB")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(ROOT / "docs" / "curves.png", dpi=110)


def main() -> bool:
    """Print the tables and draw the plot."""
    paths = sorted(image_path("kodak").glob("*.png"))
    with ProcessPoolExecutor() as pool:
        scores = {mode: list(pool.map(score, paths, [mode] * len(paths))) for mode in MODES}

    def means(pictures: slice, base: str | None) -> dict[str, Scores]:
        return {
            mode: {
                name: np.mean([s[name] - (s[base] if base else 0) for s in found[pictures]], axis=0)
                for name in found[0]
            }
            for mode, found in scores.items()
        }

    def table(
        title: str, values: dict[str, Scores], measure: int, style: str, only: str = ""
    ) -> None:
        def cells(name: str) -> Iterator[str]:
            for mode in MODES:
                for value in values[mode].get(name, np.full((2, 5), np.nan))[measure, TABLED]:
                    yield "" if np.isnan(value) else format(value, style).replace("-", "−")

        header = ["codec", *(f"{kind} {b:g}" for kind in MODES.values() for b in TABLED_RATES)]
        print_table(title, header, ([name, *cells(name)] for name in values["L"] if only in name))

    gains, plain = means(slice(None), YARDSTICK), means(slice(None), None)
    table("JPEG 2000's PSNR, by bits a pixel", plain, 0, ".2f", YARDSTICK)
    table("PSNR over JPEG 2000's", gains, 0, "+.2f")
    table(
        "The same, on the pictures not trained on", means(slice(1, None, 2), YARDSTICK), 0, "+.2f"
    )
    table("SSIM of the luma", plain, 1, ".3f")
    leads = [s["pyfic 5"][0, 2] - s[YARDSTICK][0, 2] for s in scores["L"]]
    print(f"\nEffort 5, grey, 0.5 bpp: from {min(leads):+.2f} dB ({paths[np.argmin(leads)].stem})")
    print(f"to {max(leads):+.2f} dB ({paths[np.argmax(leads)].stem}).")
    plot(gains)
    return all(
        np.all(gains[mode][f"pyfic {effort}"][0, TABLED] >= least)
        for mode in MODES
        for effort, least in TARGETS.items()
    )
