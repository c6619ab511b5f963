"""The argument parser, and the options that commands share."""

import argparse
import textwrap
from collections.abc import Callable
from typing import Any, NoReturn, TypeAlias

from pyfic._cli import console
from pyfic._codec.coder import Coder
from pyfic._codec.target import DEFAULT_EFFORT, DEFAULT_QUALITY, TUNES, Target

Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


class Parser(argparse.ArgumentParser):
    """A parser whose errors take one line, and whose help ends with examples."""

    def __init__(self, *, examples: str, **options: Any) -> None:
        super().__init__(
            epilog="examples:\n" + textwrap.indent(examples, "  "),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
            **options,
        )

    def error(self, message: str) -> NoReturn:
        console.fail(f"{message} (see '{self.prog} --help')")
        self.exit(2)


def add_command(
    commands: Commands,
    name: str,
    run: Callable[[argparse.Namespace], int],
    *,
    summary: str,
    examples: str,
) -> Parser:
    """Add a command that calls `run`, and return its parser."""
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = commands.add_parser(name, help=summary, description=description, examples=examples)
    parser.set_defaults(run=run)
    return parser


def add_threads(parser: Parser) -> None:
    """Add --threads."""
    parser.add_argument("--threads", type=int, metavar="N", help="threads (default: every core)")


def add_force(parser: "argparse._ActionsContainer") -> None:
    """Add --force."""
    parser.add_argument("-f", "--force", action="store_true", help="overwrite existing output")


def add_frame(parser: Parser) -> None:
    """Add --frame."""
    parser.add_argument(
        "--frame", type=int, metavar="N", help="the frame or page to take, counted from 0"
    )


def add_json(parser: Parser) -> None:
    """Add --json."""
    parser.add_argument("--json", action="store_true", help="print a line of JSON for each file")


def add_target(parser: Parser) -> None:
    """Add the options that `target_of` reads."""
    aim = parser.add_mutually_exclusive_group()
    aim.add_argument(
        "-q", "--quality", type=float, metavar="Q", help=f"0 to 100 (default: {DEFAULT_QUALITY})"
    )
    aim.add_argument("--bpp", type=float, metavar="B", help="at most this many bits per pixel")
    aim.add_argument("--psnr", type=float, metavar="DB", help="at least this PSNR, in dB")
    parser.add_argument(
        "-e",
        "--effort",
        type=int,
        default=DEFAULT_EFFORT,
        metavar="N",
        help="1 (fastest) to 9 (smallest file) (default: %(default)s)",
    )
    parser.add_argument(
        "--tune", choices=TUNES, help="default: eye, but psnr for 16 bits and with --psnr"
    )


def target_of(arguments: argparse.Namespace, coder: Coder | None = None) -> Target:
    """Return what the encoder is asked to aim for."""
    return Target.of(
        arguments.quality, arguments.bpp, arguments.psnr, arguments.effort, arguments.tune, coder
    )
