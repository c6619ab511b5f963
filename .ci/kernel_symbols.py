"""Check that code built for a newer CPU cannot be reached on an older one.

The linker keeps one copy of each inline function, whatever flags it was compiled with, so no such
weak symbol may be defined for two instruction sets, unless no copy has a newer
instruction, as with std::shared_ptr in pocketfft. Nor may a kernel run code as it is loaded.
Usage: kernel_symbols.py BUILD_FOLDER, for an optimized build with GCC or Clang on Linux.
"""

import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

NEWER = re.compile(r"[vk]\w+|andn|bextr|bls\w+|bzhi|pdep|pext|popcnt|(mul|ror|sar|shl|shr)x")


def output(*command: object) -> str:
    """Return what a program prints."""
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def has_newer_instruction(path: Path, name: str) -> bool:
    """Tell whether a weak function needs AVX, BMI or POPCNT."""
    name = re.sub(r"D1Ev$", "D2Ev", name)  # A destructor's two names share one section.
    sections = "-j", f".text.{name}", "-j", f".text.unlikely.{name}"
    listing = output("objdump", "-d", "--no-show-raw-insn", *sections, path)
    mnemonics = re.findall(r"^ *[0-9a-f]+:\t(\w+)", listing, re.MULTILINE)
    return not mnemonics or any(NEWER.fullmatch(mnemonic) for mnemonic in mnemonics)


def faults(build: Path) -> list[str]:
    """Return a line for each symbol that breaks the rules."""
    found = []
    copies: defaultdict[str, dict[str, Path]] = defaultdict(dict)
    paths = sorted(build.rglob("*.o"))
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
        newer = [path for owner, path in owners.items() if owner != "baseline"]
        if len(owners) > 1 and any(has_newer_instruction(path, name) for path in newer):
            found.append(f"shared by {', '.join(sorted(owners))}: {name}")
    return found


if __name__ == "__main__":
    if report := faults(Path(sys.argv[1])):
        sys.exit("\n".join(report))
    print("no shared weak symbol needs a newer instruction set")
