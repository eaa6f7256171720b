"""Blinks: large, slow deflections that are strongest at the foremost good electrodes."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.recording.session import Session
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.signals.head import degrees_between, place
from stillwave.signals.intervals import Interval, runs, touched, without

BAND = (1, 4)  # Below frontal midline theta.
MIN_MICROVOLTS, TIMES_QUIET = 40, 7
MIN_INTERVAL_SECONDS = 0.5
FRONT_DEGREES, MIDDLE_DEGREES, BACK_DEGREES = 12, 25, 50


@dataclass(frozen=True)
class Blinks:
    """The sample of each blink's peak, and the `spans` that they contaminate."""

    peaks: list[int]
    spans: list[Interval]

    def spans_but_for(self, spared: list[Interval]) -> list[Interval]:
        peaks = np.array(self.peaks, int)
        return without(_holding(self.spans, peaks[~touched(peaks, 1, spared)]), spared)


def rows_from_the_eyes(positions: FloatArray, good: BoolArray) -> list[BoolArray]:
    """The good electrodes in front, in the middle and at the back. The last two may be none."""
    distances = degrees_between(positions, place(90, 0))
    # Below the eyes, a blink has the other sign.
    above = good & (positions[:, 2] > -0.25)
    above = above if above.any() else good
    behind = distances - distances[above].min()
    middle = above & (behind > MIDDLE_DEGREES) & (behind <= BACK_DEGREES)
    return [above & (behind <= FRONT_DEGREES), middle, good & (behind > BACK_DEGREES)]


def eye_weights(positions: FloatArray, good: BoolArray) -> FloatArray:
    """What makes a stand-in for an EOG lead: the front minus the back, if there is a back."""
    front, _, back = rows_from_the_eyes(positions, good)
    return np.asarray(front / front.sum() - back / max(back.sum(), 1))


def find_blinks(session: Session, good: BoolArray) -> Blinks:
    """Of either sign, since a recorder's high-pass can leave the rebound larger than the blink."""
    if not good.any():
        return Blinks([], [])
    _, middle, back = rows_from_the_eyes(session.positions, good)
    middle_leads = np.eye(len(good))[middle] - back / max(back.sum(), 1)
    leads = np.vstack([eye_weights(session.positions, good), middle_leads]).astype(np.float32)
    kernel = band_kernel(session.rate, *BAND)
    segments = session.timeline.segments
    slow = np.hstack([filter_stretch(leads @ session.eeg[:, a:b], kernel) for a, b in segments])
    size, min_interval = np.abs(slow[0]), round(MIN_INTERVAL_SECONDS * session.rate)
    halves = size[: len(size) // min_interval * min_interval].reshape(-1, min_interval)
    quiet = np.quantile(np.sqrt(np.mean(halves**2, axis=1)), 0.25)
    limit = max(MIN_MICROVOLTS, TIMES_QUIET * quiet)

    peaks, _ = signal.find_peaks(size, limit, distance=min_interval)
    ringing = size[peaks] < ndimage.maximum_filter1d(size, 4 * min_interval)[peaks] / 2
    # A K-complex, or a slow wave of sleep, is larger further back.
    further_back = (slow[1:, peaks] / slow[0, peaks]).max(axis=0, initial=0) > 1.2
    peaks = peaks[~ringing & ~further_back]
    raised = runs(ndimage.maximum_filter1d(size, min_interval) > limit / 2)
    return Blinks(peaks.tolist(), _holding(raised, peaks))


def _holding(spans: list[Interval], peaks: IntArray) -> list[Interval]:
    return [span for span in spans if np.ptp(np.searchsorted(peaks, span))]
