"""What a script imports, read from its text, without running it."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

LIBRARY = Path(__file__).parent
_OURS = re.compile(r"^\s*from stillwave\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)
_ANY = re.compile(r"^\s*(?:from (\w+)[\w.]* import |import (\w+))", re.MULTILINE)


def files_behind(script: Path, *patterns: str) -> set[Path]:
    """The script, the library's files that match `patterns`, and all of ours that they import."""
    reached: set[Path] = set()
    waiting = [script, *(path for pattern in patterns for path in LIBRARY.glob(pattern))]
    while waiting:
        path = waiting.pop()
        if path not in reached:
            reached.add(path)
            waiting += _imported_by(path)
    return reached


def packages_in(files: Iterable[Path]) -> set[str]:
    """The top-level names that these files import, also inside functions."""
    texts = (path.read_text(encoding="utf-8") for path in files if path.suffix == ".py")
    return {first or second for text in texts for first, second in _ANY.findall(text)}


@cache
def _imported_by(path: Path) -> list[Path]:
    imported = []
    for module, names in _OURS.findall(path.read_text(encoding="utf-8")):
        place = LIBRARY.joinpath(*module.split("."))
        # Importing it runs the packages above it, and what is imported from it may be a module.
        above = [package for package in place.parents if LIBRARY in package.parents]
        for candidate in (*above, place, *(place / name for name in re.findall(r"\w+", names))):
            files = (candidate / "__init__.py", candidate.with_suffix(".py"))
            imported += [file for file in files if file.is_file()]
    return imported
