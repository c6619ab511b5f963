"""The release workflow's own steps and settings."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SCRIPT = ".ci/package_page.py"
GITHUB = {
    "GITHUB_SERVER_URL": "https://example.org",
    "GITHUB_REPOSITORY": "owner/name",
    "GITHUB_SHA": "c0ffee",
}
ADDRESS = "https://example.org/owner/name"


def text_of(path):
    return path.read_text(encoding="utf-8")


@pytest.fixture
def checkout(tmp_path):
    (tmp_path / ".ci").mkdir()
    for name in (SCRIPT, "README.md", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path / name)
    return tmp_path


def prepare(checkout, **changes):
    command = [sys.executable, checkout / SCRIPT]
    environment = os.environ | GITHUB | changes
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_the_package_gets_the_address_and_a_page_whose_links_lead_to_files(checkout):
    expected = tomllib.loads(text_of(ROOT / "pyproject.toml"))
    expected["project"]["readme"] = "PACKAGE.md"
    expected["project"]["urls"] = {
        "Source": ADDRESS,
        "Documentation": f"{ADDRESS}/blob/c0ffee/README.md#manual",
        "Issues": f"{ADDRESS}/issues",
    }
    assert prepare(checkout, GITHUB_REPOSITORY="an/earlier-run").returncode == 0
    assert prepare(checkout).returncode == 0
    assert tomllib.loads(text_of(checkout / "pyproject.toml")) == expected

    readme, page = text_of(ROOT / "README.md"), text_of(checkout / "PACKAGE.md")
    assert text_of(checkout / "README.md") == readme
    assert "\n## Manual\n" in readme
    assert re.sub(f"{ADDRESS}/(blob|raw)/c0ffee/", "", page) == readme
    links = re.findall(r"(!?)\[[^\]]*\]\(([^)#]+)", page)
    assert {is_picture for is_picture, _ in links} == {"", "!"}
    for is_picture, url in links:
        start = f"{ADDRESS}/{'raw' if is_picture else 'blob'}/c0ffee/"
        assert url.startswith(start)
        assert (ROOT / url.removeprefix(start)).is_file()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[`a`](./docs/a.md#b)", "[`a`](A/blob/C/docs/a.md#b)"),
        ('[![a](a.png "title")](b.md)', '[![a](A/raw/C/a.png "title")](A/blob/C/b.md)'),
        ("[a](https://example.org/a.png) [b](#b)", None),
        ("`calls[0](x)`\n```python\ncalls[0](x)\n```", None),
    ],
)
def test_only_relative_links_change(text, expected):
    rewrite = runpy.run_path(str(ROOT / SCRIPT))["with_absolute_links"]
    assert rewrite(text, "A", "C") == (expected or text)


def test_no_address_is_made_up(checkout):
    result = prepare(checkout, GITHUB_REPOSITORY="")
    assert (result.returncode, "GITHUB_REPOSITORY" in result.stderr) == (1, True)
    assert text_of(checkout / "pyproject.toml") == text_of(ROOT / "pyproject.toml")
    assert not (checkout / "PACKAGE.md").exists()


@pytest.mark.parametrize("build", ["-m cibuildwheel", "build --sdist"])
def test_each_job_that_builds_prepares_the_page_first(build):
    jobs = re.split(r"(?m)^  \w+:$", text_of(ROOT / ".github/workflows/wheels.yml"))
    (job,) = (job for job in jobs if build in job)
    assert SCRIPT in job.partition(build)[0]


def test_windows_on_arm_is_tested_without_the_packages_that_it_lacks():
    settings = tomllib.loads(text_of(ROOT / "pyproject.toml"))
    *_, last = settings["tool"]["cibuildwheel"]["overrides"]  # Of several that match, it wins.
    assert last["select"] == "cp313-win_arm64"
    extras = settings["project"]["optional-dependencies"]
    needs = [need for extra in last["test-extras"] for need in extras[extra]]
    assert {re.match(r"\w+", need)[0] for need in needs} == {"imageio", "matplotlib"}
