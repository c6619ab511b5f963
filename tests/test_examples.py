import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from skimage import data as photographs
from skimage.metrics import peak_signal_noise_ratio
from skimage.restoration import denoise_nl_means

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


def test_a_partition_of_ones_own_beats_the_quadtree(run):
    ours, baseline = decibels(run("hv.py", ["camera.png"], camera=photographs.camera()))
    assert ours > baseline + 0.5


def written():
    with Image.open("out.png") as picture:
        return np.asarray(picture)


@pytest.mark.parametrize("name", ["camera", "astronaut"])
def test_the_denoiser_beats_non_local_means_at_its_best(run, name):
    clean = getattr(photographs, name)()[60:220, 150:310]
    noisy = np.random.default_rng(0).normal(clean, 20).round().clip(0, 255).astype(np.uint8)
    run("denoise.py", ["noisy.png", "out.png", "20"], noisy=noisy)
    options = {"sigma": 20, "preserve_range": True, "channel_axis": 2 if clean.ndim == 3 else None}
    rivals = [denoise_nl_means(noisy, side, h=h, **options) for side in (5, 7) for h in (8, 12, 16)]
    best = max(peak_signal_noise_ratio(clean, rival, data_range=255) for rival in rivals)
    assert peak_signal_noise_ratio(clean, written()) > best + 0.3


def test_motion_is_compensated(run):
    scene = photographs.astronaut()
    before, after = scene[100:350, 100:350], scene[103:353, 95:345]
    moved, unmoved = decibels(run("motion.py", ["a.png", "b.png", "out.png"], a=before, b=after))
    np.testing.assert_array_equal(written()[:240, 16:240], after[:240, 16:240])
    assert moved > unmoved + 10


def test_a_hole_in_a_pattern_is_filled_exactly(run):
    wall = np.tile(photographs.astronaut()[100:113, 200:217], (6, 5, 1))
    mask = np.zeros(wall.shape[:2], np.uint8)
    mask[30:55, 25:50] = mask[:4, -6:] = 255
    holed = np.where(mask[..., None], np.uint8(0), wall)
    run("inpaint.py", ["holed.png", "mask.png", "out.png"], holed=holed, mask=mask)
    np.testing.assert_array_equal(written(), wall)


def test_a_hole_in_texture_gets_texture(run):
    grass = photographs.grass()[:200, :200]
    mask = np.zeros_like(grass)
    mask[76:124, 76:124] = 255
    run("inpaint.py", ["holed.png", "mask.png", "out.png"], holed=grass & ~mask, mask=mask)
    own, filled = (np.diff(a[80:120, 80:120].astype(int)).std() for a in (grass, written()))
    assert filled > own / 2


def test_a_template_is_found_in_any_light(run):
    scene = photographs.coffee()
    template = photographs.astronaut()[90:140, 190:260]
    scene[30:80, 40:110], scene[300:350, 420:490] = template, template // 3 + 100
    lines = run("find_template.py", ["scene.png", "eyes.png"], scene=scene, eyes=template)
    assert [line.split()[:2] for line in lines] == [["y=30", "x=40"], ["y=300", "x=420"]]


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
