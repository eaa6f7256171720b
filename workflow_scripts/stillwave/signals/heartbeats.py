"""Where the heart beats, in an ECG or in a component of the EEG."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

from stillwave.arrays import FloatArray, IntArray

MIN_INTERVAL_SECONDS = 0.3
BLOCK_SECONDS = 10
# Flanks this far away cancel line noise at 50 Hz, and a mean this long cancels it at 60 Hz.
FLANK_SECONDS = 1 / 50
MEAN_SECONDS = 1 / 60
MIN_RATE = 50  # A slower lead, such as one of the heart rate, cannot show an R wave.
MIN_CONTRAST = 7  # Of the sharpest samples over the median. Gaussian noise has 4.2.


def find_beats(heart: FloatArray, rate: float) -> IntArray:
    """The sample of each R wave, whichever way it points. `heart` need not be filtered.

    Each block has its own threshold and sign, since a lead can change between files. A block in
    which nothing stands out has no beats: the lead was off, or is no ECG.
    """
    flank = max(1, round(FLANK_SECONDS * rate))
    if rate < MIN_RATE or len(heart) <= 2 * flank:
        return np.empty(0, int)
    heart = uniform_filter1d(np.nan_to_num(heart), max(1, round(MEAN_SECONDS * rate)))
    # How far each sample stands above the line between its flanks, which drift does not change.
    sharpness = heart[flank:-flank] - (heart[: -2 * flank] + heart[2 * flank :]) / 2
    heights = []
    for block in np.array_split(sharpness, max(1, round(len(heart) / rate / BLOCK_SECONDS))):
        low, high = np.quantile(block, [0.005, 0.995])
        if -low > high:
            block *= -1
        top = max(high, -low)
        stands_out = top > MIN_CONTRAST * np.median(np.abs(block))
        heights.append(np.full(len(block), top / 2 if stands_out else np.inf))
    peaks, _ = find_peaks(sharpness, np.concatenate(heights), distance=MIN_INTERVAL_SECONDS * rate)
    return np.asarray(peaks + flank)
