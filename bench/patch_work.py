"""The work that the patch searches are timed on."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import pyfic
from bench import common

Pixels = NDArray[Any]


def photographs(side: int = 512) -> list[Pixels]:
    """Return the pictures of `common.dozen` in colour, scaled to a side."""
    paths = sorted(common.image_path("gb82").glob("*.png"))[1::2]
    crops = [Image.fromarray(common.load(path, "RGB")[32:544, 32:544]) for path in paths]
    return [np.asarray(crop.resize((side, side), Image.Resampling.LANCZOS)) for crop in crops]


def frames(mode: str = "L") -> list[Pixels]:
    """Return two photographs of 1920 x 1080."""
    pictures = [
        common.load(path, mode) for path in sorted(common.image_path("large").glob("*.png"))
    ]
    wide = [
        picture if len(picture) < picture.shape[1] else picture.swapaxes(0, 1)
        for picture in pictures
    ]
    return [np.ascontiguousarray(picture[:1080, :1920]) for picture in wide]


def noisy(pixels: Pixels, deviation: float, seed: int = 0) -> Pixels:
    """Return bytes with Gaussian noise."""
    return np.random.default_rng(seed).normal(pixels, deviation).clip(0, 255).round().astype("u1")


def another_view(pixels: Pixels) -> Pixels:
    """Return a scene turned by 3 degrees, 10% nearer, moved and with a sensor's noise."""
    height, width = pixels.shape[:2]
    cosine, sine = np.cos(np.radians(3)) / 1.1, np.sin(np.radians(3)) / 1.1
    matrix = cosine, sine, 0.01 * width, -sine, cosine, 0.05 * max(width, height)
    view = Image.fromarray(pixels).transform(
        (width, height), Image.Transform.AFFINE, matrix, Image.Resampling.BICUBIC
    )
    return noisy(np.asarray(view), 2)


@dataclasses.dataclass
class Work:
    """A search, and the pairs of image and source to run it on."""

    size: int
    options: dict[str, Any]
    pairs: Callable[[], list[tuple[Pixels, Pixels]]]

    def __call__(self, image: Pixels, source: Pixels, **more: Any) -> NDArray[np.float32]:
        """Return the distances, by default from one thread."""
        return pyfic.nearest(image, self.size, source, **{"threads": 1, **self.options, **more})[0]


def _with_itself(pictures: list[Pixels]) -> list[tuple[Pixels, Pixels]]:
    return [(picture, picture) for picture in pictures]


def _views(side: int) -> list[tuple[Pixels, Pixels]]:
    return [(another_view(picture), picture) for picture in photographs(side)]


_GROUPS = {"stride": 3, "radius": 19, "k": 16}
WORKS = {
    "groups": Work(8, _GROUPS, lambda: _with_itself([noisy(p, 25) for p in common.dozen()])),
    "groups, float32 RGB": Work(
        8, _GROUPS, lambda: _with_itself([noisy(p, 25) / np.float32(255) for p in photographs()])
    ),
    "dense": Work(
        7, {"radius": 10, "k": 16}, lambda: _with_itself([noisy(p, 25) for p in common.dozen()])
    ),
    "motion": Work(
        16,
        {"stride": 16, "radius": 16, "metric": "sad"},
        lambda: [(noisy(np.roll(frame, (5, -9), (0, 1)), 2), frame) for frame in frames()],
    ),
    "exact field": Work(7, {}, lambda: _views(192)),
    "approximate field": Work(7, {"epsilon": 9}, lambda: _views(512)),
}
