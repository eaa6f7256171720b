"""The flow of participants: who was recorded, who was excluded and why, and who was analysed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stillwave.drawing.numbers import counted
from stillwave.drawing.prose import listing
from stillwave.errors import some
from stillwave.group.design import Design
from stillwave.report.absences import AT_REVIEW, Absence, Absences
from stillwave.results.status import gist

MAX_NOTES = 4


@dataclass(frozen=True)
class Flow:
    """Of the design's units: the participants, or one person's sessions.

    Attributes
    ----------
    not_preprocessed
        Those who were excluded at review or in preprocessing.
    not_analysed
        Of the others, those who could not enter any main test. A group that the main tests do not
        compare counts as analysed, since the secondary tests have it.
    partly_analysed
        Of the analysed, those who are missing from some main tests, or lack a session, with the
        first reason.
    test_sizes
        The n of each main test that has any data.
    """

    design: Design
    not_preprocessed: dict[str, Absence]
    not_analysed: dict[str, Absence]
    partly_analysed: dict[str, Absence]
    test_sizes: list[int]

    @property
    def recorded(self) -> list[str]:
        return self.design.units

    @property
    def preprocessed(self) -> list[str]:
        return [unit for unit in self.recorded if unit not in self.not_preprocessed]

    @property
    def analysed(self) -> list[str]:
        return [unit for unit in self.preprocessed if unit not in self.not_analysed]

    def by_group(self, units: Sequence[str]) -> str:
        """Such as "4 expert and 5 novice". Empty in a study without groups."""
        if not self.design.group_names:
            return ""
        sizes = Counter(self.design.groups.get(unit) for unit in units)
        parts = [f"{sizes[name]} {name}" for name in self.design.group_names]
        if sizes[None]:
            parts.append(f"{sizes[None]} in no group")
        return listing(parts)

    def count(self, units: Sequence[str]) -> str:
        """Such as "9 participants (4 expert and 5 novice)"."""
        count = counted(len(units), self.design.unit_word)
        groups = self.by_group(units)
        return f"{count} ({groups})" if groups else count

    @property
    def size_range(self) -> str:
        """Of the main tests, or empty if each has all who were analysed."""
        if set(self.test_sizes) <= {len(self.analysed)}:
            return ""
        return " to ".join(map(str, sorted({min(self.test_sizes), max(self.test_sizes)})))

    def sentences(self) -> Iterator[str]:
        """They account for everyone, with the causes. The flow diagram has the details."""
        yield f"EEG was recorded {self._from} {self.count(self.recorded)}."
        if self.not_preprocessed:
            yield f"Of these, {listing(_excluded_phrases(self.not_preprocessed))}."
        if self.not_analysed:
            opening = "A further" if self.not_preprocessed else "Of these,"
            count, why = len(self.not_analysed), _causes(self.not_analysed)
            yield f"{opening} {count} could not enter any main test ({why})."
        if self.analysed == self.recorded:
            yield f"No {self.design.unit_word} was excluded."
        else:
            yield f"The analysis included {self.count(self.analysed)}."
        if self.partly_analysed:
            count, why = len(self.partly_analysed), _causes(self.partly_analysed)
            yield f"Some data were missing for {count} of them ({why})."
        if self.size_range:
            yield f"Each main test included {self.size_range} of them."

    @property
    def _from(self) -> str:
        return "in" if self.design.unit == "session" else "from"


def participant_flow(absences: Absences) -> Flow:
    tested = absences.tested
    design = tested.design.as_reported()
    earlier = {unit: absences.before_analysis(unit, design) for unit in design.units}
    not_preprocessed = {unit: absence for unit, absence in earlier.items() if absence}
    main = list(tested.table[tested.table["main"]].itertuples())
    with_data = [row for row in main if row.n]
    included = {unit for row in with_data for unit in tested.included(row)}
    excluding = {unit: row for row in reversed(with_data or main) for unit in tested.excluded(row)}
    not_analysed: dict[str, Absence] = {}
    partly_analysed: dict[str, Absence] = {}
    for unit in design.units:
        if unit in not_preprocessed:
            continue
        if unit in excluding:
            outcome = partly_analysed if unit in included else not_analysed
            outcome[unit] = absences.from_test(unit, excluding[unit])
        elif main and (gap := absences.lacks_a_session(unit, design.sessions)):
            partly_analysed[unit] = gap
    sizes = [row.n for row in with_data]
    return Flow(design, not_preprocessed, not_analysed, partly_analysed, sizes)


def _causes(absences: dict[str, Absence]) -> str:
    counts = Counter(absence.cause for absence in absences.values())
    return "; ".join(f"{cause}, n = {count}" for cause, count in counts.items())


def by_reason(absences: dict[str, Absence]) -> list[str]:
    """A line for each reason. Details that differ only in their numbers count as one."""
    alike: dict[tuple[str, str], list[str]] = {}
    for unit, absence in absences.items():
        alike.setdefault((absence.cause, gist(absence.detail)), []).append(unit)
    lines = []
    for (cause, _), units in alike.items():
        reasons = {absences[unit].brief for unit in units}
        lines.append(f"{some(units, 6)}: {reasons.pop() if len(reasons) == 1 else cause}")
    return lines


def _excluded_phrases(absences: dict[str, Absence]) -> Iterator[str]:
    """With the user's reasons, where there are few."""
    counts = Counter(absence.cause for absence in absences.values())
    for cause, count in counts.items():
        phrase = f"{count} {'was' if count == 1 else 'were'} {cause}"
        notes = dict.fromkeys(a.detail for a in absences.values() if a.cause == AT_REVIEW)
        if cause == AT_REVIEW and len(notes) <= MAX_NOTES:
            phrase += f" ({'; '.join(notes)})"
        yield phrase
