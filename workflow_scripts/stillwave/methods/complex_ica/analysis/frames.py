"""Which frames and bands of a participant are decomposed, and into how many components."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import BoolArray, ComplexArray, FloatArray, IntArray, TextArray
from stillwave.errors import NotApplicable
from stillwave.methods.complex_ica.analysis.trials import Trials, clean_trials
from stillwave.methods.complex_ica.declaration import ComplexIcaSettings
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.signals.intervals import spread, window_starts
from stillwave.signals.stft import band_frequencies, band_stft, power, taper

BLOCK_SECONDS = 2.0
FRAMES_PER_WEIGHT = 5  # Counting frames that overlap by half, which are nearly independent.
MIN_WINDOW_SAMPLES = 4
# A band with less than this proportion of the median PSD up to 30 Hz has been filtered out.
EMPTY = 1e-3
USUAL_HERTZ = 30


@dataclass(frozen=True)
class Frames:
    """Windows of `length` samples. No `fitted` one shares a sample with a `held_out` one."""

    length: int
    starts: IntArray
    conditions: TextArray
    fitted: BoolArray
    held_out: BoolArray
    trials: list[Trials]

    def fitted_samples(self) -> IntArray:
        starts = np.unique(self.starts[self.fitted])
        edges = np.zeros(starts[-1] + self.length + 1, np.int32)
        edges[starts] += 1
        edges[starts + self.length] -= 1
        return np.flatnonzero(edges.cumsum())

    def spectra(self, eeg: CleanEEG, frequency: float, starts: IntArray) -> ComplexArray:
        """One band as (channels, starts). At 0 Hz it is real."""
        window = taper("hann", self.length)
        band = band_stft(eeg.data, starts, window, np.array([frequency]), eeg.rate)[..., 0]
        return band if frequency else band.real.copy()


def lay_frames(subject: Subject, settings: ComplexIcaSettings, step: Step) -> Frames:
    eeg = subject.eeg
    length = round(settings.window_seconds * eeg.rate)
    if length < MIN_WINDOW_SAMPLES:
        raise NotApplicable(
            f"A window has only {length} samples, and needs {MIN_WINDOW_SAMPLES}. "
            "Increase complex_ica.window_seconds."
        )
    hop = max(1, round(settings.hop_seconds * eeg.rate))
    starts, conditions = eeg.windows(length, hop)
    trials = clean_trials(subject, settings.trials, length, hop, step)
    if settings.trials.only:
        with_trials = [locked.condition for locked in trials]
        for name in sorted(set(eeg.conditions) - set(with_trials)):
            step.note(f'"{name}" has no usable trials, so all of its clean data was used.')
        kept = ~np.isin(conditions, with_trials)
        starts = np.concatenate([starts[kept], *(locked.starts.ravel() for locked in trials)])
        conditions = np.concatenate(
            [
                conditions[kept],
                *(np.full(locked.starts.size, locked.condition) for locked in trials),
            ]
        )
    order = np.argsort(starts, kind="stable")
    block = max(round(BLOCK_SECONDS * eeg.rate), 10 * length) // hop + 1
    fitted, held_out = hold_out(starts[order], length, block, settings.held_out)
    if settings.held_out and not held_out.any():
        step.note("The data is too short to hold any out, so residual dependence is not measured.")
    return Frames(length, starts[order], conditions[order], fitted, held_out, trials)


def hold_out(
    starts: IntArray, length: int, block: int, proportion: float
) -> tuple[BoolArray, BoolArray]:
    """Of rising `starts`: which to fit, and which to hold out, in evenly spread whole blocks."""
    blocks = np.arange(len(starts)) // block
    whole = blocks < len(starts) // block
    held_out = whole & (
        np.floor((blocks + 1) * proportion + 0.5) > np.floor(blocks * proportion + 0.5)
    )
    held = starts[held_out]
    first_overlapping = np.searchsorted(held, starts - length, "right")
    fitted = first_overlapping == np.searchsorted(held, starts + length)
    return fitted, held_out


def component_count(eeg: CleanEEG, frames: Frames, wanted: int, step: Step) -> int:
    if eeg.rank < 2:
        raise NotApplicable("The clean EEG has rank 1, so there is nothing to separate.")
    samples = len(frames.fitted_samples()) if frames.fitted.any() else 0
    independent = min(frames.fitted.sum(), 2 * samples // frames.length)
    supported = int(np.sqrt(independent / FRAMES_PER_WEIGHT))
    if supported < 2:
        raise NotApplicable(
            f"The data has only {independent} independent frames, and even two components need "
            f"{4 * FRAMES_PER_WEIGHT}. Record for longer, or lower complex_ica.window_seconds."
        )
    if supported < min(wanted, eeg.rank):
        step.note(
            f"The data is long enough for {supported} components, not {wanted}: it has "
            f"{independent} independent frames (time windows)."
        )
    elif eeg.rank < wanted:
        step.note(f"The data's rank allows {eeg.rank} components, not {wanted}.")
    return min(wanted, eeg.rank, supported)


def held_frequencies(eeg: CleanEEG, settings: ComplexIcaSettings, step: Step) -> FloatArray:
    """The centres of the bands that the recording contains."""
    low, high = settings.band
    asked = np.abs(band_frequencies(settings.band, settings.window_seconds))  # 0, and not −0.
    if not len(asked):
        raise NotApplicable(
            f"Bands are centred at multiples of {1 / settings.window_seconds:.3g} Hz, and none "
            f"lies between {low:g} and {high:g} Hz. Widen complex_ica.band, or increase "
            "complex_ica.window_seconds."
        )
    spacing = 1 / settings.window_seconds
    # Nearer to the Nyquist frequency, a band overlaps its own mirror image.
    possible = asked[asked <= eeg.rate / 2 - spacing + 1e-9]
    held = possible[possible <= possible[_has_signal(eeg, possible, spacing)].max(initial=-1)]
    if len(held) < len(asked):
        reason = (
            f"Because of its sampling rate ({eeg.rate:g} Hz) or its filters, the recording has no "
            f"usable band at {asked[len(held)]:.3g} Hz or above."
        )
        if not len(held):
            raise NotApplicable(f"{reason} Lower complex_ica.band.")
        step.note(f"{reason} Those bands were omitted.")
    return held


def _has_signal(eeg: CleanEEG, centres: FloatArray, spacing: float) -> BoolArray:
    """Judged through windows of up to a second, into which less leaks from other bands."""
    intervals = [(segment.start, segment.stop) for segment in eeg.stretches]
    length = min(round(eeg.rate), max(stop - start for start, stop in intervals))
    starts = window_starts(intervals, length, length)
    frequencies = np.fft.rfftfreq(length, 1 / eeg.rate)
    spectra = band_stft(
        eeg.data, starts[spread(len(starts), 20)], taper("hann", length), frequencies, eeg.rate
    )
    density = np.median(power(spectra), axis=(0, 1))
    near = np.abs(centres[:, None] - frequencies) <= max(spacing, frequencies[1]) / 2 + 1e-9
    usual = np.median(density[frequencies <= USUAL_HERTZ])
    return np.asarray(near @ density >= EMPTY * usual * near.sum(axis=1))
