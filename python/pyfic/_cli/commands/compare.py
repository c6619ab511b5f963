"""`pyfic compare`."""

import argparse

from pyfic._base import checks
from pyfic._cli import parsing
from pyfic._cli.files import output
from pyfic._cli.searches import comparison, workbench

_EXAMPLES = """\
pyfic compare photo.jpg                             every search, on 8 x 8 ranges
pyfic compare photo.jpg --search exact,ann,saupe --plot searches.png
pyfic compare photo.jpg --size 4 --quantizer scale-mean --search ann:epsilon=3,ann:epsilon=9
pyfic compare photo.jpg --tolerance 8 --step 8 --isometries 8 --json
pyfic compare photo.jpg --sweep --search exact,ann,fisher --plot curves.png
"""


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands,
        "compare",
        _run,
        summary="run the searches on a picture, in grey, and compare them",
        examples=_EXAMPLES,
    )
    comparison.add_options(parser, "all that suit the partition")
    parser.add_argument(
        "--crop",
        type=int,
        default=512,
        metavar="N",
        help="use the central N x N pixels, or with 0 all of them; a full search takes 16 times as "
        "long for twice the side (default: %(default)s)",
    )


def _run(arguments: argparse.Namespace) -> int:
    setup = workbench.setup_of(arguments)
    searches = workbench.searches_of(arguments)
    threads = checks.thread_count(arguments.threads)
    side = checks.integer("--crop", arguments.crop, 0, 2**31)
    comparison.check_plot(arguments)
    subject = comparison.read(arguments, side)
    stream = output.report_stream([arguments.plot])
    if arguments.sweep:
        comparison.report_sweep(arguments, subject, searches, threads, stream)
    else:
        comparison.report(arguments, subject, setup, searches, threads, stream)
    return 0
