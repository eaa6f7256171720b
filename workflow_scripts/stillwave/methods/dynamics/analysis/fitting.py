"""From a participant's clean EEG to windows that determine a model, and to their modes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
from scipy.signal import firwin

from stillwave.arrays import FloatArray, IntArray, TextArray
from stillwave.errors import NotApplicable, UnusableData
from stillwave.methods.dynamics.algorithm import (
    MIN_VARIANCE_PROPORTION,
    Modes,
    oscillating_modes,
    transition_matrices,
)
from stillwave.methods.dynamics.declaration import FitSettings
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.signals.filters import HAMMING_LENGTH, filter_stretch, resample, resampling_ratio
from stillwave.signals.intervals import spread
from stillwave.signals.rank import covariance, measured_rank, principal_axes
from stillwave.signals.stft import band_stft, power, taper

MIN_WINDOWS = 10
SAMPLES_PER_DIMENSION = 2
STOP_BAND = 1e-3  # Of the usual power per octave. Below it, a filter has emptied the spectrum.
BATCH_VALUES = 200_000
# With more dimensions than independent samples, as published, the weakest hold only what the
# filter lets through: down to 1e-13 of the variance, against 1e-15 for rounding in so many.
MIN_PROPORTION_BEYOND_BAND = 1e-14


@dataclass(frozen=True)
class Signal:
    """Clean EEG at the rate and in the band of the fit. `band` is the part that holds signal."""

    eeg: CleanEEG
    band: tuple[float, float]
    covariance: FloatArray


@dataclass(frozen=True)
class Windows:
    """Windows of `length` samples that do not overlap, in order of time."""

    signal: Signal
    length: int
    starts: IntArray
    conditions: TextArray

    @property
    def seconds(self) -> float:
        return self.length / self.signal.eeg.rate

    @property
    def independent_samples(self) -> float:
        """Twice the bandwidth times the duration. Sampling faster adds none."""
        low, high = self.signal.band
        return 2 * (high - low) * self.seconds

    def take(self, indices: IntArray) -> "Windows":
        return replace(self, starts=self.starts[indices], conditions=self.conditions[indices])

    def projected(self, channels: IntArray, axes: FloatArray) -> Iterator[FloatArray]:
        """Batches of (windows, dimensions, samples)."""
        size = max(1, BATCH_VALUES // (len(channels) * self.length))
        for first in range(0, len(self.starts), size):
            samples = self.starts[first : first + size, None] + np.arange(self.length)
            scores = axes.T @ self.signal.eeg.data[np.ix_(channels, samples.ravel())]
            yield scores.reshape(-1, *samples.shape).swapaxes(0, 1)

    def matrices(self, batch: FloatArray) -> FloatArray:
        beyond = batch.shape[1] > self.independent_samples
        threshold = MIN_PROPORTION_BEYOND_BAND if beyond else MIN_VARIANCE_PROPORTION
        return transition_matrices(batch, min_share=threshold)


def band_limited(eeg: CleanEEG, settings: FitSettings) -> Signal:
    """Downsample each clean segment to the fit's rate, and filter it (1 Hz transition bands)."""
    ratio = resampling_ratio(eeg.rate, min(eeg.rate, settings.rate))
    rate = eeg.rate * ratio.numerator / ratio.denominator
    low, high = settings.band[0], min(settings.band[1], rate / 2 - 1)
    if low >= high:
        raise NotApplicable(
            f"dynamics.band lies above the frequencies that data sampled at {rate:g} Hz can "
            "contain. Lower the band."
        )
    edges = [max(low - 0.5, low / 2), high + 0.5]
    kernel = firwin(round(HAMMING_LENGTH * rate) | 1, edges, pass_zero=False, fs=rate)

    sizes = [ceil((segment.stop - segment.start) * ratio) for segment in eeg.stretches]
    data = np.empty((len(eeg.channels), sum(sizes)), eeg.data.dtype)
    segments = []
    start = 0
    for segment, size in zip(eeg.stretches, sizes, strict=True):
        part = data[:, start : start + size]
        part[:] = resample(eeg.data[:, segment.start : segment.stop], ratio)
        filter_stretch(part, kernel, in_place=True)
        segments.append(replace(segment, start=start, stop=start + size))
        start += size
    filtered = replace(eeg, data=data, rate=rate, stretches=segments, recorded=[], events=[])
    pooled = covariance(data)
    if not pooled.any():
        raise UnusableData("The clean EEG is flat. Check the recording and its reference.")
    return Signal(filtered, (low, _upper_edge(filtered, low, high)), pooled)


def _upper_edge(eeg: CleanEEG, low: float, high: float) -> float:
    """`high`, or the lower frequency at which an earlier filter ends the spectrum."""
    length = min(round(eeg.rate), max(s.stop - s.start for s in eeg.stretches))
    starts = np.concatenate([range(s.start, s.stop - length + 1, length) for s in eeg.stretches])
    starts = starts[spread(len(starts), 100)].astype(int)
    frequencies = np.linspace(low, high, ceil(high - low) + 1)
    spectra = band_stft(eeg.data, starts, taper("hann", length), frequencies, eeg.rate)
    per_octave = power(spectra).mean(axis=(0, 1)) * frequencies
    usual = np.median(per_octave[: len(frequencies) // 3 + 1])
    return float(frequencies[per_octave >= STOP_BAND * usual][-1])


def cut(signal: Signal, seconds: float) -> Windows:
    length = max(1, round(seconds * signal.eeg.rate))
    starts, conditions = signal.eeg.windows(length, length)
    for condition, count in zip(*np.unique(conditions, return_counts=True), strict=True):
        if count < MIN_WINDOWS:
            raise NotApplicable(
                f'"{condition}" has {count} clean windows of {seconds:g} s, and needs '
                f"{MIN_WINDOWS}. Shorten dynamics.window, or record for longer."
            )
    return Windows(signal, length, starts, conditions)


def subspace(windows: Windows, channels: IntArray, settings: FitSettings) -> FloatArray:
    """The principal axes, pooled over conditions, that both the data and a window can support."""
    pooled = windows.signal.covariance[np.ix_(channels, channels)]
    rank = min(measured_rank(pooled), windows.signal.eeg.rank) if pooled.any() else 0
    if rank < 2:
        raise NotApplicable(
            "The data at these electrodes have a rank below 2, and a mode needs two independent "
            "signals. Use more electrodes, or change clean.reference."
        )
    supported = (windows.length - 1) // SAMPLES_PER_DIMENSION
    by_band = int(windows.independent_samples / SAMPLES_PER_DIMENSION)
    count = min(rank, supported, by_band if settings.dimensions == "auto" else settings.dimensions)
    if count < 2:
        raise NotApplicable(
            f"A window of {windows.seconds:.2g} s is too short for a model of two dimensions: it "
            f"has {windows.length} samples, equivalent to {windows.independent_samples:.1f} "
            "independent ones. Lengthen dynamics.window."
        )
    return principal_axes(pooled, count)[1]


def fit_modes(
    windows: Windows, channels: IntArray, axes: FloatArray, min_magnitude: float
) -> Modes:
    rate = windows.signal.eeg.rate
    batches = [
        oscillating_modes(windows.matrices(batch), rate, min_magnitude=min_magnitude, axes=axes)
        for batch in windows.projected(channels, axes)
    ]
    modes = Modes(
        np.concatenate([batch.magnitude for batch in batches]),
        np.concatenate([batch.frequency for batch in batches]),
        np.concatenate([batch.weights for batch in batches]),
        np.concatenate([batch.fitted for batch in batches]),
    )
    for condition in np.unique(windows.conditions):
        fitted = modes.fitted[windows.conditions == condition]
        if fitted.mean() < 0.5:
            raise NotApplicable(
                f"The fit is singular in {np.sum(~fitted)} of {len(fitted)} windows of "
                f'"{condition}", which contain fewer than {axes.shape[1]} independent signals. '
                "Lower dynamics.dimensions, or lengthen dynamics.window."
            )
    return modes
