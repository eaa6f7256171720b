"""A BIDS root as rows of recordings, from its file names and inherited sidecars alone."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from stillwave.errors import StudyError, suggestion
from stillwave.study.files import later_splits
from stillwave.study.names import id_problem, name_problem
from stillwave.study.recordings import Row, in_order
from stillwave.study.settings.reading import BidsCondition
from stillwave.study.sheets import MAX_BYTES, read_sheet
from stillwave.study.text_files import missing_file, read_text

SUFFIXES = (".edf", ".bdf", ".vhdr", ".set", ".fif")
SIDECARS = ("channels.tsv", "events.tsv", "electrodes.tsv", "coordsystem.json", "eeg.json")
SELECTORS = {"task": "task", "session": "ses", "run": "run", "acq": "acq"}


def entities(path: Path) -> dict[str, str]:
    """`sub-01_task-rest_eeg.edf` gives {"sub": "01", "task": "rest"}."""
    return dict(re.findall(r"(?:^|_)([a-z]+)-([^_.]+)", path.name))


def recording_files(root: Path) -> list[Path]:
    candidates = (p for ses in ("", "ses-*/") for p in root.glob(f"sub-*/{ses}eeg/sub-*_eeg.*"))
    files = {path for path in candidates if path.suffix.lower() in SUFFIXES}
    return sorted(files.difference(*map(later_splits, files)))


def all_sidecars(file: Path) -> list[Path]:
    """Those whose entities the recording shares, from the most general to the nearest."""
    file_entities = entities(file)
    levels = file.parents[: 4 if file.parents[1].name.startswith("ses-") else 3]
    inherited = []
    for folder in reversed(levels):
        for path in _sidecars_in(folder.absolute()):
            named = {key: value for key, value in entities(path).items() if key != "space"}
            if named.items() <= file_entities.items():
                inherited.append(folder / path.name)
    return inherited


def sidecars(file: Path) -> dict[str, Path]:
    """Of each kind, the nearest."""
    return {path.name.rpartition("_")[2]: path for path in all_sidecars(file)}


def inherited_json(file: Path, kind: str) -> dict[str, Any]:
    """Unlike tables, JSON sidecars add up."""
    paths = [path for path in all_sidecars(file) if path.name.rpartition("_")[2] == kind]
    return {key: value for path in paths for key, value in read_json(path).items()}


def coordinate_system_of(electrodes: Path, file: Path) -> Path | None:
    """The nearest coordsystem.json that is of the same `space`."""
    systems = [path for path in all_sidecars(file) if path.name.endswith("coordsystem.json")]
    space = entities(electrodes).get("space")
    return next((path for path in systems[::-1] if entities(path).get("space") == space), None)


def read_json(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(read_text(path, MAX_BYTES)))
    except (ValueError, TypeError, RecursionError) as error:
        raise StudyError(f"{path}: it is not valid JSON ({error}). Correct it.") from error


def _is_sidecar(path: Path) -> bool:
    return path.name.rpartition("_")[2] in SIDECARS and not path.name.startswith(".")


@cache
def _sidecars_in(folder: Path) -> list[Path]:
    paths = (path for path in folder.iterdir() if _is_sidecar(path))
    return sorted(paths, key=lambda path: (len(entities(path)), path))


def read_bids(root: Path, conditions: Mapping[str, BidsCondition]) -> list[Row]:
    """A row for each file and each condition that selects it. By default, a condition per task."""
    _sidecars_in.cache_clear()
    files = recording_files(root)
    if not files:
        raise StudyError(
            f'config: recordings names the folder "{root}", which has no BIDS recording such as '
            "sub-01/eeg/sub-01_task-rest_eeg.edf. Otherwise, `stillwave init` drafts a sheet."
        )
    tasks = sorted({entities(file).get("task", "recording") for file in files})
    conditions = conditions or {task: BidsCondition(task=(task,)) for task in tasks}
    problems = list(_condition_problems(conditions, files))
    rows = []
    for file in files:
        named = {"task": "recording", "ses": "1"} | entities(file)
        chosen = {name: c for name, c in conditions.items() if _selects(c, named)}
        if not chosen:
            continue
        file_problems = [id_problem("subject", named["sub"]), id_problem("session", named["ses"])]
        if missing_file(str(file)):
            file_problems.append("it is a link to nothing. Download the data set's files too.")
        problems += [f"{file}: {problem}" for problem in file_problems if problem]
        bads = _bad_channels(file)
        rows += [
            Row(
                subject=named["sub"],
                session=named["ses"],
                file=file.as_posix(),
                condition=name,
                events=c.events,
                bads=bads,
                bids=True,
                selection=c,
            )
            for name, c in chosen.items()
        ]
    problems += [
        f'config: conditions.{name} selects no file in "{root}". Loosen what it asks for.'
        for name in conditions
        if not problems and all(row.condition != name for row in rows)
    ]
    if problems:
        raise StudyError(*problems)
    return in_order(rows)


def _plain(label: str) -> str:
    return label.lstrip("0") if label.isdigit() else label


def _selects(condition: BidsCondition, named: Mapping[str, str]) -> bool:
    return all(
        not (wanted := getattr(condition, key))
        or _plain(named.get(entity, "")) in map(_plain, wanted)
        for key, entity in SELECTORS.items()
    )


def _condition_problems(
    conditions: Mapping[str, BidsCondition], files: list[Path]
) -> Iterator[str]:
    for name, condition in conditions.items():
        if problem := name_problem("condition", name):
            yield f"config: {problem}"
        for key, entity in SELECTORS.items():
            unnamed = "recording" if key == "task" else ""
            known = sorted({entities(file).get(entity, unnamed) for file in files})
            for label in getattr(condition, key):
                if _plain(label) not in map(_plain, known):
                    hint = suggestion(label, known) or f" The files have: {', '.join(known)}."
                    yield (
                        f'config: conditions.{name} names the {key} "{label}", which no file '
                        f"has.{hint}"
                    )


def _bad_channels(file: Path) -> tuple[str, ...]:
    path = sidecars(file).get("channels.tsv")
    rows = [row.cells for row in read_sheet(path, ["name"])] if path else []
    return tuple(r["name"] for r in rows if r.get("status", "").lower() == "bad" and "name" in r)
