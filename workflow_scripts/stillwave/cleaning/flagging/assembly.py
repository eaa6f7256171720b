"""Steps 1 and 2: read a session's segments from its files, filter them, and join them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.cleaning.flagging.segments import Segment, read_segments, timeline_of
from stillwave.cleaning.ica.training import ICLABEL_BAND
from stillwave.cleaning.line_noise import LineNoise, plan_notches, report_line_noise
from stillwave.cleaning.overview import save_recorded_spectrum
from stillwave.cleaning.quality.earlier_filters import measure_earlier_filters
from stillwave.errors import UnusableData
from stillwave.recording.faults import Faults
from stillwave.recording.session import Session, Timeline
from stillwave.recording.source import SourceFile
from stillwave.results.step import Messages, Step
from stillwave.signals.filters import Notch, band_kernel, filter_stretch, tone_continuation
from stillwave.signals.intervals import Interval, merge
from stillwave.signals.lines import WINDOW_SECONDS
from stillwave.signals.spectrum import held_band, welch
from stillwave.study.settings.cleaning import PrepareSettings


@dataclass(frozen=True)
class Assembled:
    """A filtered session, and what the filter hid.

    Each electrode has its `faults`, and `interpolated` are the lost packets. `rounding` is the
    variance that the files' rounding left, and `band` what the recording held. `wide` is the same
    data in ICLabel's band, if the settings ask for another.
    """

    session: Session
    faults: list[Faults]
    interpolated: list[Interval]
    rounding: float
    band: tuple[float, float]
    line_noise: LineNoise
    line_noise_left: float | None
    wide: FloatArray | None


def assemble_session(
    name: str,
    sources: Sequence[SourceFile],
    rate: float,
    settings: PrepareSettings,
    line_frequency: float | str | None,
    step: Step,
) -> Assembled:
    channels = list(shared_channels(sources, ("eeg",), step))
    auxiliary = shared_channels(sources, ("eog", "ecg"), step)
    margin = band_kernel(rate, settings.highpass, settings.lowpass, [Notch.at(rate / 4)]).size // 2
    segments = [
        segment
        for source in sources
        for segment in read_segments(source, channels, list(auxiliary), rate, margin, step)
    ]
    if not segments:
        raise UnusableData(
            f'"{sources[0].file}" has none of the events that make the conditions. '
            "Check `conditions` in the config."
        )
    timeline = timeline_of(segments, rate)
    eeg = [segment.core[: len(channels)] for segment in segments]
    save_recorded_spectrum(step.folder, name, eeg, rate)
    measure_earlier_filters(step.folder, name, segments, len(channels), rate)
    spectrum = welch(eeg, rate, WINDOW_SECONDS)
    line_noise = plan_notches(eeg, spectrum, rate, line_frequency, sources, step)
    wide = _filter(segments, rate, settings, line_noise)
    line_noise_left = report_line_noise(line_noise, spectrum, eeg, rate, step)

    data = np.hstack([segment.core for segment in segments])
    positions = np.array([sources[0].cap.places[channel] for channel in channels])
    return Assembled(
        Session(name, rate, channels, positions, auxiliary, data, timeline),
        [_faults(segments, timeline, index) for index in range(len(channels))],
        _interpolated(segments, timeline, rate),
        _rounding(segments, min(rate / 2, settings.lowpass or np.inf)),
        held_band(spectrum),
        line_noise,
        line_noise_left,
        wide,
    )


def shared_channels(
    sources: Sequence[SourceFile], types: tuple[str, ...], step: Messages
) -> dict[str, str]:
    by_file = {
        source.file: {c.name: c.type for c in source.channels if c.type in types}
        for source in sources
    }
    caps = list(by_file.values())
    shared = {name: kind for name, kind in caps[0].items() if all(name in cap for cap in caps)}
    if "eeg" in types and len(shared) <= max(map(len, caps)) / 2:
        raise UnusableData(
            f"The files of one session have only {len(shared)} electrodes in common, because of "
            f"{_with_another_cap(by_file)}. Give each cap its own `session`."
        )
    if lost := sorted({name for cap in caps for name in cap} - set(shared)):
        files = ", ".join(f'"{file}"' for file in by_file)
        step.warn(
            f"These channels were excluded, because they are not in all of {files}: "
            f"{', '.join(lost)}."
        )
    return shared


def _with_another_cap(by_file: Mapping[str, Collection[str]]) -> str:
    """The files that lack the cap which most have, or all if there is no such cap."""
    caps = [frozenset(cap) for cap in by_file.values()]
    odd = [f for f, cap in zip(by_file, caps, strict=True) if caps.count(cap) <= len(caps) / 2]
    return ", ".join(f'"{file}"' for file in odd)


def _filter(
    segments: Sequence[Segment], rate: float, settings: PrepareSettings, line_noise: LineNoise
) -> FloatArray | None:
    """Filter in place, and give the cores in ICLabel's band if that is another."""
    tones = tone_continuation(rate, line_noise.notches) if line_noise.strong else None
    wide = None
    low, high = ICLABEL_BAND
    if settings.highpass != low or (settings.lowpass or np.inf) < min(high, rate / 2 - 1):
        kernel = band_kernel(rate, low, None, line_noise.notches)
        wide = np.hstack(
            [filter_stretch(s.data, kernel, tones=tones)[:, s.within] for s in segments]
        )
    kernel = band_kernel(rate, settings.highpass, settings.lowpass, line_noise.notches)
    for segment in segments:
        filter_stretch(segment.data, kernel, in_place=True, tones=tones)
    return wide


def _faults(segments: Sequence[Segment], timeline: Timeline, channel: int) -> Faults:
    stuck, clipped = [], []
    for segment, (offset, _) in zip(segments, timeline.segments, strict=True):
        stuck += segment.placed(segment.faults[channel].stuck, offset)
        clipped += segment.placed(segment.faults[channel].clipped, offset)
    return Faults(stuck, merge(clipped))


def _interpolated(segments: Sequence[Segment], timeline: Timeline, rate: float) -> list[Interval]:
    interpolated = []
    for segment, (offset, _) in zip(segments, timeline.segments, strict=True):
        in_file = [(round(a * rate), round(b * rate)) for a, b in segment.source.recording.bridged]
        interpolated += segment.placed(in_file, offset)
    return interpolated


def _rounding(segments: Sequence[Segment], top: float) -> float:
    """Rounding adds white noise of a twelfth of the squared step, of which we keep up to `top`."""
    variances = [0.0]
    for segment in segments:
        if len(steps := segment.steps[np.isfinite(segment.steps)]):
            kept = top / (segment.source.rate / 2)
            variances.append(float(kept * np.median(steps) ** 2 / 12))
    return max(variances)
