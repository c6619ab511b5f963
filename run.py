#!/usr/bin/env python3
"""Install this checkout into .venv, if it has changed, and run something there.

python run.py test [OPTIONS]     run the tests; the options go to pytest
python run.py docs               build the manual in build/docs
python run.py demo [PICTURE]     run a pyfic command, such as demo, encode or decode
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
BUILD = ROOT / "build" / "in-place"
DIST = ROOT / "build" / "dist"
SOURCES = ["CMakeLists.txt", "pyproject.toml", "cpp", "python", "third_party"]
DOCS = ROOT / "build" / "docs"
LEAST_PYTHON = (3, 11)
# How Ninja and Make count their steps.
COMPILED = re.compile(r"\[ *(\d+/\d+|\d+%)\] (Building|Linking)")
# PYTHONPATH could put the sources, which lack the extension, ahead of the installed package.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
ENVIRONMENT["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])


def step(title: str, *command: object) -> None:
    """Run one step of the set-up, showing the compiler's progress, and the rest only on failure."""
    print(f"{title} ...", file=sys.stderr, flush=True)
    started, lines = time.monotonic(), []
    with subprocess.Popen(
        [str(part) for part in command],
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        for line in process.stdout or ():
            lines.append(line)
            if found := COMPILED.match(line):
                seconds = time.monotonic() - started
                print(f"  step {found[1]} after {seconds:.0f} s", file=sys.stderr, flush=True)
    if process.returncode != 0:
        sys.exit(f"{''.join(lines)}\n{title} failed; the cause is above.")


def fingerprint(sources: list[str]) -> str:
    """Return a hash of some files and folders, and of the options for CMake."""
    digest = hashlib.sha256(os.environ.get("CMAKE_ARGS", "").encode())
    for source in sources:
        for path in [ROOT / source, *sorted((ROOT / source).rglob("*"))]:
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(os.fsencode(path.relative_to(ROOT)) + path.read_bytes())
    return digest.hexdigest()


def build_requirements() -> list[str]:
    """Return what pyproject.toml says that a build needs."""
    import tomllib  # Not at the top, so that an older Python gets to say that it is too old.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    return list(project["build-system"]["requires"])


def compile_wheel() -> None:
    """Build the wheel in place, so that the next build compiles only what has changed."""
    build: list[object] = [PYTHON, "-m", "build", "--no-isolation", "-o", DIST, ROOT]
    # A release builds it from the sdist, which shows that the sdist lacks nothing.
    if not os.environ.get("PYFIC_FROM_SDIST"):
        build += ["--wheel", f"-Cbuild-dir={BUILD}"]
    shutil.rmtree(DIST, ignore_errors=True)
    step("Compiling pyfic (a few minutes the first time)", *build)


@contextmanager
def stamped(name: str, state: str) -> Iterator[bool]:
    """Yield whether a step must be done for this state of its inputs, and then note that it was."""
    stamp = VENV / f"{name}.stamp"
    is_stale = not stamp.exists() or stamp.read_text() != state
    if is_stale:
        stamp.unlink(missing_ok=True)
    yield is_stale
    stamp.write_text(state)


def install(extra: str | None) -> None:
    """Bring .venv up to date, with one of the package's extras."""
    pip = [PYTHON, "-m", "pip", "--disable-pip-version-check", "install"]
    if not PYTHON.exists():
        # Its Python may have been removed. What was made for that one, stamps included, is void.
        for folder in (VENV, BUILD):
            shutil.rmtree(folder, ignore_errors=True)
    with stamped("created", "") as is_stale:
        if is_stale:
            step("Creating .venv", sys.executable, "-m", "venv", VENV)
    project = fingerprint(["pyproject.toml"])
    with stamped("tools", project) as is_stale:
        if is_stale:
            tools = "build", "cmake", "ninja", *build_requirements()
            step("Installing the build tools", *pip, *tools)
    with stamped("built", fingerprint(SOURCES)) as is_stale:
        if is_stale or not any(DIST.glob("*.whl")):
            compile_wheel()
            step("Installing pyfic", *pip, "--force-reinstall", "--no-deps", *DIST.glob("*.whl"))
    with stamped(f"needs-{extra}", project) as is_stale:
        if is_stale:
            wanted = f"{next(DIST.glob('*.whl'))}{f'[{extra}]' if extra else ''}"
            step("Installing what it needs", *pip, wanted)


def main(arguments: list[str]) -> int:
    """Install, then run the tests, build the manual, or run a pyfic command."""
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0 if arguments else 2
    if sys.version_info < LEAST_PYTHON:
        sys.exit("pyfic needs Python {}.{} or later".format(*LEAST_PYTHON))
    command, *options = arguments
    install(command if command in ("test", "docs") else None)
    if command == "test":
        return subprocess.call([PYTHON, "-m", "pytest", *options], cwd=ROOT, env=ENVIRONMENT)
    if command == "docs":
        # Every warning is an error, and a dead link is a warning.
        sphinx = [PYTHON, "-m", "sphinx", "--fail-on-warning", "--fresh-env", "--quiet"]
        status = subprocess.call([*sphinx, ROOT / "docs", DOCS, *options], env=ENVIRONMENT)
        if status == 0:
            print(f"The manual starts at {DOCS / 'index.html'}")
        return status
    return subprocess.call([PYTHON, "-m", "pyfic", *arguments], env=ENVIRONMENT)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
