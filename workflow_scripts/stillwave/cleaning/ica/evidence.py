"""What a component's topography, spectrum and time course say of it, without ICLabel."""

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.ica.decomposition import CLASSES
from stillwave.signals.head import degrees_between
from stillwave.signals.heartbeats import find_beats
from stillwave.signals.lines import HIGHEST_RHYTHM
from stillwave.signals.spectrum import Spectrum, log_slope, welch

MUSCLE_BAND, MUSCLE_SLOPE = (7, 75), -0.59  # As in RELAX (Bailey and colleagues 2023).
MIN_MUSCLE_TOP = 30
FOCAL_DEGREES = 40


def own_evidence(
    sources: FloatArray, maps: FloatArray, positions: FloatArray, rate: float, top: float
) -> BoolArray:
    """(components, classes): whether each looks like that artifact. The data reach up to `top` Hz.

    `maps` are (electrodes, components), in any reference.
    """
    proportions = (maps - np.median(maps, axis=0)) ** 2
    proportions /= proportions.sum(axis=0)
    near_the_peak = (
        degrees_between(positions, positions[proportions.argmax(axis=0)]) <= FOCAL_DEGREES
    )
    around_the_eyes = (positions[:, 1] > 0.45) & (positions[:, 2] < 0.6)
    spectrum = welch([sources], rate, 1)
    looks = {
        "muscle": is_flat(spectrum, top) & ((proportions * near_the_peak).sum(axis=0) > 0.5),
        "eye": (proportions[around_the_eyes].sum(axis=0) > 0.5) & _is_slow(spectrum),
        "heart": [_has_a_pulse(time_course, rate) for time_course in sources],
        "line_noise": _is_narrow_band(spectrum),
        "channel_noise": proportions.max(axis=0) > 0.7,
    }
    return np.array([looks.get(name, [False] * len(sources)) for name in CLASSES]).T


def muscle_band(hertz: FloatArray, top: float) -> BoolArray:
    """The frequencies by which muscle is told, without the mains'. None if the data end too low."""
    beside_mains = (np.abs(hertz - 50) > 3) & (np.abs(hertz - 60) > 3)
    within = (hertz >= MUSCLE_BAND[0]) & (hertz <= min(MUSCLE_BAND[1], top - 1))
    return np.asarray(within & beside_mains & (top >= MIN_MUSCLE_TOP))


def is_flat(spectrum: Spectrum, top: float) -> BoolArray:
    band = muscle_band(spectrum.frequencies, top)
    if not band.any():
        return np.zeros(len(spectrum.density), bool)
    return log_slope(spectrum.frequencies[band], spectrum.density[:, band]) > MUSCLE_SLOPE


def _is_slow(spectrum: Spectrum) -> BoolArray:
    """`spectrum` has a value for each hertz."""
    slow, faster = spectrum.density[:, 1:4], spectrum.density[:, 5:30]
    return np.asarray(slow.mean(axis=1) > 1.5 * faster.max(axis=1))


def _is_narrow_band(spectrum: Spectrum) -> BoolArray:
    above = spectrum.density[:, spectrum.frequencies > HIGHEST_RHYTHM]
    return np.asarray(above.max(axis=1, initial=0) > 0.2 * spectrum.density.sum(axis=1))


def _has_a_pulse(time_course: FloatArray, rate: float) -> bool:
    """Whether heartbeats stand out, steadily and at 30 or more a minute."""
    peaks = find_beats(time_course, rate)
    if len(peaks) < 30 / 60 * len(time_course) / rate:
        return False
    intervals = np.diff(peaks)
    return bool(np.mean(np.abs(intervals / np.median(intervals) - 1) < 0.15) > 0.6)


def blink_locking(
    sources: FloatArray, blinking: BoolArray, lead: FloatArray, gains: FloatArray
) -> FloatArray:
    """Each source's proportion of the `lead` during blinks, to which it adds with its gain.

    It is 0 for a source that is not also twice as large then as at other times.
    """
    if blinking.all() or not blinking.any():
        return np.zeros(len(sources))
    during, lead = sources[:, blinking], lead[blinking]
    locked = during.std(axis=1) > 2 * sources[:, ~blinking].std(axis=1)
    return np.asarray(locked * gains * (during @ lead) / (lead @ lead))
