"""The examples in the docs and the docstrings run, and the docs' links lead somewhere."""

import doctest
import importlib
import pkgutil
import re
import shlex
from pathlib import Path

import pytest
from PIL import Image

import pyfic
from pyfic._cli import main
from samples import picture

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(pyfic.__path__, "pyfic.")]
# The tests on Windows ARM64 run without these: see pyproject.toml.
OPTIONAL = {"numcodecs", "zarr", "xarray", "dask", "distributed"}


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def check(test):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)


def skip_unless_installed(names):
    for name in sorted(OPTIONAL.intersection(names)):
        pytest.importorskip(name)


@pytest.fixture
def photos(tmp_path, monkeypatch):
    """Move to a folder that holds the files which the examples name."""
    monkeypatch.chdir(tmp_path)
    Path("photos").mkdir()
    for seed, name in enumerate(["photo.png", "photo.jpg", "photos/a.jpg", "photos/b.png"]):
        Image.fromarray(picture(192, 256, 3, seed=seed)).save(name)


@pages_with("python")
@pytest.mark.usefixtures("photos")
def test_python_examples(page):
    namespace = {"__name__": "example"}
    for block in blocks(page, "python"):
        skip_unless_installed(re.findall(r"\b(?:import|from) (?:pyfic\.)?(\w+)", block))
        if block.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(block, namespace, page.name, str(page), 0)
            check(test)
            namespace = test.globs
        else:
            exec(compile(block, page.name, "exec"), namespace)


@pages_with("console")
@pytest.mark.usefixtures("photos")
def test_command_examples(page):
    for line in re.findall(r"(?m)^\$ pyfic (.*)", "".join(blocks(page, "console"))):
        assert main(shlex.split(line, comments=True)) == 0, line


@pytest.mark.parametrize("name", MODULES)
@pytest.mark.usefixtures("photos")
def test_docstring_examples(name):
    skip_unless_installed([name.removeprefix("pyfic.")])
    for test in doctest.DocTestFinder().find(importlib.import_module(name)):
        check(test)


@pytest.mark.parametrize("name", pyfic.__all__)
def test_a_public_name_has_an_example_and_is_in_the_manual(name):
    assert f"`{name}" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert name == "DecodeError" or ">>>" in getattr(pyfic, name).__doc__


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links():
    pattern = r"\]\(([\w./-]*)(?:#([\w-]+))?\)"
    links = [
        (page.parent / target if target else page, anchor)
        for page in PAGES
        for target, anchor in re.findall(pattern, page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [str(file) for file, _ in links if not file.exists()] == []
    assert [(file.name, name) for file, name in links if name and name not in anchors(file)] == []


def test_every_picture_has_a_caption():
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    pictures = re.findall(r"!\[.*\]\((.*)\)(\n\n\*\w)?", text)
    assert pictures
    assert [name for name, caption in pictures if not caption] == []


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
