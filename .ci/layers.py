"""Check that includes and imports run one way between folders, and that headers' names differ."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# What each top folder may use besides itself; docs/architecture.md draws the same.
CORE = {
    "base": set(),
    "fft": {"base"},
    "kdtree": {"base"},
    "engine": {"base", "fft", "kdtree"},
    "workbench": {"base", "engine"},
    "codec": {"base", "kdtree", "engine"},
    "enlarge": {"base", "kdtree", "codec"},
    "coder": {"base", "engine", "workbench", "codec"},
}
# The headers in cpp/include/pyfic, by the folder that each belongs to.
PUBLIC = {
    "base": {"error", "execution", "image"},
    "kdtree": {"kdcells", "kdtree"},
    "engine": {"code", "correlate", "nearest", "pixels", "search"},
    "workbench": {"attractor", "code_stream", "fit", "fractal_code", "merge"},
    "codec": {"codec"},
    "enlarge": {"enlarge"},
    "coder": {"coder"},
}
PACKAGE = ["_base", "_pictures", "_format", "_engine", "_workbench", "_codec", "_plugins", "_cli"]


def layer_of(file: Path) -> str | None:
    """Return the top folder of a file, which is named as an include would name it."""
    if file.parts[0] != "pyfic":
        return file.parts[0]
    return next((layer for layer, names in PUBLIC.items() if file.stem in names), None)


def core_faults(core: Path) -> Iterator[str]:
    """Yield a line for each include that runs the wrong way, and each name used twice."""
    uses: defaultdict[str, set[str]] = defaultdict(set)
    headers: dict[str, Path] = {}
    for path in sorted([*core.glob("include/**/*.hpp"), *core.glob("src/**/*.?pp")]):
        file = Path(*path.relative_to(core).parts[1:])
        is_public = file.parts[0] == "pyfic"
        layer = layer_of(file)
        if layer not in CORE:
            yield f"{file} has no layer"
            continue
        if path.suffix == ".hpp" and not is_public and headers.setdefault(path.name, file) != file:
            yield f"{file} has the name of {headers[path.name]}"
        for header in map(Path, re.findall(r'#include "(.+/.+)"', path.read_text())):
            is_private = header.parts[0] != "pyfic"
            if layer_of(header) not in {layer, *CORE[layer]} or (is_public and is_private):
                yield f"{file.as_posix()} may not include {header.as_posix()}"
            elif is_private and header.parent != file.parent:
                uses[file.parent.as_posix()].add(header.parent.as_posix())
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        yield "these folders include each other: " + ", ".join(error.args[1])


def package_faults(package: Path) -> Iterator[str]:
    """Yield a line for each import from a later layer."""
    for path in sorted(package.glob("_*/**/*.py")):
        later = PACKAGE[PACKAGE.index(path.relative_to(package).parts[0]) + 1 :]
        for used in re.findall(r"pyfic(?:\.| import )(_\w+)", path.read_text(encoding="utf-8")):
            if used in later:
                yield f"{path.relative_to(package)} may not import {used}"


if __name__ == "__main__":
    faults = [*core_faults(ROOT / "cpp"), *package_faults(ROOT / "python" / "pyfic")]
    if faults:
        sys.exit("\n".join(faults))
    print("includes and imports run one way")
