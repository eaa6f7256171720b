"""Step 3: judge the electrodes in every file and condition, and treat them alike in all.

A fault that lasts through a short rest is a small share of the session, and all of that rest.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.bad_channels import find_bad_channels, sample_windows
from stillwave.cleaning.blinks import find_blinks
from stillwave.cleaning.bridges import electrical_distances, find_bridges
from stillwave.cleaning.limits import Seconds, broken_channels, loud_channels, silent_channels
from stillwave.cleaning.neighbours import MIN_CHANNELS
from stillwave.cleaning.refusals import MIN_JUDGED_SECONDS, most_bad
from stillwave.errors import some
from stillwave.recording.session import Session
from stillwave.results.step import Messages
from stillwave.signals.intervals import Interval, without
from stillwave.study.settings import BadChannelSettings

# How many times an electrode's amplitude may change between parts, beside the others' change.
DOUBTFUL_CHANGE, FAULTY_CHANGE = 2.0, 3.0


@dataclass(frozen=True)
class Part:
    """What one file holds of one condition, less its junk. `chosen` are its seconds."""

    name: str
    intervals: list[Interval]
    chosen: BoolArray


@dataclass(frozen=True)
class Judgement:
    """Reasons by electrode, and the time of the parts that too many bad electrodes `spoilt`."""

    bad: dict[str, str]
    bridged: dict[str, str]
    spoilt: list[Interval]


@dataclass(frozen=True)
class Panel:
    """All that electrodes are judged by. The user has `trusted` some, and the `known` are bad."""

    session: Session
    seconds: Seconds
    known: Mapping[str, str]
    trusted: Collection[str]
    reference: str | None
    settings: BadChannelSettings

    def good(self, bad: Collection[str]) -> BoolArray:
        return np.array([name not in (*bad, self.reference) for name in self.session.channels])

    def named(self, reasons: Mapping[int, str]) -> dict[str, str]:
        named = {self.session.channels[index]: reason for index, reason in reasons.items()}
        return {name: reason for name, reason in named.items() if name != self.reference}

    def untrusted(self, reasons: Mapping[str, str]) -> dict[str, str]:
        return {name: reason for name, reason in reasons.items() if name not in self.trusted}


def judge_channels(panel: Panel, told: Messages) -> Judgement:
    parts, seconds, settings = _parts(panel.session, panel.seconds), panel.seconds, panel.settings
    broken = [panel.named(broken_channels(seconds, part.chosen, settings)) for part in parts]
    suspects = set(panel.known).union(*broken)
    blinking = seconds.touching(find_blinks(panel.session, panel.good(suspects)).spans)
    verdicts, distances = [], []
    for part, own in zip(parts, broken, strict=True):
        windows = sample_windows(panel.session, part.intervals)
        verdicts.append(_bad_in(panel, windows, _calm(part, blinking), own))
        distances.append(electrical_distances(windows))

    limit = most_bad(len(panel.session.channels), settings.max_share)
    sound = [index for index, bad in enumerate(verdicts) if len(bad) <= limit]
    spoilt = []
    bad = dict(panel.untrusted(panel.known))
    for index, (part, own) in enumerate(zip(parts, verdicts, strict=True)):
        if sound and index not in sound:
            told.warn(f"{part.name} is left out, as {len(own)} channels are bad: {_some(own)}.")
            spoilt += part.intervals
            continue
        for name, reason in own.items():
            everywhere = all(name in verdict for verdict in verdicts)
            bad.setdefault(name, reason if everywhere else f"{reason}, in {part.name}")
    if not sound:
        return Judgement(bad, {}, [])
    if panel.good(bad).sum() < MIN_CHANNELS:
        calm = {parts[index].name: _calm(parts[index], blinking) for index in sound}
        bad |= _changed(panel, calm, panel.good([*bad, *panel.trusted]), told)
    bridged, undone = _bridges(panel, [distances[index] for index in sound], panel.good(bad), told)
    return Judgement(bad | panel.untrusted(undone), bridged, spoilt)


def _parts(session: Session, seconds: Seconds) -> list[Part]:
    """Parts too short to judge count with the rest of their condition, or of the session."""
    timeline, junk = session.timeline, seconds.intervals(seconds.junk)

    def part(name: str, intervals: list[Interval]) -> list[Part]:
        left = [(a, b) for a, b in without(intervals, junk) if b - a >= seconds.length]
        chosen = seconds.centred_in(left)
        return [Part(name, left, chosen)] if chosen.sum() >= MIN_JUDGED_SECONDS else []

    parts = []
    for condition in timeline.conditions:
        files = sorted({s.file for s in timeline.stretches if s.condition == condition})
        own = []
        for file in files if len(files) > 1 else ():
            own += part(f'"{condition}" of "{file}"', timeline.intervals(condition, file))
        if len(own) < len(files):
            own += part(f'"{condition}"', timeline.intervals(condition))
        parts += own
    whole = Part("the session", timeline.segments, np.ones_like(seconds.junk))
    return parts or part(whole.name, whole.intervals) or [whole]


def _calm(part: Part, blinking: BoolArray) -> BoolArray:
    """The part's seconds without a blink, if a fair share has none."""
    calm = part.chosen & ~blinking
    return calm if calm.sum() > part.chosen.sum() / 10 else part.chosen


def _bad_in(
    panel: Panel, windows: FloatArray, calm: BoolArray, broken: dict[str, str]
) -> dict[str, str]:
    """The absolute limits go first, so that the others compare with sound electrodes."""
    bad = panel.named(loud_channels(panel.seconds, calm, panel.settings)) | broken
    bad |= panel.known
    if panel.good(bad).sum() < MIN_CHANNELS:
        bad = panel.named(silent_channels(panel.seconds, calm)) | bad
    bad = find_bad_channels(panel.session, windows, bad, panel.reference, panel.settings)
    return panel.untrusted(bad)


def _changed(
    panel: Panel, parts: Mapping[str, BoolArray], good: BoolArray, told: Messages
) -> dict[str, str]:
    """Where no neighbours can predict an electrode, it can still be compared with itself."""
    if good.sum() < 2 or len(parts) < 2:
        return {}
    typical = [np.median(panel.seconds.beside_alpha[:, own], axis=1) for own in parts.values()]
    levels, names = np.log(np.maximum(typical, 1e-6)), list(parts)
    reasons = {}
    for index in np.flatnonzero(good):
        others = levels[:, good & (np.arange(len(good)) != index)]
        own = levels[:, index] - levels[:, index].mean()
        beyond = own - np.median(others - others.mean(axis=0), axis=1)
        # An electrode that did not change itself is not blamed for one that did.
        times = np.exp(min(np.ptp(own), np.ptp(beyond)))
        louder, quieter = names[own.argmax()], names[own.argmin()]
        reason = f"{times:.1f} times louder in {louder} than in {quieter}, unlike the others"
        name = panel.session.channels[index]
        if times > FAULTY_CHANGE:
            reasons[name] = reason
        elif times > DOUBTFUL_CHANGE:
            told.warn(f"{name} is {reason}. If it was loose, remove it in review.tsv.")
    return reasons


def _bridges(
    panel: Panel, distances: list[FloatArray], good: BoolArray, told: Messages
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
    if lasting := [name for name in reasons if name not in partly]:
        told.warn(
            f"Bridged electrodes, which carry one signal: {_some(lasting)}. They are kept, but "
            "blur maps and regional power. review.tsv can remove them."
        )
    return reasons, partly


def _some(names: Collection[str]) -> str:
    return some(sorted(names), 12)
