"""The dimensions in EXIF and XMP follow the picture's."""

import struct

import pytest
from PIL import Image

import pyfic
from pyfic._pictures.exif import with_size, xmp_with_size
from samples import picture, saved, sized_records


@pytest.mark.parametrize("format_name", ["JPEG", "PNG", "WEBP", "PYFIC"])
def test_a_resized_image_records_its_size(format_name):
    image = Image.open(saved(picture(), format_name, **sized_records(56, 40)))
    given = saved(picture(9, 30), "PYFIC", **sized_records(56, 40))
    for data, size in ((pyfic.encode(image.resize((20, 10))), (20, 10)), (given, (30, 9))):
        about, expected = pyfic.info(data), sized_records(*size)
        assert about.exif == expected["exif"]
        assert about.xmp == expected["xmp"] or format_name == "PNG"  # Pillow writes none there.


def test_a_draft_records_its_size():
    image = Image.open(saved(picture(), "PYFIC", **sized_records(56, 40)))
    assert image.getexif()[0x0100] == 56
    image.draft(None, (14, 10))
    assert (image.info, image.getexif()[0x0100]) == (sized_records(14, 10), 14)


def test_a_lone_dimension_turns_too():
    record = Image.Exif()
    record.update({0x0112: 6, 0x8769: {0xA002: 56}})
    about = pyfic.info(pyfic.encode(saved(picture(), "JPEG", exif=record)))
    record.load(about.exif)
    assert record.get_ifd(0x8769) == {0xA002: 40}


@pytest.mark.parametrize(("mark", "order"), [(b"II", "<"), (b"MM", ">")])
def test_a_side_may_outgrow_sixteen_bits(mark, order):
    entries = (0x0100, 3, 1, 9, 0x0101, 3, 1, 9)
    short = mark + struct.pack(order + "HIH" + "HHIH2x" * 2 + "4x", 42, 8, 2, *entries)
    record = Image.Exif()
    record.load(with_size(short, (70_000, 5)))
    assert dict(record) == {0x0100: 70_000, 0x0101: 5}
    for length in range(len(short)):
        assert len(with_size(short[:length], (70_000, 5))) == length


@pytest.mark.parametrize(
    "form",
    [
        b"<a tiff:ImageWidth = '%d'\n tiff:ImageLength='%d'/>",
        b"<exif:PixelXDimension> %d </exif:PixelXDimension><tiff:ImageLength a='b'>%d<",
        b'<a xmlns:e="http://ns.adobe.com/exif/1.0/"'
        b' e:PixelXDimension="%d" e:PixelYDimension="%d">',
        b'<a tiff:ImageWidth="%d" tiff:ImageLength="%d">it was tiff:ImageWidth="9"</a>',
    ],
)
def test_xmp_in_each_of_its_forms(form):
    assert xmp_with_size(form % (9, 9), (120, 80)) == form % (120, 80)
