"""The explorer in Chromium. Without that or Playwright these skip, except in .ci/run."""

import base64
import io
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from skimage import data as photographs

import pyfic
from pyfic._cli import main
from pyfic._cli.searches import explore_page
from samples import psnr, saved

CHROMIUM = shutil.which("chromium")
if not os.environ.get("PYFIC_TESTS_NEED_BROWSER"):
    pytest.importorskip("playwright")
    pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs chromium on the PATH")

GRAY = photographs.camera()[40:275:5, 130:435:5]  # Odd sides, so that ranges are clipped.
TURNING = "--isometries 8 --search exact"


def turning_code(search="exact"):
    return pyfic.fit(GRAY, pyfic.Quadtree(), pyfic.Pool(isometries=8), search=search)


class Explorer:
    """A page, used as a reader does."""

    def __init__(self, page):
        self.page = page

    def open(self, options, gray=GRAY, name="gray.png"):
        Image.fromarray(gray).save(name)
        assert main(["explore", name, "-o", "page.html", "--force", *options.split()]) == 0
        self.page.goto(Path("page.html").resolve().as_uri())
        self.shape = gray.shape

    def press(self, *labels):
        for label in labels:
            self.page.get_by_text(label, exact=True).first.evaluate("element => element.click()")

    def text(self, name):
        return self.page.text_content(f"#{name}")

    def pixels(self, name="picture"):
        """Return a canvas as RGBA, once the page has finished decoding."""
        self.page.wait_for_selector("#viewport[aria-busy=false]")
        url = self.page.evaluate("name => document.getElementById(name).toDataURL()", name)
        file = io.BytesIO(base64.b64decode(url.partition(",")[2]))
        return np.asarray(Image.open(file).convert("RGBA"), int)

    def shows(self, expected, name="picture", levels=2):
        np.testing.assert_allclose(self.pixels(name)[..., 0], expected, atol=levels, rtol=0)

    def place(self, y, x):
        """Return where a pixel's centre is in the window."""
        box = self.page.locator("#stage").bounding_box()
        return (
            box["x"] + (x + 0.5) * box["width"] / self.shape[1],
            box["y"] + (y + 0.5) * box["height"] / self.shape[0],
        )

    def row(self):
        return int(re.search(r"\[(\d+)\]", self.text("row"))[1])

    def outlined(self, selector):
        """Return y, x, height and width of the first path, in the picture's pixels."""
        return self.page.locator(selector).first.evaluate("""path => {
            const box = path.getBBox();
            const matrix = path.transform.baseVal.consolidate()?.matrix ?? new DOMMatrix();
            const [a, b] = [[box.x, box.y], [box.x + box.width, box.y + box.height]].map(
                corner => new DOMPoint(...corner).matrixTransform(matrix));
            return [Math.min(a.y, b.y), Math.min(a.x, b.x),
                    Math.abs(a.y - b.y), Math.abs(a.x - b.x)];
        }""")

    def filled(self, name):
        """Return which pixels a path covers."""
        script = """(path, [height, width]) => Array.from({length: height * width}, (_, k) =>
            path.isPointInFill(new DOMPoint(k % width + 0.5, Math.floor(k / width) + 0.5)))"""
        return np.reshape(self.page.locator(f"#{name}").evaluate(script, self.shape), self.shape)

    def drop(self, name, contents):
        self.page.evaluate(
            """([name, bytes]) => {
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
                document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
            }""",
            [name, list(contents)],
        )


# Not for the session: Playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="module")
def tab():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(has_touch=True, offline=True)
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda sent: sent.url.endswith("page.html") or faults.append(sent.url))
        yield page, faults
        browser.close()


@pytest.fixture
def explorer(tab, tmp_path, monkeypatch):
    page, faults = tab
    monkeypatch.chdir(tmp_path)
    faults.clear()
    page.set_viewport_size({"width": 1100, "height": 700})
    yield Explorer(page)
    assert faults == []


def labels_of(code):
    labels = np.empty(code.shape, int)
    for row, (y, x, height, width) in enumerate(code.maps[["y", "x", "height", "width"]]):
        labels[y : y + height, x : x + width] = row
    return labels


@pytest.mark.parametrize(
    ("options", "gray", "arguments"),
    [
        ("--isometries 8", GRAY, (pyfic.Quadtree(), pyfic.Pool(isometries=8))),
        (
            "--size 6 --step 3 --no-wrap --radius 9 --quantizer scale-mean --signed",
            GRAY,
            (pyfic.Uniform(6), pyfic.Pool(3, False, radius=9), pyfic.ScaleMean(signed=True)),
        ),
        (
            "--count 12 --isometries 8 --quantizer scale-mean",
            GRAY,
            (pyfic.Merged(12), pyfic.Pool(isometries=8), pyfic.ScaleMean()),
        ),
        (
            "--size 4 --max-scale 1.2",
            GRAY,
            (pyfic.Uniform(4), pyfic.Pool(), pyfic.ScaleOffset(max_scale=1.2)),
        ),
        ("--size 9 --isometries 8", GRAY[20:23], (pyfic.Uniform(9), pyfic.Pool(isometries=8))),
        ("--no-wrap", GRAY[:1, :1], (pyfic.Quadtree(), pyfic.Pool(wrap=False))),
    ],
    ids=["quadtree", "squares", "regions", "expanding", "strip", "pixel"],
)
def test_the_page_decodes_as_the_library_does(explorer, options, gray, arguments):
    explorer.open(f"--search fft {options}", gray)
    code = pyfic.fit(gray, *arguments)
    explorer.shows(code.decode())
    explorer.press("Partition", "Differences", "4×")
    explorer.shows(code.decode(4))
    explorer.press("Step", "Step", "Step")
    explorer.shows(code.decode(4, iterations=2))


def test_zooming_decodes_no_more_pixels_than_a_page_holds(explorer, monkeypatch):
    monkeypatch.setattr(explore_page, "MAX_PIXELS", 10 * GRAY.size)
    explorer.open(TURNING)
    explorer.press("4×")
    explorer.shows(turning_code().decode(3))


def test_pointing_shows_the_map(explorer):
    explorer.open(TURNING)
    code = turning_code()
    for isometry in range(8):
        row = np.argmax((code.maps["isometry"] == isometry) * np.abs(code.maps["scale"]))
        y, x, height, width, top, left, found, scale, offset, error = code.maps[row].tolist()
        assert found == isometry
        explorer.page.mouse.move(*explorer.place(y + height - 1, x))
        assert explorer.row() == row
        rows, columns = (2 * width, 2 * height) if isometry & 4 else (2 * height, 2 * width)
        assert explorer.outlined("#range") == [y, x, height, width]
        assert explorer.outlined("#domain path") == [top, left, rows, columns]
        assert f"{abs(scale):.3f} × domain" in explorer.text("formula")
        rms = float(explorer.text("about-error").split()[0])
        assert rms == pytest.approx(np.sqrt(error / height / width), abs=0.006)

        domain = np.roll(GRAY, (-top, -left), (0, 1))[:rows, :columns]
        shrunk = domain.reshape(rows // 2, 2, -1, 2).mean(axis=(1, 3))
        turned = shrunk[:: -1 if isometry & 2 else 1, :: -1 if isometry & 1 else 1]
        turned = turned.T if isometry & 4 else turned
        explorer.shows(turned, "tile-turned", levels=0.5)
        if isometry == 5:
            np.testing.assert_array_equal(turned, np.rot90(shrunk))
            assert "quarter to the left" in explorer.text("about-isometry")
            explorer.shows(domain, "tile-domain", levels=0)
            explorer.shows(shrunk, "tile-shrunk", levels=0.5)
            explorer.shows((scale * turned + offset).clip(0, 255), "tile-scaled", levels=0.51)
            explorer.shows(GRAY[y : y + height, x : x + width], "tile-range", levels=0)


def test_keys_clicks_and_taps_choose_ranges(explorer):
    explorer.open("--size 8 --search exact")
    labels, page = labels_of(pyfic.fit(GRAY)), explorer.page
    page.mouse.click(*explorer.place(12, 12))
    page.mouse.move(*explorer.place(40, 40))
    assert explorer.row() == labels[12, 12]
    for key, pixel in ("Right", (8, 16)), ("Up", (0, 16)), ("Up", (0, 16)), ("Left", (0, 8)):
        page.keyboard.press(f"Arrow{key}")
        assert explorer.row() == labels[pixel]

    page.set_viewport_size({"width": 340, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    page.touchscreen.tap(*explorer.place(28, 36))
    assert explorer.row() == labels[28, 36]
    explorer.press("2×")  # It keeps that range in view, and so the one beside it.
    page.touchscreen.tap(*explorer.place(28, 44))
    assert explorer.row() == labels[28, 44]


def test_a_region_is_shown_in_its_own_shape(explorer):
    explorer.open("--count 12")
    code = pyfic.fit(GRAY, pyfic.Merged(12))
    explorer.page.mouse.move(*explorer.place(20, 30))
    row = explorer.row()
    assert row == code.labels[20, 30]
    y, x, height, width, *_ = code.maps[row].tolist()
    region = code.labels[y : y + height, x : x + width] == row
    assert not region.all()
    np.testing.assert_array_equal(explorer.pixels("tile-range")[..., 3] > 0, region)


def test_passes_lead_from_any_start_to_the_attractor(explorer):
    explorer.open(TURNING)
    code, page = turning_code(), explorer.page
    explorer.press("Noise")
    noise = explorer.pixels()[..., 0]
    assert noise.std() > 60
    page.fill("#pass", "3")
    explorer.shows(code.decode(iterations=3, start=noise))
    page.fill("#pass", "1")
    explorer.shows(code.decode(iterations=1, start=noise))

    explorer.drop("<i>notes</i>.txt", b"no picture")
    assert "<i>notes</i>.txt" in page.locator("#problem:visible").text_content()
    other = GRAY[::-1, ::-1]
    explorer.drop("other.png", saved(other, "PNG").read())
    page.wait_for_selector("[value=own]:checked")
    explorer.shows(other, levels=0)
    explorer.press("Step")
    explorer.shows(code.decode(iterations=1, start=other))
    with page.expect_file_chooser() as chooser:
        page.click("[value=own]")
    chooser.value.set_files("gray.png")
    page.wait_for_selector("#status:has-text('pass 0')")
    explorer.shows(GRAY, levels=0)

    page.fill("#pass", "15")
    explorer.press("Play")
    page.wait_for_selector("#status:has-text('attractor')")
    explorer.shows(code.decode())
    page.wait_for_selector("#play:text-is('Play')")


def test_searches_are_set_against_the_exact_one(explorer):
    explorer.open("--isometries 8 --search histogram,fisher")
    exact, code = turning_code(), turning_code("fisher")
    explorer.press("fisher", "Differences", "Partition")
    explorer.shows(code.decode())
    cells = explorer.page.locator("tr:has(:checked) td").all_text_contents()
    assert cells[2:4] == [f"{psnr(GRAY, code.decode()):.2f} dB", f"{len(code.to_bytes()):,}"]

    ours, theirs = (each.maps[labels_of(each)] for each in (code, exact))
    box, rest = ["y", "x", "height", "width"], ["domain_y", "domain_x", "isometry", "scale"]
    other_cut = ours[box] != theirs[box]
    other_map = (ours[rest] != theirs[rest]) & ~other_cut
    assert other_cut.any()
    assert other_map.any()
    np.testing.assert_array_equal(explorer.filled("other-cuts"), other_cut)
    np.testing.assert_array_equal(explorer.filled("other-maps"), other_map)
    assert explorer.page.get_attribute("#partition", "d").count("M") == len(code.maps)
    y, x = np.argwhere(other_map)[0]
    explorer.page.mouse.move(*explorer.place(y, x))
    assert explorer.outlined("#exact-domain path")[:2] == [*theirs[y, x].tolist()[4:6]]

    errors = np.abs(explorer.pixels()[..., 0] - GRAY).clip(0, 32)
    explorer.press("Error")
    assert np.corrcoef(explorer.pixels()[..., :3].sum(axis=2).flat, errors.flat)[0, 1] > 0.98
    explorer.press("Original")
    explorer.shows(GRAY, levels=0)


@pytest.fixture(params=["light", "dark"])
def high_contrast(request, explorer):
    explorer.page.emulate_media(forced_colors="active", color_scheme=request.param)
    explorer.open("--search exact,fisher")
    yield explorer
    explorer.page.emulate_media(forced_colors="null", color_scheme="null")


def seen(element):
    """Return an element as it is on the screen."""
    return np.asarray(Image.open(io.BytesIO(element.screenshot())).convert("RGB"), int)


def test_high_contrast_shows_which_controls_are_on(high_contrast):
    for control in high_contrast.page.locator(".choice label, tbody tr").all():
        looks = []
        for is_on in (True, False):
            # This sends no event, so nothing else changes.
            control.locator("input").evaluate("(input, isOn) => input.checked = isOn", is_on)
            looks.append(seen(control))
        changed = np.abs(looks[0] - looks[1]).max(axis=2) > 100
        assert changed.mean() > 0.05, control.text_content()


def test_high_contrast_keeps_the_keys_to_colours_and_the_bars_of_time(high_contrast):
    page = high_contrast.page
    high_contrast.press("Error", "Differences")
    for selector, colour in [(".other-map", [255, 61, 139]), (".other-cut", [139, 107, 255])]:
        assert seen(page.locator(selector))[5, 5].tolist() == colour
    assert np.ptp(seen(page.locator(".heat"))[5, 3:-3, 0]) > 200
    backdrop = seen(page.locator("footer"))[0, -1]
    for bar in page.locator("td i").all():
        assert np.abs(seen(bar) - backdrop).max() > 100


@pytest.mark.skipif(os.name != "posix", reason="needs any character in a file's name")
def test_a_name_with_markup_stays_text(explorer):
    name = "<img src=x onerror=alert(1)><!--<script>&amp;\"'$data é.png"
    explorer.open("--search exact", name=name)
    assert explorer.page.text_content("h1") == name
    assert explorer.page.title().startswith(name)
    assert explorer.page.locator("img").count() == 0
    explorer.shows(pyfic.fit(GRAY, pyfic.Quadtree()).decode())
