from pathlib import Path
from typing import NamedTuple

import pytest
from PIL import Image

from pyfic._cli import main
from samples import picture


class Run(NamedTuple):
    status: int
    out: list[str]
    err: list[str]


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Return a function that runs a command line, in a folder that holds photo.png."""
    monkeypatch.chdir(tmp_path)
    Image.fromarray(picture(channels=3)).save(Path("photo.png"))

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as exit:
            status = exit.code
        return Run(status, *(text.splitlines() for text in capsys.readouterr()))

    return run
