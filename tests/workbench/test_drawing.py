import io

import numpy as np
import pytest
from PIL import Image
from skimage import data as photographs

import pyfic
from code_samples import random_code
from pyfic._cli import main

CAMERA = photographs.camera()[::16, ::16]
RED = (255, 0, 0)


def marked(drawing, color=RED):
    return (np.asarray(drawing) == color).all(axis=2)


@pytest.mark.parametrize("scale", [1, 3])
def test_lines_follow_the_grid_and_leave_the_rest(scale):
    drawing = pyfic.fit(CAMERA, pyfic.Uniform(8)).draw(CAMERA, scale=scale)
    on_line = np.isin(np.arange(32 * scale), scale * np.array([8, 16, 24]))
    lines = on_line | on_line[:, None]
    np.testing.assert_array_equal(marked(drawing), lines)
    enlarged = CAMERA.repeat(scale, 0).repeat(scale, 1)
    assert (drawing[~lines] == enlarged[~lines, None]).all()


def test_regions_are_outlined_over_the_decoded_picture():
    labels = np.zeros(CAMERA.shape, int)
    labels[10:20, 5:9] = 1
    code = pyfic.fit(CAMERA, pyfic.Regions(labels))
    drawing = code.draw(color="#00ff00")
    lines = marked(drawing, (0, 255, 0))
    assert lines.sum() == 2 * (10 + 4) - 1
    assert lines[10, 5:9].all()
    np.testing.assert_array_equal(drawing[~lines, 0], code.decode()[~lines])


def test_any_picture_can_lie_underneath():
    code = random_code(0, (20, 30))
    deep = np.full((20, 30, 4), [0, 4000, 0, 65535], np.uint16)
    for image in (deep, Image.new("RGB", (30, 20), "lime")):
        drawing = code.draw(image, color=RED)
        assert marked(drawing).any()
        np.testing.assert_array_equal(marked(drawing, (0, 255, 0)), ~marked(drawing))


@pytest.mark.parametrize(
    ("name", "value"),
    [("image", CAMERA), ("scale", 1.5), ("scale", 10**5), ("color", "blurple"), ("color", (1, 2))],
)
def test_wrong_arguments_are_named(name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        random_code(0, (20, 30)).draw(**{name: value})


@pytest.mark.parametrize(
    ("options", "partition"),
    [
        ([], pyfic.Quadtree()),
        (["--size", "16"], pyfic.Uniform(16)),
        (["--tolerance", "30"], pyfic.Quadtree(tolerance=30)),
        (["--count", "5"], pyfic.Merged(5)),
    ],
)
def test_the_command_fits_a_picture(tmp_path, options, partition):
    Image.fromarray(CAMERA).save(tmp_path / "a.png")
    assert main(["draw", str(tmp_path / "a.png"), *options]) == 0
    with Image.open(tmp_path / "a-partition.png") as drawing:
        np.testing.assert_array_equal(drawing, pyfic.fit(CAMERA, partition).draw(CAMERA))


def test_the_command_draws_a_file(tmp_path, capsys):
    code = random_code(0, (20, 30), irregular=True)
    (tmp_path / "a.pyfic").write_bytes(code.to_bytes())
    command = ["draw", str(tmp_path / "a.pyfic"), "-o", str(tmp_path / "b.png"), "--scale", "2"]
    assert main(command) == 0
    with Image.open(tmp_path / "b.png") as drawing:
        np.testing.assert_array_equal(drawing, code.draw(code.decode(), scale=2))
    assert main(command) == 1
    assert "--force" in capsys.readouterr().err
    assert main([*command, "--force", "--count", "3"]) == 1
    assert "its own partition" in capsys.readouterr().err


def test_a_notebook_shows_the_attractor_beside_the_partition():
    code = pyfic.fit(CAMERA, pyfic.Uniform(8))
    left, right = np.hsplit(np.asarray(Image.open(io.BytesIO(code._repr_png_()))), 2)
    np.testing.assert_array_equal(left[..., 1], code.decode(16))
    np.testing.assert_array_equal(right, code.draw(scale=16))


@pytest.mark.parametrize(("shape", "size"), [((1, 1), (1024, 512)), ((16, 4096), (2048, 4))])
def test_a_notebook_shows_any_code_at_a_modest_size(shape, size):
    code = pyfic.fit(np.zeros(shape, np.uint8), pool=pyfic.Pool(radius=8))
    assert Image.open(io.BytesIO(code._repr_png_())).size == size
