"""Running a conversion over files and folders: one bad file is reported, and the rest are done."""

import argparse
import contextlib
import functools
import json
import sys
import threading
import time
from collections.abc import Callable, Collection, Generator
from dataclasses import dataclass
from typing import Any, TypeAlias

from pyfic._base import checks, executors
from pyfic._base.progress import Bar, Callback
from pyfic._cli import console, parsing
from pyfic._cli.files import output, tasks
from pyfic._cli.files.output import STANDARD_STREAM
from pyfic._cli.files.tasks import Task

Report: TypeAlias = dict[str, Any]

# Each job holds a whole picture, so further cores go to the threads within a job.
_DEFAULT_JOBS = 4
# Enough to keep the workers busy while the report of one slow file holds up the others.
_PENDING_PER_JOB = 16


@dataclass(frozen=True)
class Conversion:
    """What a command does to each file."""

    # (task, threads, progress): writes the output, and returns the figures to report.
    run: Callable[[Task, int, Callback], Report]
    summarize: Callable[[Report], str]
    # The extensions to take from folders.
    wanted: Callable[[], Collection[str]]
    extension: str
    # The command's name in its outputs' marks, if it could take them for inputs.
    marked_by: str | None = None


def add_arguments(parser: parsing.Parser, what: str) -> None:
    """Add the inputs, the output and the options of a batch."""
    parser.add_argument(
        "inputs", nargs="+", metavar="IN", help=f"{what}, folders, or - for standard input"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="a file, a folder, or - for standard output (default: beside each input)",
    )
    existing = parser.add_mutually_exclusive_group()
    parsing.add_force(existing)
    existing.add_argument(
        "--skip-existing", action="store_true", help="pass over inputs whose output exists"
    )
    parser.add_argument(
        "-j",
        "--jobs",
        type=int,
        metavar="N",
        help=f"files at a time (default: one a core, up to {_DEFAULT_JOBS})",
    )
    parser.add_argument(
        "--threads",
        type=int,
        metavar="N",
        help="threads a file (default: the jobs share the cores)",
    )
    parser.add_argument(
        "--max-pixels", type=int, metavar="N", help="refuse larger pictures (default: 2**28)"
    )
    parsing.add_json(parser)
    parser.add_argument("--quiet", action="store_true", help="print only errors and warnings")


def run(arguments: argparse.Namespace, conversion: Conversion) -> int:
    """Convert every input, and return the exit status."""
    planned = tasks.plan(
        arguments.inputs,
        arguments.output,
        conversion.wanted,
        conversion.extension,
        marked_by=conversion.marked_by,
        skip_existing=arguments.skip_existing,
    )
    cores = checks.thread_count(None)
    jobs = min(cores, _DEFAULT_JOBS) if arguments.jobs is None else arguments.jobs
    jobs = min(checks.integer("jobs", jobs, 1, checks.MAX_THREADS), len(planned))
    threads = checks.thread_count(
        max(1, cores // jobs) if arguments.threads is None else arguments.threads
    )
    attempt = functools.partial(_attempt, arguments, conversion, threads)
    stream = output.report_stream(task.target for task in planned)
    failures = 0
    with contextlib.closing(_reports(planned, attempt, jobs, arguments.quiet)) as reports:
        for report in reports:
            if report["status"] == "failed":
                failures += 1
                console.fail(report["error"])
            if arguments.json:
                print(json.dumps(report), file=stream, flush=True)
            elif not arguments.quiet and report["status"] != "failed":
                done = report["status"] == "done"
                outcome = conversion.summarize(report) if done else "exists, skipped"
                console.say(f"{report['input']} -> {report['output']}: {outcome}", stream)
    if failures and len(planned) > 1:
        console.say(f"pyfic: {failures} of {len(planned)} files failed", sys.stderr)
    return 1 if failures else 0


def _reports(
    planned: list[Task], attempt: Callable[[Task, Callback], Report], jobs: int, quiet: bool
) -> Generator[Report, None, None]:
    """Yield each task's report in order, with one bar for the whole batch between them."""
    bar = Bar(console.escape(planned[0].source.name) if len(planned) == 1 else "files")
    fractions = [0.0] * len(planned)
    drawing = threading.Lock()

    def job(index: int, check: Callback | None) -> Report:
        def progress(done: float) -> None:
            if check:
                check(done)
            fractions[index] = done
            if not quiet and drawing.acquire(blocking=False):
                try:
                    bar.show(sum(fractions) / len(planned))
                finally:
                    drawing.release()

        report = attempt(planned[index], progress)
        progress(1.0)
        return report

    with contextlib.ExitStack() as stack:
        stack.callback(bar.clear)
        indices = range(len(planned))
        if jobs == 1:  # On this thread, where Ctrl-C also interrupts Pillow.
            reports = (job(index, None) for index in indices)
        else:
            pool, check = stack.enter_context(executors.thread_pool(jobs))
            calls = (functools.partial(job, index, check) for index in indices)
            reports = executors.in_order(calls, pool, _PENDING_PER_JOB * jobs)
        for report in reports:
            with drawing:
                bar.clear()
                yield report


def _attempt(
    arguments: argparse.Namespace,
    conversion: Conversion,
    threads: int,
    task: Task,
    progress: Callback,
) -> Report:
    names = {"input": str(task.source), "output": str(task.target)}
    started = time.perf_counter()
    try:
        if task.problem:
            raise ValueError(task.problem)
        if arguments.skip_existing and task.target != STANDARD_STREAM and task.target.is_file():
            return names | {"status": "skipped"}
        output.check(task.target, force=arguments.force, make_folders=task.make_folders)
        figures = conversion.run(task, threads, progress)
    except console.USER_ERRORS as error:
        return names | {"status": "failed", "error": console.explain(error, task.source)}
    return names | {"status": "done", **figures, "seconds": round(time.perf_counter() - started, 4)}
