"""`match_template` in colour, with a mask on both sides, and on pictures that are hard for it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw
from skimage import data

import pyfic
from plain_search import overlap_scores

PHOTO = data.astronaut()[60:160, 150:280]
PART = PHOTO[30:54, 40:70]
DISC = np.hypot(*(np.indices((24, 30)) - 12)) < 11


def samples_of(kind, shape, random, side=None):
    noise = random.normal(0.4, 0.03, shape)
    blocks = np.indices(shape)[:2] // (side or random.integers(2, 25))
    return {
        "bytes": random.integers(0, 256, shape).astype(np.uint8),
        "two levels": (blocks.sum(0) % 2 * 255).astype(np.uint8),
        "shades": (blocks[0] * 37 + blocks[1] * 11) % 256 / np.float32(255),
        "no data": np.where(blocks[1] % 3 == 0, -9999, noise),
        "pedestals": noise * 1e-3 + 1e6 * blocks[0],
    }[kind]


KINDS = st.sampled_from(["bytes", "two levels", "shades", "no data", "pedestals"])


@settings(max_examples=150, deadline=None)
@given(st.integers(0, 999), KINDS, KINDS, st.booleans(), st.sampled_from([0, 0.3, 1]), st.data())
def test_scores_are_those_of_the_definition(seed, kind, own_kind, has_colours, overlap, draws):
    random = np.random.default_rng(seed)
    shape = random.integers(1, (17, 17, 4))
    whole = shape + random.integers(0, (30, 30, 1 if has_colours else 3))
    image, template = samples_of(kind, whole, random), samples_of(own_kind, shape, random)
    masks, given_masks = [], []
    for size in shape, whole:
        share = draws.draw(st.sampled_from([1, 0.9, 0.4]))
        flags = random.random(size[:2] if has_colours else size) < share
        given_masks.append(None if share == 1 else flags)
        masks.append(np.broadcast_to(np.atleast_3d(flags), size))
    expected = overlap_scores(image, template, *masks, overlap, has_colours)
    scores = pyfic.match_template(
        np.where(masks[1], image, np.nan if image.dtype.kind == "f" else 7),
        template,
        mask=given_masks[0],
        image_mask=given_masks[1],
        min_overlap=overlap,
        channel_axis=-1 if has_colours else None,
    )
    np.testing.assert_allclose(scores, expected[..., 0] if has_colours else expected, atol=0.001)


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_colours_are_opencvs(axis):
    cv2 = pytest.importorskip("cv2")
    scores = pyfic.match_template(
        *(np.moveaxis(a, 2, axis) for a in (PHOTO, PART)), channel_axis=axis
    )
    np.testing.assert_allclose(
        scores, cv2.matchTemplate(PHOTO, PART, cv2.TM_CCOEFF_NORMED), atol=0.001
    )


@pytest.mark.parametrize("pads", [False, True])
@pytest.mark.parametrize("modes", [("RGB", "RGB"), ("RGBA", "RGBA"), ("RGBA", "RGB")])
def test_pictures_are_centred_by_colour_and_keep_their_shape(modes, pads):
    pictures = [Image.fromarray(a).convert(m) for a, m in zip((PHOTO, PART), modes, strict=True)]
    scores = pyfic.match_template(*pictures, pads)
    assert scores.shape == pyfic.match_template(*map(np.asarray, pictures), pads).shape
    assert (scores == pyfic.match_template(PHOTO, PART, pads, channel_axis=2)[..., None]).all()


def test_a_plain_banner_is_no_match():
    button = Image.new("RGB", (72, 22), (0, 100, 220))
    screen = button.resize((200, 90))
    ImageDraw.Draw(button).text((20, 5), "Save", fill="white")
    assert not pyfic.match_template(screen, button).any()
    assert not pyfic.match_template(np.asarray(screen), button).any()


@pytest.mark.parametrize("mode", ["RGB", "L"])
def test_a_templates_alpha_is_its_mask_unless_one_is_given(mode, tmp_path):
    screen, part = (Image.fromarray(a).convert(mode) for a in (PHOTO, PART))
    icon = part.copy()
    icon.putalpha(Image.fromarray(DISC))
    icon.save(tmp_path / "icon.png")
    for mask, expected in (None, DISC), (~DISC, ~DISC):
        scores = pyfic.match_template(screen, tmp_path / "icon.png", mask=mask)
        np.testing.assert_array_equal(scores, pyfic.match_template(screen, part, mask=expected))


def test_padding_follows_the_image_mask():
    counts = np.random.default_rng(0).random(PHOTO.shape[:2]) < 0.7
    image = np.where(counts[..., None], PHOTO, np.nan)
    for mode in "constant", "reflect", "mean":
        scores = pyfic.match_template(image, PART, True, mode, image_mask=counts, channel_axis=2)
        assert scores.shape == counts.shape
        assert scores[42, 55] == pytest.approx(1)


@pytest.mark.parametrize("kind", ["two levels", "shades", "no data", "pedestals"])
@pytest.mark.parametrize("has_mask", [False, True])
def test_large_hard_pictures_are_scored_rightly(kind, has_mask):
    image = samples_of(kind, (120, 120, 1), np.random.default_rng(7), side=45)
    counts = (np.random.default_rng(1).random(image.shape) < 0.9) | (not has_mask)
    template, mask = PART[:16, :16, :1], DISC[:16, :16, None]
    scores = pyfic.match_template(
        image, template, mask=mask, image_mask=counts if has_mask else None
    )
    np.testing.assert_allclose(
        scores, overlap_scores(image, template, mask, counts, 0.3, False), atol=0.001
    )


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"channel_axis": 3}, ValueError, "channel_axis"),
        ({"channel_axis": 0}, ValueError, "as many colours"),
        ({"channel_axis": 2, "mask": np.ones(PART.shape, bool)}, ValueError, "mask.*shape"),
        ({"image_mask": DISC}, ValueError, "image_mask.*shape"),
        ({"image_mask": np.ones(PHOTO.shape)}, TypeError, "image_mask.*booleans"),
        ({"min_overlap": 1.5}, ValueError, "min_overlap"),
    ],
)
def test_wrong_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        pyfic.match_template(PHOTO, PART, **options)
