import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from skimage import data as photographs

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run an example in a folder that holds the given pictures, and return its lines."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(EXAMPLES)

    def run_example(name, arguments, **pictures):
        for stem, pixels in pictures.items():
            Image.fromarray(pixels).save(f"{stem}.png")
        monkeypatch.setattr("sys.argv", [name, *arguments])
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out.splitlines()

    return run_example


def panels(count):
    with Image.open("out.png") as picture:
        return np.hsplit(np.asarray(picture, float), count)


def decibels(lines):
    return [float(line.split()[-2]) for line in lines]


def test_a_search_of_ones_own_comes_near_the_exact_one(run):
    ours, exact = decibels(run("own_search.py", ["camera.png"], camera=photographs.camera()))
    assert exact - 1.5 < ours < exact


@pytest.mark.parametrize("name", ["hv.py", "denoise.py"])
def test_an_example_beats_its_baseline(run, name):
    ours, baseline = decibels(run(name, ["camera.png"], camera=photographs.camera()))
    assert ours > baseline + 0.5


def test_a_moved_and_dimmed_frame_is_predicted(run):
    camera = photographs.camera()
    before, after = camera[100:356, 100:356], camera[103:359, 95:351] // 4 * 3
    matched, unmoved = decibels(run("predict.py", ["a.png", "b.png"], a=before, b=after))
    assert matched > unmoved + 10


def test_the_attractor_emerges_from_another_picture(run):
    camera, start = photographs.camera()[::2, ::2], photographs.coffee()
    lines = run("emerge.py", ["camera.png", "start.png", "out.png"], camera=camera, start=start)
    errors = [np.sqrt(np.mean((panel - camera) ** 2)) for panel in panels(len(lines))]
    assert errors == sorted(errors, reverse=True)
    assert errors[0] > 50
    assert errors[-1] < 12


def test_another_part_of_a_texture_is_found(run):
    names = ["brick", "grass", "gravel", "moon"]
    library = {name: getattr(photographs, name)()[:256, :256] for name in names}
    for name in names:
        query = getattr(photographs, name)()[256:, 256:]
        arguments = [f"{stem}.png" for stem in ["query", *names]]
        assert run("similar.py", arguments, query=query, **library)[0].endswith(f"{name}.png")
