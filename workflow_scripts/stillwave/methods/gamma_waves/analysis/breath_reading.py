"""Each recording's breaths, from a sound file, a channel or annotations."""

from collections.abc import Sequence

import numpy as np
import soundfile

from stillwave.arrays import FloatArray
from stillwave.errors import UnusableData, suggestion
from stillwave.methods.gamma_waves.breath import (
    BLOCK_SECONDS,
    Breaths,
    block_power,
    find_hums,
    inhalations_before,
)
from stillwave.methods.gamma_waves.declaration import BreathSettings
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.events import named
from stillwave.recording.leads import Lead
from stillwave.recording.reader_messages import reading
from stillwave.recording.subject import Subject
from stillwave.results.step import Step

SOUND_SUFFIXES = (".wav", ".flac")
BLOCKS_AT_ONCE = 1000
MIN_BLOCK_SAMPLES = 4
MIN_COVERAGE = 0.9
MIN_SOUND_RATE = 50  # Hz. Below it, a block is too long to tell a sound from a slow signal.
MIN_FAST_VARIANCE = 0.1

BreathsByRow = dict[tuple[str, str | None], Breaths]


def read_breaths(subject: Subject, names: BreathSettings, step: Step) -> BreathsByRow:
    """Breaths in seconds of the file, for each pair of `file` and `audio` that has some."""
    eeg = subject.eeg
    breaths_by_row: BreathsByRow = {}
    for file, audio in dict.fromkeys((s.file, s.audio) for s in eeg.recorded):
        if audio is None:
            breaths = _from_annotations(eeg, file, names)
            origin = "its annotations"
        else:
            try:
                breaths = _from_audio(subject, file, audio, step)
                origin = f'"{audio}"'
            except UnusableData as problem:
                step.warn(f'{problem} Rates in "{file}" are given for whole conditions only.')
                continue
        if count := len(breaths.exhalations):
            step.note(f'{count} exhalations in "{file}" were identified from {origin}.')
        if count or len(breaths.inhalations):
            breaths_by_row[file, audio] = breaths
    if not breaths_by_row:
        step.note("No breathing phases were identified, so rates are for whole conditions only.")
    return breaths_by_row


def _from_audio(subject: Subject, file: str, audio: str, step: Step) -> Breaths:
    eeg = subject.eeg
    lead = None
    if audio.lower().endswith(SOUND_SUFFIXES):
        power, block_seconds = _file_power(audio, step)
    else:
        lead = _lead_named([lead for lead in subject.leads if lead.file == file], audio)
        power, block_seconds = _lead_power(lead)
    stretches = [s for s in eeg.recorded if (s.file, s.audio) == (file, audio)]
    needed = max(s.file_seconds + (s.stop - s.start) / eeg.rate for s in stretches)
    seconds = len(power) * block_seconds
    if seconds < MIN_COVERAGE * needed:
        raise UnusableData(
            f'"{audio}" is too short: it lasts {seconds:.0f} s, and the EEG {needed:.0f} s. '
            "Provide the complete audio recording, which must start at the same time as the EEG."
        )
    hums = find_hums(power, block_seconds)
    if not len(hums):
        raise UnusableData(
            f'"{audio}" is silent, or no humming could be detected in it. '
            "Check the audio recording, or mark the breaths with annotations."
        )
    if lead and not _holds_sound(lead, hums):
        raise UnusableData(
            f'The channel "{audio}" contains a slow signal, as from a breathing belt, and not '
            "sound. In the `audio` column of the sheet of recordings, name a microphone channel or "
            "an audio file. Or leave it empty, and mark the breaths with annotations."
        )
    return Breaths(hums, inhalations_before(hums))


def _file_power(path: str, step: Step) -> tuple[FloatArray, float]:
    with reading(path, step):
        sound = soundfile.SoundFile(path)
    length = _block_length(sound.samplerate)
    powers = [np.empty(0)]
    with sound:
        while True:
            with reading(path, step):
                samples = sound.read(BLOCKS_AT_ONCE * length, "float32", always_2d=True)
            if len(samples) < length:
                return np.concatenate(powers), length / sound.samplerate
            powers.append(block_power(samples, length))


def _lead_named(leads: Sequence[Lead], name: str) -> Lead:
    by_name = {lead.label.strip().casefold(): lead for lead in leads}
    if name.casefold() not in by_name:
        raise UnusableData(
            f'The audio "{name}" is neither a WAV or FLAC file nor a channel of the recording.'
            + (suggestion(name, [lead.label for lead in leads]) or " Correct the sheet's `audio`.")
        )
    return by_name[name.casefold()]


def _lead_power(lead: Lead) -> tuple[FloatArray, float]:
    """The power in each block on the recording's clock. Pauses in the recording count as silent."""
    length = _block_length(lead.rate)
    stored = block_power(lead.data[:, None].astype(float), length)
    seconds = length / lead.rate
    places = [round(lead.clock.time_of(i * seconds) / seconds) for i in range(len(stored))]
    power = np.full(max(places, default=-1) + 1, np.quantile(stored, 0.1) if places else 0)
    power[places] = stored
    return power, seconds


def _holds_sound(lead: Lead, hums: FloatArray) -> bool:
    """A sound varies as much within a block as over a whole hum, and a slow signal far less."""
    if lead.rate < MIN_SOUND_RATE:
        return False
    proportions = []
    for start, stop in hums:
        samples = lead.data[lead.sample_at(start) : lead.sample_at(stop), None].astype(float)
        within_blocks = block_power(samples, _block_length(lead.rate)).mean()
        proportions.append(within_blocks / np.nanvar(samples))
    return bool(np.median(proportions) > MIN_FAST_VARIANCE)


def _block_length(rate: float) -> int:
    return max(round(BLOCK_SECONDS * rate), MIN_BLOCK_SAMPLES)


def _from_annotations(eeg: CleanEEG, file: str, names: BreathSettings) -> Breaths:
    """A mark without a duration lasts until the next mark, or the end of its segment."""
    marks = sorted(
        (event, phase)
        for phase, name in enumerate((names.exhalation, names.inhalation))
        for event in named(eeg.events, name)
    )
    spans: tuple[set[tuple[float, float]], ...] = (set(), set())
    for stretch in (s for s in eeg.recorded if s.file == file):
        inside = [m for m in marks if stretch.start <= m[0].time * eeg.rate + 0.5 < stretch.stop]
        ends = [*(event.time for event, _ in inside[1:]), stretch.stop / eeg.rate]
        shift = stretch.file_seconds - stretch.start / eeg.rate
        for (event, phase), end in zip(inside, ends, strict=False):
            # Some formats give every marker the duration of one sample.
            stop = event.time + event.duration if event.duration > BLOCK_SECONDS else end
            spans[phase].add((event.time + shift, stop + shift))
    exhalations = np.reshape(sorted(spans[0]), (-1, 2))
    inhalations = np.reshape(sorted(spans[1]), (-1, 2))
    return Breaths(exhalations, inhalations if spans[1] else inhalations_before(exhalations))
