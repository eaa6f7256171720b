"""Guess each file's participant, session and condition from the pattern that the names share.

Every way to take the participant out of the names is tried. The best is the one that fills a table
of participants by conditions, where the former look like IDs and the latter like states.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

_START = r"(?<![^\W\d_])"
_DATE = re.compile(
    r"(?<!\d)((?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d|[0-3]\d[-_.][0-3]\d[-_.](?:19|20)\d\d)"
    r"(?:(?:T|[-_ ]+)[0-2]\d[-_.:h]?[0-5]\d[-_.:m]?[0-5]\d(?:[-_.]\d{3,})?| [0-2]\d[0-5]\d)?(?!\d)"
)
_GAP = r"[-_ ]?"  # Between a word and its number.
_SESSION = re.compile(
    _START + rf"(?:ses-([^\W_]+)|(?:ses|sess|session|day|visit){_GAP}(\d+))", re.I
)
_FILLER = re.compile(_START + rf"(?:(?:run|split){_GAP}\d+|task-|acq-|(?:eeg|raw|epo)$)", re.I)
_SUBJECT = re.compile(
    _START + rf"(?:sub-([^\W_]+)|(?:sub|subj|subject|participant){_GAP}(\d+))", re.I
)
_ID = re.compile(r"(§|sub|participant|person|user|(s|p|pp|vp|id)\d+$)", re.I)
_GROUP = re.compile(
    r"control|ctrl|meditator|practitioner|expert|novice|naive|patient|healthy|group|waitlist", re.I
)
_STATE = re.compile(
    r"(rest|base|medit|zen|zazen|mind|breath|focus|relax|concentr|think|task|eyes|open|close|"
    r"neutral|before|after|arith|math|music|chant|mantra|yoga|sleep|listen|"
    r"(med|ec|eo|pre|post|sit|r|c|cond)\d*$)",
    re.I,
)
# Words between separators; then also letters with their number; then letters and numbers apart.
_WORDS = (r"§?[^\W_]+", r"§[^\W_]+|[^\W\d_]*\d+|[^\W\d_]+")
_FINEST = r"§[^\W_]+|\d+|[A-Z]?[a-z]+|[^\W\d_a-z]+(?![a-z])|[^\W\d_]+"
MAX_WORDS = 8
Row = tuple[str, str, str]


@dataclass(frozen=True)
class Guess:
    """`rows` are (subject, session, condition). `doubt` says why the guess is unsure, if it is."""

    rows: list[Row]
    doubt: str | None


@dataclass(frozen=True)
class _Reading:
    subjects: tuple[str, ...]
    conditions: tuple[str, ...]
    numbers: tuple[str, ...]
    score: float

    @property
    def fill(self) -> float:
        return _fill(self.subjects, self.conditions)


def guess_rows(files: Sequence[Path]) -> Guess:
    if not files:
        return Guess([], None)
    names = [re.sub(r"(\.fif)?\.[^./]+$", "", file.as_posix(), flags=re.I) for file in files]
    dates = [match[1] if (match := _DATE.search(name)) else "" for name in names]
    names = [_DATE.sub("_", name) for name in names]
    stated = [match[match.lastindex or 0] if (match := _SESSION.search(n)) else "" for n in names]
    names = [_FILLER.sub("_", _SESSION.sub("_", name)) for name in names]
    # § marks an ID that the name itself calls a participant.
    names = [_SUBJECT.sub(lambda match: f"_§{match[match.lastindex or 0]}_", n) for n in names]
    readings = sorted(_readings(names), key=lambda reading: -reading.score)
    best = readings[0]
    sessions = stated if any(stated) else _sessions(best, dates)
    rows = [
        (subject, session or "1", condition or "recording")
        for subject, session, condition in zip(
            best.subjects, sessions, best.conditions, strict=True
        )
    ]
    return Guess(rows, _doubt(best, readings))


def _readings(names: Sequence[str]) -> Iterator[_Reading]:
    for fineness, pattern in enumerate((*_WORDS, _FINEST)):
        words = [_once_each(re.findall(pattern, name)) for name in names]
        everywhere = set.intersection(*({word.casefold() for word in in_name} for in_name in words))
        longest = min(MAX_WORDS, max(map(len, words)))
        for place in (*range(longest), *range(-longest, 0)):
            for width in (1, 2):
                if reading := _reading(words, place, width, everywhere, 0.15 * fineness):
                    yield reading
        if fineness == 0:
            rest = [[w for w in in_name if w.casefold() not in everywhere] for in_name in words]
            yield _scored([["1"]] * len(names), rest, handicap=0.5)
            yield _scored(
                [varying or every or ["1"] for varying, every in zip(rest, words, strict=True)],
                [[]] * len(names),
                0.2,
            )


def _once_each(words: list[str]) -> list[str]:
    """A folder's name is often repeated in its files' names. A small number may recur by chance."""
    return [
        w for index, w in enumerate(words) if w not in words[:index] or (w.isdigit() and len(w) < 3)
    ]


def _reading(
    words: Sequence[list[str]], place: int, width: int, everywhere: set[str], handicap: float
) -> _Reading | None:
    """The participant ends at that word, and takes in the one before it if `width` is 2."""
    subjects = []
    others = []
    for in_name in words:
        last = place if place >= 0 else len(in_name) + place
        if not width - 1 <= last < len(in_name):
            return None
        subjects.append(in_name[last - width + 1 : last + 1])
        rest = in_name[: last - width + 1] + in_name[last + 1 :]
        others.append([w for w in rest if w.casefold() not in everywhere or w.isdigit()])
    if len(set(map(tuple, others))) == 1:
        others = [[]] * len(others)
    return _scored(subjects, others, handicap + 0.25 * (width - 1))


def _scored(
    subject_words: Sequence[list[str]], others: Sequence[list[str]], handicap: float
) -> _Reading:
    subjects = tuple("_".join(in_name).replace("§", "") for in_name in subject_words)
    # Beside a word, a number on its own counts repetitions.
    has_words = all(any(not word.isdigit() for word in in_name) for in_name in others)
    numbers = tuple("_".join(w for w in in_name if w.isdigit() and has_words) for in_name in others)
    states = [[w for w in in_name if not (w.isdigit() and has_words)] for in_name in others]
    conditions = tuple("_".join(in_name).lower() for in_name in states)
    people = len(set(subjects))
    kinds = len(set(conditions))
    score = 3 * _fill(subjects, conditions) ** 2 if people > 1 and kinds > 1 else 1.0
    score += (0.3 if people > kinds else 0) - handicap
    score += fmean(
        _as_id(in_name[-1]) - 2 * any(map(_is_state, in_name)) for in_name in subject_words
    )
    score += fmean(fmean(map(_is_state, in_name)) if in_name else 0 for in_name in states)
    score -= 3 * fmean(
        any(_ID.match(word) or _GROUP.match(word) for word in in_name) for in_name in states
    )
    # Files that differ only in what the reading throws away are pooled, which is seldom meant.
    if len(set(numbers)) >= max(2, people):
        score -= 0.5
    return _Reading(subjects, conditions, numbers, score)


def _as_id(word: str) -> float:
    if _ID.match(word):
        return 2
    digits = max(map(len, re.findall(r"\d+", word)), default=0)
    return 0.3 * min(digits, 2) + (0.2 if word.startswith("0") else 0)


def _is_state(word: str) -> bool:
    return bool(_STATE.match(word)) and not _GROUP.match(word)


def _fill(subjects: Sequence[str], conditions: Sequence[str]) -> float:
    return (
        len(set(zip(subjects, conditions, strict=True))) / len(set(subjects)) / len(set(conditions))
    )


def _sessions(reading: _Reading, dates: Sequence[str]) -> Sequence[str]:
    """A date is a session. A number is one if each holds several conditions, else a run."""
    if any(dates):
        days = Counter(subject for subject, _ in set(zip(reading.subjects, dates, strict=True)))
        return [d if days[s] > 1 else "" for s, d in zip(reading.subjects, dates, strict=True)]
    visits = set(zip(reading.subjects, reading.numbers, strict=True))
    is_session = len(set(reading.numbers)) > 1 and len(dates) > 1.5 * len(visits)
    return reading.numbers if is_session else [""] * len(dates)


def _doubt(best: _Reading, readings: Sequence[_Reading]) -> str | None:
    if len(best.subjects) == 1:
        return None
    if len(set(best.conditions)) == 1:
        return "the names show no conditions"
    if best.subjects[0] == "1" and len(set(best.subjects)) == 1:
        return "the names show no participant IDs, so all files were given to one participant"
    words = {
        word for condition in best.conditions if "_" in condition for word in condition.split("_")
    }
    if not all(map(_is_state, words)):
        return "part of each condition's name may belong to the participant's ID"
    if best.fill < 0.75:
        return f"only {best.fill:.0%} of the combinations of participant and condition have a file"

    def grouping(reading: _Reading) -> list[int]:
        return [reading.subjects.index(subject) for subject in reading.subjects]

    best_grouping = grouping(best)
    for other in readings:
        if other.score > best.score - 0.4 and grouping(other) != best_grouping:
            return f'the participant could be "{other.subjects[0]}", not "{best.subjects[0]}"'
    return None
