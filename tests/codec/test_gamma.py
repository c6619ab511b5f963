"""The eye's tune follows a stated gamma."""

import struct

import numpy as np
import pytest
from PIL import PngImagePlugin

import pyfic
from codec_pictures import clouds, photo
from pyfic._codec.gamma import stated_gamma
from pyfic._pictures.metadata import Metadata
from samples import PROFILE, psnr, saved


def tagged(image, gamma):
    tags = PngImagePlugin.PngInfo()
    tags.add(b"gAMA", struct.pack(">I", round(gamma * 100_000)))
    return saved(image, "PNG", pnginfo=tags)


def profile(curve):
    return bytes(128) + struct.pack(">I4sII", 1, b"kTRC", 144, len(curve)) + curve


@pytest.mark.parametrize("gamma", [1, 0.7])
def test_shadows_are_as_good_as_with_the_usual_gamma(gamma):
    shown = (np.linspace(25, 200, 192) + 60 * (clouds(128, 192)[..., 0] - 0.5)).round()
    samples = ((shown / 255) ** (2.2 * gamma) * 65535).round().astype(np.uint16)
    data = pyfic.encode(tagged(samples, gamma), tune="eye", quality=85)
    followed = (pyfic.decode(data) / 65535) ** (1 / (2.2 * gamma)) * 255
    usual = pyfic.decode(pyfic.encode(shown.astype(np.uint8), bpp=8 * len(data) / shown.size))
    for part in np.s_[:, :32], np.s_[:, -32:]:
        assert psnr(shown[part], followed[part]) > psnr(shown[part], usual[part]) - 3


def test_the_usual_gamma_and_the_psnr_tune_change_nothing():
    image = photo(60, 70, 3)
    for gamma, options in (0.45455, {}), (1, {"tune": "psnr"}), (1, {"strip": True}):
        plain, stated = (pyfic.encode(given, **options) for given in (image, tagged(image, gamma)))
        assert (pyfic.decode(plain) == pyfic.decode(stated)).all()


@pytest.mark.parametrize("gamma", [0.00001, 0.25, 1, 40_000])
def test_targets_are_met_at_any_gamma(gamma):
    image = photo(60, 70, 3)
    assert psnr(image, pyfic.decode(pyfic.encode(tagged(image, gamma), quality=100))) >= 48
    assert len(pyfic.encode(tagged(image, gamma), bpp=1)) <= 60 * 70 / 8


@pytest.mark.parametrize(
    ("tags", "gamma"),
    [
        ({}, None),
        ({"gamma": 1.0}, 1),
        ({"gamma": 0.0}, None),
        ({"cicp": bytes([1, 8, 0, 1]), "icc_profile": PROFILE}, 1),
        ({"cicp": bytes([1, 13, 0, 1]), "gamma": 1.0}, None),
        ({"icc_profile": PROFILE, "gamma": 1.0}, 0.45),
        ({"icc_profile": profile(b"curv" + bytes(8))}, 1),
        ({"icc_profile": profile(b"curv" + struct.pack(">4xIH", 1, 512))}, 0.5),
        ({"icc_profile": profile(b"curv" + struct.pack(">4xI2H", 2, 0, 65535))}, 1),
        ({"icc_profile": profile(b"para" + struct.pack(">8xi", 65536))}, 1),
        ({"icc_profile": profile(b"curv" + struct.pack(">4xI", 9))}, None),
        ({"icc_profile": b"no profile"}, None),
    ],
)
def test_the_tag_of_highest_rank_states_the_gamma(tags, gamma):
    assert stated_gamma(Metadata(**tags)) == pytest.approx(gamma, abs=0.01)
