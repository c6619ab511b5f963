"""The explorer's page: the files of `explorer/` and a picture's codes, joined in one file."""

import base64
import html
import json
import string
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from pyfic._cli import console
from pyfic._cli.files import output
from pyfic._cli.searches.comparison import Result, Subject
from pyfic._cli.searches.workbench import Setup
from pyfic._engine.model import ScaleMean
from pyfic._workbench.code import FractalCode
from pyfic._workbench.fit import fit

AUTHORS = {
    "radix2-pruned": "Hartenstein and Saupe",
    "ann": "Tong and Wong",
    "angular": "Wohlberg and de Jager",
    "histogram": "Amram and Blanc-Talon",
    "mae": "Ma, Au and Liou",
}
# A browser takes about 20 bytes a pixel to decode, and no phone draws a much larger canvas.
MAX_PIXELS = 2048 * 2048
# Each uses only those before it.
_SCRIPTS = ("code.js", "decoder.js", "starts.js", "stage.js", "inspector.js", "table.js", "main.js")


def write(
    path: Path,
    subject: Subject,
    setup: Setup,
    results: Sequence[Result],
    threads: int,
    *,
    force: bool,
) -> None:
    """Write the page for these searches' results."""
    exact = next((result.code for result in results if result.search == "exact"), None)
    codes = [exact or fit(subject.gray, *setup, "exact", threads=threads, progress=True)]
    searches = []
    for result in results:
        if result.code not in codes:
            codes.append(result.code)
        searches.append(
            {
                "name": result.search,
                "authors": AUTHORS.get(result.search.partition(":")[0], ""),
                "seconds": result.seconds,
                "psnr": result.psnr,
                "bytes": result.bytes,
                "code": codes.index(result.code),
            }
        )
    data = {
        "height": subject.gray.shape[0],
        "width": subject.gray.shape[1],
        "pixels": _packed(subject.gray, "u1"),
        "removesMean": isinstance(setup.quantizer, ScaleMean),
        "isometries": setup.pool.isometries,
        "maxPixels": MAX_PIXELS,
        "codes": [_code_data(code) for code in codes],  # The exact one is first.
        "searches": searches,
    }
    page = string.Template(_source("page.html")).substitute(
        # Without its folders, which a page that is passed on should not give away.
        name=html.escape(console.escape(Path(subject.name).name)),
        size=subject.size().replace(" x ", " × "),
        settings=html.escape(", ".join(map(repr, setup)) + f", threads={threads}"),
        style=_source("page.css"),
        data=json.dumps(data).replace("<", r"\u003c"),  # So that no text can end its element.
        scripts="\n".join(f"<script>\n{_source(name)}</script>" for name in _SCRIPTS),
    )
    with output.writer(path, force=force) as file:
        file.write(page.encode())


def _code_data(code: FractalCode) -> dict[str, object]:
    whole = ("y", "x", "height", "width", "domain_y", "domain_x", "isometry")
    return {
        "integers": {name: _packed(code.maps[name], "<i4") for name in whole},
        "floats": {name: _packed(code.maps[name], "<f4") for name in ("scale", "offset", "error")},
        "labels": None if code.labels is None else _packed(code.labels, "<i4"),
    }


def _packed(array: NDArray[Any], dtype: str) -> str:
    return base64.b64encode(array.astype(dtype).tobytes()).decode()


def _source(name: str) -> str:
    return (resources.files("pyfic._cli") / "explorer" / name).read_text(encoding="utf-8")
