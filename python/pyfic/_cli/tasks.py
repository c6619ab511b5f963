"""From the names on a command line to pairs of input and output."""

import collections
import contextlib
import functools
import io
import os
import stat
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, NamedTuple

from pyfic._cli import console
from pyfic._cli.output import STANDARD_STREAM

_NO_FILES = "the folder holds no files for this command"


class Source(NamedTuple):
    """An input, its name below an output folder, and why it cannot be read if that is known."""

    path: Path
    relative: Path
    problem: str | None = None


@dataclass(frozen=True)
class Task:
    """One file to convert, and why it cannot be if that is known."""

    source: Path
    target: Path
    problem: str | None = None
    # Whether the folders above the target are ours to make.
    make_folders: bool = False

    def prepare_folder(self) -> None:
        """Make the folder that the target goes in, if it lies below an output folder."""
        if self.make_folders:
            self.target.parent.mkdir(parents=True, exist_ok=True)


def find(inputs: Sequence[str], wanted: Callable[[], Collection[str]]) -> list[Source]:
    """Return the files named, and those below the folders named whose extensions are wanted."""
    sources: dict[str, Source] = {}
    for path in map(Path, inputs):
        is_folder = path != STANDARD_STREAM and os.path.isdir(path)
        for source in _walk(path, wanted()) if is_folder else [Source(path, Path(path.name))]:
            sources.setdefault(os.path.abspath(source.path), source)
    return list(sources.values())


def plan(
    inputs: Sequence[str], output: str | None, wanted: Callable[[], Collection[str]], extension: str
) -> list[Task]:
    """Return a task for each input. No two have one target, and no target is an input."""
    if "-" in inputs and len(inputs) > 1:
        raise ValueError("standard input (-) must be the only input")
    sources = find(inputs, wanted)
    if inputs[0] == "-":
        return _checked([Task(STANDARD_STREAM, Path(output or "-"))])
    several = len(inputs) > 1 or os.path.isdir(inputs[0])
    if output is not None and not _names_folder(output, several, extension):
        return _checked([Task(sources[0].path, Path(output))])
    sources = _without_outputs(sources, inputs, output, extension)
    places = [_place(source, output) for source in sources]
    stems = collections.Counter(_key(place.parent / place.stem) for place in places)
    tasks = []
    for source, place in zip(sources, places, strict=True):
        # a.jpg and a.png cannot both become a.pyfic.
        stem = place.name if stems[_key(place.parent / place.stem)] > 1 else place.stem
        target = place.parent / (stem + extension)
        tasks.append(Task(source.path, target, source.problem, output is not None))
    return _checked(tasks)


@contextlib.contextmanager
def reading(path: Path) -> Iterator[tuple[IO[bytes], int]]:
    """Yield an input as a seekable file, with its size in bytes."""
    if path == STANDARD_STREAM and sys.stdin.isatty():
        raise ValueError("will not read a picture from a terminal: pipe it in, or name a file")
    if path != STANDARD_STREAM and path.is_file():
        with path.open("rb") as file:
            yield file, path.stat().st_size
    else:
        contents = sys.stdin.buffer.read() if path == STANDARD_STREAM else path.read_bytes()
        buffer = io.BytesIO(contents)
        buffer.name = str(path)
        yield buffer, len(contents)


def _place(source: Source, output: str | None) -> Path:
    """Return where a source's output goes, but for its ending."""
    return source.path if output is None else Path(output, source.relative)


def _without_outputs(
    sources: list[Source], inputs: Sequence[str], output: str | None, extension: str
) -> list[Source]:
    """Leave out what an earlier run of this batch wrote in its folders, unless it is named."""
    real_folder = functools.cache(os.path.realpath)

    def entry(path: Path) -> Path:
        """A link to a file is an entry of its own, but a folder is the same by any name."""
        return Path(real_folder(path.parent), path.name)

    written = set()
    for source in sources:
        place = _place(source, output)
        # Which name it got depends on what else the folder held then.
        targets = {entry(place.parent / (stem + extension)) for stem in (place.stem, place.name)}
        written |= targets - {entry(source.path)}

    def is_output(source: Source) -> bool:
        # The output folder may lie within an input folder, and hold outputs of inputs long gone.
        subfolders = source.path.parents[: max(len(source.relative.parts) - 1, 0)]
        is_below = output is not None and real_folder(output) in map(real_folder, subfolders)
        return entry(source.path) in written or (is_below and source.path.name.endswith(extension))

    named = {entry(Path(name)) for name in inputs}
    kept = [source for source in sources if entry(source.path) in named or not is_output(source)]
    return kept or [Source(Path(inputs[0]), Path(), _NO_FILES)]


def _walk(folder: Path, extensions: Collection[str]) -> list[Source]:
    sources = []

    def unreadable(error: OSError) -> None:
        path = Path(error.filename)
        sources.append(Source(path, path.relative_to(folder), console.explain(error)))

    for parent, folders, names in os.walk(folder, onerror=unreadable):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for path in (Path(parent, name) for name in sorted(names) if not name.startswith(".")):
            if path.suffix.lower() in extensions:
                sources.append(Source(path, path.relative_to(folder)))
    return sources or [Source(folder, Path(), _NO_FILES)]


def _names_folder(output: str, several: bool, extension: str) -> bool:
    if output != "-" and (os.path.isdir(output) or output.endswith(("/", os.sep))):
        return True
    if several and (output == "-" or os.path.exists(output) or output.lower().endswith(extension)):
        raise ValueError(f"with several inputs, -o must name a folder, not {output}")
    return several


def _checked(tasks: list[Task]) -> list[Task]:
    inputs = {_identity(task.source) for task in tasks} - {None}
    writers: dict[str, Path] = {}
    checked = []
    for task in tasks:
        problem = task.problem
        first = writers.setdefault(_key(task.target), task.source)
        if first != task.source:
            problem = problem or f"its output {task.target} is also that of {first}"
        elif task.target != STANDARD_STREAM and _identity(task.target) in inputs:
            problem = (
                problem or f"{task.target} is an input, and is never overwritten: use another -o"
            )
        checked.append(replace(task, problem=problem))
    return checked


def _key(path: Path) -> str:
    """Return a name that is equal for paths that some file systems do not tell apart."""
    return os.path.abspath(path).casefold()


def _identity(path: Path) -> tuple[int, int] | None:
    """Return what all of a file's names and links share, or None if there is no such file."""
    try:
        status = os.fstat(sys.stdin.fileno()) if path == STANDARD_STREAM else path.stat()
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
