"""Check each selected source for signs of a muscular or cardiac origin."""

from collections.abc import Sequence
from fractions import Fraction

import mne
import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.cleaning.ica.decomposition import CLASSES
from stillwave.methods.gamma_waves.analysis.sources import Source
from stillwave.methods.gamma_waves.analysis.timeline import Timeline
from stillwave.methods.gamma_waves.evidence import Evidence, focality, heart_locking, spectral_slope
from stillwave.recording.caps import eeg_info
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.leads import Lead
from stillwave.recording.subject import Subject
from stillwave.signals.filters import band_kernel, filter_stretch, resample, resampling_ratio
from stillwave.signals.heartbeats import find_beats

MIN_CHANNELS, MIN_SECONDS, MAX_SECONDS = 8, 6, 60
LABEL_RATE = 256


def heartbeats(subject: Subject) -> FloatArray:
    """In samples of the clean EEG. From each file's ECG, or else from a removed heart component."""
    eeg = subject.eeg
    in_component = find_beats(subject.removed.get("heart", np.empty(0)), eeg.rate)
    in_files: dict[str, tuple[Lead, IntArray]] = {}
    for lead in subject.leads:
        if lead.type == "ecg" and lead.file not in in_files:
            lead_beats = find_beats(lead.data, lead.rate)
            if len(lead_beats):
                in_files[lead.file] = lead, lead_beats
    parts = []
    for stretch in eeg.recorded:
        beats = in_component.astype(float)
        if stretch.file in in_files:
            lead, lead_beats = in_files[stretch.file]
            seconds = (lead_beats - lead.sample_at(stretch.file_seconds)) / lead.rate
            beats = stretch.start + np.round(seconds * eeg.rate)
        parts.append(beats[(stretch.start <= beats) & (beats < stretch.stop)])
    return np.unique(np.concatenate(parts))


def gather_evidence(
    source: Source,
    unfiltered: FloatArray,
    eeg: CleanEEG,
    beats: FloatArray,
    timeline: Timeline,
    bandwidth: float,
) -> Evidence:
    """The PSD and the ICLabel class come from the segments with the highest wave rates."""
    parts = timeline.parts(source.sign * unfiltered)
    waves = np.bincount(timeline.stretch_of(source.waves.peak), minlength=len(parts))
    order = np.argsort(-waves / np.diff(timeline.borders), kind="stable")
    usable = [index for index in order if len(parts[index]) >= round(eeg.rate)]
    wave_segments = [parts[index] for index in usable if waves[index] or index == usable[0]]
    wave_segments = wave_segments[
        : np.searchsorted(np.cumsum(list(map(len, wave_segments))), MAX_SECONDS * eeg.rate) + 1
    ]
    classes = _classes(wave_segments, source.scalp_map, eeg)
    shifts = np.array([stretch.start for stretch in eeg.stretches]) - timeline.borders[:-1]
    peaks = source.waves.peak + shifts[timeline.stretch_of(source.waves.peak)]
    return Evidence(
        spectral_slope(wave_segments, eeg.rate, bandwidth),
        focality(source.scalp_map, eeg.positions),
        max(classes, key=classes.__getitem__, default=None),
        classes.get("muscle", np.nan),
        heart_locking(peaks, beats, eeg.rate),
    )


def _classes(
    stretches: Sequence[FloatArray], scalp_map: FloatArray, eeg: CleanEEG
) -> dict[str, float]:
    """ICLabel's probabilities, or none if there are too few electrodes or seconds for it."""
    if len(scalp_map) < MIN_CHANNELS or sum(map(len, stretches)) < MIN_SECONDS * eeg.rate:
        return {}
    # Importing ICLabel takes seconds, which is only worth it once a source is selected.
    from stillwave.cleaning.ica.iclabel import class_probabilities

    ratio = min(resampling_ratio(eeg.rate, LABEL_RATE), Fraction(1))
    rate = round(eeg.rate * float(ratio))
    kernel = band_kernel(rate, None, 100)
    time_course = np.hstack([filter_stretch(resample(s[None], ratio), kernel) for s in stretches])
    referenced = (scalp_map - scalp_map.mean())[:, None]
    info = eeg_info(eeg.channels, eeg.positions, rate, centre=np.zeros(3))
    raw = mne.io.RawArray(
        1e-6 * referenced * time_course[:, : MAX_SECONDS * rate], info, verbose="error"
    )
    # ICLabel takes a fitted ICA, so the source is presented as one with a single component.
    ica = mne.preprocessing.ICA(method="infomax", fit_params={"extended": True}, verbose="error")
    ica.current_fit, ica.ch_names, ica.n_components_ = "raw", eeg.channels, 1
    ica.pca_components_, ica.pca_explained_variance_ = np.linalg.pinv(referenced), np.ones(1)
    ica.unmixing_matrix_ = np.eye(1)
    return dict(zip(CLASSES, map(float, class_probabilities(raw, ica).ravel()), strict=True))
