"""What can be wrong with a user's input. Any other exception is a bug, and fails the run."""

import errno
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

MACHINE_FAULT = "This is a fault of the machine, not of the data:"
NO_MEMORY = "it ran out of memory. Run fewer jobs at a time, or raise their limit of memory."
_NO_SPACE = "Free some space, also in the folder for temporary files (TMPDIR)."
_NO_ACCESS = (
    "A run must be able to write to the study's folder, and to the folder .cache in your home "
    "(or where XDG_CACHE_HOME points)."
)
REMEDIES = {
    errno.ENOSPC: _NO_SPACE,
    errno.EDQUOT: _NO_SPACE,
    errno.EACCES: _NO_ACCESS,
    errno.EPERM: _NO_ACCESS,
    errno.EROFS: _NO_ACCESS,
}


class StudyError(Exception):
    """The config or a sheet is wrong, so nothing runs."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems

    def listed(self) -> str:
        return "".join(f"\n  - {problem}" for problem in self.problems)


class UnusableData(Exception):
    """One participant's data is unreadable or too poor for a step. The step has `failed`."""


class NotApplicable(Exception):
    """One participant's data is good, but lacks what a step needs. The step is `skipped`."""


def machine_fault(error: BaseException) -> str | None:
    """The cause and the remedy, if the operating system raised this error."""
    if isinstance(error, MemoryError):
        return f"{MACHINE_FAULT} {NO_MEMORY}"
    if not isinstance(error, OSError):
        return None
    if error.errno:
        return system_error(error.errno, error.strerror or "", error.filename2 or error.filename)
    if "requested and" in str(error):  # NumPy's words for a write that was cut short.
        return system_error(errno.ENOSPC, "a file could not be written whole", None)
    return None


def system_error(number: int, cause: str, file: object) -> str | None:
    if number in (errno.ENOENT, errno.EEXIST, errno.EINVAL):  # More likely a bug of ours.
        return None
    place = f' ("{file}")' if file else ""
    remedy = REMEDIES.get(number, "Check the disks and their connections.")
    return f"{MACHINE_FAULT} {cause[:1].lower()}{cause[1:]}{place}. {remedy}"


def nearest_spelling(word: str, valid: Iterable[str], similarity: float = 0.6) -> str | None:
    spellings = {choice.casefold(): choice for choice in valid}
    nearest = get_close_matches(word.casefold(), spellings, n=1, cutoff=similarity)
    return spellings[nearest[0]] if nearest else None


def suggestion(word: str, valid: Iterable[str], similarity: float = 0.6) -> str:
    """A sentence that offers the nearest valid spelling, with its leading space, or nothing."""
    nearest = nearest_spelling(word, valid, similarity)
    return f' Did you mean "{nearest}"?' if nearest else ""


def some(names: Sequence[str], at_most: int = 6) -> str:
    """A list for a message, cut short if it is long."""
    more = f" and {len(names) - at_most} more" if len(names) > at_most else ""
    return ", ".join(names[:at_most]) + more
