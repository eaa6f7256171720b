"""Turn what a file's reader raises into a message about the file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from stillwave.errors import UnusableData

Say = Callable[[str], None]


@contextmanager
def reading(file: str) -> Iterator[None]:
    """Blame the file for whatever is raised. Wrap nothing but the call to a reader."""
    try:
        yield
    except (MemoryError, ImportError, UnusableData):
        raise
    except Exception as error:
        cause = " ".join(str(error).replace(f"{Path.cwd()}/", "").split())[:200]
        raise UnusableData(
            f'"{file}" cannot be read ({cause or type(error).__name__}). Check that it is whole '
            "and of the format that its name says, or export it again."
        ) from error
