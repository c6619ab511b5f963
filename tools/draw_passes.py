"""Draw the README's picture, docs/passes.png, from the demo's landscape."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

import pyfic
from pyfic._cli.landscape import landscape

SIDE = 224


def main() -> None:
    """Show a partition with one of its maps, and the passes that lead from grey to the picture."""
    small = Image.fromarray(landscape()).reduce(2).convert("L")
    gray = np.asarray(small)[16 : 16 + SIDE, 140 : 140 + SIDE]
    code = pyfic.fit(gray, pyfic.Quadtree(4, 32, 4), pyfic.Pool(2, False, 8))
    partition = Image.fromarray(code.draw(gray, color="#404040"))
    large = code.maps[code.maps["height"] == 16]
    shown = large[np.argmax([gray[y : y + 16, x : x + 16].std() for y, x in large[["y", "x"]]])]
    for y, x, side, colour in (
        (shown["y"], shown["x"], 16, "yellow"),
        (shown["domain_y"], shown["domain_x"], 32, "cyan"),
    ):
        ImageDraw.Draw(partition).rectangle((x, y, x + side, y + side), outline=colour, width=2)
    passes = (np.dstack([code.decode(iterations=count)] * 3) for count in (1, 3, 12))
    strip = np.hstack([np.asarray(partition), *passes])
    Image.fromarray(strip).save(Path(__file__).parent.parent / "docs" / "passes.png", optimize=True)


if __name__ == "__main__":
    main()
