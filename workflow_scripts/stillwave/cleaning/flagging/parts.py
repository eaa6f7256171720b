"""Judge the electrodes in every file and condition, and treat them alike in all.

A fault that lasts through a short rest is a small part of the session, and all of that rest.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.blinks import find_blinks
from stillwave.cleaning.flagging.bad_channels import (
    find_bad_channels,
    long_flat,
    sample_windows,
    typical_amplitudes,
)
from stillwave.cleaning.flagging.bridges import electrical_distances, find_bridges
from stillwave.cleaning.flagging.levels import (
    Levels,
    compare_levels,
    is_dead,
    pooled,
    ratios_to_neighbours,
)
from stillwave.cleaning.limits import (
    Seconds,
    broken_channels,
    high_amplitude_channels,
    silent_channels,
)
from stillwave.cleaning.neighbours import MIN_CHANNELS
from stillwave.cleaning.refusals import MIN_JUDGED_SECONDS, most_bad
from stillwave.errors import some
from stillwave.recording.faults import Faults
from stillwave.recording.session import Session
from stillwave.results.step import Messages
from stillwave.signals.intervals import Interval, without
from stillwave.study.settings.cleaning import BadChannelSettings


@dataclass(frozen=True)
class Part:
    """The usable time of one condition in one file. `chosen` are its seconds."""

    name: str
    intervals: list[Interval]
    chosen: BoolArray

    @property
    def long_enough(self) -> bool:
        return bool(self.chosen.sum() >= MIN_JUDGED_SECONDS)


@dataclass(frozen=True)
class Judgement:
    """The outcome for a session. `bad` and `bridged` give each such electrode's reason.

    `faulty` is the time of the parts that showed the bad electrodes, and `excluded` that of the
    parts which are excluded. `levels` are those of the parts which are kept.
    """

    bad: dict[str, str]
    faulty: list[Interval]
    bridged: dict[str, str]
    excluded: list[Interval]
    levels: Levels


@dataclass(frozen=True)
class Panel:
    """All that electrodes are judged by. The user has `trusted` some, and the `known` are bad."""

    session: Session
    seconds: Seconds
    faults: list[Faults]
    known: Mapping[str, str]
    trusted: Collection[str]
    reference: str | None
    settings: BadChannelSettings

    @property
    def most_bad(self) -> int:
        return most_bad(len(self.session.channels), self.settings.max_share)

    def good(self, bad: Collection[str]) -> BoolArray:
        return np.array([name not in (*bad, self.reference) for name in self.session.channels])

    def named(self, reasons: Mapping[int, str]) -> dict[str, str]:
        """The reasons by name instead of index, without the reference, which is flat by design."""
        by_name = {self.session.channels[index]: reason for index, reason in reasons.items()}
        return {name: reason for name, reason in by_name.items() if name != self.reference}

    def untrusted(self, reasons: Mapping[str, str]) -> dict[str, str]:
        return {name: reason for name, reason in reasons.items() if name not in self.trusted}


@dataclass(frozen=True)
class Verdict:
    """On one part. `distances` are the electrical ones, and `levels` those of good electrodes."""

    part: Part
    bad: dict[str, str]
    distances: FloatArray
    levels: Levels


def judge_channels(panel: Panel, messages: Messages) -> Judgement:
    """An electrode that is bad in any usable part is bad in the whole session."""
    verdicts = _judge_parts(panel)
    usable = _usable(verdicts, panel.most_bad, messages)
    # If no part is usable, all of them give the reasons for excluding the participant.
    counted = usable or verdicts
    bad = _bad_in_any(panel, counted, verdicts)
    faulty = [span for verdict in counted if verdict.bad for span in verdict.part.intervals]
    part_levels = [verdict.levels for verdict in counted]
    levels = pooled(f"session {panel.session.name}", part_levels)
    if not usable:
        return Judgement(bad, faulty, bridged={}, excluded=[], levels=levels)

    bad |= compare_levels(part_levels, panel.trusted, messages)
    distances = [verdict.distances for verdict in usable]
    bridged, partly_bridged = _bridges(panel, distances, panel.good(bad), messages)
    bad |= panel.untrusted(partly_bridged)
    usable_names = {verdict.part.name for verdict in usable}
    excluded_parts = [verdict.part for verdict in verdicts if verdict.part.name not in usable_names]
    excluded = [span for part in excluded_parts for span in part.intervals]
    return Judgement(bad, faulty, bridged, excluded, levels)


def _judge_parts(panel: Panel) -> list[Verdict]:
    parts = _parts(panel.session, panel.seconds)
    broken_by_part = [_broken(panel, part) for part in parts]
    suspects = set(panel.known).union(*broken_by_part)
    blinks = find_blinks(panel.session, panel.good(suspects))
    blinking = panel.seconds.touching(blinks.spans)
    return [
        _judge(panel, part, _calm(part, blinking), broken)
        for part, broken in zip(parts, broken_by_part, strict=True)
    ]


def _usable(verdicts: list[Verdict], limit: int, messages: Messages) -> list[Verdict]:
    """The parts to keep. If there are none, the participant is refused instead of each part."""
    within_limit = [verdict.levels for verdict in verdicts if len(verdict.bad) <= limit]
    if not within_limit:
        return []
    usable = []
    for verdict in verdicts:
        name = verdict.part.name
        if len(verdict.bad) > limit:
            example = min(verdict.bad)
            messages.warn(
                f"{name} is excluded, because it has too many bad channels: {_some(verdict.bad)}. "
                f"{example}: {verdict.bad[example]}. The criteria are under clean.bad_channels in "
                "the config."
            )
        elif is_dead(verdict.levels, within_limit):
            messages.warn(
                f"{name} is excluded, because it has almost no signal: "
                f"{verdict.levels.of_the_cap:.1f} µV outside the alpha band. Check that the cap "
                "was worn, and check the file's gain and unit."
            )
        else:
            usable.append(verdict)
    return usable


def _bad_in_any(panel: Panel, counted: list[Verdict], verdicts: list[Verdict]) -> dict[str, str]:
    """Each bad electrode's first reason, which names its part unless all `verdicts` agree."""
    bad = panel.untrusted(panel.known)
    for verdict in counted:
        for name, reason in verdict.bad.items():
            if all(name in other.bad for other in verdicts):
                bad.setdefault(name, reason)
            else:
                bad.setdefault(name, f"{reason}, in {verdict.part.name}")
    return bad


def _parts(session: Session, seconds: Seconds) -> list[Part]:
    """Parts too short to judge count with the rest of their condition, or of the session."""
    timeline = session.timeline
    unusable = seconds.intervals(seconds.unusable)

    def usable_part(name: str, intervals: list[Interval]) -> Part:
        left = [(a, b) for a, b in without(intervals, unusable) if b - a >= seconds.length]
        return Part(name, left, seconds.centred_in(left))

    parts = []
    for condition in timeline.conditions:
        files = sorted({s.file for s in timeline.stretches if s.condition == condition})
        if len(files) > 1:
            file_parts = [
                usable_part(f'"{condition}" of "{file}"', timeline.intervals(condition, file))
                for file in files
            ]
            parts += [part for part in file_parts if part.long_enough]
            if all(part.long_enough for part in file_parts):
                continue
        condition_part = usable_part(f'"{condition}"', timeline.intervals(condition))
        if condition_part.long_enough:
            parts.append(condition_part)
    if parts:
        return parts
    session_part = usable_part("the session", timeline.segments)
    if session_part.long_enough:
        return [session_part]
    return [Part("the session", timeline.segments, np.ones_like(seconds.unusable))]


def _calm(part: Part, blinking: BoolArray) -> BoolArray:
    """The part's seconds without a blink, if enough have none."""
    calm = part.chosen & ~blinking
    return calm if calm.sum() > part.chosen.sum() / 10 else part.chosen


def _broken(panel: Panel, part: Part) -> dict[str, str]:
    broken = panel.named(broken_channels(panel.seconds, part.chosen, panel.settings))
    flat = panel.named(long_flat(panel.session, panel.faults, part.intervals, panel.settings))
    if len(flat) > panel.most_bad:
        # A dropout of much of the cap at once costs its time, and not the participant.
        flat = {name: reason for name, reason in flat.items() if name in broken}
    return broken | flat


def _judge(panel: Panel, part: Part, calm: BoolArray, broken: dict[str, str]) -> Verdict:
    """The absolute limits go first, so that the others compare with good electrodes."""
    session = panel.session
    windows = sample_windows(session, part.intervals)
    surely_bad = panel.named(high_amplitude_channels(panel.seconds, calm, panel.settings)) | broken
    surely_bad |= panel.known
    if panel.good(surely_bad).sum() < MIN_CHANNELS:
        surely_bad = panel.named(silent_channels(panel.seconds, calm)) | surely_bad
    find = partial(find_bad_channels, session, windows, surely_bad, panel.reference, panel.settings)
    bad = panel.untrusted(find())
    if len(bad) > panel.most_bad:
        # An electrode over a tense muscle is better interpolated, unless that costs the data.
        bad = panel.untrusted(find(spare_muscle=True))

    good = panel.good(bad)
    names = list(compress(session.channels, good))
    typical = np.median(panel.seconds.beside_alpha[good][:, calm], axis=1)
    ratios = ratios_to_neighbours(typical_amplitudes(windows), session.positions, good)
    levels = Levels(
        part.name, dict(zip(names, typical, strict=True)), dict(zip(names, ratios, strict=True))
    )
    return Verdict(part, bad, electrical_distances(windows), levels)


def _bridges(
    panel: Panel, distances: list[FloatArray], good: BoolArray, messages: Messages
) -> tuple[dict[str, str], dict[str, str]]:
    """The reasons of all bridged electrodes, and of those that were not so throughout."""
    bridged, undone = find_bridges(distances, good)
    names = np.array(panel.session.channels)
    reasons = {
        str(name): f"bridged with {', '.join(names[partners])}"
        for name, partners in zip(names, bridged, strict=True)
        if partners.any()
    }
    partly = {
        str(name): f"{reasons[name]}, in only some files or conditions"
        for name in names[undone.any(axis=1)]
    }
    lasting = [name for name in reasons if name not in partly]
    if lasting:
        messages.warn(
            f"Bridged electrodes, which carry the same signal: {_some(lasting)}. They are kept, "
            "but they blur topographies and regional power. You can remove them in review.tsv."
        )
    return reasons, partly


def _some(names: Collection[str]) -> str:
    return some(sorted(names), 12)
