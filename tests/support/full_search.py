"""A full search in NumPy, written from the definitions and sharing nothing with the core."""

import numpy as np

import pyfic


def turn(blocks, isometry):
    if isometry & 1:
        blocks = blocks[..., ::-1]
    if isometry & 2:
        blocks = blocks[..., ::-1, :]
    return blocks.swapaxes(-1, -2) if isometry & 4 else blocks


def codebook(image, shape, pool):
    """Return the rows (isometry, y, x) in ascending order, and their domains in a range's shape."""
    plane = image.astype(float)
    if pool.shrink == 2:
        plane = plane + np.roll(plane, -1, 0)
        plane = (plane + np.roll(plane, -1, 1)) / 4
    keys, blocks = [], []
    for isometry in range(pool.isometries):
        extents = shape[::-1] if isometry & 4 else shape
        starts = [
            np.arange(0, side if pool.wrap else side - pool.shrink * extent + 1, pool.step)
            for side, extent in zip(image.shape, extents, strict=True)
        ]
        ys, xs = (axis.ravel() for axis in np.meshgrid(*starts, indexing="ij"))
        rows = (ys[:, None] + pool.shrink * np.arange(extents[0])) % image.shape[0]
        columns = (xs[:, None] + pool.shrink * np.arange(extents[1])) % image.shape[1]
        keys.append(np.column_stack([np.full_like(ys, isometry), ys, xs]))
        blocks.append(turn(plane[rows[:, :, None], columns[:, None, :]], isometry))
    return np.concatenate(keys), np.concatenate(blocks)


def candidates(image, box, source, pool):
    """Return the part of the codebook that one range may use."""
    keys, blocks = codebook(image if source is None else source, tuple(box[2:]), pool)
    corner, sides = np.array(box[:2]), np.array(box[2:])
    extents = pool.shrink * np.where(keys[:, :1] & 4, sides[::-1], sides)
    kept = np.ones(len(keys), bool)
    if pool.radius is not None:
        kept = (np.abs(keys[:, 1:] + extents / 2 - corner - sides / 2) <= pool.radius).all(axis=1)
    if pool.shrink == 1 and source is None:
        ahead = (keys[:, 1:] - corner) % image.shape
        kept &= ~((ahead < sides) | (ahead + extents > image.shape)).all(axis=1)
    return keys[kept], blocks[kept]


def quantized_errors(pixels, domains, quantizer):
    """Return the least and the greatest error of each row of `domains`.

    They differ only where the best scale lies halfway between two levels, so that rounding decides.
    """
    centred = domains - domains.mean(axis=1, keepdims=True)
    if isinstance(quantizer, pyfic.ScaleMean):
        scales = np.arange(1, 2**quantizer.scale_bits + 1) / 2**quantizer.scale_bits
        scales = np.concatenate([scales, -scales]) if quantizer.signed else scales
        residual = pixels - nearest(pixels.mean(), 0, 255, quantizer.mean_bits)
        errors = np.min([np.square(residual - s * centred).sum(axis=1) for s in scales], axis=0)
        return errors, errors
    energy = np.square(centred).sum(axis=1)
    best = centred @ (pixels - pixels.mean()) / np.where(energy > 0, energy, 1)
    c = 2 ** (quantizer.scale_bits - 1) / quantizer.max_scale
    errors = []
    for nudge in (-1e-9, 1e-9):
        index = np.floor((best + quantizer.max_scale) * c + 0.5 + nudge)
        s = np.clip(index, 0, 2**quantizer.scale_bits - 1) / c - quantizer.max_scale
        offset = nearest(
            pixels.mean() - s * domains.mean(axis=1), *offset_interval(s), quantizer.offset_bits
        )
        errors.append(np.square(pixels - s[:, None] * domains - offset[:, None]).sum(axis=1))
    return np.min(errors, axis=0), np.max(errors, axis=0)


def offset_interval(scale):
    return np.where(scale >= 0, -255 * scale, 0), np.where(scale >= 0, 255, 255 * (1 - scale))


def nearest(value, low, high, bits):
    step = (high - low) / (2**bits - 1)
    return low + np.clip(np.floor((value - low) / step + 0.5), 0, 2**bits - 1) * step


def assert_optimal(image, code):
    """Check that each map has the error it claims, the least in the pool, and wins its ties."""
    books = {}
    for row, found in enumerate(code.maps):
        y, x, height, width = found[["y", "x", "height", "width"]].tolist()
        box = np.s_[y : y + height, x : x + width]
        mask = np.ones((height, width), bool) if code.labels is None else code.labels[box] == row
        pixels = image[box][mask].astype(float)
        if mask.shape not in books:
            books[mask.shape] = codebook(image, mask.shape, code.pool)
        keys, blocks = books[mask.shape]
        key = found[["isometry", "domain_y", "domain_x"]].tolist()
        slack = 1e-9 * (1 + found["error"])
        if len(keys) == 0:
            assert (key, found["scale"]) == ((0, 0, 0), 0)
            assert abs(np.square(pixels - found["offset"]).sum() - found["error"]) <= slack
            continue

        domains = blocks[:, mask]
        (chosen,) = np.flatnonzero((keys == key).all(axis=1))
        least, greatest = quantized_errors(pixels, domains, code.quantizer)
        assert least[chosen] - slack <= found["error"] <= greatest.min() + slack

        domain = domains[chosen]
        if isinstance(code.quantizer, pyfic.ScaleMean):
            domain = domain - domain.mean()
        collage = found["scale"] * domain + found["offset"]
        assert abs(np.square(pixels - collage).sum() - found["error"]) <= slack

        # Domains with the same sums tie exactly; between others, rounding may decide.
        sums = np.column_stack(
            [domains.sum(axis=1), np.square(domains).sum(axis=1), domains @ pixels]
        )
        assert not (sums[:chosen] == sums[chosen]).all(axis=1).any()


def assert_true(image, ranges, source, pool, quantizer, maps, best=False):
    """Check that `match` gave distinct maps of the pool, in order, with the errors they claim."""
    for box, found in zip(ranges, maps.reshape(len(ranges), -1), strict=True):
        y, x, height, width = box
        assert set(found[["y", "x", "height", "width"]].tolist()) == {tuple(box)}
        keys, blocks = candidates(image, box, source, pool)
        found, missing = found[: len(keys)], found[len(keys) :]
        assert set(missing[["scale", "error"]].tolist()) <= {(0, np.inf)}
        if len(keys) == 0:
            continue
        order = found[["error", "isometry", "domain_y", "domain_x"]].tolist()
        assert order == sorted(set(order))
        rows = {tuple(key): row for row, key in enumerate(keys.tolist())}
        chosen = [rows[entry[1:]] for entry in order]

        pixels = image[y : y + height, x : x + width].ravel().astype(float)
        domains = blocks.reshape(len(keys), -1)
        least, greatest = quantized_errors(pixels, domains, quantizer)
        slack = 1e-9 * (1 + found["error"][-1])
        assert (least[chosen] - slack <= found["error"]).all()
        assert (found["error"] <= greatest[chosen] + slack).all()
        if best:
            assert np.delete(greatest, chosen).min(initial=np.inf) >= found["error"][-1] - slack
            sums = np.column_stack([domains.sum(1), np.square(domains).sum(1), domains @ pixels])
            earlier_ties = np.flatnonzero((sums[: chosen[-1]] == sums[chosen[-1]]).all(axis=1))
            assert set(earlier_ties) <= set(chosen)


def assert_best(*arguments):
    """Check also that no other map of the pool is better, or wins a tie."""
    assert_true(*arguments, best=True)
