"""What a participant's step works with: its folder, its seed, and what it tells the user."""

import hashlib
import logging
from collections.abc import Iterator, Sequence, Sized
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from stillwave.errors import UnusableData
from stillwave.study.review import Decision

log = logging.getLogger("stillwave")
log.addHandler(logging.NullHandler())  # Outside a job, the caller prints the messages.


@dataclass(kw_only=True)
class Messages:
    """What there is to tell the user, each thing once, and the files that a recording named."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sources: set[Path] = field(default_factory=set)

    def note(self, text: str) -> None:
        """Say on the participant's page what was decided."""
        if text not in self.notes:
            log.info(text)
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Flag the participant for review in the report."""
        if text not in self.warnings:
            log.warning(text)
            self.warnings.append(text)


@dataclass
class Step(Messages):
    """One participant's step: where it writes, its seed, and the user's decisions."""

    folder: Path
    seed: int = 0
    decisions: Sequence[Decision] = ()
    applied: list[str] = field(default_factory=list)
    lost: dict[str, str] = field(default_factory=dict)
    used_packages: set[str] = field(default_factory=set)

    def decided(self, kind: str, session: str = "") -> list[Decision]:
        """The user's decisions of one kind."""
        return [d for d in self.decisions if (d.kind, d.session) == (kind, session)]

    @contextmanager
    def costing(self, session: str, *, only_it: bool) -> Iterator[None]:
        """Unusable data in this block excludes the participant or, with `only_it`, the session."""
        try:
            yield
        except UnusableData as problem:
            if not only_it:
                raise
            self.lost[session] = str(problem)
            self.warn(f"Session {session} is excluded: {problem}")

    def require_a_session(self, left: Sized) -> None:
        if not len(left):
            raise UnusableData(" ".join(self.lost.values()))

    def honour(self, decision: Decision, remark: str = "") -> None:
        """Say in the report that a decision was applied."""
        log.info("Applied: %s%s", decision, remark)
        self.applied.append(f"{decision}{remark}")


def derive_seed(seed: int, *names: str) -> int:
    """A seed that depends on the study's seed and the names, not on the order of jobs."""
    return int.from_bytes(hashlib.sha256(repr((seed, *names)).encode()).digest()[:4])
