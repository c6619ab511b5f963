"""Pickles name the module that defined a class or a function, so those names must stay alive."""

import sys
from importlib import import_module

# As version 0.1 named each, and where it is now.
_MODULES = {
    "_code": "_workbench.code",
    "_correlate": "_engine.correlate",
    "_decode": "_codec.decode",
    "_encode": "_codec.encode",
    "_fit": "_workbench.fit",
    "_info": "_format.info",
    "_kdtree": "_engine.kdtree",
    "_many": "_codec.many",
    "_merged": "_workbench.partitions",
    "_model": "_engine.model",
    "_partitions": "_workbench.partitions",
    "_pillow": "_plugins.pillow",
    "_search_options": "_engine.search_options",
    "_target": "_codec.target",
}


def register() -> None:
    """Let `import` find each module under its old name too."""
    for old, new in _MODULES.items():
        sys.modules[f"pyfic.{old}"] = import_module(f"pyfic.{new}")
