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
    "codec": {"base", "engine"},
    "enlarge": {"base", "engine", "codec"},
    "coder": {"base", "engine", "workbench", "codec"},
}
PACKAGE = ["_base", "_pictures", "_format", "_engine", "_workbench", "_codec", "_plugins", "_cli"]


def core_faults(sources: Path) -> Iterator[str]:
    """Yield a line for each include that runs the wrong way, and each name used twice."""
    uses: defaultdict[str, set[str]] = defaultdict(set)
    headers: dict[str, Path] = {}
    for path in sorted(sources.rglob("*.?pp")):
        file = path.relative_to(sources)
        if path.suffix == ".hpp" and headers.setdefault(path.name, file) != file:
            yield f"{file} has the name of {headers[path.name]}"
        for header in map(Path, re.findall(r'#include "(.+/.+)"', path.read_text())):
            if header.parts[0] == "pyfic" or header.parent == file.parent:
                continue
            uses[file.parent.as_posix()].add(header.parent.as_posix())
            if header.parts[0] not in {file.parts[0], *CORE[file.parts[0]]}:
                yield f"{file} may not include {header}"
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        yield "these folders include each other: " + ", ".join(error.args[1])


def package_faults(package: Path) -> Iterator[str]:
    """Yield a line for each import from a later layer."""
    for path in sorted(package.glob("_*/*.py")):
        later = PACKAGE[PACKAGE.index(path.parent.name) + 1 :]
        for used in re.findall(r"pyfic(?:\.| import )(_\w+)", path.read_text(encoding="utf-8")):
            if used in later:
                yield f"{path.relative_to(package)} may not import {used}"


if __name__ == "__main__":
    faults = [*core_faults(ROOT / "cpp" / "src"), *package_faults(ROOT / "python" / "pyfic")]
    if faults:
        sys.exit("\n".join(faults))
    print("includes and imports run one way")
