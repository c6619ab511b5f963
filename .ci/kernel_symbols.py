"""Check that code built for a newer CPU cannot be reached on an older one.

The linker keeps one copy of each inline function, whatever flags it was compiled with, so no such
weak symbol may be defined for two instruction sets, unless every copy is byte for byte the
baseline's, as std::shared_ptr's are in pocketfft. Nor may a kernel run code as it is loaded.
Usage: kernel_symbols.py BUILD_FOLDER, for an optimized build with GCC or Clang on Linux.
"""

import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path


def output(*command: object) -> str:
    """Return what a program prints."""
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def machine_code(path: Path, name: str) -> str:
    """Return a hex dump of the section that holds one weak function."""
    name = re.sub(r"D1Ev$", "D2Ev", name)  # A destructor's two names share one section.
    dump = output("objdump", "-s", "-j", f".text.{name}", "-j", f".text.unlikely.{name}", path)
    return dump[dump.index("Contents of section") :]


def faults(build: Path) -> list[str]:
    """Return a line for each symbol that breaks the rules."""
    found = []
    copies: defaultdict[str, dict[str, Path]] = defaultdict(dict)
    # Of several baseline copies, the kernels' is the one to compare with.
    paths = sorted(build.rglob("*.o"), key=lambda path: "pyfic_baseline" in str(path))
    if not any("pyfic_baseline" in str(path) for path in paths):
        found.append(f"{build} holds no compiled kernels")
    for path in paths:
        match = re.search(r"pyfic_(avx\w+|pocketfft)\.dir", str(path))
        for line in output("nm", "--defined-only", path).splitlines():
            _, kind, name = line.split()
            if kind == "W" and name != "__clang_call_terminate":
                copies[name][match[1] if match else "baseline"] = path
            elif match and name.startswith("_GLOBAL__sub_I"):
                found.append(f"{path.name} has a static initializer built for {match[1]}")
    for name, owners in copies.items():
        if len(owners) == 1:
            continue
        if "baseline" not in owners or len({machine_code(p, name) for p in owners.values()}) > 1:
            found.append(f"shared by {', '.join(sorted(owners))}: {name}")
    return found


if __name__ == "__main__":
    if report := faults(Path(sys.argv[1])):
        sys.exit("\n".join(report))
    print("no weak symbol differs between instruction sets")
