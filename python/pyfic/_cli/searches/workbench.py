"""The arguments of `fit`, as command-line options."""

import argparse
import contextlib
import dataclasses
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from pyfic._cli import parsing
from pyfic._codec.coder import Coder
from pyfic._core import search_names
from pyfic._engine.model import Pool, Quantizer, ScaleMean, ScaleOffset
from pyfic._engine.search_options import SearchOptions, name_and_options
from pyfic._workbench.fit import objection
from pyfic._workbench.partitions import Merged, Partition, Quadtree, Uniform

_QUANTIZERS: dict[str, type[Quantizer]] = {"scale-offset": ScaleOffset, "scale-mean": ScaleMean}
SEARCH_HELP = f"NAME or NAME:OPTION=VALUE:..., of {', '.join(search_names())}"


class Setup(NamedTuple):
    """What `fit` takes between the image and the search."""

    partition: Partition
    pool: Pool
    quantizer: Quantizer


def add_options(parser: parsing.Parser) -> None:
    """Add the options that `setup_of` and `coder_of` read."""
    group = parser.add_argument_group("partition", "squares, merged regions, or else a quadtree")
    group.add_argument("--count", type=int, metavar="N", help="this many merged regions")
    group.add_argument("--size", type=int, metavar="N", help="squares of this side")
    group.add_argument("--min-size", type=int, metavar="N", help=f"default: {Quadtree.min_size}")
    group.add_argument("--max-size", type=int, metavar="N", help=f"default: {Quadtree.max_size}")
    group.add_argument(
        "--tolerance", type=float, metavar="T", help="the rms error that splits a square"
    )
    group = parser.add_argument_group("pool")
    group.add_argument("--step", type=int, metavar="N", help=f"default: {Pool.step}")
    group.add_argument("--wrap", action=argparse.BooleanOptionalAction, help="default: --wrap")
    group.add_argument("--isometries", type=int, choices=(1, 8), help=f"default: {Pool.isometries}")
    group.add_argument("--radius", type=int, metavar="N", help="only domains this near their range")
    group = parser.add_argument_group("quantizer")
    group.add_argument("--quantizer", choices=_QUANTIZERS, help="default: scale-offset")
    group.add_argument("--scale-bits", type=int, metavar="N")
    group.add_argument("--offset-bits", type=int, metavar="N", help="for scale-offset")
    group.add_argument("--max-scale", type=float, metavar="S", help="for scale-offset")
    group.add_argument("--mean-bits", type=int, metavar="N", help="for scale-mean")
    group.add_argument("--signed", action="store_true", default=None, help="for scale-mean")


def setup_of(arguments: argparse.Namespace, default_partition: Partition = Uniform()) -> Setup:
    """Return the partition, the pool and the quantizer that were asked for."""
    coder = coder_of(arguments, None)
    return Setup(
        coder.partition or default_partition, coder.pool or Pool(), coder.quantizer or ScaleOffset()
    )


def coder_of(arguments: argparse.Namespace, search: str | SearchOptions | None) -> Coder:
    """Return the same, with None for each of which no option was given."""
    pool = _given(arguments, Pool)
    return Coder(
        search, _partition(arguments), Pool(**pool) if pool else None, _quantizer(arguments)
    )


def search_of(arguments: argparse.Namespace) -> str | SearchOptions | None:
    """Return the one search that was asked for, if any."""
    return None if arguments.search is None else _search(arguments.search.strip())


def searches_of(
    arguments: argparse.Namespace, defaults: Sequence[str] = ()
) -> dict[str, str | SearchOptions]:
    """Return each search that was asked for, under the words that named it.

    If none was, return those of `defaults`, or else of all searches, that suit the partition.
    """
    partition = _partition(arguments)
    if not arguments.search:
        return {name: name for name in defaults or search_names() if not objection(name, partition)}
    labels = ",".join(arguments.search).split(",")
    searches = {label: _search(label) for label in map(str.strip, labels)}
    for search in searches.values():
        if reason := objection(search, partition):
            raise ValueError(f"{reason}: leave it out of --search, or leave out --count")
    return searches


def _partition(arguments: argparse.Namespace) -> Partition | None:
    kinds: list[type[Uniform | Quadtree | Merged]] = [Uniform, Quadtree, Merged]
    given = [(kind, fields) for kind in kinds if (fields := _given(arguments, kind))]
    if len(given) > 1:
        first, second = (_flag(min(fields)) for _, fields in given[:2])
        made = "a quadtree" if given[1][0] is Quadtree else "merged regions"
        raise ValueError(f"{first} cannot go with {second}, which makes {made}")
    return given[0][0](**given[0][1]) if given else None


def _quantizer(arguments: argparse.Namespace) -> Quantizer | None:
    quantizer = _QUANTIZERS[arguments.quantizer or "scale-offset"]
    fields = _given(arguments, quantizer)
    for name, other in _QUANTIZERS.items():
        if stray := _given(arguments, other).keys() - fields:
            raise ValueError(f"{_flag(min(stray))} needs --quantizer {name}")
    return quantizer(**fields) if fields or arguments.quantizer else None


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
    values = {
        field.name: getattr(arguments, field.name, None) for field in dataclasses.fields(kind)
    }
    return {name: value for name, value in values.items() if value is not None}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
