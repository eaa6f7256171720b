"""Learn the detector's limits from a user's marks, and score it on held-out marks."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import UnusableData
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.timeline import Timeline
from stillwave.methods.gamma_waves.comparison import (
    FILTER_BAND,
    Curve,
    double_threshold_scores,
    nearest,
    roc_curve,
)
from stillwave.methods.gamma_waves.shapes import Limits, Waves, learn_limits, measure_peaks
from stillwave.results.step import Step
from stillwave.study.marks import Mark

MARK_REACH_SECONDS = 0.01
MIN_EXAMPLES = 5
MAX_GAP_SECONDS = 0.5
THRESHOLDS = np.arange(-50, 201) / 10


@dataclass(frozen=True)
class Training:
    """The limits learnt from one signal's marks. `held_out` are the samples of the later marks."""

    signal: str
    sign: int
    limits: Limits
    examples: int
    held_out: IntArray


@dataclass(frozen=True)
class Evaluation:
    """One detector on the held-out marks. `scores` belong to `peaks`, and are in SDs."""

    detector: str
    peaks: IntArray
    scores: FloatArray
    curve: Curve
    processor_seconds: float


def locate_marks(
    marks: Sequence[Mark], timeline: Timeline, step: Step
) -> dict[tuple[str | None, str], IntArray]:
    """The marks' sorted samples on the timeline, by their signal and train."""
    files = {stretch.file for stretch in timeline.stretches}
    located: dict[tuple[str | None, str], set[int]] = {}
    outside = 0
    for mark in marks:
        if mark.file is None and len(files) > 1:
            raise UnusableData(
                f"{mark.place}: this participant has several recordings, so the time is ambiguous. "
                "Name the recording in the `file` column."
            )
        samples = []
        for stretch, offset in zip(timeline.stretches, timeline.borders, strict=False):
            sample = round((mark.time - stretch.file_seconds) * timeline.rate)
            if mark.file in (None, stretch.file) and 0 <= sample < stretch.stop - stretch.start:
                samples.append(offset + sample)
        if not samples:
            outside += 1
        located.setdefault((mark.signal, mark.train), set()).update(samples[:1])
    if outside:
        step.warn(f"{outside} of {len(marks)} marks are outside the clean data and were ignored.")
    return {key: np.array(sorted(samples), int) for key, samples in located.items()}


def best_marked(signals: Mapping[str, FloatArray], marks: IntArray, detector: Detector) -> str:
    """The signal with the highest mean amplitude at the marks, in its SDs."""
    heights = {name: abs(s[marks].sum()) / detector.deviation(s) for name, s in signals.items()}
    return max(heights, key=heights.__getitem__)


def learn(
    name: str, signal: FloatArray, marks: IntArray, at_most: int, detector: Detector
) -> Training | None:
    """From the earliest marks, but at most half of them. None if too few of those are waves."""
    training_marks, held_out = np.split(marks, [min(at_most, len(marks) // 2)])
    sign = 1 if signal[training_marks].sum() >= 0 else -1
    peaks = detector.whole(measure_peaks(sign * signal, detector.deviation(signal)))
    examples = peaks.take(_marked_peaks(peaks, training_marks, detector.timeline.rate))
    examples = examples.take(examples.undershoots & (examples.height > 0) & (examples.rebound < 1))
    if len(examples) < MIN_EXAMPLES:
        return None
    limits = learn_limits(examples, detector.timeline.rate)
    return Training(name, sign, limits, len(examples), held_out)


def compare_detectors(
    signal: FloatArray, learnt: Training, detector: Detector
) -> Iterator[Evaluation]:
    """Score every local maximum among the held-out marks. Long gaps between marks are skipped."""
    signal = learnt.sign * signal
    marks = learnt.held_out
    rate = detector.timeline.rate
    deviation = detector.deviation(signal)
    started = time.process_time()
    maxima = detector.whole(measure_peaks(signal, deviation))
    peak_search_seconds = time.process_time() - started

    gaps = np.diff(np.r_[-np.inf, marks, np.inf])[np.searchsorted(marks, maxima.peak)]
    close = nearest(maxima.peak, marks)[1] <= MARK_REACH_SECONDS * rate
    scored = close | (gaps <= MAX_GAP_SECONDS * rate)
    marked = np.isin(np.arange(len(maxima)), _marked_peaks(maxima, marks, rate))[scored]

    def double_threshold() -> FloatArray:
        filtered = detector.filtered(signal, *FILTER_BAND)
        reach = max(1, round(learnt.limits.duration * rate / 2))
        return double_threshold_scores(filtered / detector.deviation(filtered), maxima.peak, reach)

    def shape() -> FloatArray:
        return np.where(maxima.have_shape(learnt.limits, rate), maxima.height, -np.inf)

    scorers = {
        "single_threshold": lambda: maxima.height,
        "double_threshold": double_threshold,
        "shape": shape,
    }
    for name, score in scorers.items():
        started = time.process_time()
        scores = score()[scored]
        seconds = peak_search_seconds + time.process_time() - started
        curve = roc_curve(scores, marked, len(marks) - marked.sum(), THRESHOLDS)
        yield Evaluation(name, maxima.peak[scored], scores, curve, seconds)


def _marked_peaks(peaks: Waves, marks: IntArray, rate: float) -> IntArray:
    """The index of the highest peak near each mark that has one."""
    reach = MARK_REACH_SECONDS * rate
    firsts = np.searchsorted(peaks.peak, marks - reach)
    lasts = np.searchsorted(peaks.peak, marks + reach, side="right")
    best = [a + peaks.height[a:b].argmax() for a, b in zip(firsts, lasts, strict=True) if a < b]
    return np.unique(np.array(best, int))
