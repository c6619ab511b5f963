import io
import subprocess
import sys

import numpy as np
import pytest

import pyfic
from samples import picture, psnr


@pytest.fixture(scope="module", params=["picture", "code"])
def data(request):
    if request.param == "code":
        return pyfic.fit(picture()).to_bytes()
    return pyfic.encode(picture(), quality=50)


def test_bytes_paths_and_files(data, tmp_path):
    path = tmp_path / "a.pyfic"
    path.write_bytes(data)
    expected = pyfic.decode(data)
    assert psnr(picture(), expected) > 22
    for source in (bytearray(data), np.frombuffer(data, np.uint8), path, str(path)):
        np.testing.assert_array_equal(pyfic.decode(source), expected)
        assert pyfic.info(source) == pyfic.info(data)
    np.testing.assert_array_equal(pyfic.decode(io.BytesIO(data)), expected)


def test_info(data):
    about = pyfic.info(data)
    assert (about.width, about.height, about.mode, about.shape) == (56, 40, "L", (40, 56))
    assert (about.file_size, about.bpp) == (len(data), 8 * len(data) / (56 * 40))


@pytest.mark.parametrize(
    ("channels", "dtype", "mode"),
    [(2, "u1", "LA"), (3, "u1", "RGB"), (4, "u1", "RGBA"), (1, "u2", "I;16"), (3, "u2", "RGB;16")],
)
def test_info_names_the_mode(channels, dtype, mode):
    about = pyfic.info(pyfic.encode(picture(8, 8, channels, dtype)))
    assert (about.mode, about.channels, about.kind) == (mode, channels, "picture")


@pytest.mark.parametrize(
    ("scale", "shape"), [(2, (80, 112)), (1.5, (60, 84)), (1 / 8, (5, 7)), (1e-9, (1, 1))]
)
def test_scales(data, scale, shape):
    scaled = pyfic.decode(data, scale=scale)
    assert scaled.shape == shape
    assert scaled.mean() == pytest.approx(picture().mean(), abs=4)


@pytest.mark.parametrize("scale", [1, 2, 0.75])
def test_a_region_is_a_slice_of_the_scaled_picture(data, scale):
    part = pyfic.decode(data, scale=scale, region=(3, 11, 20, 31))
    np.testing.assert_array_equal(part, pyfic.decode(data, scale=scale)[3:23, 11:42])


def test_every_truncation_and_flipped_bit_is_refused(data):
    number = int.from_bytes(data)
    damaged = [data[:length] for length in range(len(data))]
    damaged += [(number ^ 1 << bit).to_bytes(len(data)) for bit in range(8 * len(data))]
    for candidate in damaged:
        for read in (pyfic.decode, pyfic.info):
            with pytest.raises(pyfic.DecodeError):
                read(candidate)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"scale": 0}, ValueError),
        ({"scale": float("inf")}, ValueError),
        ({"scale": "2"}, TypeError),
        ({"region": (0, 0, 41, 1)}, ValueError),
        ({"region": (-1, 0, 1, 1)}, ValueError),
        ({"region": (0, 0, 0, 1)}, ValueError),
        ({"region": (0, 0, 1.5, 1)}, TypeError),
        ({"region": (0, 0)}, TypeError),
        ({"threads": -1}, ValueError),
        ({"max_pixels": 0}, ValueError),
    ],
    ids=str,
)
def test_a_wrong_argument_is_named(data, options, error):
    with pytest.raises(error, match=next(iter(options))):
        pyfic.decode(data, **options)


def test_pixels_are_not_a_file():
    for wrong in (None, picture()):
        with pytest.raises(TypeError, match="data must be"):
            pyfic.decode(wrong)


def test_the_pixel_limit_is_adjustable(data, monkeypatch):
    monkeypatch.setenv("PYFIC_MAX_PIXELS", "2239")
    with pytest.raises(pyfic.DecodeError, match="max_pixels"):
        pyfic.decode(data)
    assert pyfic.info(data).width == 56
    assert pyfic.decode(data, max_pixels=10_000).size == 2240
    with pytest.raises(ValueError, match="scale=3"):
        pyfic.decode(data, scale=3, max_pixels=10_000)


CAPPED = """
import resource, sys, pyfic
data = sys.stdin.buffer.read()
with open("/proc/self/statm") as file:
    cap = int(file.read().split()[0]) * resource.getpagesize() + (100 << 20)
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for options in ({"scale": 400}, {"scale": 1e300}, {"scale": 300, "max_pixels": 1 << 40}):
    try:
        pyfic.decode(data, **options)
    except (ValueError, MemoryError) as error:
        print("refused" if isinstance(error, ValueError) else "no memory")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
def test_limits_hold_under_a_memory_cap(data):
    result = subprocess.run([sys.executable, "-c", CAPPED], input=data, capture_output=True)
    assert result.stdout.decode().splitlines() == ["refused", "refused", "no memory"], result.stderr
