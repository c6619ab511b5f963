"""Guessed windows, cost volumes and templates beside OpenCV, and time that follows the work."""

import importlib
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

import pyfic
from bench import common
from bench.patch_work import frames

Race = tuple[Callable[[], object], Callable[[], object]]
MOST_FOR_A_LARGE_PICTURE = 2
MOST_OVER_NOISE = 8


def _megapixels() -> list[NDArray[np.uint8]]:
    return [common.mosaic(2, first) for first in (0, 4, 8)]


def _stereo(left: NDArray[np.uint8]) -> Race:
    """StereoBM filters its pictures first, so the two agree only on the true disparity."""
    right = np.roll(left, -23, 1)
    options: dict[str, Any] = {"metric": "sad", "radius": (0, 32), "guess": (0, -32), "threads": 1}
    ours = partial(pyfic.nearest, left, 9, right, **options)
    theirs = partial(cv2.StereoBM.create(64, 9).compute, left, right)
    disparities = np.arange(left.shape[1] - 8) - ours()[1][..., 0, 1]
    assert np.median(disparities) == np.round(np.median(theirs()) / 16) == 23
    return theirs, ours


def _chips(before: NDArray[np.uint8]) -> Race:
    after = np.roll(before, (3, -2), (0, 1))
    corners = np.moveaxis(np.mgrid[:993:16, :993:16], 0, -1)
    wanted = corners + np.random.default_rng(0).integers(-5, 6, corners.shape)
    centres = wanted.clip(8, 984)
    options: dict[str, Any] = {"metric": "ncc", "stride": 16, "radius": 8, "threads": 1}
    ours = partial(pyfic.cost_volume, before, 32, after, guess=centres - corners, **options)
    places = np.dstack([corners, centres]).reshape(-1, 4).tolist()

    def theirs() -> list[Any]:
        return [
            cv2.matchTemplate(
                after[v - 8 : v + 40, u - 8 : u + 40],
                before[y : y + 32, x : x + 32],
                cv2.TM_CCOEFF_NORMED,
            )
            for y, x, v, u in places
        ]

    # On parts that are all but flat, OpenCV's float32 misses by more.
    assert np.quantile(np.abs(1 - ours().reshape(-1, 17, 17) - theirs()), 0.9) < 0.01
    return theirs, ours


def _template(image: NDArray[np.uint8]) -> Race:
    template = image[200:264, 300:364].copy()
    axis = 2 if image.ndim == 3 else None
    ours = partial(pyfic.match_template, image, template, channel_axis=axis, threads=1)
    theirs = partial(cv2.matchTemplate, image, template, cv2.TM_CCOEFF_NORMED)
    assert np.quantile(np.abs(ours() - theirs()), 0.9) < 0.01
    return theirs, ours


def _races(met: list[bool]) -> Iterator[list[object]]:
    for name, make, pictures, least in (
        ("stereo", _stereo, _megapixels(), 0.5),
        ("chips", _chips, _megapixels(), 3),
        ("a grey template", _template, frames(), 1.2),
        ("a colour template", _template, frames("RGB"), 2),
    ):
        theirs, ours = np.mean([common.race(make(picture), 7) for picture in pictures], axis=0)
        met.append(theirs / ours >= least)
        yield [name, f"{1000 * theirs:.0f}", f"{1000 * ours:.0f}", f"{theirs / ours:.2f}", least]


def _one_patch(met: list[bool]) -> Iterator[list[object]]:
    for dtype, has_masks in (
        ("uint8", False),
        ("float32", True),
        ("float64", False),
        ("int64", True),
    ):
        works = []
        for side in (128, 2048):
            image = np.random.default_rng(0).integers(0, 256, (side, side)).astype(dtype)
            mask = np.ones(image.shape, bool) if has_masks else None
            options: dict[str, Any] = {"mask": mask, "source_mask": mask, "threads": 1}
            works.append(partial(pyfic.nearest, image, 9, at=[(60, 60)], radius=10, **options))
        small, large = common.race(works, 200)
        met.append(large <= MOST_FOR_A_LARGE_PICTURE * small)
        yield [dtype + ", masks" * has_masks, f"{1e6 * small:.0f}", f"{1e6 * large:.0f}"]


def _hard_templates(met: list[bool]) -> Iterator[list[object]]:
    random = np.random.default_rng(0)
    noise = random.normal(0.4, 0.03, (1024, 1024)).astype(np.float32)
    marked = np.where(np.arange(1024) % 500 < 60, np.float32(-9999), noise)
    blocks = random.integers(0, 2, (16, 16)).repeat(64, 0).repeat(64, 1).astype(np.float32)
    shades = random.integers(0, 256, (16, 16)).repeat(64, 0).repeat(64, 1) / np.float32(255)
    disc = np.hypot(*(np.indices((64, 64)) - 31.5)) < 24
    for name, image, mask in (
        ("strips of −9999", marked, None),
        ("black and white, masked template", blocks, disc),
        ("flat shades, masked template", shades.astype(np.float32), disc),
        ("a photograph, masked template", _megapixels()[0] / np.float32(255), disc),
    ):
        match = partial(pyfic.match_template, template=noise[:64, :64], mask=mask, threads=1)
        usual, hard = common.race([partial(match, noise), partial(match, image)])
        met.append(hard <= MOST_OVER_NOISE * usual)
        yield [name, f"{hard / usual:.1f}"]


def _inpainting(met: list[bool]) -> Iterator[list[object]]:
    sys.path.insert(0, str(common.ROOT / "examples"))
    fills = {
        "the example": importlib.import_module("inpaint").inpaint,
        "Telea": lambda image, hole: cv2.inpaint(image, hole.view("u1"), 3, cv2.INPAINT_TELEA),
    }
    hole = np.zeros((512, 512), bool)
    hole[232:280, 232:280] = True
    pictures = [common.mosaic(1, first, "RGB") for first in range(36)]
    found = []
    for name, fill in fills.items():
        works = [partial(fill, picture * ~hole[..., None], hole) for picture in pictures]
        psnrs = [
            common.psnr(p[hole], work()[hole]) for p, work in zip(pictures, works, strict=True)
        ]
        start = time.process_time()  # The example uses every core.
        for work in works[:4]:
            work()
        found.append((np.mean(psnrs), (time.process_time() - start) / 4 / common.g_seconds(5)))
        yield [name, *(f"{figure:.2f}" for figure in found[-1])]
    met.append(bool(found[0][0] >= found[1][0] - 0.5 and found[0][1] <= 5))


def main() -> bool:
    """Print the tables, and tell whether every target was reached."""
    cv2.setNumThreads(1)
    met: list[bool] = []
    header = ["work", "OpenCV, ms", "pyfic, ms", "speed", "target"]
    common.print_table("Beside OpenCV", header, _races(met))
    common.print_table("One patch, microseconds", ["", "in 128²", "in 2048²"], _one_patch(met))
    common.print_table("`match_template`", ["picture", "time over noise's"], _hard_templates(met))
    common.print_table("A hole of 48 × 48", ["", "PSNR in the hole", "G"], _inpainting(met))
    return all(met)
