"""Draw the README's docs/enlarged.png: a part of the demo's landscape, enlarged in three ways."""

from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import pyfic
from pyfic._cli.landscape import landscape

FACTOR = 4
SHOWN = (940, 250, 1240, 520)  # Left, top, right and bottom, after enlarging.
HEADING, GAP = 22, 4


def main() -> None:
    """Enlarge the landscape from half its size, where its edges are as a camera's would be."""
    small = Image.fromarray(landscape()).reduce(2)
    size = (FACTOR * small.width, FACTOR * small.height)
    versions = {
        "the pixels": small.resize(size, Image.Resampling.NEAREST),
        "Lanczos": small.resize(size, Image.Resampling.LANCZOS),
        "pyfic.enlarge": Image.fromarray(pyfic.enlarge(small, FACTOR)),
    }
    pitch, height = SHOWN[2] - SHOWN[0] + GAP, SHOWN[3] - SHOWN[1]
    strip = Image.new("RGB", (len(versions) * pitch - GAP, HEADING + height), "white")
    for column, (name, image) in enumerate(versions.items()):
        strip.paste(image.crop(SHOWN), (column * pitch, HEADING))
        ImageDraw.Draw(strip).text((column * pitch, 2), name, "black", ImageFont.load_default(15))
    strip.save(Path(__file__).parent.parent / "docs" / "enlarged.png", optimize=True)


if __name__ == "__main__":
    main()
