"""What version 2 adds to a tile, in plain Python, written from docs/format.md."""

from collections import defaultdict
from functools import reduce
from itertools import product


def clip(value, low, high):
    return min(max(value, low), high)


def gamma(bits, *name):
    k = 0
    while k < 32 and bits.flag(*name, k):
        k += 1
    return bits.append(1, k) - 1


def signed(bits, *name):
    rank = gamma(bits, *name)
    return -(rank + 1) // 2 if rank % 2 else rank // 2


def read_coverage(bits, height, width, name="alpha"):
    mask = defaultdict(int)
    for y in range(height):
        repeats = bits.flag(name, "repeats")
        for x in range(width):
            near = (0, -1), (-1, 0), (-1, -1), (-1, 1), (0, -2), (-2, 0)
            context = [mask[y + dy, x + dx] for dy, dx in near]
            differs = not repeats and bits.flag(name, "differs", *context)
            change = 1 + bits.flag(name, "skips", *context) if differs else 0
            mask[y, x] = context[1] if repeats else (context[0] + change) % 3
    return mask


def read_outliers(bits, size, channel):
    values, last = {}, 0
    if bits.below(2):
        mask = read_coverage(bits, *size, name=channel)
        for at in product(*map(range, size)):
            if mask[at]:
                values[at] = last = last + signed(bits, "outlier", channel)
    return values


def read_copies(bits, size, seen):
    """Return each copied cell's offset, in order."""
    offsets, recent = {}, []
    for i, j in product(*(range(-(-side // 8)) for side in size)) if bits.below(2) else ():
        left, above, before, after = (
            offsets.get(at) for at in ((i, j - 1), (i - 1, j), (i - 1, j - 1), (i - 1, j + 1))
        )
        context = bool(left), bool(above), left == above, before == above, after == above
        if not bits.flag("copy", *context):
            continue
        if left and bits.flag("left", *context):
            how, offset = "left", left
        elif above and above != left and bits.flag("above", *context):
            how, offset = "above", above
        elif bits.flag("recent"):
            how, offset = "recent", recent[gamma(bits, "rank")]
        else:
            y = -gamma(bits, "rise")
            how, offset = "new", (y, signed(bits, "shift", y == 0))
        seen.add(("copy", how))
        offsets[i, j] = offset
        recent = [offset, *(other for other in recent if other != offset)][:64]
    return offsets


def apply_copies(offsets, samples):
    for (i, j), (dy, dx) in offsets.items():
        for y, x in product(range(8 * i, 8 * i + 8), range(8 * j, 8 * j + 8)):
            if (y, x) in samples:
                samples[y, x] = samples[y + dy, x + dx]


class Shades:
    def __init__(self, bits, size):
        self.counts = [-(-side // 16) for side in size]
        self.cells = defaultdict(lambda: 8)
        for i, j in product(*map(range, self.counts)) if bits and bits.below(2) else ():
            near = [self.cells[at] for at in ((i - 1, j), (i, j - 1)) if min(at) >= 0] or [8]
            doubt, change = min(max(near) - min(near), 2), 0
            while change < 15 and bits.flag("shade", doubt, min(change, 3)):
                change += 1
            change *= -1 if change and bits.flag("shade", doubt, "sign") else 1
            self.cells[i, j] = clip(sum(near) // len(near) + change, 0, 15)

    def of(self, corner, log):
        spans = (
            range(a >> 4, (a + (1 << n) - 1 >> 4) + 1) for a, n in zip(corner, log, strict=True)
        )
        shades = [self.cells[at] for at in product(*spans)]
        return (sum(shades) + (min(shades) + 1) * len(shades)) // (2 * len(shades))


def scaled(step, exponent):
    exponent = clip(exponent, -160, 160)
    root = reduce(lambda value, _: value * 66971 >> 16, range(exponent % 32), 65536)
    return clip(step * root >> 16 - exponent // 32, 2, 1 << 22)


def mix(*values):
    return reduce(lambda key, v: ((key << 15 | key >> 17) + v) * 0x9E3779B1 % 2**32, values)


def squash_table():
    odds, table = 2**32, {}
    for level in range(701):
        table[-level] = (odds << 16) // (odds + 2**32)
        table[level], odds = 65536 - table[-level], odds * 64520 >> 16
    return table


SQUASH = squash_table()
STRETCH = [next(k for k in range(-700, 701) if SQUASH[k] >= 16 * top + 8) for top in range(4096)]


class Mixer:
    def __init__(self, bits, log):
        self.bits, self.log = bits, log
        self.slots = defaultdict(lambda: [32768, 0, 0])
        self.weights = defaultdict(lambda: [20000] * 6)

    def read(self, keys, chosen):
        slots, inputs, unseen = [], [], 0
        for i, key in enumerate(keys):
            hashed = (key + 0x3C6EF372 * (i + 1)) * 0x2545F491 % 2**32
            slots.append(slot := self.slots[hashed >> 32 - self.log])
            if slot[2] != hashed >> 2 & 255:
                slot[:] = 32768, 0, hashed >> 2 & 255
            inputs.append(STRETCH[slot[0] >> 4])
            unseen += slot[1] == 0
        weights = self.weights[chosen, min(unseen, 3)]
        p = SQUASH[clip(sum(w * v for w, v in zip(weights, inputs, strict=True)) >> 16, -700, 700)]
        bit = self.bits.bit(p)
        for i, slot in enumerate(slots):
            change = (65535 * bit - p) * inputs[i] + 4096 >> 13
            weights[i] = clip(weights[i] + change, -(2**19), 2**19)
            slot[0] += (65535 * bit - slot[0]) * (2**17 // (4 * slot[1] + 5)) >> 15
            slot[1] = min(slot[1] + 1, 199)
        return bit


class PaletteTile:
    NEAR = ((0, -1), (-1, 0), (-1, -1), (-1, 1), (0, -2), (-2, 0))
    NEAR += ((-2, 1), (-2, -1), (-1, -2), (-1, 2), (0, -3), (-3, 0))

    def __init__(self, bits, size, channels, seen):
        self.bits, self.width, self.seen, self.rows = bits, size[1], seen, []
        self.colours, last = [], [0] * channels
        for _ in range(1 + bits.below(4096)):
            change, last = 0, last.copy()
            for channel in range(channels):
                change += signed(bits, "colour", channel)
                last[channel] += change
            self.colours.append(last)
        self.log = min((size[0] * size[1]).bit_length(), 18) + 2
        self.mixer, self.followers, self.sureness = Mixer(bits, self.log), {}, 255 << 16
        for y in range(size[0]):
            repeats = bits.flag("same row")
            self.rows.append([])
            for x in range(size[1]):
                self.rows[y].append(self.at(y - 1, x) if repeats else self.read_index(y, x))
        self.pixels = {
            (y, x): self.colours[self.rows[y][x]].copy() for y, x in product(*map(range, size))
        }

    def at(self, y, x):
        if y < 0:
            return 0
        return self.at(y - 1, 0) if x < 0 else self.rows[y][min(x, self.width - 1)]

    def read_index(self, y, x):
        def window(indices):
            return reduce(lambda key, index: (key * 0x01000193 + index) % 2**32, indices, 0)

        near = [self.at(y + dy, x + dx) for dy, dx in self.NEAR]
        west, far = near[0], [self.at(y, x - 3), self.at(y, x - 4)]
        windows = [window(self.at(y - dy, x + dx) for dx in range(-3, 4)) for dy in (1, 2, 3)]
        refused = []
        if set(windows) == {window([west] * 7)} and {near[4], *far} == {west}:
            bit = self.bits.bit(clip(self.sureness >> 8, 1, 65535))
            self.sureness += (bit << 24) - self.sureness >> 9
            self.seen.add(("plain", bit))
            if bit:
                return west
            refused.append(west)
        two, four, ten = (mix(1, *near[:count]) for count in (2, 4, 10))
        whole = mix(ten, *far, *windows)
        places = [(key >> 32 - self.log, key % 65536) for key in (whole, ten, two)]
        known = [self.followers.get(slot, (0, None)) for slot, _ in places]
        after = [
            k[1] if k[0] == check else None for k, (_, check) in zip(known, places, strict=True)
        ]
        for rank, index in enumerate([*after[:2], *near[:2], after[2], near[3], near[2]]):
            if index is None or index in refused:
                continue
            likeness = reduce(lambda key, other: 2 * key + (other == index), near, 0)
            votes = [0 if other is None else 2 - (other == index) for other in after]
            backing = reduce(lambda key, vote: 4 * key + vote, votes, len(refused))
            own = 8 * index + len(refused)
            keys = [mix(key, own) for key in (whole, ten, four, two)]
            keys += [mix(likeness, backing), mix(backing, west, own)]
            refused.append(index)
            if len(refused) == len(self.colours) or self.mixer.read(keys, rank):
                break
        else:
            self.seen.add(("spelled", 1))
            path, length = 1, (len(self.colours) - 1).bit_length()
            for bit in reversed(range(length)):
                level = clip(near[0] + near[1] - near[2], 0, len(self.colours)) >> bit
                keys = [mix(key, path << 16) for key in (four, two, *near[:2], level, 0)]
                path = 2 * path + self.mixer.read(keys, 7)
            index = path - (1 << length)
        for slot, check in places:
            self.followers[slot] = check, index
        return index
