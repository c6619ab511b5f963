"""No glyph or mark comes back as another."""

from functools import cache

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

import pyfic
from codec_pictures import photo
from pyfic import _core
from pyfic._format import container

DIGITS = "0123456789"
AMOUNTS = ("80.2", "80,2", "60.2", "60,2", "30:2", "30;2")
# In pairs that differ in their mark alone.
LEDGER = tuple(
    f"{whole}{mark}{part}"
    for whole, part in np.random.default_rng(0).integers([10, 100], [99, 999], (60, 2))
    for mark in ".,"
)
LETTERS = ("Il", "ll", "1l", "il", "co", "eo", "oo")


@cache
def glyphs(texts, size, blur=0):
    """Return the share of each pixel that each text inks. A blur is that of a scanner's lens."""
    fine = 4 if blur else 1
    font = ImageFont.load_default(size * fine)
    width = round(max(map(font.getlength, texts)) / fine) + 1
    inks = []
    for text in texts:
        image = Image.new("L", (width * fine, (size + 3) * fine))
        ImageDraw.Draw(image).text((0, size * fine), text, 255, font, anchor="ls")
        inks.append(image.filter(ImageFilter.GaussianBlur(blur * fine)).reduce(fine))
    return np.array(inks) / 255


def table(inks, height=130, width=200):
    """Return a grid of choices among `inks`, and its picture."""
    shape = (height // inks.shape[1], width // inks.shape[2])
    choices = np.random.default_rng(0).integers(len(inks), size=shape)
    return choices, np.block([list(row) for row in inks[choices]])


def swaps(inks, choices, decoded_ink):
    """Count the entries that are twice as near to another text as to their own."""
    (rows, columns), (_, height, width) = choices.shape, inks.shape
    entries = decoded_ink[: rows * height, : columns * width].reshape(rows, height, columns, width)
    errors = ((entries.swapaxes(1, 2)[:, :, None] - inks) ** 2).sum((3, 4))
    return np.sum(2 * errors.min(2) < np.take_along_axis(errors, choices[..., None], 2)[..., 0])


def printed(ink, paper, contrast, noise=0, dtype=np.uint8):
    """Return `ink` in these colours, above a strip of too many for a palette."""
    pixels = np.random.default_rng(1).normal(np.add(paper, ink[..., None] * contrast), noise)
    strip = np.atleast_3d(photo(32, ink.shape[1], pixels.shape[2], dtype))
    return np.vstack([pixels.round().astype(dtype), strip])


KINDS = {
    "dark": ([30, 30, 30], [110, 110, 110]),
    "faint": ([200, 200, 200], [-20, -20, -20]),
    "chroma alone": ([120, 120, 120], [70, 0, -70]),
    "alpha alone": ([90, 40, 200, 100], [0, 0, 0, 60]),
    "sixteen bits": ([20000], [9000], 0, np.uint16),
    "scanned": ([235], [-115], 2),
    "barely noisy": ([235], [-40], 0.2),
}


@pytest.mark.parametrize(
    "options",
    [{}, {"quality": 20, "effort": 3}, {"bpp": 0.5, "tune": "psnr"}, {"psnr": 32, "effort": 7}],
    ids=str,
)
@pytest.mark.parametrize("kind", KINDS)
def test_a_copy_equals_its_source_in_the_original(kind, options):
    pixels = printed(table(glyphs(LEDGER, 10))[1], *KINDS[kind])
    # A repeat in plain sight, so that every kind has copies.
    pixels = np.vstack([pixels, pixels[-32:]])
    copies = _core.read_copies(container.unpack(pyfic.encode(pixels, **options)).payload)
    assert len(copies) > 0
    for y, x, height, width, top, left, *_ in copies.tolist():
        np.testing.assert_array_equal(
            pixels[y : y + height, x : x + width], pixels[top : top + height, left : left + width]
        )


@pytest.mark.parametrize("effort", [3, 5, 9])
@pytest.mark.parametrize("texts", [AMOUNTS, LETTERS], ids=["amounts", "letters"])
def test_a_dark_screenshot_keeps_its_marks(texts, effort):
    inks = glyphs(texts, 10)
    choices, ink = table(inks)
    decoded = pyfic.decode(pyfic.encode(printed(ink, *KINDS["dark"]), effort=effort))
    assert swaps(inks, choices, (decoded[..., 1] - 30.0) / 110) == 0


def test_a_faint_comma_keeps_its_tail_among_copies():
    inks = np.pad(glyphs(LEDGER, 10), [(0, 0), (1, 1), (3, 10)])
    choices, ink = table(inks, 300, 400)
    data = pyfic.encode(printed(ink, [30, 30, 30], [50, 50, 50]), quality=50)
    error = (pyfic.decode(data)[: len(ink), :, 1] - 30.0) / 50 - ink
    toward_other = np.block([list(row) for row in inks[choices ^ 1]]) - ink
    entries = (len(choices), inks.shape[1], -1, inks.shape[2])
    moved, whole = ((a * toward_other).reshape(entries).sum((1, 3)) for a in (error, toward_other))
    assert (moved / whole).max() < 0.75


@pytest.mark.parametrize("effort", [5, 7, 9])
def test_a_scan_keeps_its_digits(effort):
    inks = glyphs(DIGITS, 9, blur=0.4)
    choices, ink = table(inks, 200, 200)
    data = pyfic.encode(printed(ink, *KINDS["scanned"]), quality=50, effort=effort)
    assert swaps(inks, choices, (235.0 - np.atleast_3d(pyfic.decode(data))[..., 0]) / 115) == 0


def test_a_map_does_not_shrink_a_heading_into_its_look_alike():
    inks = glyphs(AMOUNTS, 10, blur=0.2)
    inks = np.pad(inks, [(0, 0), *((0, -side % 8) for side in inks.shape[1:])])
    choices, ink = table(inks, 192, 192)
    heading = np.kron(np.hstack(inks[::2]), np.ones((2, 2)))
    heading = np.pad(heading, [(0, 0), (0, ink.shape[1] - heading.shape[1])])
    pixels = printed(np.vstack([ink, heading]), [235], [-115], noise=1)
    decoded = np.atleast_3d(pyfic.decode(pyfic.encode(pixels, quality=20, effort=9)))
    assert swaps(inks, choices, (235.0 - decoded[..., 0]) / 115) == 0
