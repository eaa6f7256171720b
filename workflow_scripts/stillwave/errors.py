"""What can be wrong with a user's input. Any other exception is a bug, and fails the run."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class StudyError(Exception):
    """The config or a sheet is wrong, so nothing runs."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems

    def listed(self) -> str:
        return "".join(f"\n  - {problem}" for problem in self.problems)


class UnusableData(Exception):
    """One subject's data is unreadable or too poor for a step. The step has `failed`."""


class NotApplicable(Exception):
    """One subject's data is sound, but lacks what a step needs. The step is `skipped`."""


def nearest_spelling(word: str, valid: Iterable[str], likeness: float = 0.6) -> str | None:
    spellings = {choice.casefold(): choice for choice in valid}
    nearest = get_close_matches(word.casefold(), spellings, n=1, cutoff=likeness)
    return spellings[nearest[0]] if nearest else None


def suggestion(word: str, valid: Iterable[str], likeness: float = 0.6) -> str:
    """A sentence that offers the nearest valid spelling, with its leading space, or nothing."""
    nearest = nearest_spelling(word, valid, likeness)
    return f' Did you mean "{nearest}"?' if nearest else ""


def some(names: Sequence[str], at_most: int = 6) -> str:
    """A list for a message, cut short if it is long."""
    more = f" and {len(names) - at_most} more" if len(names) > at_most else ""
    return ", ".join(names[:at_most]) + more
