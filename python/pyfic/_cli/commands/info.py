"""`pyfic info`."""

import argparse
import contextlib
import json
import warnings
from typing import Any

from PIL import ExifTags, Image

from pyfic._cli import console, parsing
from pyfic._cli.files import tasks
from pyfic._format import container
from pyfic._format.info import Info, info
from pyfic._pictures import tags

_EXAMPLES = """\
pyfic info photo.pyfic
pyfic info photos --json                    a line of JSON for each file in a folder
"""
_RECORDS = {"icc_profile": "ICC profile", "exif": "EXIF", "xmp": "XMP"}
_LONGEST_TEXT = 200


def add_parser(commands: parsing.Commands) -> None:
    """Add the command."""
    parser = parsing.add_command(
        commands, "info", _run, summary="check and describe .pyfic files", examples=_EXAMPLES
    )
    parser.add_argument(
        "inputs", nargs="+", metavar="IN", help=".pyfic files, folders, or - for standard input"
    )
    parsing.add_json(parser)


def _run(arguments: argparse.Namespace) -> int:
    status = 0
    for source in tasks.find(arguments.inputs, lambda: [container.EXTENSION]):
        report: dict[str, Any] = {"input": str(source.path), "status": "done"}
        try:
            if source.problem:
                raise ValueError(source.problem)
            with tasks.reading(source.path) as (file, _):
                report |= _figures(info(file))
        except console.USER_ERRORS as error:
            report |= {"status": "failed", "error": console.explain(error, source.path)}
            console.fail(report["error"])
            status = 1
        if arguments.json:
            print(json.dumps(report))
        elif report["status"] == "done":
            _show(report)
    return status


def _figures(about: Info) -> dict[str, Any]:
    names = ("kind", "width", "height", "mode", "channels", "depth", "file_size", "bpp", "dpi")
    return (
        {name: getattr(about, name) for name in names}
        | {f"{name}_bytes": len(getattr(about, name) or b"") for name in _RECORDS}
        | {"exif_text": _exif_text(about.exif or b""), "text": about.text or {}}
    )


def _exif_text(exif: bytes) -> dict[str, str]:
    """Return the main directory's texts, such as the camera and the date, as far as they parse."""
    record = Image.Exif()
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(*tags.EXIF_ERRORS):
        record.load(exif)
        return {
            ExifTags.TAGS[tag]: _as_written(value)
            for tag, value in sorted(record.items())
            if tag in ExifTags.TAGS and isinstance(value, str) and value.strip("\0 ")
        }
    return {}


def _as_written(text: str) -> str:
    """Pillow reads EXIF text as Latin-1, but most writers use UTF-8."""
    with contextlib.suppress(UnicodeError):
        text = text.encode("latin-1").decode()
    return text.strip("\0 ")


def _show(report: dict[str, Any]) -> None:
    rows = {
        "kind": report["kind"],
        "size": f"{report['width']} x {report['height']} pixels",
        "mode": f"{report['mode']}, {report['depth']} bits a sample",
        "file": f"{report['file_size']:,} bytes, {report['bpp']:.3f} bpp",
    }
    if report["dpi"]:
        rows["resolution"] = "{:g} x {:g} dpi".format(*report["dpi"])
    for name, label in _RECORDS.items():
        if size := report[f"{name}_bytes"]:
            rows[label] = f"{size:,} bytes"
    for label, text in report["exif_text"].items():
        rows[label] = _shortened(text)
    # Under one label, so that no key can pass for one of the rows above.
    texts = [("text", f"{key}: {_shortened(text)}") for key, text in report["text"].items()]
    console.say(report["input"])
    for label, text in [*rows.items(), *texts]:
        console.say(f"  {label:<12} {text}")


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "..."
