#!/usr/bin/env python3
"""Install this checkout into .venv, if it has changed, and run something there.

python run.py test [OPTIONS]     run the tests; the options go to pytest
python run.py demo [PICTURE]     run a pyfic command, such as demo, encode or decode
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
DIST = ROOT / "build" / "dist"
SOURCES = ["CMakeLists.txt", "pyproject.toml", "cpp", "python", "third_party"]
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


def fingerprint() -> str:
    """Return a hash of all that the wheel is built from."""
    digest = hashlib.sha256(os.environ.get("CMAKE_ARGS", "").encode())
    for source in SOURCES:
        for path in [ROOT / source, *sorted((ROOT / source).rglob("*"))]:
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(os.fsencode(path.relative_to(ROOT)) + path.read_bytes())
    return digest.hexdigest()


def build_requirements() -> list[str]:
    """Return what pyproject.toml says that a build needs."""
    import tomllib  # Not at the top, so that an older Python gets to say that it is too old.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    return list(project["build-system"]["requires"])


def install(for_tests: bool) -> None:
    """Bring .venv up to date. A stamp is written after each step that need not be repeated."""
    pip = [PYTHON, "-m", "pip", "--disable-pip-version-check", "install"]
    created, built, testable = (VENV / f"{name}.stamp" for name in ("created", "built", "testable"))
    if not (created.exists() and PYTHON.exists()):
        step("Creating .venv", sys.executable, "-m", "venv", VENV)
        created.touch()
    sources = fingerprint()
    if not (built.exists() and built.read_text() == sources and any(DIST.glob("*.whl"))):
        built.unlink(missing_ok=True)
        testable.unlink(missing_ok=True)
        shutil.rmtree(DIST, ignore_errors=True)
        step("Installing the build tools", *pip, "build", "cmake", "ninja", *build_requirements())
        # The wheel is built from the sdist, as a release is. Isolating each would install twice.
        build = [PYTHON, "-m", "build", "--no-isolation", "-o", DIST, ROOT]
        step("Compiling pyfic (about three minutes, once)", *build)
        step("Installing pyfic", *pip, "--force-reinstall", "--no-deps", *DIST.glob("*.whl"))
        step("Installing what pyfic needs", *pip, *DIST.glob("*.whl"))
        built.write_text(sources)
    if for_tests and not testable.exists():
        step("Installing what the tests need", *pip, f"{next(DIST.glob('*.whl'))}[test]")
        testable.touch()


def main(arguments: list[str]) -> int:
    """Install, then run the tests or a pyfic command."""
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0 if arguments else 2
    if sys.version_info < LEAST_PYTHON:
        sys.exit("pyfic needs Python {}.{} or later".format(*LEAST_PYTHON))
    for_tests = arguments[0] == "test"
    install(for_tests)
    if for_tests:
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT, env=ENVIRONMENT)
    return subprocess.call([PYTHON, "-m", "pyfic", *arguments], env=ENVIRONMENT)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
