"""Take the README's screenshot, docs/explorer.png. It needs Playwright and Chromium."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from pyfic import _cli

SCREENSHOT = Path(__file__).resolve().parent.parent / "docs" / "explorer.png"


def main() -> None:
    """Open the demo's page, with the partition shown."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        _cli.main(["demo", "--threads", "1", "-o", f"{folder}/demo.png"])
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1240, "height": 800})
        page.goto(Path(folder, "pyfic-demo.html").as_uri())
        page.check("#show-partition")
        page.wait_for_selector("#viewport[aria-busy=false]")
        page.screenshot(path=SCREENSHOT)


if __name__ == "__main__":
    main()
