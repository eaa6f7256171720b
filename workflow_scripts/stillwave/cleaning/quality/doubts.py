"""Warnings and notes that follow from a session's quality measures."""

from collections.abc import Mapping

import numpy as np

from stillwave.cleaning.line_noise import folded_harmonic
from stillwave.cleaning.marks import Marks
from stillwave.cleaning.quality.measures import Quality
from stillwave.cleaning.quality.residue import heartbeat_microvolts
from stillwave.errors import some
from stillwave.recording.session import Session
from stillwave.results.step import Messages
from stillwave.signals.lines import HIGHEST_RHYTHM, Line

MAX_BLINK_RATIO = 1.5
MAX_DROWSY_SHARE = 0.2
MAX_HEARTBEAT_MICROVOLTS = 8.0
STRONG_LINE_DB = 15
NOISE_SLOPE = -0.1


def report_quality(
    session: Session, qualities: Mapping[str, Quality], marks: Marks, messages: Messages
) -> None:
    for condition, quality in qualities.items():
        if (ratio := quality.values["blink_ratio"]) > MAX_BLINK_RATIO:
            messages.warn(
                f'Blinks remain in "{condition}": the frontal amplitude is {ratio:.1f} times as '
                "high during blinks as around them. Inspect the ICA components."
            )
        if quality.slope > NOISE_SLOPE:
            messages.warn(
                f'The PSD of "{condition}" does not fall from 2 to 25 Hz, as that of EEG does. '
                "The signal may be only noise or muscle activity. Check that the cap was worn."
            )
    _report_interference(qualities, marks, messages)
    if (beat := heartbeat_microvolts(session)) > MAX_HEARTBEAT_MICROVOLTS:
        messages.warn(
            f"A cardiac artifact remains: up to {beat:.0f} µV at the ECG's R wave. Inspect the "
            "ICA components."
        )
    elif not np.isnan(beat):
        messages.note(
            f"The remaining cardiac artifact is at most {beat:.1f} µV at the ECG's R wave."
        )


def report_drowsiness(qualities: Mapping[str, Quality], messages: Messages) -> None:
    for condition, quality in qualities.items():
        if (proportion := quality.values["drowsy_share"]) > MAX_DROWSY_SHARE:
            messages.warn(
                f'{proportion:.0%} of "{condition}" shows signs of drowsiness or sleep: alpha '
                "power falls while slow activity rises, or there are spindles. Nothing was "
                "rejected for this, because meditation can look the same."
            )


def _report_interference(
    qualities: Mapping[str, Quality], marks: Marks, messages: Messages
) -> None:
    lines = [line for quality in qualities.values() for line in quality.lines]
    places = [
        f'in "{condition}", at {some([_worded(line, marks) for line in quality.lines], 5)}'
        for condition, quality in qualities.items()
        if quality.lines
    ]
    text = f"Narrow-band interference remains {'; and '.join(places)}."
    if any(line.frequency <= HIGHEST_RHYTHM for line in lines):
        messages.warn(
            f"{text} It adds to band power, and can be mistaken for a spectral peak, connectivity "
            "or a microstate. It was not removed, because a notch filter at these frequencies "
            "would also remove EEG rhythms."
        )
    elif any(line.excess > STRONG_LINE_DB for line in lines):
        messages.warn(text)
    elif lines:
        messages.note(text)


def _worded(line: Line, marks: Marks) -> str:
    source = marks.mains and folded_harmonic(line.frequency, marks.mains, marks.recorded_rate)
    origin = f", perhaps aliased line noise from {source:g} Hz" if source else ""
    return f"{line.frequency:.1f} Hz ({line.excess:.0f} dB{origin})"


def amplitude_refusals(
    session: Session, qualities: Mapping[str, Quality], marks: Marks, messages: Messages
) -> list[str]:
    """The amplitude limit again, since re-referencing can raise that of a good electrode."""
    amplitudes = np.max([quality.amplitudes for quality in qualities.values()], axis=0)
    above_limit = [
        c for c, a in zip(session.channels, amplitudes, strict=True) if a > marks.max_microvolts
    ]
    text = (
        f"After cleaning, {some(above_limit, 12)} still had a standard deviation of up to "
        f"{amplitudes.max():.0f} µV in a typical second, and clean.bad_channels.max_microvolts is "
        f"{marks.max_microvolts:g}."
    )
    if len(above_limit) > marks.most_above_limit:
        at_fault = {
            stretch.file
            for stretch in session.timeline.stretches
            if stretch.condition in qualities
            and qualities[stretch.condition].amplitudes.max() > marks.max_microvolts
        }
        files = ", ".join(f'"{file}"' for file in sorted(at_fault))
        return [f"{files}: {text} The reference may be loose: try another clean.reference."]
    if above_limit:
        messages.warn(f"{text} Inspect these channels and the reference.")
    return []
