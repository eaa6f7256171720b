"""Whether a file can be what it claims: EEG of a usual size, from the electrodes that it names."""

import numpy as np
from scipy import stats

from stillwave.arrays import BoolArray, ComplexArray, FloatArray
from stillwave.cleaning.limits import TOP_HERTZ
from stillwave.cleaning.neighbours import MIN_CHANNELS
from stillwave.cleaning.refusals import SCALE_ADVICE
from stillwave.recording.session import Session
from stillwave.results.step import Messages
from stillwave.signals.head import degrees_between
from stillwave.signals.intervals import covering_starts, merge, spread
from stillwave.signals.spectrum import second_spectra
from stillwave.signals.stft import power

MIN_SECONDS, MAX_SECONDS = 15, 120
MIN_MICROVOLTS = 1.5
BANDS = ((2, 7), (8, 13), (14, 30))
MAX_DISTANCE_CORRELATION = -0.4


def file_spectra(session: Session, file: str) -> ComplexArray:
    """(channels, seconds, frequencies) at 1 to 45 Hz, of seconds from all over one file."""
    starts = covering_starts(merge(session.timeline.intervals(file=file)), round(session.rate))
    starts = starts[spread(len(starts), MAX_SECONDS)]
    return second_spectra(session.eeg, starts, session.rate, TOP_HERTZ)


def check_scale(spectra: ComplexArray, file: str, messages: Messages) -> None:
    """Warn if three quarters of the electrodes are smaller than any scalp EEG."""
    if not spectra.size:
        return
    amplitudes = np.median(np.sqrt(power(spectra).sum(axis=2)), axis=1)
    if np.quantile(amplitudes, 0.75) < MIN_MICROVOLTS:
        messages.warn(
            f'The signals of "{file}" are implausibly small: {np.median(amplitudes):.2g} µV at 1 '
            f"to {TOP_HERTZ} Hz, where scalp EEG has about 5 to 40 µV. Absolute power will be too "
            f"low, and artifacts may stay below the amplitude limits. {SCALE_ADVICE}"
        )


def check_positions(
    spectra: ComplexArray, positions: FloatArray, good: BoolArray, file: str, messages: Messages
) -> None:
    """Warn if nearby electrodes are hardly more alike than distant ones."""
    if good.sum() < MIN_CHANNELS or spectra.shape[1] < MIN_SECONDS:
        return
    correlation = distance_correlation(spectra[good], positions[good])
    if correlation > MAX_DISTANCE_CORRELATION:
        messages.warn(
            f'The signals of "{file}" do not fit the electrodes\' positions: nearby electrodes are '
            "hardly more alike than distant ones (the rank correlation of distance with signal "
            f"correlation is {correlation:.2f}, and usually about -0.85). If the labels are in "
            "the wrong order, every topography and regional measure is wrong. Check them against "
            "the cap's wiring, and correct them with channels.names or `montage`."
        )


def distance_correlation(spectra: ComplexArray, positions: FloatArray) -> float:
    """Spearman's correlation, over pairs of electrodes, of distance with signal correlation.

    Wrong labels fit in no band, whereas interference and muscle affect only some. So this is the
    value of the band that fits best. `spectra` is (channels, seconds, frequencies) from 1 Hz.
    """
    # The average reference undoes the recorded one, which all electrodes share.
    spectra = spectra - spectra.mean(axis=0)
    # Every second and frequency counts alike, so that no blink or narrow peak decides.
    spectra /= np.maximum(np.linalg.norm(spectra, axis=0), 1e-12)
    pairs = np.triu_indices(len(positions), 1)
    distances = degrees_between(positions, positions)[pairs]
    by_band = []
    for low, high in BANDS:
        band = spectra[..., low - 1 : high].reshape(len(spectra), -1)
        band = band / np.maximum(np.linalg.norm(band, axis=1, keepdims=True), 1e-12)
        correlations = (band @ band.conj().T).real[pairs]
        by_band.append(stats.spearmanr(distances, correlations).statistic)
    return float(min(by_band))
