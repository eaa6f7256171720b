"""What is compared between a study's files: how each was recorded, and a few of its samples."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class FileFacts:
    """`setup` words the cap, rate, reference and filter. `spans` are (condition, start, stop).

    `excerpt` is of unit length, so that the product of two is their correlation.
    `roll_offs` has, for each kind of filter, the levels of `signals.roll_off`.
    """

    subject: str
    file: str
    spans: list[tuple[str, float, float]]
    setup: dict[str, str]
    electrodes: list[str]
    excerpt: list[float]
    session: str = "1"
    date: str | None = None
    roll_offs: dict[str, list[float]] = field(default_factory=dict)
    reaches_behind_the_ears: bool = True


def save_roll_offs(
    prepared: Path, session: str, by_file: Mapping[str, Mapping[str, list[float]]]
) -> None:
    _roll_off_path(prepared, session).write_text(json.dumps(by_file), encoding="utf-8")


def saved_facts(results: Path, subjects: Iterable[str]) -> list[FileFacts]:
    folders = (results / f"sub-{subject}" / "prepare" for subject in subjects)
    return [facts for folder in folders for facts in _facts_in(folder)]


def _facts_in(prepared: Path) -> Iterator[FileFacts]:
    for facts in _saved(prepared / "inputs.json").get("files", []):
        by_file = _saved(_roll_off_path(prepared, facts["session"]))
        yield FileFacts(**facts | {"roll_offs": by_file.get(facts["file"], {})})


def _roll_off_path(prepared: Path, session: str) -> Path:
    return prepared / f"ses-{session}_roll_offs.json"


def _saved(path: Path) -> dict[str, Any]:
    """A participant who could not be read has none."""
    return dict(json.loads(path.read_text(encoding="utf-8"))) if path.exists() else {}
