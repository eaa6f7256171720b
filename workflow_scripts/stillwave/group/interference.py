"""Which results have narrow-band interference in their band, and in whose data."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from stillwave.errors import some
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature
from stillwave.group.gather import step_status
from stillwave.results.interference import INTERFERENCE_TABLE
from stillwave.results.tables import stack_tables

MAX_NAMES = 12
MAX_FREQUENCIES = 4


@dataclass(frozen=True)
class Interference:
    """One narrow peak in the cleaned data of a participant, session and condition. In Hz."""

    subject: str
    session: str
    condition: str
    frequency: float

    def enters(self, comparison: Comparison) -> bool:
        if comparison.factors:
            return True
        in_session = comparison.session is None or self.session in comparison.session
        return in_session and self.condition in comparison.condition


def gather_interference(results: Path, design: Design) -> list[Interference]:
    """Of the sessions that were analysed."""
    folders = {subject: results / f"sub-{subject}" / "clean" for subject in design.subjects}
    statuses = {subject: step_status(path.parent, "clean") for subject, path in folders.items()}
    return [
        Interference(row.subject, row.session, row.condition, row.frequency)
        for row in stack_tables(folders, INTERFERENCE_TABLE).itertuples()
        if row.session not in statuses[row.subject].lost
    ]


def affected(
    interference: Sequence[Interference],
    feature: Feature,
    comparison: Comparison,
    used: Sequence[str],
) -> str | None:
    """Which of the units `used` in a test have interference in its feature's band, and where."""
    bands = feature.design.bands.get(feature.method)
    if bands is None or not interference:
        return None
    names = list(feature.sides) or [feature.name]
    units = set(used)
    frequencies: dict[str, set[float]] = {}
    for peak in interference:
        unit = peak.session if feature.is_series else peak.subject
        is_used = unit in units and peak.enters(comparison)
        if is_used and any(bands.holds(name, peak.frequency) for name in names):
            frequencies.setdefault(unit, set()).add(round(peak.frequency, 1))
    return some([_worded(name, hertz) for name, hertz in frequencies.items()], MAX_NAMES) or None


def _worded(name: str, frequencies: set[float]) -> str:
    ordered = sorted(frequencies)
    if len(ordered) > MAX_FREQUENCIES:
        return f"{name} ({len(ordered)} frequencies from {ordered[0]:.1f} to {ordered[-1]:.1f} Hz)"
    return f"{name} ({', '.join(f'{hertz:.1f}' for hertz in ordered)} Hz)"
