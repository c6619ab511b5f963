"""One-line messages that are safe to print, whatever a file or its name holds."""

import os
import sys
from typing import TextIO

# What wrong input raises. Anything else is a bug, and keeps its traceback.
USER_ERRORS = (ValueError, TypeError, OSError, MemoryError, ImportError)


def escape(text: str) -> str:
    """Return `text` with control characters and other unprintables as backslash escapes."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(line: str, stream: TextIO | None = None) -> None:
    """Print one line, by default to standard output."""
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    # One write, so that lines from several threads do not mix.
    stream.write(escape(line).encode(encoding, "backslashreplace").decode(encoding) + "\n")


def warn(message: str) -> None:
    """Print a warning to standard error."""
    say(f"pyfic: warning: {message}", sys.stderr)


def fail(message: str) -> None:
    """Print an error to standard error."""
    say(f"pyfic: error: {message}", sys.stderr)


def explain(error: BaseException, subject: os.PathLike[str] | None = None) -> str:
    """Return the cause of `error` in words, which start with the file `subject` if one is given."""
    cause = _cause(error)
    if subject is None or cause.startswith((f"{subject}:", f"{subject} ")):
        return cause
    return f"{subject}: {cause}"


def _cause(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        named = isinstance(error.filename, str | bytes | os.PathLike)
        return f"{os.fsdecode(error.filename)}: {error.strerror}" if named else error.strerror
    return str(error)
