"""Give a checkout the repository's address, for the package's page on PyPI. Run it before a build.

PyPI shows the README without the files beside it, so its links must be absolute there. They go in
a copy, because the tests read the README itself. GitHub Actions supplies the address.
"""

import os
import posixpath
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = "PACKAGE.md"
VARIABLES = ("GITHUB_SERVER_URL", "GITHUB_REPOSITORY", "GITHUB_SHA")
PICTURES = (".png", ".jpg", ".gif", ".svg")
# Code is matched too, so that what looks like a link inside it is passed over.
CODE_OR_TARGET = re.compile(r"(?s)```.*?```|`[^`]*`|(?<=\]\()(?P<target>[^)\s]+)")
URLS_TABLE = "\n[project.urls]\n"


def with_absolute_links(readme: str, address: str, commit: str) -> str:
    """Return the README with its links and pictures pointing at the files of one commit."""

    def absolute(found: re.Match[str]) -> str:
        target = found["target"]
        if not target or re.match(r"#|[a-z]+:", target):
            return found[0]
        view = "raw" if target.endswith(PICTURES) else "blob"
        return f"{address}/{view}/{commit}/{posixpath.normpath(target)}"

    return CODE_OR_TARGET.sub(absolute, readme)


def with_page_and_urls(pyproject: str, address: str, commit: str) -> str:
    """Return pyproject.toml naming the copy, and with `project.urls` in place of any it has."""
    pyproject, count = re.subn(r"(?m)^readme = .*", f'readme = "{PAGE}"', pyproject)
    if count != 1:
        sys.exit("pyproject.toml must have one line that starts with 'readme = '")
    urls = {
        "Source": address,
        "Documentation": f"{address}/blob/{commit}/README.md#manual",
        "Issues": f"{address}/issues",
    }
    rest = re.sub(re.escape(URLS_TABLE) + r"(?:\w.*\n)*", "", pyproject)
    return rest + URLS_TABLE + "".join(f'{name} = "{url}"\n' for name, url in urls.items())


def main() -> None:
    """Write the page, and edit pyproject.toml."""
    if missing := [name for name in VARIABLES if not os.environ.get(name)]:
        sys.exit(f"the repository's address is unknown: set {', '.join(missing)}")
    server, repository, commit = (os.environ[name] for name in VARIABLES)
    for source, target, edit in [
        ("pyproject.toml", "pyproject.toml", with_page_and_urls),
        ("README.md", PAGE, with_absolute_links),
    ]:
        text = edit((ROOT / source).read_text(encoding="utf-8"), f"{server}/{repository}", commit)
        (ROOT / target).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
