"""Tells imageio of the extension, whenever that is imported.

imageio tries Pillow on any file name, but forgets an `extension=` that is not in its table. It has
no entry points, and importing it here would slow every program that does not use it.
"""

import importlib.abc
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from pyfic._format import container

_TABLE = "imageio.config.extensions"


def register() -> None:
    """Add the extension now, or as soon as imageio's table exists."""
    if table := sys.modules.get(_TABLE):
        _add_extension(table)
    else:
        sys.meta_path.insert(0, _Watcher())


def _add_extension(table: Any) -> None:
    entry = table.FileExtension(extension=container.EXTENSION, priority=["pillow"])
    table.known_extensions.setdefault(container.EXTENSION, [entry])


class _Watcher(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Stands in for the table's loader once, and then withdraws."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != _TABLE:
            return None
        sys.meta_path = [finder for finder in sys.meta_path if finder is not self]
        spec = importlib.util.find_spec(name)
        if spec and spec.loader:
            self._loader, spec.loader = spec.loader, self
        return spec

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _add_extension(module)
