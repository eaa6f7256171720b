"""What one participant contributes to the group's maps."""

import numpy as np
from scipy.signal import argrelmax

from stillwave.errors import NotApplicable
from stillwave.methods.fixed_rate import fixed_rate_windows
from stillwave.methods.voltage_microstates.declaration import VoltageMicrostatesSettings
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.step import Step
from stillwave.signals.intervals import spread

MIN_ELECTRODES = 8


def save_peaks(eeg: CleanEEG, settings: VoltageMicrostatesSettings, step: Step) -> None:
    """Maps at peaks of global field power, equally many from each condition."""
    if len(eeg.channels) < MIN_ELECTRODES or eeg.rank <= settings.maps:
        raise NotApplicable(
            f"Voltage microstates need {MIN_ELECTRODES} electrodes or more, and a rank above the "
            f"number of maps ({settings.maps}). The data has {len(eeg.channels)} electrodes and "
            f"rank {eeg.rank}."
        )
    cut = fixed_rate_windows(eeg, settings, step)
    windows, samples = argrelmax(cut.data.std(axis=1), axis=1)
    names = np.unique(cut.conditions)
    peaks = [np.flatnonzero(cut.conditions[windows] == name) for name in names]
    per_condition = settings.peaks // len(names)
    chosen = np.concatenate([indices[spread(len(indices), per_condition)] for indices in peaks])
    maps = cut.data[windows[chosen], :, samples[chosen]].T
    np.savez(step.folder / "peaks.npz", maps=maps, channels=eeg.channels, positions=eeg.positions)
