"""The demo's picture: clouds and mountains, which are fractals themselves."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_HEIGHT, _WIDTH, _SHORE = 512, 768, 376
# From far to near: the mean row of the ridge, its relief in rows, and its colour.
_RIDGES = [
    (215, 34, (150, 140, 180)),
    (262, 27, (104, 104, 150)),
    (305, 21, (62, 76, 112)),
    (348, 11, (30, 52, 62)),
]


def landscape() -> NDArray[np.uint8]:
    """Return mountains at dusk above a lake with reeds, in RGB."""
    random = np.random.default_rng(7)
    y, x = np.mgrid[:_SHORE, :_WIDTH]
    scene = _mix((48, 92, 168), (255, 196, 140), y / 250)
    from_sun = np.hypot(y - 150, x - 560)
    scene = _mix(scene, (255, 236, 190), np.exp(-from_sun / 70))
    scene = _mix(scene, (255, 252, 236), 24 - from_sun)
    clouds = _noise(random, (3 * _SHORE, _WIDTH), 1.8)[::3]
    scene = _mix(scene, _mix((255, 238, 226), (150, 130, 165), clouds - 0.9), clouds - 0.3)
    for row, relief, color in _RIDGES:
        below = y - row - relief * _noise(random, (1, _WIDTH), 1.2)
        light = np.gradient(_noise(random, y.shape, 2.2), axis=1)
        rock = np.multiply(color, 1 + 0.09 * light[..., np.newaxis] / light.std())
        scene = _mix(scene, _mix(rock, (214, 184, 184), below / 260), below)

    depth, x = np.mgrid[: _HEIGHT - _SHORE, :_WIDTH]
    ripples = _noise(random, (8 * len(depth), _WIDTH), 1.3)[::8] * (1 + depth / 40)
    mirrored = np.clip(_SHORE - 1 - 1.9 * depth + 2 * ripples, 0, _SHORE - 1).astype(int)
    lake = _mix(scene[mirrored, x], (24, 52, 92), 0.3 + depth / 700)
    scene = np.vstack([scene, lake])

    # Fine, slanted texture is what the codec finds hardest.
    y, x = np.mgrid[:_HEIGHT, :_WIDTH]
    grain = _noise(random, (_HEIGHT // 9 + 2, 2 * _WIDTH), 0.5)
    blades = np.sum([grain[(y + down) // 9, x + y // 2] for down in range(9)], axis=0) / 7
    reeds = _mix((28, 44, 26), (150, 150, 70), 0.4 + 0.22 * blades)
    scene = _mix(scene, reeds, (y - 405 - x / 3 + 9 * blades) / 6)
    picture: NDArray[np.uint8] = scene.clip(0, 255).round().astype(np.uint8)
    return picture


def _noise(random: np.random.Generator, shape: tuple[int, ...], falloff: float) -> NDArray[Any]:
    """Return fractional Brownian noise of unit variance; a higher `falloff` is smoother."""
    frequency = np.hypot(np.fft.fftfreq(shape[0])[:, np.newaxis], np.fft.rfftfreq(shape[1]))
    spectrum = np.fft.rfft2(random.standard_normal(shape)) / (frequency + 1 / _WIDTH) ** falloff
    noise = np.fft.irfft2(spectrum, shape)
    return np.asarray((noise - noise.mean()) / noise.std())


def _mix(under: ArrayLike, over: ArrayLike, cover: NDArray[Any]) -> NDArray[Any]:
    weight = np.clip(cover, 0, 1)[..., np.newaxis]
    return np.asarray(np.multiply(under, 1 - weight) + np.multiply(over, weight))
