"""Draw the README's strip, docs/crops.png: the demo's landscape at one size from four codecs."""

import io
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import pyfic
from pyfic._cli.landscape import landscape

MOST_BYTES = 16_000
CROPS = (np.s_[150:230, 330:440], np.s_[425:505, 20:130])


def within_budget(image: Image.Image, format_name: str) -> Image.Image:
    """Return the picture from the lowest quality whose file reaches MOST_BYTES."""
    for quality in range(0, 100, 2):
        file = io.BytesIO()
        image.save(file, format_name, quality=quality)
        if file.tell() >= MOST_BYTES:
            break
    return Image.open(file).convert("RGB")


def main() -> None:
    """Put the crops side by side, at twice their size."""
    original = Image.fromarray(landscape())
    data = pyfic.encode(original, bpp=8 * MOST_BYTES / original.width / original.height)
    versions = {"original": original, "pyfic": Image.fromarray(pyfic.decode(data))}
    versions |= {name: within_budget(original, name) for name in ("AVIF", "WebP", "JPEG")}
    columns = []
    for name, image in versions.items():
        crops = np.vstack([np.asarray(image)[crop] for crop in CROPS]).repeat(2, 0).repeat(2, 1)
        column = Image.fromarray(np.pad(crops, ((22, 0), (0, 4), (0, 0)), constant_values=255))
        ImageDraw.Draw(column).text((2, 2), name, "black", ImageFont.load_default(15))
        columns.append(np.asarray(column))
    Image.fromarray(np.hstack(columns)).save(
        Path(__file__).parent.parent / "docs" / "crops.png", optimize=True
    )


if __name__ == "__main__":
    main()
