"""What is compared between a study's files: how each was recorded, and a few of its samples."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class FileFacts:
    """`setup` words the cap, rate, reference and filter. `spans` are (condition, start, stop).

    `excerpt` is of unit length, so that the product of two is their correlation.
    """

    subject: str
    file: str
    spans: list[tuple[str, float, float]]
    setup: dict[str, str]
    electrodes: list[str]
    excerpt: list[float]
    session: str = "1"
    date: str | None = None


def saved_facts(results: Path, subjects: Iterable[str]) -> list[FileFacts]:
    paths = (results / f"sub-{subject}" / "prepare/inputs.json" for subject in subjects)
    records = (json.loads(path.read_text(encoding="utf-8")) for path in paths if path.exists())
    return [FileFacts(**file) for record in records for file in record["files"]]
