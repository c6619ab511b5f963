"""The arguments of `fit`, as command-line options."""

import argparse
import contextlib
import dataclasses
import json
from typing import Any, NamedTuple

from pyfic._cli import parsing
from pyfic._core import search_names
from pyfic._engine.model import Pool, Quantizer, ScaleMean, ScaleOffset
from pyfic._engine.search import SearchOptions, name_and_options
from pyfic._workbench.partitions import Quadtree, Uniform

_QUANTIZERS: dict[str, type[Quantizer]] = {"scale-offset": ScaleOffset, "scale-mean": ScaleMean}


class Setup(NamedTuple):
    """What `fit` takes between the image and the search."""

    partition: Uniform | Quadtree
    pool: Pool
    quantizer: Quantizer


def add_options(parser: parsing.Parser) -> None:
    """Add the options that `setup_of` and `searches_of` read."""
    parser.add_argument(
        "-s",
        "--search",
        action="append",
        metavar="LIST",
        help="searches with commas between, each NAME or NAME:OPTION=VALUE:... (default: "
        f"{', '.join(search_names())})",
    )
    group = parser.add_argument_group("partition", "squares of --size, or else a quadtree")
    group.add_argument("--size", type=int, metavar="N", help=f"default: {Uniform.size}")
    group.add_argument("--min-size", type=int, metavar="N", help=f"default: {Quadtree.min_size}")
    group.add_argument("--max-size", type=int, metavar="N", help=f"default: {Quadtree.max_size}")
    group.add_argument(
        "--tolerance", type=float, metavar="T", help="the rms error that splits a square"
    )
    group = parser.add_argument_group("pool")
    group.add_argument("--step", type=int, metavar="N", help=f"default: {Pool.step}")
    group.add_argument("--wrap", action=argparse.BooleanOptionalAction, help="default: --wrap")
    group.add_argument("--isometries", type=int, choices=(1, 8), help=f"default: {Pool.isometries}")
    group = parser.add_argument_group("quantizer")
    group.add_argument(
        "--quantizer", choices=_QUANTIZERS, default="scale-offset", help="default: %(default)s"
    )
    group.add_argument("--scale-bits", type=int, metavar="N")
    group.add_argument("--offset-bits", type=int, metavar="N", help="for scale-offset")
    group.add_argument("--max-scale", type=float, metavar="S", help="for scale-offset")
    group.add_argument("--mean-bits", type=int, metavar="N", help="for scale-mean")
    group.add_argument("--signed", action="store_true", default=None, help="for scale-mean")


def setup_of(arguments: argparse.Namespace) -> Setup:
    """Return the partition, the pool and the quantizer that were asked for."""
    uniform, quadtree = _given(arguments, Uniform), _given(arguments, Quadtree)
    if uniform and quadtree:
        raise ValueError(f"--size cannot go with {_flag(min(quadtree))}, which makes a quadtree")
    quantizer = _QUANTIZERS[arguments.quantizer]
    fields = _given(arguments, quantizer)
    for name, other in _QUANTIZERS.items():
        if stray := _given(arguments, other).keys() - fields:
            raise ValueError(f"{_flag(min(stray))} needs --quantizer {name}")
    partition = Quadtree(**quadtree) if quadtree else Uniform(**uniform)
    return Setup(partition, Pool(**_given(arguments, Pool)), quantizer(**fields))


def searches_of(arguments: argparse.Namespace) -> dict[str, str | SearchOptions]:
    """Return each search that was asked for, under the words that named it."""
    labels = ",".join(arguments.search or search_names()).split(",")
    return {label: _search(label) for label in map(str.strip, labels)}


def _search(label: str) -> str | SearchOptions:
    name, *settings = label.split(":")
    name_and_options(name)
    if not settings:
        return name
    kinds = {kind.name: kind for kind in SearchOptions.__subclasses__()}
    if name not in kinds:
        raise ValueError(f"search {name} has no options")
    known = [field.name for field in dataclasses.fields(kinds[name])]
    options = {}
    for setting in settings:
        key, _, text = setting.partition("=")
        if (key := key.replace("-", "_")) not in known:
            raise ValueError(f"the options of {name} are {', '.join(known)}, not {key!r}")
        options[key] = _value(key, text)
    return kinds[name](**options)


def _value(key: str, text: str) -> object:
    for parse in (json.loads, float):
        with contextlib.suppress(ValueError):
            return parse(text.lower())
    raise ValueError(f"{key} must be a number, true or false, not {text!r}")


def _given(arguments: argparse.Namespace, kind: type) -> dict[str, Any]:
    """Return the fields of a dataclass that the command line sets."""
    values = {field.name: getattr(arguments, field.name) for field in dataclasses.fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
