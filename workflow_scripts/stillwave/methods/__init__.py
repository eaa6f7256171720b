"""The methods. Each is a folder with the same parts, which the later stages load by name."""

from importlib import import_module
from types import ModuleType
from typing import Literal

from stillwave.study.declaration import Method

NAMES = ("spectra", "fourier_ica", "complex_ica", "microstates", "dynamics", "gamma_waves")


def part_of(method: str, part: Literal["declaration", "features", "pages", "paper"]) -> ModuleType:
    """A rule that loads a part this way must name it in its code hash, as no import shows it."""
    return import_module(f"{__name__}.{method}.{part}")


def declared(name: str) -> Method:
    method: Method = part_of(name, "declaration").METHOD
    return method
