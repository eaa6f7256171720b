"""The methods. Each is a folder with the same parts, which the later stages load by name."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

from stillwave.study.declaration import Method


def part_of(method: str, part: Literal["declaration", "features", "pages", "paper"]) -> ModuleType:
    """A rule that loads a part this way must name it in its code hash, as no import shows it."""
    return import_module(f"{__name__}.{method}.{part}")


def declared(name: str) -> Method:
    method: Method = part_of(name, "declaration").METHOD
    return method


_FOLDERS = [path.parent.name for path in Path(__file__).parent.glob("*/declaration.py")]
NAMES = tuple(sorted(_FOLDERS, key=lambda name: (declared(name).order, name)))


def measure_of(
    name: str, settings: Mapping[str, Any], wanted: Collection[str] = ()
) -> Callable[[Any], Any]:
    """From a set of the method's windows to its features.

    If its `SHORTCUTS` have one that gives all that is `wanted`, the others are skipped.
    """
    module = part_of(name, "features")
    shortcuts = getattr(module, "SHORTCUTS", {})
    fitting = (
        shortcut for names, shortcut in shortcuts.items() if wanted and set(wanted) <= set(names)
    )
    return partial(next(fitting, module.features), settings=declared(name).settings(**settings))
