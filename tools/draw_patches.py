"""Draw docs/patches.png: the four patch examples at work on the demo's landscape."""

import runpy
import sys
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from pyfic._cli.landscape import landscape

ROOT = Path(__file__).resolve().parent.parent
SIDE = 192


def example(name: str) -> dict[str, Any]:
    """Return what an example defines."""
    return runpy.run_path(str(ROOT / "examples" / f"{name}.py"))


def panel(pixels: Any) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    """Return a picture, and a pen for it."""
    image = Image.fromarray(np.clip(np.round(pixels), 0, 255).astype(np.uint8))
    return image, ImageDraw.Draw(image)


def main() -> None:
    """Put each example's input above its result."""
    sys.path.insert(0, str(ROOT / "examples"))
    whole = landscape()
    scene = whole[130 : 130 + SIDE, 290 : 290 + SIDE]
    noisy = np.asarray(panel(np.random.default_rng(0).normal(scene, 20))[0])
    hole = np.zeros(scene.shape[:2], bool)
    hole[40:130, 80:104] = True
    holed = np.where(hole[..., None], np.uint8(255), scene)

    later = scene.copy()
    later[64:] = whole[194 : 130 + SIDE, 297 : 297 + SIDE]
    arrows, pen = panel(later)
    motion = example("motion")["find_motion"](scene, later)
    for row, column in np.ndindex(motion.shape[:2]):
        x, y = 16 * column + 8, 16 * row + 8
        pen.line([x, y, x + motion[row, column, 1], y + motion[row, column, 0]], "yellow")
        pen.rectangle([x - 1, y - 1, x + 1, y + 1], "red")

    wanted = np.full(scene.shape, 255, np.uint8)
    wanted[76:116, 76:116] = template = scene[50:90, 60:100]
    found, pen = panel(scene // 2 + 20)
    y, x, _ = next(example("find_template")["find"](scene // 2 + 20, template))
    pen.rectangle([x, y, x + 39, y + 39], outline="red", width=2)

    columns = {
        "denoise.py": (panel(noisy)[0], panel(example("denoise")["denoise"](noisy, 20))[0]),
        "motion.py": (panel(scene)[0], arrows),
        "inpaint.py": (panel(holed)[0], panel(example("inpaint")["inpaint"](holed, hole))[0]),
        "find_template.py": (panel(wanted)[0], found),
    }
    sheet, pen = panel(np.full((22 + 2 * (SIDE + 4), 4 * (SIDE + 4), 3), 255))
    for column, (name, images) in enumerate(columns.items()):
        pen.text((column * (SIDE + 4) + 2, 2), name, "black", ImageFont.load_default(15))
        for row, image in enumerate(images):
            sheet.paste(image, (column * (SIDE + 4), 22 + row * (SIDE + 4)))
    sheet.save(ROOT / "docs" / "patches.png", optimize=True)


if __name__ == "__main__":
    main()
