"""Check that code built for a newer CPU cannot be reached on an older one.

The linker keeps one copy of each inline function, whatever flags it was compiled with, so no such
weak symbol may be defined for two instruction sets. Nor may a kernel run code as it is loaded.
Usage: kernel_symbols.py BUILD_FOLDER, for an optimized build with GCC or Clang on Linux.
"""

import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path


def functions(path: Path) -> list[tuple[str, str]]:
    """Return (nm's type letter, name) for each symbol that an object file defines."""
    command = ["nm", "--defined-only", "--demangle", str(path)]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    return [(kind, name) for _, kind, name in (line.split(maxsplit=2) for line in lines)]


def faults(build: Path) -> list[str]:
    """Return a line for each symbol that breaks the rules."""
    found = []
    owners: defaultdict[str, set[str]] = defaultdict(set)
    kernels = 0
    for path in build.rglob("*.o"):
        match = re.search(r"pyfic_(avx\w+)\.dir", str(path))
        kernels += "_kernel" in path.name
        for kind, name in functions(path):
            if kind == "W" and name != "__clang_call_terminate":
                owners[name].add(match[1] if match else "baseline")
            elif match and name.startswith("_GLOBAL__sub_I"):
                found.append(f"{path.name} has a static initializer built for {match[1]}")
    if not kernels:
        found.append(f"{build} holds no compiled kernels")
    shared = {name: sets for name, sets in owners.items() if len(sets) > 1}
    return found + [f"shared by {', '.join(sorted(sets))}: {name}" for name, sets in shared.items()]


if __name__ == "__main__":
    if report := faults(Path(sys.argv[1])):
        sys.exit("\n".join(report))
    print("no weak symbol is shared between instruction sets")
