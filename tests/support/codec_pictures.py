"""Pictures of our own that lead the encoder through every part of the format."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont


def clouds(height, width, channels=1, seed=0):
    """Return noise whose spectrum falls as a photograph's does, with edges, in 0..1."""
    random = np.random.default_rng(seed)
    frequency = np.hypot(np.fft.fftfreq(height)[:, None], np.fft.fftfreq(width)) + 0.01
    fields = np.fft.ifft2(np.fft.fft2(random.normal(size=(5, height, width))) / frequency**1.5).real
    fields /= np.abs(fields).max()
    shared = 0.5 * fields[4] + 0.15 * np.sign(fields[3])
    return np.clip(0.5 + shared[..., None] + 0.2 * np.moveaxis(fields[:channels], 0, 2), 0, 1)


def photo(height, width, channels=1, dtype=np.uint8, seed=0):
    samples = clouds(height, width, channels, seed)
    if channels % 2 == 0:
        samples[..., -1] = np.clip(4 * samples[..., -1] - 1.5, 0, 1)
    samples = np.rint(samples * np.iinfo(dtype).max).astype(dtype)
    return samples[..., 0] if channels == 1 else samples


def rings():
    """Return sharp edges at every slant, which maps code well, shaded so that no palette fits."""
    y, x = np.mgrid[:192, :192]
    bands = np.clip(0.5 + 9 * np.sin(np.hypot(y - 70, x - 110) / 9), 0, 1)
    return np.rint(40 + 150 * bands + 30 * clouds(192, 192)[..., 0]).astype(np.uint8)


def lettering(height=96, width=160):
    image = Image.new("RGB", (width, height), "white")
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, height // 2, width, height), fill=(0, 0, 255))
    for row, colour in enumerate(["black", "red", "lime", "yellow"]):
        draw.text((3, row * height // 4), "Self-similar 123", colour, ImageFont.load_default(14))
    return np.asarray(image)


def halftone(height, width):
    y, x = np.mgrid[:height, :width]
    screen = 0.5 + (np.sin(1.1 * (x + y)) + np.sin(1.1 * (x - y))) / 4
    return (screen < clouds(height, width)[..., 0]).astype(np.uint8) * 255


def page(height, width):
    """Return lines of words, in grey."""
    random = np.random.default_rng(0)
    words = ["range", "domain", "of", "the", "block", "scale", "maps", "a", "pool", "search"]
    image = Image.new("L", (width, height), 255)
    for y in range(2, height, 17):
        line = " ".join(random.choice(words, width // 20))
        ImageDraw.Draw(image).text((3, y), line, 0, ImageFont.load_default(13))
    return np.asarray(image)
