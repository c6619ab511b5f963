"""The maps of the codec's files."""

import numpy as np
import pytest
from skimage import data as photographs
from skimage.metrics import peak_signal_noise_ratio

import pyfic
from codec_pictures import rings

ASTRONAUT = photographs.astronaut()[30:180, 150:321]


@pytest.mark.parametrize("effort", [1, 5, 9])
def test_the_maps_draw_sharp_edges(effort):
    gray = rings()
    data = pyfic.encode(gray, quality=50, effort=effort)
    code = pyfic.FractalCode.from_bytes(data)
    with_maps = min(peak_signal_noise_ratio(gray, a) for a in (code.decode(), pyfic.decode(data)))
    code.maps["scale"] = 0
    loss = with_maps - peak_signal_noise_ratio(gray, code.decode())
    assert loss > (2.5 if effort == 1 else 9)


@pytest.mark.parametrize("effort", [1, 5, 9])
def test_the_code_of_a_file_gives_nearly_its_picture(effort):
    gray = ASTRONAUT[..., 1]
    data = pyfic.encode(gray, quality=50, effort=effort)
    code = pyfic.FractalCode.from_bytes(data)
    with_maps = peak_signal_noise_ratio(gray, code.decode())
    assert with_maps > peak_signal_noise_ratio(gray, pyfic.decode(data)) - 2
    assert pyfic.FractalCode.from_bytes(code.to_bytes()) == code
    assert len(code.to_bytes()) < 4 * len(code.maps)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_planes_are_luma_chroma_and_alpha(dtype):
    alpha = np.broadcast_to(np.linspace(0, 255, 171).astype(np.uint8), ASTRONAUT.shape[:2])
    image = np.dstack([ASTRONAUT, alpha]).astype(dtype) * (np.iinfo(dtype).max // 255)
    data = pyfic.encode(image, quality=85, tune="psnr")
    red, green, blue = np.moveaxis(ASTRONAUT.astype(float), 2, 0)
    planes = [(red + green + blue) / 3, 128 + (red - blue) / 2, 128 + (red - 2 * green + blue) / 4]
    for plane, expected in enumerate([*planes, alpha]):
        decoded = pyfic.FractalCode.from_bytes(data, plane=plane).decode()
        assert np.abs(decoded - expected.astype(float))[:, 5:].mean() < 4


def test_tiles_join_into_one_code():
    strip = np.tile(ASTRONAUT[60:92, :, 1], 14)
    code = pyfic.FractalCode.from_bytes(pyfic.encode(strip))
    assert peak_signal_noise_ratio(strip, code.decode()) > 30


def test_a_missing_plane_and_an_oversized_picture_are_refused():
    data = pyfic.encode(ASTRONAUT[:20, :20])
    with pytest.raises(ValueError, match="plane must be from 0 to 2"):
        pyfic.FractalCode.from_bytes(data, plane=3)
    with pytest.raises(pyfic.DecodeError, match="limit"):
        pyfic.FractalCode.from_bytes(data, max_pixels=399)
