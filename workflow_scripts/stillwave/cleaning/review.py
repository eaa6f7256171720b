"""The user's decisions on a participant, channels, segments and components, applied."""

from collections.abc import Sequence
from dataclasses import replace

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.applying.verdicts import Verdict
from stillwave.errors import NotApplicable, UnusableData, suggestion
from stillwave.recording.session import Session
from stillwave.recording.source import SourceFile
from stillwave.results.matching import decided_components
from stillwave.results.step import Step
from stillwave.signals.intervals import Interval, merge, without
from stillwave.study.review import ON_THE_CLOCK, Decision


def reviewed_subject(step: Step) -> bool:
    """Whether the user keeps the participant however many channels are bad."""
    for decision in step.decided("subject"):
        step.honour(decision)
        if decision.removes:
            raise NotApplicable("Removed in review.tsv.")
    return bool(step.decided("subject"))


def reviewed_channels(
    session_name: str, source: SourceFile, step: Step
) -> tuple[set[str], set[str]]:
    """The channels that the user keeps, and those that the user removes."""
    kept: set[str] = set()
    removed: set[str] = set()
    for decision in step.decided("channel", session_name):
        names = {channel.name for channel in source.channels_called(decision.name)}
        if not names & set(source.electrodes):
            raise UnusableData(
                f'review.tsv: "{decision}" names no EEG channel of "{source.file}".'
                + (suggestion(decision.name, source.electrodes) or " Correct the row.")
            )
        (removed if decision.removes else kept).update(names)
        step.honour(decision)
    return kept, removed


def reviewed_stretches(
    session: Session, bad: list[Interval], sources: Sequence[SourceFile], step: Step
) -> tuple[list[Interval], list[Interval]]:
    """The bad segments as the user amends them, and the time that the user keeps."""
    kept = []
    for decision in step.decided("stretch", session.name):
        file, times = _on_the_clock(decision, sources, step)
        parts = []
        for stretch in session.timeline.stretches:
            start, stop = (
                stretch.start + round((time - stretch.file_seconds) * session.rate)
                for time in times
            )
            start, stop = max(start, stretch.start), min(stop, stretch.stop)
            if stretch.file == file and start < stop:
                parts.append((start, stop))
        if not parts:
            step.warn(
                f'review.tsv: "{decision}" lies outside the analysed time, and has no effect.'
            )
            continue
        if decision.removes:
            bad = merge([*bad, *parts])
        else:
            bad = without(bad, parts)
            kept += parts
        step.honour(decision)
    return bad, kept


def _on_the_clock(
    decision: Decision, sources: Sequence[SourceFile], step: Step
) -> tuple[str, tuple[float, float]]:
    """The recording that the segment lies in, and its start and stop on that one's clock."""
    for recording in (source.recording for source in sources):
        if decision.name not in (recording.file, *recording.parts):
            continue
        offset = recording.parts.get(decision.name, 0)
        start, stop = decision.start + offset, decision.stop + offset
        if decision.fit != ON_THE_CLOCK:
            start = recording.clock.time_of(recording.former_time(start))
            stop = recording.clock.time_of(recording.former_time(stop), ending=True)
        if abs(start - decision.start) + abs(stop - decision.stop) > 0.01:
            step.warn(
                f'review.tsv: the times in "{decision}" were read as in the first release, which '
                f'did not count pauses. On the clock of "{recording.file}" they are {start:.3f} '
                f"to {stop:.3f} s. To remove this warning, write the times that you mean, and "
                f"`{ON_THE_CLOCK}` under `fit`."
            )
        return recording.file, (start, stop)
    return decision.name, (decision.start, decision.stop)


def reviewed_components(
    verdicts: list[Verdict], mixing: FloatArray, session: Session, good: BoolArray, step: Step
) -> list[Verdict]:
    reviewed = list(verdicts)
    decisions = step.decided("component", session.name)
    decided = decided_components(decisions, mixing, session.channels, step, good)
    for index, decision in decided.items():
        reviewed[index] = replace(verdicts[index], removed=decision.removes, reason="review.tsv")
    return reviewed
