"""The sessions that the config analyses separately, and their order."""

import re
from collections.abc import Collection, Iterator, Sequence

from stillwave.errors import StudyError, some, suggestion

UNCLEAR_DATE = re.compile(r"(?<!\d)\d\d?([-_]\d\d?[-_](\d\d){1,2}|\.\d\d?\.\d\d)(?!\d)")
MONTH = re.compile(r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.IGNORECASE)


def natural(name: str) -> list[str]:
    """A key that sorts day2 before day10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def order_warnings(names: Collection[str]) -> Iterator[str]:
    """For one person's sessions, which without dates go by their names."""
    if unclear := [name for name in names if UNCLEAR_DATE.search(name) or MONTH.search(name)]:
        yield (
            f'The session "{unclear[0]}" looks like a date, but is not read as one. Unless the '
            "files give dates, the trend follows the order of the names. Write it as 2026-03-01."
        )


def resolve_sessions(
    asked: Sequence[str], present: Collection[str], endpoint: str | None = None
) -> list[str]:
    """As the recordings spell them. `1` also names BIDS's `01`."""
    if endpoint is not None and endpoint not in asked[1:]:
        raise StudyError(
            f'config: statistics.endpoint is "{endpoint}". Name one of `sessions`, after the first.'
        )
    if not asked:
        return []
    padded = {name.lstrip("0"): name for name in present if name.isdigit()}
    names = [name if name in present else padded.get(name.lstrip("0"), name) for name in asked]
    problems = [
        f'config: sessions names "{name}", which is not a session of the recordings.'
        + (suggestion(name, present) or f" They have: {some(sorted(present))}.")
        for name in names
        if name not in present
    ]
    if len(set(names)) < max(len(names), 2):
        problems.append("config: sessions should name two or more sessions, each once.")
    if not problems and (others := sorted(set(present) - set(names))):
        problems.append(
            f"config: sessions lacks {some(others)}, which the recordings have. Add them there, or "
            "take them out of the sheet (for BIDS, choose the sessions under conditions)."
        )
    if problems:
        raise StudyError(*problems)
    return names
