"""`stillwave init`: a first config, and a sheet guessed from the files' names."""

import csv
import json
import os
import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from stillwave.errors import StudyError
from stillwave.study.bids import entities, recording_files
from stillwave.study.recordings import SUFFIXES

CONFIG = """\
# Only what differs from the defaults. The workflow's own config.yaml lists every setting.
recordings: {recordings}
# participants: participants.tsv  # A sheet with the columns subject and group.
# contrasts: [[meditation, rest]]  # First minus second. Default: each condition against rest.
# methods: [spectra, fourier_ica]  # Default: all.
"""
_SUBJECT = re.compile(
    r"(?<![^\W\d_])"
    r"(?:sub-([^\W_]+)|(?:sub|subj|subject|participant)[-_ ]?(\d+)|((?:s|p|pp|vp)\d+))",
    re.IGNORECASE,
)
_SESSION = re.compile(
    r"(?<![^\W\d_])(?:ses-([^\W_]+)|(?:ses|sess|session|day|visit)[-_ ]?(\d+))", re.IGNORECASE
)
_NO_CONDITION = re.compile(r"(?<![^\W\d_])(?:run[-_ ]?\d+|task-|eeg$|raw$)", re.IGNORECASE)


def draft_study(study: Path, folder: Path) -> str:
    """Write the study's files, never over existing ones, and say what was guessed."""
    if folder != study and not folder.is_dir():
        raise StudyError(f'"{folder}" is no folder. Name the one that holds the recordings.')
    bids = recording_files(folder)
    config, sheet = study / "config.yaml", study / "recordings.tsv"
    if existing := [path for path in (config, sheet) if path.exists()]:
        raise StudyError(f"{existing[0]} exists, and is left as it is. Remove it to start again.")
    files = [] if bids else sorted(_recordings_in(folder))
    guesses = guess_rows([file.relative_to(folder) for file in files])
    try:
        study.mkdir(parents=True, exist_ok=True)
        if not bids:
            with sheet.open("w", encoding="utf-8", newline="") as stream:
                writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
                writer.writerow(["subject", "session", "condition", "file", "start", "stop"])
                for guess, file in zip(guesses, files, strict=True):
                    writer.writerow([*guess, _as_seen_from(study, file), "", ""])
        source = _as_seen_from(study, folder) if bids else sheet.name
        config.write_text(CONFIG.format(recordings=json.dumps(source, ensure_ascii=False)), "utf-8")
    except OSError as error:
        raise StudyError(
            f'"{study}" cannot be written to ({error.strerror}). Put the study in a folder of your '
            "own, and name the recordings' folder after it."
        ) from error
    if bids:
        tasks = sorted({entities(file).get("task", "recording") for file in bids})
        told = (
            f"{folder} is a BIDS root with {len(bids)} recordings. Conditions: {', '.join(tasks)}."
        )
    else:
        told = _told(sheet, guesses)
    return f"Wrote {config}.\n{told}\nThen: stillwave check {shlex.quote(str(study))}"


def _told(sheet: Path, guesses: Sequence[tuple[str, str, str]]) -> str:
    if not guesses:
        return f"Found no recordings. Add a row for each to {sheet}."
    lines = [f"Wrote {sheet}, with {len(guesses)} files. From their names I guessed:"]
    for column, values in zip(
        ("subjects", "sessions", "conditions"), zip(*guesses, strict=True), strict=True
    ):
        names = sorted(set(values))
        shown = names if len(names) <= 12 else [*names[:12], "…"]
        lines.append(f"  {column} ({len(names)}): {', '.join(shown)}")
    return "\n".join([*lines, "Open the sheet, and correct these guesses."])


def _recordings_in(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        yield from (here / name for name in folders if name.lower().endswith(".mff"))
        skipped = ("results", "derivatives", "logs")
        folders[:] = [
            f for f in folders if f not in skipped and f[0] != "." and f[-4:].lower() != ".mff"
        ]
        paths = (
            here / name for name in names if name.lower().endswith(SUFFIXES) and name[0] != "."
        )
        yield from filter(_is_recording, paths)


def _is_recording(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".txt"):
        return True
    try:
        with path.open("rb") as stream:
            return (
                stream.read(20)
                .lstrip(b"\xef\xbb\xbf")
                .lower()
                .startswith((b"timestamp", b"%openbci"))
            )
    except OSError:
        return False


def _as_seen_from(study: Path, path: Path) -> str:
    """Relative inside the study, so that it can be moved; otherwise absolute."""
    base, whole = study.resolve(), path.parent.resolve() / path.name
    return (whole.relative_to(base) if whole.is_relative_to(base) else whole).as_posix()


def guess_rows(files: Sequence[Path]) -> list[tuple[str, str, str]]:
    """The subject, session and condition of each file. Words that all files share mean nothing."""
    names = [re.sub(r"(\.fif)?\.[^./]+$", "", file.as_posix()) for file in files]
    sessions = [next(filter(None, m.groups())) if (m := _SESSION.search(n)) else "1" for n in names]
    names = [_SESSION.sub("_", name) for name in names]
    subjects = [next(filter(None, m.groups())) if (m := _SUBJECT.search(n)) else "" for n in names]
    words = [re.findall(r"[^\W_]+", _NO_CONDITION.sub("_", _SUBJECT.sub("_", n))) for n in names]
    counts = Counter(word.casefold() for own in words for word in set(map(str.casefold, own)))
    rows = []
    for subject, session, own in zip(subjects, sessions, words, strict=True):
        telling = list(dict.fromkeys(w for w in own if counts[w.casefold()] < len(files)))
        if not subject:
            # An ID is the word that the fewest files share, and it often holds a digit.
            ranked = sorted(telling or own, key=lambda w: (w.isalpha(), counts[w.casefold()]))
            subject = ranked[0] if ranked else "1"
        condition = "_".join(word.lower() for word in telling if word != subject)
        rows.append((subject, session, condition or "recording"))
    return rows
