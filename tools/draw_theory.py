"""Draw the pictures of docs/theory.md, from the demo's landscape."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.typing import NDArray
from PIL import Image, ImageOps

import pyfic
from pyfic._cli.landscape import landscape

DOCS = Path(__file__).resolve().parent.parent / "docs"
SIDE = 16


def row_of(panels: dict[str, NDArray[np.generic]], width: float, height: float) -> Figure:
    """Return a figure of grey pictures side by side, each under its title."""
    figure = Figure(figsize=(width, height), layout="constrained")
    for axes, (title, pixels) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        axes.imshow(pixels, cmap="gray", vmin=0, vmax=255, interpolation="nearest")
        axes.set_title(title)
        axes.set_axis_off()
    return figure


def draw_map(gray: NDArray[np.uint8]) -> None:
    """Show a map that explains much of its range, from far enough to tell the two apart."""
    maps = pyfic.fit(gray, pyfic.Uniform(SIDE), pyfic.Pool(wrap=False)).maps
    maps = maps[(maps["scale"] > 0) & (abs(maps["domain_x"] - maps["x"]) > 3 * SIDE)]
    ranges = [gray[one["y"] :, one["x"] :][:SIDE, :SIDE] for one in maps]
    best = int(np.argmax(np.var(ranges, (1, 2)) * SIDE**2 - 3 * maps["error"]))
    one = maps[best]
    domain = gray[one["domain_y"] :, one["domain_x"] :][: 2 * SIDE, : 2 * SIDE]
    shrunk = domain.reshape(SIDE, 2, SIDE, 2).mean((1, 3))
    mapped = {f"{one['scale']:.2f} D {one['offset']:+.0f}": one["scale"] * shrunk + one["offset"]}
    panels = {"the picture": gray, "the domain": domain, "shrunk: D": shrunk}
    figure = row_of(panels | mapped | {"the range: R": ranges[best]}, 10, 2.3)
    for y, x, side in (one["y"], one["x"], SIDE), (one["domain_y"], one["domain_x"], 2 * SIDE):
        figure.axes[0].add_patch(Rectangle((x - 0.5, y - 0.5), side, side, fill=False, ec="orange"))
    figure.savefig(DOCS / "theory-map.png", dpi=100)


def draw_isometries() -> None:
    """Show a letter that has no symmetry."""
    letter = np.full((7, 7), 220, np.uint8)
    letter[1:6, 2] = letter[1, 2:6] = letter[3, 2:5] = 40
    panels: dict[str, NDArray[np.generic]] = {}
    for k in range(8):
        flipped = letter[:: -1 if k & 2 else 1, :: -1 if k & 1 else 1]
        panels[str(k)] = flipped.T if k & 4 else flipped
    row_of(panels, 8, 1.3).savefig(DOCS / "theory-isometries.png", dpi=100)


def draw_passes(gray: NDArray[np.uint8]) -> None:
    """Plot how three starts approach the attractor."""
    code = pyfic.fit(gray, pyfic.Quadtree())
    attractor = code.decode().astype(float)
    noise = np.random.default_rng(0).integers(0, 256, gray.shape, np.uint8)
    figure = Figure(figsize=(6, 3), layout="constrained")
    axes = figure.add_subplot(xlabel="passes", ylabel="distance, grey levels", yscale="log")
    for name, start in {"black": 0 * gray, "noise": noise, "the original": gray}.items():
        gaps = [code.decode(iterations=n, start=start) - attractor for n in range(11)]
        axes.plot(np.sqrt(np.mean(np.square(gaps), (1, 2))), marker=".", label=name)
    axes.legend()
    figure.savefig(DOCS / "theory-passes.png", dpi=100)


if __name__ == "__main__":
    picture = np.asarray(ImageOps.fit(Image.fromarray(landscape()).convert("L"), (256, 192)))
    draw_map(picture)
    draw_isometries()
    draw_passes(picture)
