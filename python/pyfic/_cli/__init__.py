"""The command line.

Each module in `commands` has `add_parser(commands)`, which calls `parsing.add_command` with the
function that runs it. That function returns the exit status; what it raises is printed as one line.
"""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from pyfic import __version__
from pyfic._cli import console, parsing

_COMMANDS = [
    "encode",
    "decode",
    "info",
    "enlarge",
    "compare",
    "explore",
    "demo",
    "draw",
]

_EXAMPLES = """\
pyfic encode photo.jpg                  write photo.pyfic
pyfic decode photo.pyfic -o copy.png    and turn it back into a picture
pyfic demo                              try it without a picture of your own
pyfic explore photo.jpg                 watch the papers' searches work, in a web page
pyfic encode --help                     the options of one command
"""
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    parser = parsing.Parser(
        prog="pyfic", description="Fast fractal image compression.", examples=_EXAMPLES
    )
    parser.add_argument("--version", action="version", version=f"pyfic {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in _COMMANDS:
        import_module(f"{__name__}.commands.{name}").add_parser(commands)
    arguments = parser.parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: console.warn(str(message))
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        console.fail("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        # Otherwise the interpreter's last flush fails again, with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except console.USER_ERRORS as error:
        console.fail(console.explain(error))
        return 1
    return status
