"""The cosine terms of version 3, in plain Python, written from docs/format.md."""

import re
from collections import defaultdict
from itertools import groupby, product
from math import cos, pi
from pathlib import Path

import numpy as np

from reference_tools import clip, scaled

TABLES = Path(__file__).parents[2] / "cpp" / "src" / "codec"


def table(name):
    rows = re.findall(r"\{([^{}]+)\}", (TABLES / name).read_text())
    return [[int(number) for number in row.split(",")] for row in rows]


def shaped_tables(name):
    shapes = re.findall(r"// \w+\[(.*)\]", (TABLES / name).read_text())
    return [
        np.reshape(numbers, [int(side) for side in shape.split(",")]).tolist()
        for numbers, shape in zip(table(name), shapes, strict=True)
    ]


PREDICTIONS, BEYOND, ECHOES, SPREADS, GUESSES = shaped_tables("syntax/term_tables.inc")


def logarithm(v):
    return 32 * v.bit_length() + (64 * v >> v.bit_length())


def basis(n, k, i):
    return round(2048 * cos(pi * (k * (i + 0.5) / n if k else 0.25))) if k < n else 0


def level(v):
    return min(((min(v, 1023) + 2) ** 3).bit_length() - 4, 23)


class Terms:
    """Reads a leaf's terms. `borders` and `beyond` are by axis, less the leaf's mean."""

    def __init__(self, bits, log, borders, beyond, step, offsets, guess, seen):
        self.bits, self.log, self.seen = bits, log, seen
        self.counts = [min(1 << side, 32) for side in log]
        self.large = int(sum(log) >= 8)
        self.amplitudes, self.expected = defaultdict(int), defaultdict(int)
        for axis in 0, 1:
            self.survey(axis, borders[axis], beyond[1 - axis] >> 8, step)
        for at, total in self.amplitudes.items():
            self.amplitudes[at] = clip(total + 128 >> 8, -32767, 32767)
        self.total = self.read_bands(step, offsets, scaled(64, 5 * guess))
        self.magnitude = min((64 * self.total >> sum(log)).bit_length(), 8)
        seen.add(("terms", *log))

    def survey(self, axis, border, beyond, step):
        n, across, along = len(border), self.log[1 - axis] - 2, self.log[axis] - 2
        spectrum = [
            sum((mean >> 8) * basis(n, k, i) for i, mean in enumerate(border)) + 256 * n
            >> 9 + self.log[axis]
            for k in range(32)
        ]
        sizes = [0, *(min(abs(t) * (2**25 // max(step, 512)) >> 16, 255) for t in spectrum), 0]
        own, beside = ECHOES[self.large]
        for k, depth in product(range(self.counts[axis]), range(8)):
            at = (depth, k) if axis else (k, depth)
            heard = sizes[k + 1] * own[depth] + (sizes[k] + sizes[k + 2]) * beside[depth]
            self.expected[at] += heard >> 4
            if depth < 4 and k < 8:
                self.amplitudes[at] += PREDICTIONS[across][along][depth][k] * spectrum[k]
                self.amplitudes[at] += BEYOND[across][along][depth] * beyond * (k == 0)

    def frequency(self, at):
        return sum(k << 6 - log for k, log in zip(at, self.log, strict=True))

    def bit(self, context):
        return self.bits.guided(("terms", context), GUESSES[context])

    def read_bands(self, step, offsets, activity):
        places = sorted(product(*map(range, self.counts)), key=self.frequency)[1:]
        total, band_sum = 0, 1
        for number, (f, (*band,)) in enumerate(groupby(places, self.frequency)):
            group = 1 + (f > 16) + (f > 40) if number else 0
            if band_sum and not self.bit(24 * (2 * group + self.large) + level(activity)):
                return total
            knot, part = divmod(clip(logarithm(90) - logarithm(f), 0, 191), 32)
            offset = offsets[knot] * (32 - part) + offsets[knot + 1] * part >> 3
            band_step = step * scaled(4096, offset) >> 12
            band_sum = sum(self.read_term(u, v, group, band_step) for u, v in band)
            activity = 5 * activity + band_sum * (192 // len(band)) >> 3
            total += band_sum
        self.seen.add("every band")
        return total

    def read_term(self, u, v, group, step):
        kind = 1 if u == 0 else 2 if v == 0 else 0
        context = 192 + 6 * (24 * (2 * group + (kind > 0)) + level(self.expected[u, v] >> 2))
        if not self.bit(context):
            return 0
        size, k = 1, 0
        if self.bit(context + 1):
            while k < 13 and self.bit(context + min(2 + k, 5)):
                k += 1
            size = 1 + self.bits.append(1, k)
        change = size * (1 - 2 * self.bits.below(2)) * step + 16 >> 5
        self.amplitudes[u, v] = clip(self.amplitudes[u, v] + change, -32767, 32767)
        self.seen.add(("length", min(k, 5)))
        for i, j in product(range(4), range(8)):
            self.expected[u + i - 1, v + j - 2] += min(size, 31) * SPREADS[self.large][kind][i][j]
        return min(size, 31)

    def detail(self):
        """Return the sum of the terms, by position."""
        amplitudes = np.zeros((32, 32), np.int64)
        for at, value in self.amplitudes.items():
            amplitudes[at] = value
        down, across = (
            np.array([[basis(1 << log, k, i) for i in range(1 << log)] for k in range(32)])
            for log in self.log
        )
        rows = np.clip(amplitudes @ across + 1024 >> 11, -32768, 32767)
        return {at: int(value) for at, value in np.ndenumerate(down.T @ rows + 4096 >> 13)}
