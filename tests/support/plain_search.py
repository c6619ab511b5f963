"""`nearest` and `match_template` by their definitions, in plain NumPy."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import pyfic
from pyfic._engine.patch_search import using


def nearest_by(method, *arguments, **options):
    with using(method):
        return pyfic.nearest(*arguments, **options)


def methods_for(options):
    methods = ["cheapest", "windows"]
    if options.get("metric") != "sad":
        methods.append("fft")
        if options.get("mask") is None and options.get("radius") is None:
            methods.append("tree")
    return methods


def by_methods(methods, arguments, options):
    return [nearest_by(method, *arguments, **options) for method in methods]


def centred(samples, axis):
    """Taking one sample off first leaves a flat patch exactly 0, and keeps faint detail."""
    samples = samples - samples.take([0], axis)
    return samples - samples.mean(axis, keepdims=True)


def distances_to(patch, candidates, metric):
    """Samples lie along the last axis, and channels along the one before."""
    if patch.size == 0:
        return np.full(len(candidates), float(metric == "ncc"))
    if metric in ("zssd", "ncc"):
        patch, candidates = centred(patch, -1), centred(candidates, -1)
    if metric != "ncc":
        return (np.abs(candidates - patch) ** (1 if metric == "sad" else 2)).sum((1, 2))
    norms = np.sqrt((candidates**2).sum((1, 2))) * np.sqrt((patch**2).sum())
    return 1 - (candidates * patch).sum((1, 2)) / np.where(norms > 0, norms, np.inf)


def rankings(
    image,
    size,
    source=None,
    *,
    metric="ssd",
    stride=1,
    at=None,
    radius=None,
    guess=None,
    apart=0,
    mask=None,
    source_mask=None,
    **_,
):
    """Yield each window's centre, and the distances and corners of all its candidates, in order."""
    image = np.atleast_3d(image).astype(float)
    source = image if source is None else np.atleast_3d(source).astype(float)
    height, width = size
    blocks = sliding_window_view(source, size, (0, 1))
    corners = np.argwhere(np.ones(blocks.shape[:2], bool))
    if source_mask is not None:
        corners = np.argwhere(sliding_window_view(source_mask, size).all((2, 3)))
    if at is None:
        rows, columns = image.shape[0] - height + 1, image.shape[1] - width + 1
        at = [(y, x) for y in range(0, rows, stride) for x in range(0, columns, stride)]
    guesses = np.broadcast_to(np.reshape((0, 0) if guess is None else guess, (-1, 2)), (len(at), 2))
    for (y, x), offset in zip(at, guesses, strict=True):
        centre = np.add((y, x), offset)
        box = np.s_[y : y + height, x : x + width]
        counts = np.ones(size, bool) if mask is None else mask[box]
        is_inside = (np.abs(corners - centre) <= (np.inf if radius is None else radius)).all(1)
        near = corners[is_inside & (np.abs(corners - (y, x)).max(1) >= apart)]
        found = distances_to(image[box][counts].T, blocks[*near.T][..., counts], metric)
        order = np.lexsort((((near - centre) ** 2).sum(1), found))
        yield centre, found[order], near[order]


def assert_nearest(results, image, size, source=None, *, k=1, epsilon=0, **options):
    distances, places = results
    assert (distances.dtype, places.dtype) == (np.float32, np.int32)
    assert places.shape == (*distances.shape, 2)
    metric = options.get("metric", "ssd")
    kinds = {picture.dtype.kind for picture in (image, source) if picture is not None}
    is_exact = metric in ("ssd", "sad") and "f" not in kinds
    rows = zip(distances.reshape(-1, k), places.reshape(-1, k, 2), strict=True)
    truths = rankings(image, size, source, **options)
    for (found, where), (corner, true, corners) in zip(rows, truths, strict=True):
        count = min(k, len(true))
        assert (found[count:] == np.inf).all()
        assert (where[count:] == -1).all()
        found, where = found[:count], where[:count]
        if is_exact and epsilon == 0:
            np.testing.assert_array_equal(where, corners[:count], str(corner))
            np.testing.assert_array_equal(found, true[:count].astype(np.float32))
            continue
        # What float64 itself leaves of a distance that should be 0.
        slack = 1e-5 if metric == "ncc" else 1e-22 * true.max(initial=1)
        by_place = dict(zip(map(tuple, corners.tolist()), true, strict=True))
        own = [by_place.pop(tuple(place)) for place in where.tolist()]
        np.testing.assert_allclose(found, own, 1e-4 * (metric != "ncc"), slack)
        assert (found <= (1 + epsilon) ** 2 * true[:count] * (1 + 1e-4) + slack).all(), corner
        if not is_exact:
            lengths = ((where - corner) ** 2).sum(1)
            assert (np.lexsort((where[:, 1], where[:, 0], lengths, found)) == range(count)).all()


def template_scores(image, template, mask=None):
    counts = np.ones(template.shape, bool) if mask is None else mask
    parts = sliding_window_view(image.astype(float), template.shape)
    shape = parts.shape[: image.ndim]
    parts = parts[..., counts].reshape(np.prod(shape), 1, counts.sum())
    return 1 - distances_to(template.astype(float)[counts][None], parts, "ncc").reshape(shape)


def volume_of(image, size, source, *, radius, **options):
    """The costs of each patch in turn."""
    reach = np.broadcast_to(radius, 2)
    volumes = []
    for centre, distances, corners in rankings(image, size, source, radius=radius, **options):
        volumes.append(np.full(2 * reach + 1, np.inf))
        volumes[-1][*(corners - centre + reach).T] = distances
    return np.reshape(volumes, (-1, *(2 * reach + 1)))


def overlap_scores(image, template, mask, image_mask, min_overlap, has_colours):
    """All four arrays have three dimensions, and with colours the masks repeat along the last."""
    scores = np.zeros(np.subtract(image.shape, template.shape) + 1)
    for corner in np.ndindex(scores.shape):
        box = tuple(slice(at, at + side) for at, side in zip(corner, template.shape, strict=True))
        counts = mask & image_mask[box]
        if counts.sum() >= min_overlap * mask.sum() - 1e-9 and counts.any():
            groups = template.shape[2] if has_colours else 1
            own, part = (
                a[counts].astype(float).reshape(-1, groups).T for a in (template, image[box])
            )
            scores[corner] = 1 - distances_to(own, part[None], "ncc")[0]
    return scores
