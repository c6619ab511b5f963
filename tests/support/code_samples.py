"""Random codes, and a plain NumPy decoder to hold the core's to."""

import numpy as np

import pyfic


def random_tiles(rng, height, width):
    """Cut a rectangle at random, and return the pieces as (y, x, height, width)."""
    pending, tiles = [(0, 0, height, width)], []
    while pending:
        y, x, h, w = pending.pop()
        if h * w <= rng.integers(1, 60):
            tiles.append((y, x, h, w))
        elif h > w:
            cut = int(rng.integers(1, h))
            pending += [(y, x, cut, w), (y + cut, x, h - cut, w)]
        else:
            cut = int(rng.integers(1, w))
            pending += [(y, x, h, cut), (y, x + cut, h, w - cut)]
    return tiles


def random_labels(rng, height, width, cell=3):
    """Return row numbers whose regions have holes and parts that do not touch."""
    coarse = rng.integers(0, 7, (-(-height // cell), -(-width // cell)))
    labels = np.kron(coarse, np.ones((cell, cell), int))[:height, :width]
    return np.unique(labels, return_inverse=True)[1].reshape(height, width)


def bounding_boxes(labels):
    places = (np.nonzero(labels == label) for label in range(labels.max() + 1))
    return [(ys.min(), xs.min(), np.ptp(ys) + 1, np.ptp(xs) + 1) for ys, xs in places]


def random_code(seed, shape, *, irregular=False, quantizer=None):
    """Return a contractive code whose maps keep to no pool and no quantizer's levels."""
    rng = np.random.default_rng(seed)
    labels = random_labels(rng, *shape) if irregular else None
    boxes = bounding_boxes(labels) if irregular else random_tiles(rng, *shape)
    maps = np.zeros(len(boxes), pyfic.FractalCode.dtype)
    maps["y"], maps["x"], maps["height"], maps["width"] = np.transpose(boxes)
    maps["domain_y"] = rng.integers(0, shape[0], len(maps))
    maps["domain_x"] = rng.integers(0, shape[1], len(maps))
    maps["isometry"] = rng.integers(0, 8, len(maps))
    maps["scale"] = rng.uniform(-0.8, 0.8, len(maps))
    maps["offset"] = rng.uniform(0, 255, len(maps))
    return pyfic.FractalCode(maps, shape, quantizer=quantizer, labels=labels)


def collage(code, picture, zoom=1):
    """Apply every map once to a picture `zoom` times the code's size."""
    result = np.full(picture.shape, np.nan)
    for index, row in enumerate(code.maps):
        y, x, h, w, top, left = (int(value) * zoom for value in row.tolist()[:6])
        isometry = row["isometry"]
        rows, columns = (w, h) if isometry & 4 else (h, w)
        block = picture.take(top + np.arange(2 * rows), 0, mode="wrap")
        block = block.take(left + np.arange(2 * columns), 1, mode="wrap")
        domain = block.reshape(rows, 2, columns, 2).mean(axis=(1, 3))
        domain = domain[:, ::-1] if isometry & 1 else domain
        domain = domain[::-1] if isometry & 2 else domain
        domain = domain.T if isometry & 4 else domain
        mask = np.ones((h, w), bool)
        if code.labels is not None:
            mask = (code.labels == index).repeat(zoom, 0).repeat(zoom, 1)[y : y + h, x : x + w]
        values = domain[mask]
        if isinstance(code.quantizer, pyfic.ScaleMean):
            values = values - values.mean()
        result[y : y + h, x : x + w][mask] = row["scale"] * values + row["offset"]
    return result.clip(0, 255)
