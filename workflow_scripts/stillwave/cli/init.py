"""`stillwave init`: a first config, and a sheet guessed from the files' names."""

import csv
import json
import os
import shlex
from collections.abc import Sequence
from pathlib import Path

from stillwave.cli.file_names import Guess, guess_rows
from stillwave.errors import StudyError, some
from stillwave.study.bids import entities, recording_files
from stillwave.study.files import format_of, parts_of

CONFIG = """\
# Write here only what differs from the defaults. Stillwave's own config.yaml lists every setting.
# To use one of the examples below, remove the "# " before it and edit it.
recordings: {recordings}

# The study's name, which heads the report.
# title: Alpha power during meditation

# To compare groups, write a sheet with the columns `subject` and `group`, and one row for each
# participant. It may also hold covariates, such as age. A BIDS folder's own sheet is used unasked.
# participants: participants.tsv

# The conditions to compare, first minus second. By default, each is compared with rest.
# contrasts: [[meditation, rest]]

# The methods to run. By default, these are the spectra and the five published methods.
# methods: [spectra, fourier_ica]

# Your main hypothesis, which the report gives first. Name it before you look at the results.
# By default, all primary features are tested, and the test follows from the design.
# statistics:
#   main:
#     features: [spectra.alpha_area]
#     contrast: meditation - rest
"""
COMPANIONS = (".fdt", ".eeg", ".dat", ".vmrk", ".json")
SKIPPED_FOLDERS = ("results", "derivatives", "logs")


def draft_demo(study: Path) -> None:
    """Write the demo's config, unless it is there. Any other study is left alone."""
    config = study / "config.yaml"
    try:
        if not config.exists() and not (study / "results").exists():
            study.mkdir(parents=True, exist_ok=True)
            config.write_text(CONFIG.format(recordings="simulated"), encoding="utf-8")
        if not (config.exists() and b"recordings: simulated" in config.read_bytes().splitlines()):
            raise StudyError(f'"{study}" holds another study. Name a new folder for the demo.')
    except OSError as error:
        raise StudyError(f"{config}: {error.strerror}. Name another folder.") from error


def draft_study(study: Path, folder: Path) -> str:
    """Write the study's files, never over existing ones, and say what was guessed."""
    if folder != study and not folder.is_dir():
        raise StudyError(f'"{folder}" is not a folder. Name the one that holds the recordings.')
    bids = recording_files(folder)
    config = study / "config.yaml"
    sheet = study / "recordings.tsv"
    if existing := [path for path in (config, sheet) if path.exists()]:
        raise StudyError(f"{existing[0]} exists, and is left as it is. Remove it to start again.")
    files, passed_over = ([], []) if bids else _sorted_out(folder)
    guess = guess_rows([file.relative_to(folder) for file in files])
    try:
        study.mkdir(parents=True, exist_ok=True)
        if not bids:
            with sheet.open("w", encoding="utf-8", newline="") as stream:
                writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
                writer.writerow(["subject", "session", "condition", "file", "start", "stop"])
                for row, file in zip(guess.rows, files, strict=True):
                    writer.writerow([*row, _as_seen_from(study, file), "", ""])
        source = _as_seen_from(study, folder) if bids else sheet.name
        config.write_text(CONFIG.format(recordings=json.dumps(source, ensure_ascii=False)), "utf-8")
    except OSError as error:
        raise StudyError(
            f'"{study}" cannot be written to ({error.strerror}). Put the study in a folder of your '
            "own, and name the recordings' folder after it."
        ) from error
    if bids:
        tasks = sorted({entities(file).get("task", "recording") for file in bids})
        summary = (
            f"{folder} is a BIDS root with {len(bids)} recordings. Conditions: {', '.join(tasks)}."
        )
    else:
        summary = _summary(sheet, guess, files, passed_over)
    return f"Wrote {config}.\n{summary}\nThen: stillwave check {shlex.quote(str(study))}"


def _summary(sheet: Path, guess: Guess, files: Sequence[Path], passed_over: Sequence[str]) -> str:
    lines = [f"Found no recordings. Add a row for each to {sheet}."]
    if guess.rows:
        lines = [f"Wrote {sheet}, with {len(guess.rows)} files. Guessed from their names:"]
        columns = zip(*guess.rows, strict=True)
        for column, values in zip(("participants", "sessions", "conditions"), columns, strict=True):
            lines.append(f"  {column} ({len(set(values))}): {some(sorted(set(values)), 12)}")
        if guess.doubt:
            lines.append(f"This guess is uncertain: {guess.doubt}.")
        lines.append("Open the sheet, and correct any wrong guesses.")
    if passed_over:
        lines.append(
            f"Skipped, as they are not recordings that can be read: {some(passed_over, 12)}."
        )
    if any(format_of(file) == "brainflow" for file in files):
        lines.append("Files without a header are BrainFlow's: name their `board` in the config.")
    return "\n".join(lines)


def _sorted_out(folder: Path) -> tuple[list[Path], list[str]]:
    """The recordings, and the names of all else but the files that belong to a recording."""
    recordings: list[Path] = []
    others = []
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        visible = [name for name in folders if not name.startswith(".")]
        recordings += [here / name for name in visible if name.lower().endswith(".mff")]
        others += [here / name for name in visible if name in SKIPPED_FOLDERS]
        folders[:] = [f for f in visible if f not in SKIPPED_FOLDERS and f[-4:].lower() != ".mff"]
        for path in (here / name for name in names if not name.startswith(".")):
            (recordings if _is_recording(path) else others).append(path)
    parts = {part for file in recordings for part in parts_of(str(file))[1:]}
    stems = {file.with_suffix("") for file in recordings}
    passed_over = [
        path.relative_to(folder).as_posix()
        for path in sorted(set(others) - parts)
        if not (path.suffix.lower() in COMPANIONS and path.with_suffix("") in stems)
    ]
    return sorted(set(recordings) - parts), passed_over


def _is_recording(path: Path) -> bool:
    try:
        return format_of(path) is not None
    except OSError:
        return False


def _as_seen_from(study: Path, path: Path) -> str:
    """Relative inside the study, so that it can be moved; otherwise absolute."""
    base = study.resolve()
    whole = path.parent.resolve() / path.name
    return (whole.relative_to(base) if whole.is_relative_to(base) else whole).as_posix()
