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


def test_zooming_keeps_an_edge_sharper_than_lanczos(run):
    y, x = np.indices((256, 256))
    large = np.where(np.hypot(y - 100, x - 90) < 80, 220, 40)
    small = large.reshape(64, 4, 64, 4).mean(axis=(1, 3)).round().astype(np.uint8)
    run("zoom.py", ["disc.png", "out.png"], disc=small)
    _, lanczos, fractal = (np.mean((panel - large) ** 2) for panel in panels(3))
    assert fractal < lanczos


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
