"""The check of the core's layers, in `.ci/layers.py`, finds the includes that it should."""

import runpy
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parent.parent / ".ci" / "layers.py"


@pytest.mark.parametrize(
    ("file", "header", "fault"),
    [
        ("src/codec/a.cpp", "pyfic/image.hpp", None),
        ("src/base/a.cpp", "pyfic/codec.hpp", "base/a.cpp may not include"),
        ("src/base/a.cpp", "codec/arguments.hpp", "base/a.cpp may not include"),
        ("src/workbench/a.cpp", "pyfic/codec.hpp", "workbench/a.cpp may not include"),
        ("include/pyfic/image.hpp", "pyfic/code.hpp", "image.hpp may not include"),
        ("include/pyfic/code.hpp", "base/parallel.hpp", "code.hpp may not include"),
        ("include/pyfic/new.hpp", "pyfic/image.hpp", "new.hpp has no layer"),
    ],
)
def test_an_include(tmp_path: Path, file: str, header: str, fault: str | None) -> None:
    (tmp_path / file).parent.mkdir(parents=True)
    (tmp_path / file).write_text(f'#include "{header}"\n')
    faults = list(runpy.run_path(str(SCRIPT))["core_faults"](tmp_path))
    assert [fault in found for found in faults] == [True] if fault else not faults
