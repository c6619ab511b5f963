"""From the names on a command line to pairs of input and output."""

import collections
import contextlib
import io
import os
import stat
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, NamedTuple

from pyfic._cli import console
from pyfic._cli.files import marks
from pyfic._cli.files.output import STANDARD_STREAM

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
    mark: marks.Mark | None = None

    def prepare_folder(self) -> None:
        """Make the folder that the target goes in, if it lies below an output folder."""
        if self.make_folders:
            self.target.parent.mkdir(parents=True, exist_ok=True)


def find(
    inputs: Sequence[str], wanted: Callable[[], Collection[str]], marked_by: str | None = None
) -> list[Source]:
    """Return the files named, and those below the folders named whose extensions are wanted.

    Of the latter, the outputs of the command `marked_by` are left out.
    """
    sources: dict[str, Source] = {}
    for path in map(Path, inputs):
        found = [Source(path, Path(path.name))]
        if path != STANDARD_STREAM and os.path.isdir(path):
            found = _walk(path, wanted())
            found = _without_outputs(found, marked_by) if marked_by else found
        for source in found:
            sources.setdefault(os.path.abspath(source.path), source)
    return list(sources.values())


def plan(
    inputs: Sequence[str],
    output: str | None,
    wanted: Callable[[], Collection[str]],
    extension: str,
    *,
    marked_by: str | None,
    skip_existing: bool,
) -> list[Task]:
    """Return a task for each input. No two have one target, and none overwrites an input."""
    if "-" in inputs and len(inputs) > 1:
        raise ValueError("standard input (-) must be the only input")
    tasks = _paired(find(inputs, wanted, marked_by), inputs, output, extension)
    return [
        replace(task, mark=_next_mark(task.source, marked_by))
        for task in _checked(tasks, skip_existing)
    ]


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


def _paired(
    sources: list[Source], inputs: Sequence[str], output: str | None, extension: str
) -> list[Task]:
    """Give each source its target."""
    if inputs[0] == "-":
        return [Task(STANDARD_STREAM, Path(output or "-"))]
    several = len(inputs) > 1 or os.path.isdir(inputs[0])
    if output is not None and not _names_folder(output, several, extension):
        return [Task(sources[0].path, Path(output))]
    places = [_place(source, output) for source in sources]
    stems = collections.Counter(_key(place.parent / place.stem) for place in places)
    tasks = []
    for source, place in zip(sources, places, strict=True):
        # a.jpg and a.png cannot both become a.pyfic.
        stem = place.name if stems[_key(place.parent / place.stem)] > 1 else place.stem
        target = place.parent / (stem + extension)
        tasks.append(Task(source.path, target, source.problem, output is not None))
    return tasks


def _place(source: Source, output: str | None) -> Path:
    """Return where a source's output goes, but for its ending."""
    return source.path if output is None else Path(output, source.relative)


def _without_outputs(sources: list[Source], command: str) -> list[Source]:
    """Return those of a folder's files that `command` has been run on least often.

    Those are its unmarked files, if it has any. A folder of outputs alone was named for them.
    """
    generations = [marks.generation_of(source.path, command) for source in sources]
    pairs = list(zip(sources, generations, strict=True))
    least = min((generation for source, generation in pairs if not source.problem), default=0)
    return [source for source, generation in pairs if generation <= least]


def _next_mark(source: Path, command: str | None) -> marks.Mark | None:
    return marks.Mark(command, marks.generation_of(source, command) + 1) if command else None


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


def _checked(tasks: list[Task], skip_existing: bool) -> list[Task]:
    inputs = {_identity(task.source) for task in tasks} - {None}
    writers: dict[str, Path] = {}
    checked = []
    for task in tasks:
        problem = task.problem
        first = writers.setdefault(_key(task.target), task.source)
        # A target that exists and is skipped comes to no harm.
        at_risk = inputs & {_identity(task.source)} if skip_existing else inputs
        if first != task.source:
            problem = problem or f"its output {task.target} is also that of {first}"
        elif task.target != STANDARD_STREAM and _identity(task.target) in at_risk:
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
