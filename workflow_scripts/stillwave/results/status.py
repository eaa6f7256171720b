"""How a step ended, and what made it. Later rules depend on this file."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from stillwave.results.origin import Origin


@dataclass(frozen=True)
class Status:
    """`notes` tell what the step decided, `warnings` flag it for review.

    `decisions` are the user's. `lost` says, by session, why the step went on without it.
    `versions` are those of its libraries. The statuses of earlier releases have no `origin`.
    """

    status: Literal["ok", "skipped", "failed"]
    reason: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    decisions: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict)
    lost: dict[str, str] = field(default_factory=dict)
    origin: Origin | None = None

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def missing(self) -> str:
        """Why there is no result, or not all of it. Empty if nothing is missing."""
        lost = (f"Session {name} is excluded: {why}" for name, why in self.lost.items())
        return self.reason or " ".join(lost)

    def save(self, path: Path) -> None:
        write_whole(path, json.dumps({"format_version": 1, **asdict(self)}, ensure_ascii=False))

    @classmethod
    def load(cls, path: Path) -> "Status":
        saved = json.loads(path.read_text(encoding="utf-8"))
        messages: dict[str, Any] = {
            key: tuple(saved[key]) for key in ("notes", "warnings", "decisions")
        }
        others = {key: saved[key] for key in ("versions", "lost") if key in saved}
        origin = Origin(**saved["origin"]) if saved.get("origin") else None
        return cls(saved["status"], saved["reason"], **messages | others, origin=origin)

    @classmethod
    def load_if_whole(cls, path: Path) -> "Status | None":
        try:
            return cls.load(path)
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None


def is_status(path: Path) -> bool:
    """`results/status.json` is none: it describes the columns of `status.tsv`."""
    return path.match("*/*/status.json")


def results_folder(statuses: Sequence[str]) -> Path:
    """The folder that holds the participants whose steps have these statuses."""
    return Path(statuses[0]).parents[2]


def with_earlier_steps(paths: Iterable[str | Path]) -> dict[Path, Status]:
    """The statuses among these files, and those of all the steps that they rest on."""
    statuses: dict[Path, Status] = {}
    waiting = [Path(path) for path in paths]
    while waiting:
        path = waiting.pop()
        if path in statuses or not is_status(path):
            continue
        if status := Status.load_if_whole(path):
            statuses[path] = status
            waiting += map(Path, status.origin.inputs if status.origin else ())
    return statuses


def write_whole(path: Path, text: str) -> None:
    """Write by renaming, so that a kill or a full disk leaves no half-written file."""
    partial = path.with_name(path.name + ".partial")
    partial.write_text(text, encoding="utf-8")
    partial.replace(path)


def gist(reason: str) -> str:
    """A reason without its numbers, which is the same for participants with one kind of trouble."""
    return re.sub(r"[\d.]*\d", "", reason)
