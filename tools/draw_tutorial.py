"""Draw the tutorial's pictures, by running its own code on the demo's landscape."""

import contextlib
import re
import tempfile
from pathlib import Path

from PIL import Image

from pyfic._cli.landscape import landscape

DOCS = Path(__file__).resolve().parent.parent / "docs"


def main() -> None:
    """Run the blocks in a scratch folder, and keep the pictures that the page shows."""
    page = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Image.fromarray(landscape()).save("photo.png")
        exec("\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", page)), {})
        for name in re.findall(r"!\[.*\]\((.*)\)", page):
            with Image.open(name) as image:
                image.save(DOCS / name, optimize=True)


if __name__ == "__main__":
    main()
