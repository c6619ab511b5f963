"""A text stays text whatever its key, and never costs the picture anything."""

import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

import pyfic
from pyfic._format import records
from pyfic._pictures import load, save
from pyfic._pictures.metadata import Metadata
from samples import PROFILE, XMP, animation, exif, picture, png, saved

# Every key that Pillow or pyfic reads from `info`.
KEYS = [
    *("aspect", "bbox", "blend", "chromaticity", "cicp", "comment", "compression"),
    *("default_image", "disposal", "dpi", "duration", "exif", "extension", "gamma"),
    *("icc_profile", "interlace", "loop", "photoshop", "resolution", "srgb", "text"),
    *("transparency", "xmp", "Raw profile type exif", "Raw profile type icc"),
]
VALUES = {"compression": "jpeg", "dpi": "72", "chromaticity": "12345678", "gamma": "1.4"}
ROWS = np.arange(24, dtype=np.uint8).reshape(4, 6) % 3
TAGS = {
    "gAMA": (100_000).to_bytes(4),
    "cHRM": struct.pack(">8I", *range(10_000, 90_000, 10_000)),
    "pHYs": struct.pack(">IIB", 4000, 8000, 1),
    "eXIf": exif(6)[6:],
    "iTXt": b"XML:com.adobe.xmp" + bytes(5) + XMP,
}
SOURCES = {
    "bare": png(6, 4, 8, 0, ROWS),
    "tagged": png(6, 4, 8, 0, ROWS, tRNS=b"\0\1", **TAGS),
    "palette": png(
        6, 4, 8, 3, ROWS, iCCP=b"a\0\0" + zlib.compress(PROFILE), PLTE=bytes(range(9)), tRNS=b"\7"
    ),
}


def with_text(file, key, text, kind="tEXt", place="first"):
    data = file.getvalue()
    value = {"tEXt": text, "zTXt": b"\0" + zlib.compress(text), "iTXt": bytes(4) + text}[kind]
    body = kind.encode() + key.encode() + b"\0" + value
    chunk = (len(body) - 4).to_bytes(4) + body + zlib.crc32(body).to_bytes(4)
    at = {"first": 33, "before": data.index(b"IDAT") - 4, "after": len(data) - 12}[place]
    return io.BytesIO(data[:at] + chunk + data[at:])


def check(result, plain, texts):
    np.testing.assert_array_equal(result.samples, plain.samples)
    assert result.metadata == Metadata(**vars(plain.metadata) | {"text": tuple(texts.items())})


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("key", KEYS)
def test_a_text_changes_nothing_else(key, source):
    plain, text = load(SOURCES[source]), VALUES.get(key, "1")
    for kind in ("tEXt", "zTXt", "iTXt"):
        for place in ("first", "before", "after"):
            file = with_text(SOURCES[source], key, text.encode(), kind, place)
            check(load(file), plain, {key: text})
            with Image.open(file) as image:
                check(load(image), plain, {key: text})
                assert image.info.keys() == Image.open(file).info.keys() or place == "after"


@pytest.mark.parametrize("key", KEYS)
def test_a_text_goes_through_copies_and_back_to_png(key):
    texts = {key: VALUES.get(key, "1")}
    file = with_text(SOURCES["bare"], key, texts[key].encode(), place="after")
    check(load(Image.open(file).copy()), load(SOURCES["bare"]), texts)
    assert pyfic.info(saved(Image.open(saved(Image.open(file), "PYFIC")), "PYFIC")).text == texts
    tagged = load(with_text(SOURCES["tagged"], key, texts[key].encode()))
    save(tagged, written := io.BytesIO(), "PNG", "out")
    check(load(written), tagged, texts)
    with Image.open(written) as image:  # Pillow's own reader finds both the text and the tags.
        np.testing.assert_array_equal(image, tagged.samples)
        assert (image.text[key], image.info["gamma"], image.info["xmp"]) == (texts[key], 1, XMP)


@pytest.mark.parametrize("key", ["default_image", "blend", "disposal", "bbox", "interlace"])
def test_a_text_does_not_disturb_an_animation(key):
    file = with_text(animation("PNG"), key, b"1", place="before")
    for source in (lambda: file, lambda: Image.open(file)):
        check(load(source(), 2), load(animation("PNG"), 2), {key: "1"})
        with pytest.raises(ValueError, match="has 3 frames"):
            load(source())


def test_exif_in_a_text_chunk_is_still_exif():
    file = with_text(SOURCES["bare"], "exif", exif(6))
    for source in (file, Image.open(file)):
        result = load(source)
        assert (result.samples.shape, result.metadata.text) == ((6, 4, 1), ())


@pytest.mark.parametrize(
    "options", [{}, {"dpi": (300, 300)}, {"resolution_unit": 3, "resolution": 118.11}]
)
def test_a_tiffs_compression_is_no_text(options):
    assert load(Image.open(saved(picture(), "TIFF", **options)).copy()).metadata.text == ()


def test_an_illegal_key_is_said_to_be_dropped():
    with pytest.warns(UserWarning, match="illegal key"):
        assert pyfic.info(pyfic.encode(with_text(SOURCES["bare"], "k" * 80, b"1"))).text is None


@pytest.mark.parametrize("source", ["JPEG", "GIF", "PYFIC", "Comment", "comment"])
@pytest.mark.parametrize("comment", [None, "", b"", "néw", "néw".encode()])
def test_comment_replaces_the_images_own(source, comment):
    if source.isupper():
        file = saved(picture(), source, comment=b"private")
    else:
        file = with_text(SOURCES["bare"], source, b"private")
    for image in (Image.open(file), Image.open(file).copy()):
        assert list(pyfic.info(saved(image, "PYFIC")).text.values()) == ["private"]
        text = pyfic.info(saved(image, "PYFIC", comment=comment)).text
        assert text == ({"Comment": "néw"} if comment else None)


def test_comment_leaves_other_texts_and_must_be_text():
    image = Image.open(with_text(SOURCES["bare"], "Title", b"Dawn"))
    assert pyfic.info(saved(image, "PYFIC", comment=None)).text == {"Title": "Dawn"}
    with pytest.raises(TypeError, match="comment"):
        saved(image, "PYFIC", comment=7)


@pytest.mark.parametrize("options", [{}, {"search": "exact"}])
def test_texts_give_way_to_bpp(options):
    plain = saved(picture(), "PNG", dpi=(254, 254))
    text = np.random.default_rng(0).bytes(300).hex()
    file = with_text(plain, "parameters", text.encode())
    cost = len(pyfic.encode(file)) - len(pyfic.encode(plain))
    least = len(pyfic.encode(np.zeros((40, 56), np.uint8), **options))
    for room in (cost - 100, cost + least + 8):  # Less than the texts; then too little beside them.
        bpp, seen = 8 * room / (40 * 56), []
        with pytest.warns(UserWarning, match="texts are dropped"):
            data = pyfic.encode(file, bpp=bpp, progress=seen.append, **options)
        assert data == pyfic.encode(plain, bpp=bpp, **options)
        assert seen == sorted(seen)
    about = pyfic.info(pyfic.encode(file, bpp=3, **options))
    assert (about.text, about.bpp <= 3) == ({"parameters": text}, True)
    with pytest.raises(ValueError, match=r"the lowest is bpp=0\."):
        pyfic.encode(file, bpp=0.01, **options)


def test_texts_over_the_formats_limit_are_dropped(monkeypatch):
    monkeypatch.setattr(records, "MAX_RECORD_BYTES", 100)
    with pytest.warns(UserWarning, match="texts are dropped"):
        assert pyfic.info(pyfic.encode(with_text(SOURCES["bare"], "a", b"b" * 100))).text is None
