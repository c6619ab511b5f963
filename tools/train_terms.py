"""Fit the tables of the cosine terms, which TermTables in terms.hpp describes."""

import numpy as np
from codec_samples import Dump
from numpy.typing import NDArray

Floats = NDArray[np.float64]

SIDES, PREDICTED, DEPTH, LEVELS = 5, 8, 4, 24
SPREAD = [(row - 1, column - 2) for row in range(4) for column in range(6)]
MOST_NOTED = 31
SAMPLED_INDICES = 400_000


def fit_terms(dumps: list[Dump], random: np.random.Generator) -> dict[str, Floats]:
    """Return the tables, in the units of the format."""
    predictions, beyond = _predictions(dumps)
    echoes, spreads = _expectations(dumps, random)
    return {
        "predictions": 256 * predictions,
        "beyond": 256 * beyond,
        "echoes": np.minimum(128 * echoes, [[127], [64]]),  # Their sums must fit 16 bits.
        "spreads": 256 * spreads,
        "guesses": _guesses(dumps),
    }


def _basis(log: int) -> Floats:
    """Return what turns pixels into the amplitudes of the first frequencies, in half samples."""
    side, frequency = 1 << log, np.arange(PREDICTED)[:, None]
    angle = np.where(frequency == 0, 0.25, frequency * (np.arange(side) + 0.5) / side)
    return np.asarray(np.cos(np.pi * angle) * (frequency < side) * 4 / side)


def _of_shape(dump: Dump, log_h: int, log_w: int) -> tuple[Floats, Floats, Floats]:
    """Return the true terms, the borders' and the means beyond, over the step."""
    leaves = dump.leaves[(dump.leaves["log_h"] == log_h) & (dump.leaves["log_w"] == log_w)]
    leaves = leaves[leaves["source"] == 0]
    plane, y, x = (leaves[name][:, None, None] for name in ("plane", "y", "x"))
    pixels = dump.planes[plane, y + np.arange(1 << log_h)[:, None], x + np.arange(1 << log_w)]
    unit = 32 / leaves["step"][:, None, None]
    terms = _basis(log_h) @ pixels @ _basis(log_w).T
    return terms * unit, leaves["borders"][..., :PREDICTED] * unit, leaves["beyond"] * unit[:, 0]


def _predictions(dumps: list[Dump]) -> tuple[Floats, Floats]:
    """Regress each term on the borders' terms of its frequencies, with a loss like the bits."""
    logs = list(np.ndindex(SIDES, SIDES))
    known = {
        (h, w): [
            np.concatenate(part)
            for part in zip(*(_of_shape(dump, h + 2, w + 2) for dump in dumps), strict=True)
        ]
        for h, w in logs
    }
    weights, beyond = np.zeros((SIDES, SIDES, DEPTH, PREDICTED)), np.zeros((SIDES, SIDES, DEPTH))
    for h, w in logs:
        # A transposed leaf is as good a sample as its original.
        own, other = known[h, w], known[w, h]
        terms = np.concatenate([own[0], other[0].transpose(0, 2, 1)])
        borders, means = (np.concatenate([own[i], other[i][:, ::-1]]) for i in (1, 2))
        for u, v in list(np.ndindex(DEPTH, min(PREDICTED, 4 << w)))[1:]:
            columns = [borders[:, 1, v], means[:, 0] * (v == 0)]
            columns += [borders[:, 0, u] * (v < DEPTH), means[:, 1] * (u == 0 and v < DEPTH)]
            inputs, wanted, fit = np.stack(columns, axis=1), terms[:, u, v], np.zeros(4)
            for _ in range(6):
                weighted = inputs.T / (1 + (inputs @ fit - wanted) ** 2)
                fit = np.linalg.solve(weighted @ inputs + 0.5 * np.eye(4), weighted @ wanted)
            weights[h, w, u, v] = fit[0]
            beyond[h, w, u] += fit[1]
    return weights, beyond


def _expectations(dumps: list[Dump], random: np.random.Generator) -> tuple[Floats, Floats]:
    """Fit the expected size of an index as the mean of a geometric law, by positive weights."""
    leaves = np.concatenate([dump.leaves for dump in dumps])
    indices = np.concatenate([dump.indices for dump in dumps])
    # Busy pictures would drown out the rest.
    odds = np.concatenate([np.full(n := len(dump.indices), (n + 1) ** -0.4) for dump in dumps])
    chosen = random.choice(len(indices), SAMPLED_INDICES, p=odds / odds.sum())
    owner = np.repeat(np.arange(len(leaves)), leaves["count"])
    order = np.zeros((len(leaves), 40, 40), np.int32)
    order[owner, indices["u"] + 4, indices["v"] + 4] = np.arange(len(indices)) + 1
    sizes = np.minimum(np.abs(np.r_[0, indices["value"]]), MOST_NOTED)
    owner, u, v = owner[chosen], indices["u"][chosen], indices["v"][chosen]
    leaf, row = leaves[owner], np.arange(len(chosen))

    spread = np.zeros((len(chosen), 3, len(SPREAD)), np.float32)
    for place, (down, across) in enumerate(SPREAD):
        earlier = order[owner, u + 4 - down, v + 4 - across]
        kind = np.where(u == down, 1, np.where(v == across, 2, 0))
        spread[row, kind, place] = sizes[earlier] * (earlier <= chosen)
    echo = np.zeros((len(chosen), 2, PREDICTED + 1), np.float32)
    for axis, (along, depth, log) in enumerate([(u, v, "log_h"), (v, u, "log_w")]):
        heard = np.minimum(np.abs(leaf["borders"][:, axis]) * 512 / leaf["step"][:, None], 255) / 32
        heard = np.pad(heard * (np.arange(32) < 1 << leaf[log][:, None]), ((0, 0), (1, 1)))
        echo[row, 0, np.minimum(depth, PREDICTED)] += heard[row, along + 1]
        echo[row, 1, np.minimum(depth, PREDICTED)] += heard[row, along] + heard[row, along + 2]
    parts = [echo[..., :PREDICTED], spread, np.ones(len(chosen), np.float32)]
    inputs = np.hstack([part.reshape(len(chosen), -1) for part in parts])

    fits = np.full((2, inputs.shape[1]), 0.05, np.float32)
    for is_large, fit in enumerate(fits):
        kept = (leaf["log_h"] + leaf["log_w"] >= 8) == is_large
        known, size = inputs[kept], sizes[chosen[kept] + 1].astype(np.float32)
        for _ in range(50):
            mean = known @ fit + 1e-3
            fit *= ((size / mean / (1 + mean)) @ known / (1 / (1 + mean) @ known + 1e-6)) ** 1.5
    echoes, spreads = np.split(fits[:, :-1].astype(float), [2 * PREDICTED], axis=1)
    padding = [(0, 0)] * 3 + [(0, 2)]
    return echoes.reshape(2, 2, -1), np.pad(spreads.reshape(2, 3, 4, 6), padding)


def _guesses(dumps: list[Dump]) -> Floats:
    """Return the log odds of each context, in quarters. Thin counts lean on nearby levels'."""
    counts = np.sum([dump.counts / (1 + dump.counts.sum() / 2e4) ** 0.4 for dump in dumps], axis=0)
    nearness = 0.05 ** np.abs(np.arange(LEVELS) - np.arange(LEVELS)[:, None])
    guesses = []
    for family in np.split(counts, [8 * LEVELS]):
        by_level = np.einsum("ij,gjqb->giqb", nearness, family.reshape(8, LEVELS, -1, 2))
        overall = by_level.sum(axis=0) + 1e-30
        by_level += 2 * overall / overall.sum(axis=2, keepdims=True) + 1e-3
        guesses.append(4 * np.log(by_level[..., 1] / by_level[..., 0]).ravel())
    return np.asarray(np.clip(np.concatenate(guesses), -31, 31))
