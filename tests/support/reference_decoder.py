"""A decoder of picture streams in plain Python, written from docs/format.md."""

from collections import defaultdict
from itertools import pairwise, product
from typing import NamedTuple

from reference_terms import Terms, logarithm, shaped_tables, table
from reference_tools import (
    PaletteTile,
    Shades,
    apply_copies,
    clip,
    read_copies,
    read_coverage,
    read_outliers,
    scaled,
)

M = 8191 * 256
OFFSETS = [(0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0)]
OFFSETS += [(1, 2), (1, -2), (2, 1), (2, -1), (0, 3), (3, 0)]
CELL_TAPS = [[0, 0, 0, 0, 0, 0], [14, 0, 1, 1, -2, 0], [20, 1, 2, 2, 3, 0], [0, 14, 1, 1, 0, -2]]
CELL_TAPS += [[18, 18, 4, 4, -6, -6], [24, 18, 5, 5, 2, -5], [1, 20, 2, 2, 0, 3]]
CELL_TAPS += [[18, 24, 5, 5, -5, 2], [18, 18, 7, 7, 4, 4], [4, 4, 3, 3, -3, -3], [8, 8, 6, 6, 5, 5]]

SMALL = table("syntax/small_tables.inc")
USUAL = table("decoding/usual_taps.inc")
*LAYERS, (OUTPUT_BIAS,) = (
    table("syntax/network_weights.inc")[a:b] for a, b in pairwise([0, 30, 79, 96, 112, 113])
)
NETWORK_3 = shaped_tables("syntax/network_weights_3.inc")
USUAL_3 = shaped_tables("decoding/usual_taps_3.inc")


def dot(values, rows):
    columns = zip(*rows, strict=True)
    return [sum(a * b for a, b in zip(values, column, strict=True)) for column in columns]


def pixels_of(height, width):
    return product(range(height), range(width))


class Bits:
    def __init__(self, data):
        self.data = iter(bytes(data) + bytes(3))
        self.range, self.value = 2**32 - 1, int.from_bytes([next(self.data) for _ in range(4)])
        self.flags = defaultdict(lambda: (32768, 2))
        self.contexts = {}

    def bit(self, p):
        ones = (self.range >> 16) * p
        bit = int(self.value < ones)
        self.value, self.range = (
            (self.value, ones) if bit else (self.value - ones, self.range - ones)
        )
        while self.range < 2**24:
            self.range, self.value = self.range << 8, self.value << 8 | next(self.data)
        return bit

    def flag(self, *model):
        p, n = self.flags[model]
        bit = self.bit(p)
        self.flags[model] = p + int(((65504 if bit else 32) - p) / n), min(n + 1, 128)
        return bit

    def below(self, n):
        if n == 1:
            return 0
        upper = n // 2
        return (
            n - upper + self.below(upper) if self.bit(65536 * upper // n) else self.below(n - upper)
        )

    def plain(self, *context, start=(32768, 0)):
        p, n = self.contexts.get(context, start)
        bit, r = self.bit(p), min((n + 2).bit_length(), 7)
        self.contexts[context] = p + (((65535 if bit else 2**r) - p) >> r), n + 1
        return bit

    def guided(self, family, guess):
        odds = 65536
        for _ in range(abs(guess)):
            odds = odds * 51039 >> 16
        u = 65536 * odds // (odds + 65536)
        return self.plain("guided", family, guess, start=(u if guess < 0 else 65536 - u, 64))

    def append(self, value, count):
        for _ in range(count):
            value = 2 * value + self.below(2)
        return value

    def number(self, name):
        if not self.plain(name, "zero"):
            return 0
        sign, k = 1 - 2 * self.plain(name, "sign"), 0
        while k < 20 and self.plain(name, k):
            k += 1
        return sign * self.append(1, k)


class Node(NamedTuple):
    corner: tuple
    log: tuple
    mean: int
    beyond: tuple = ()  # For each axis: (mean, logs, the ancestor's mean).
    magnitude: int = 0
    path: int = 0


def replaced(pair, axis, value):
    return (pair[0], value) if axis else (value, pair[1])


class Plane:
    """Reads a plane; `luma` is given for a chroma. `seen` collects the parts of the syntax met."""

    def __init__(self, bits, size, luma, seen, shades, version):
        self.bits, self.size, self.luma, self.seen = bits, size, luma, seen
        self.marks, self.maps, self.samples = {}, [], {}
        self.has_terms, self.classes = version == 3, {}
        bits.contexts = {}
        self.step_index = bits.below(1024)
        self.shades, self.knots = shades, [[0] * 7, [0] * 7]
        for knots in self.knots if version > 1 and bits.below(2) else ():
            for i in range(7):
                knots[i] = clip((knots[i - 1] if i else 0) + bits.number("taps"), -24, 24)
        self.read_roots()
        passes, smooths = bits.below(9), bits.below(2)
        usual = USUAL_3[luma is not None] if self.has_terms else USUAL
        is_usual = self.has_terms and not bits.below(2)
        taps = usual if is_usual else [self.read_taps(of_class) for of_class in usual]
        self.start = dict(self.samples)
        seen.add(("smooths", smooths))
        for leaf in self.maps * passes:
            self.apply(*leaf)
        if smooths:
            self.smooth_cells()
        self.samples = self.filtered(self.samples, taps, 1)

    def read_taps(self, usual):
        choice = self.bits.below(3)
        self.seen.add(("taps", choice))
        if choice == 2:
            absent = range(0 if self.luma else 6, 12) if self.has_terms else ()
            return [
                0 if i in absent else clip(tap + self.bits.number("taps"), -127, 127)
                for i, tap in enumerate(usual)
            ]
        return [0] * 18 if choice else usual

    def step(self, a, shade, level=None, has_offset=True):
        step = (64 + self.step_index % 64) << (self.step_index // 64)
        offset, strength = (
            knots[n // 2] + knots[(n + 1) // 2]
            for knots, n in zip(self.knots, (a if level is None else level, a), strict=True)
        )
        plain = max(2, step * (181 if a % 2 else 256) >> (8 + a // 2))
        return scaled(plain, 2 * offset * has_offset + (shade - 8) * strength)

    def read_roots(self):
        spans = [], []
        for axis, length in enumerate(self.size):
            start = 0
            while start < length:
                spans[axis].append((start, min((length - start).bit_length() - 1, 6)))
                start += 1 << spans[axis][-1][1]
        roots = {}
        for i, j in pixels_of(*map(len, spans)):
            corner, log = zip(spans[0][i], spans[1][j], strict=True)
            near = [roots[at].mean for at in ((i, j - 1), (i - 1, j)) if at in roots] or [M // 2]
            change = self.bits.number("roots") * self.step(
                max(sum(log), 10), self.shades.of(corner, log)
            )
            roots[i, j] = Node(corner, log, clip(sum(near) // len(near) + change, 0, M))
        for (i, j), root in roots.items():
            self.outside = root.mean, *root.log, 0, 0
            after = roots.get((i + 1, j), root), roots.get((i, j + 1), root)
            self.read_node(root._replace(beyond=[(n.mean, n.log, root.mean) for n in after]))

    def border(self, node, axis):
        y, x = node.corner
        places = [(y - 1, x + i) if axis else (y + i, x - 1) for i in range(1 << node.log[axis])]
        return zip(*(self.marks.get(at, self.outside) for at in places), strict=True)

    def judge(self, node):
        gradients, traits = [], []
        for axis in 0, 1:
            n = 1 << node.log[axis]
            means, *rest = self.border(node, axis)
            slope = 2 * (sum(means[n // 2 :]) - sum(means[: n // 2])) // n if n > 1 else 0
            gradients += [slope, sum(means) // n - node.mean]
            traits += [64 // n * sum(values) for values in rest]
        for mean, log, ancestor in node.beyond:
            gradients += [mean - node.mean, ancestor - node.mean]
            traits += [64 * log[0], 64 * log[1]]
        traits += [64 * node.magnitude, 64 * (self.luma is not None)]
        inputs, h = [], self.step(sum(node.log), self.shades.of(node.corner, node.log)) // 2
        if sum(node.log) <= 2:
            totals = (sum(abs(gradients[i]) for i in used) for used in ((0, 3, 4), (2, 1, 6)))
            down, across = (min(logarithm(total + h) - logarithm(h) >> 4, 11) for total in totals)
            sizes = min(sum(traits[0:2] + traits[4:6]) >> 6, 7)
            rows = down, 12 + across, 24 + node.path, 41 + min(node.magnitude, 3), 45 + sizes
            first = 53 * [(0, 1), (0, 2), (1, 0), (1, 1), (2, 0)].index(node.log)
            out = dot([1] * 5, [SMALL[first + row] for row in rows])
            g = [clip(value + 32 >> 6, -31, 31) for value in out[:10]]
            weights = [out[k] if k else 0 for k in (10, 14, 13, 11, 12, 0, 15, 0)]
            return gradients, [*g[:2], *[0] * 6, *g[2:]], weights
        for gradient in gradients:
            size = logarithm(abs(gradient) + h) - logarithm(h)
            inputs += [size, -size if (gradient < 0) != (gradients[1] + gradients[3] < 0) else size]
        first, by_shape, by_path, second, last = (
            NETWORK_3 if self.has_terms else (*LAYERS, OUTPUT_BIAS)
        )
        biases = by_shape[7 * node.log[0] + node.log[1]], by_path[node.path]
        sums = zip(dot(inputs + traits, first), *biases, strict=True)
        hidden = [clip((total >> 6) + shape + path, 0, 8191) for total, shape, path in sums]
        out = [a + 256 * b for a, b in zip(dot(hidden, second), last, strict=True)]
        guesses = [clip(value + 8192 >> 14, -31, 31) for value in out[:16]]
        return gradients, guesses, [value >> 8 for value in out[16:]]

    def read_index(self, g):
        guided = self.bits.guided
        if not guided(8, g[0]):
            return 0
        sign, k = 1 - 2 * guided(9, g[1]), 1
        if not guided(10, g[2]):
            return sign
        if not guided(11, g[3]):
            return 2 * sign
        while k < 14 and guided(12, max(g[3] - 3 * k, -31)):
            k += 1
        return sign * (1 + self.bits.append(2 + guided(13, -3), k - 1))

    def read_node(self, node):
        """Return the axis that was cut, or 2."""
        if node.log == (0, 0):
            return self.add_leaf(node, None)
        gradients, g, w = self.judge(node)
        if not self.bits.guided(0, g[0]):
            if min(node.log) < 2:
                return self.add_leaf(node, None)
            mapping = self.read_map(node, g)
            family = 5 if mapping else 4
            if (
                self.has_terms
                and not (mapping and mapping[0])
                and self.bits.guided(family, g[family])
            ):
                return self.add_terms(node, mapping, g[6])
            return self.add_leaf(node, mapping)
        axis = self.bits.guided(1, g[1]) if all(node.log) else int(node.log[1] > 0)
        index = self.read_index(g[8 + 4 * axis :])
        used = 2 * axis, 3 - 2 * axis, 4 + 2 * axis, 5 + 2 * axis
        prediction = clip(sum(w[i] * gradients[i] for i in used) >> 8, -M, M)
        a, shade = sum(node.log), self.shades.of(node.corner, node.log)
        change = (-index if prediction < 0 else index) * self.step(
            a, shade, min(a, 2 * node.log[axis])
        )
        means = [
            clip(node.mean + side * clip(prediction + change, -M, M), 0, M) for side in (-1, 1)
        ]
        half = node._replace(
            log=replaced(node.log, axis, node.log[axis] - 1),
            magnitude=min(abs(index), 255).bit_length(),
            path=1 + 4 * axis + 8 * (index == 0),
        )
        beyond = replaced(node.beyond, axis, (means[1], half.log, means[0]))
        first_axis = self.read_node(half._replace(mean=means[0], beyond=beyond))
        corner = replaced(node.corner, axis, node.corner[axis] + (1 << half.log[axis]))
        self.read_node(half._replace(corner=corner, mean=means[1], path=half.path + 1 + first_axis))
        return axis

    def read_map(self, node, g):
        bits, is_chroma, sides = self.bits, self.luma is not None, [1 << log for log in node.log]
        last = [self.size[axis] // 2 - sides[axis] for axis in (0, 1)]
        if (min(last) < 0 and not is_chroma) or not bits.guided(2, g[2]):
            return None
        source, domain, isometry, shift = 0, None, 0, (0, 0)
        if min(last) < 0 or (is_chroma and bits.guided(3, g[3])):
            source = "luma"
        while not self.has_terms and source in range(4) and bits.guided(4 + source, g[4 + source]):
            source += 1
        if source == 4:
            domain = [bits.below(end + 1) for end in last]
            isometry = bits.below(8 if sides[0] == sides[1] else 4)
        elif source != "luma":
            if outer := 2**source - 1:
                inner, turns = outer // 2, bits.below(4)
                shift = inner + 1 + bits.below(outer - inner), bits.below(outer + inner + 1) - inner
                for _ in range(turns):
                    shift = -shift[1], shift[0]
            centre = [clip(node.corner[a] // 2 - sides[a] // 4, 0, last[a]) for a in (0, 1)]
            domain = [clip(centre[a] + shift[a], 0, last[a]) for a in (0, 1)]
        negative = bits.plain("scale", source, 0)
        n = 2 + negative
        for _ in range(3):
            n = 2 * n + bits.plain("scale", source, n)
        self.seen.update({("source", source), ("isometry", isometry), ("negative", negative)})
        return domain, isometry, (1 - 2 * negative) * (n % 8 + 1) * (4 if domain else 1)

    def add_leaf(self, node, mapping):
        (y, x), value = node.corner, node.mean + 128 >> 8
        for i, j in pixels_of(1 << node.log[0], 1 << node.log[1]):
            self.marks[y + i, x + j] = node.mean, *node.log, int(bool(mapping)), node.magnitude
            self.samples[y + i, x + j] = value
        if mapping:
            self.maps.append((y, x, 1 << node.log[0], 1 << node.log[1], *mapping))
        return 2

    def add_terms(self, node, mapping, guess):
        borders = [[mean - node.mean for mean in next(self.border(node, a))] for a in (0, 1)]
        beyond = [mean - node.mean for mean, *_ in node.beyond]
        step = self.step(sum(node.log), self.shades.of(node.corner, node.log), has_offset=False)
        terms = Terms(self.bits, node.log, borders, beyond, step, self.knots[0], guess, self.seen)
        self.seen.add(("over the luma", bool(mapping)))
        self.add_leaf(node, mapping)
        for (i, j), detail in terms.detail().items():
            at = node.corner[0] + i, node.corner[1] + j
            self.marks[at] = clip(node.mean + 256 * detail, 0, M), *node.log, 3, terms.magnitude
            self.samples[at] = clip(self.samples[at] + detail, 0, 8191)
            edge = (i in (0, (1 << node.log[0]) - 1)) + 2 * (j in (0, (1 << node.log[1]) - 1))
            self.classes[at] = 11 + edge if edge or terms.large else 15
        return 2

    def apply(self, y, x, height, width, domain, isometry, scale):
        def source(i, j):
            if not domain:
                return 4 * self.luma[y + i, x + j]
            i, j = (j, i) if isometry & 4 else (i, j)
            i, j = height - 1 - i if isometry & 2 else i, width - 1 - j if isometry & 1 else j
            top, left = 2 * (domain[0] + i), 2 * (domain[1] + j)
            return sum(self.samples[top + a, left + b] for a, b in pixels_of(2, 2))

        block = {(y + i, x + j): source(i, j) for i, j in pixels_of(height, width)}
        mean = (sum(block.values()) + len(block) // 2) // len(block)
        for at, sample in block.items():
            self.samples[at] = clip(self.start[at] + ((sample - mean) * scale + 32 >> 6), 0, 8191)

    def filtered(self, samples, taps, cell):
        lower, result, (bottom, right) = cell // 2, {}, max(samples)
        limits = [clip(self.step(2 * lower, shade) >> 9, 1, 8191) for shade in range(16)]
        for (y, x), own in samples.items():
            limit = limits[self.shades.cells[cell * y // 16, cell * x // 16]]
            _, *logs, mapped, _ = self.marks[cell * y, cell * x]
            rows, columns = (max(log - lower, 0) for log in logs)
            kind = 9 + (min(rows, columns) > 2) if mapped else 3 * min(rows, 2) + min(columns, 2)
            kind, total = self.classes.get((y, x), kind) if cell == 1 else kind, own
            for i, (dy, dx) in enumerate(OFFSETS):
                ends = [(clip(y + s * dy, 0, bottom), clip(x + s * dx, 0, right)) for s in (1, -1)]
                for tap, most in [(i, 8191), (12 + i, limit)][: 2 if i < 6 else 1]:
                    term = sum(clip(samples[at] - own, -most, most) for at in ends)
                    total = clip(total + (term * taps[kind][tap] + 64 >> 7), -32768, 32767)
            result[y, x] = clip(total, 0, 8191)
        return result

    def smooth_cells(self):
        (height, width), cells = self.size, defaultdict(lambda: 8)
        for y, x in pixels_of(-(-height // 4) * 4, -(-width // 4) * 4):
            cells[y // 4, x // 4] += self.samples[min(y, height - 1), min(x, width - 1)]
        cells = {at: total >> 4 for at, total in cells.items()}
        smoothed = self.filtered(cells, [[0] * 12 + taps for taps in CELL_TAPS], 4)
        for (y, x), sample in self.samples.items():
            gain = smoothed[y // 4, x // 4] - cells[y // 4, x // 4]
            self.samples[y, x] = clip(sample + gain, 0, 8191)


class Header(NamedTuple):
    channels: int
    low: int
    span: int
    opaque: int
    version: int
    is_for_eye: bool
    reserved: list

    def ordinary(self, value):
        value = clip(value, self.low, self.low + self.span)
        step = -1 if value > self.opaque // 2 else 1
        while value in self.reserved:
            value += step
        return value


def to_rgb(y, u, v, is_for_eye):
    u, v = u - 4096, v - 4096
    if is_for_eye:
        green = y - (17 * v + 16 >> 5) - (5 * u + 16 >> 5)
        return green + 2 * v, green, green + 2 * u
    t = v * 21845 + 16384 >> 15
    return y + t + u, y - 2 * t, y + t - u


def decode_tile(bits, size, header, seen):
    """Return the pixels by position, and the limit for seams."""
    channels, low, span, opaque, version, is_for_eye, reserved = header
    if version > 1 and bits.below(2):
        return PaletteTile(bits, size, channels, seen).pixels, None
    planes, pixels, colours = [], {}, 3 if channels > 2 else 1
    coverage = read_coverage(bits, *size) if channels > colours else None
    has_outliers = version > 1 and (opaque > 255 or reserved)
    outliers = [read_outliers(bits, size, c) if has_outliers else {} for c in range(colours)]
    copies = read_copies(bits, size, seen) if version > 1 else {}
    shades = Shades(bits if version > 1 else None, size)
    seen |= {("eye", is_for_eye), ("outliers", any(outliers)), ("reserved", bool(reserved))}
    for index in range(channels):
        luma = planes[0].samples if 0 < index < colours else None
        planes.append(Plane(bits, size, luma, seen, shades, version))
    for plane in planes:
        apply_copies(copies, plane.samples)
    for at in pixels_of(*size):
        values = [plane.samples[at] for plane in planes]
        if colours == 3:
            values[:3] = to_rgb(*values[:3], is_for_eye)
        levels = [low + (clip(v, 0, 8160) * span + 4080) // 8160 for v in values[:colours]]
        pixels[at] = [outliers[c].get(at, header.ordinary(v)) for c, v in enumerate(levels)]
        if coverage is not None:
            alpha = clip((min(values[-1], 8160) * opaque + 4080) // 8160, 1, opaque - 1)
            pixels[at].append((0, alpha, opaque)[coverage[at]])
    return pixels, planes[0].step(0, 8, level=4) * span // (2 * M)


def smooth_seam(before, after, limit, header):
    for c in range(3 if len(after[0]) > 2 else 1):
        if any(header.ordinary(pixel[c]) != pixel[c] for pixel in before + after):
            continue
        e = 3 * (after[0][c] - before[0][c]) - (after[1][c] - before[1][c])
        for p, q, share in zip(before, after, (12, 7, 3, 1), strict=True):
            move = (max(0, min(abs(e), 4 * limit - abs(e))) * share + 32 >> 6) * (
                -1 if e < 0 else 1
            )
            p[c], q[c] = header.ordinary(p[c] + move), header.ordinary(q[c] - move)


def decode(stream, seen):
    """Return rows of pixels, each a list of channels."""
    data = iter(stream)

    def varint():
        byte = next(data)
        return byte if byte < 128 else byte - 128 + (varint() << 7)

    form, size = varint(), (varint(), varint())
    low, span, opaque = (varint(), varint(), 65535) if form & 4 else (0, 255, 255)
    reserved = [varint() for _ in range(form % 128 // 32)]
    version = 3 if form & 128 else 2 if form & 8 else 1
    header = Header(form % 4 + 1, low, span, opaque, version, bool(form & 16), reserved)
    sides = [64 * -(-n // (64 * -(-n // 1024))) for n in size]
    corners = list(product(range(0, size[0], sides[0]), range(0, size[1], sides[1])))
    pixels, limits = {}, {}
    for (y, x), length in zip(corners, [*(varint() for _ in corners[1:]), None], strict=True):
        part = bytes(data) if length is None else bytes(next(data) for _ in range(length))
        shape = min(sides[0], size[0] - y), min(sides[1], size[1] - x)
        tile, limit = decode_tile(bits := Bits(part), shape, header, seen)
        assert next(bits.data, None) is None
        for (i, j), pixel in tile.items():
            pixels[y + i, x + j], limits[y + i, x + j] = pixel, limit
    for axis in 1, 0:
        borders = range(sides[axis], size[axis] - 3, sides[axis])
        for border, along in product(borders, range(size[1 - axis])):
            line = [replaced((along, along), axis, border + k) for k in range(-4, 4)]
            before, after = [pixels[at] for at in line[3::-1]], [pixels[at] for at in line[4:]]
            if None not in (both := (limits[line[3]], limits[line[4]])):
                smooth_seam(before, after, max(both), header)
    return [[pixels[y, x] for x in range(size[1])] for y in range(size[0])]
