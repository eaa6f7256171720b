"""Step 3: channels that are flat, noisy, or unlike their neighbours for much of the time."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import ndimage

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.neighbours import (
    MIN_CHANNELS,
    correlation,
    median_referenced,
    neighbour_weights,
    predict,
)
from stillwave.recording.faults import Faults
from stillwave.recording.session import Session
from stillwave.signals.head import degrees_between
from stillwave.signals.intervals import Interval, covering_starts, overlap, spread
from stillwave.study.settings.cleaning import BadChannelSettings

USUAL_REFERENCES = ("Cz", "FCz", "CPz", "Fz", "AFz", "Pz", "M1", "M2", "A1", "A2", "TP9", "TP10")
MAX_WINDOWS = 240
WELL_PREDICTED = 0.9
SPELL_WINDOWS = 15


def sample_windows(session: Session, parts: Sequence[Interval]) -> FloatArray:
    """Seconds from all over these parts of the session, as (channels, windows, samples).

    Samples are skipped without a filter, which keeps the variance of high-frequency noise.
    """
    length = round(session.rate)
    starts = covering_starts(parts, length)
    within = np.arange(0, length, max(1, length // 128))
    return np.asarray(session.eeg[:, starts[spread(len(starts), MAX_WINDOWS), None] + within])


def find_reference(session: Session, windows: FloatArray) -> str | None:
    """A silent electrode at a usual reference site, towards which the other signals fade."""
    amplitude = typical_amplitudes(windows)
    silent = amplitude < 1e-3 * np.median(amplitude)
    for index in np.flatnonzero(silent):
        usual = session.channels[index] in USUAL_REFERENCES
        if usual and _amplitude_nearby(amplitude, session.positions, ~silent)[index] < 0.9:
            return session.channels[index]
    return None


def long_flat(
    session: Session, faults: Sequence[Faults], within: list[Interval], settings: BadChannelSettings
) -> dict[int, str]:
    reasons = {}
    for index, channel in enumerate(faults):
        longest = max((stop - start for start, stop in overlap(channel.stuck, within)), default=0)
        if longest > settings.flat_seconds * session.rate:
            reasons[index] = f"flat for {longest / session.rate:.0f} s"
    return reasons


def find_bad_channels(
    session: Session,
    windows: FloatArray,
    known: Mapping[str, str],
    reference: str | None,
    settings: BadChannelSettings,
    *,
    spare_muscle: bool = False,
) -> dict[str, str]:
    """The reason for each channel that is bad beside the others, after those already `known`.

    With `spare_muscle`, a channel that differs from its neighbours only in fast waves is good.
    """
    bad = dict(known)
    amplitude = typical_amplitudes(windows)
    usable = ~np.isin(session.channels, list(known))
    usual = np.median(amplitude[usable]) if usable.any() else 0
    for name, size in zip(session.channels, amplitude, strict=True):
        if name != reference and size <= 0.02 * usual:
            bad.setdefault(name, "flat: almost no signal")
    # Worst first, since a bad channel also distorts the prediction of its neighbours.
    while True:
        good = np.array([name not in bad and name != reference for name in session.channels])
        if good.sum() < MIN_CHANNELS:
            faults = _far_above_the_median(amplitude, good, settings)
        else:
            faults = _unpredictable(windows, session.positions, good, settings, spare_muscle)
        if not faults:
            return bad
        worst = sorted(faults, key=lambda index: -faults[index][0])[: max(1, len(faults) // 2)]
        bad |= {session.channels[index]: faults[index][1] for index in worst}


def _far_above_the_median(
    amplitude: FloatArray, good: BoolArray, settings: BadChannelSettings
) -> dict[int, tuple[float, str]]:
    """All that can be judged where there are too few channels to predict one."""
    ratios = amplitude / np.median(amplitude[good]) if good.any() else amplitude
    return {
        int(i): (ratios[i], f"noisy: {ratios[i]:.0f} times the median channel")
        for i in np.flatnonzero(good & (ratios > settings.max_noise))
    }


def _unpredictable(
    windows: FloatArray,
    positions: FloatArray,
    good: BoolArray,
    settings: BadChannelSettings,
    spare_muscle: bool,
) -> dict[int, tuple[float, str]]:
    """The severity and reason of each fault."""
    referenced = median_referenced(windows, good)
    predicted = predict(neighbour_weights(referenced, positions, good), referenced)
    correlations = correlation(referenced, predicted)
    residual = referenced - predicted
    noise = _times_the_median(residual, good)
    noisy = (noise > settings.max_noise) & (correlations < WELL_PREDICTED)
    # A loose electrode drifts for a whole spell. Muscle and gamma waves are fast, and blinks brief.
    drifting = noisy & (_times_the_median(_slower_than(4, residual), good) > settings.max_noise)
    spells = ndimage.median_filter(drifting, (1, SPELL_WINDOWS), mode="constant").mean(axis=1)

    limit = settings.min_correlation
    if limit == "auto":
        limit = float(np.interp(np.log2(good.sum()), [3, 3.75, 5, 7], [0.2, 0.4, 0.4, 0.6]))
    # The median is close to a central electrode's own signal, and leaves little to predict.
    unlike = (_prediction_correlation(referenced, predicted, spare_muscle) < limit) & (noise > 2)
    # It also lends a loose electrode the signal that the others share, so the recorded signal
    # is judged too: except around the reference electrode, where there is little of it.
    predicted = predict(neighbour_weights(windows, positions, good), windows)
    far_from_reference = _amplitude_nearby(typical_amplitudes(windows), positions, good) > 0.7
    unlike |= (
        _prediction_correlation(windows, predicted, spare_muscle) < limit
    ) & far_from_reference[:, None]

    faults, sizes = {}, referenced.std(axis=(1, 2))
    proportions = (noisy | unlike).mean(axis=1)
    for index in np.flatnonzero(good & (np.maximum(proportions, 3 * spells) > settings.time_share)):
        proportion = proportions[index]
        is_large = sizes[index] > 2 * np.median(sizes[good])
        kind = "noisy" if is_large else "poorly correlated with its neighbours"
        faults[int(index)] = (
            proportion * np.mean(noise[index]),
            f"{kind} for {proportion:.0%} of the time",
        )
    return faults


def _prediction_correlation(
    windows: FloatArray, predicted: FloatArray, spare_muscle: bool
) -> FloatArray:
    correlations = correlation(windows, predicted)
    if not spare_muscle:
        return correlations
    slower = correlation(_slower_than(14, windows), _slower_than(14, predicted))
    return np.asarray(np.maximum(correlations, slower))


def _slower_than(hertz: float, seconds: FloatArray) -> FloatArray:
    """The moving average that halves the power at about this frequency."""
    return np.asarray(ndimage.uniform_filter1d(seconds, round(0.44 * seconds.shape[2] / hertz)))


def _times_the_median(windows: FloatArray, good: BoolArray) -> FloatArray:
    amplitude = windows.std(axis=2)
    return np.asarray(amplitude / np.maximum(np.median(amplitude[good], axis=0), 1e-30))


def typical_amplitudes(windows: FloatArray) -> FloatArray:
    return np.asarray(np.median(windows.std(axis=2), axis=1))


def _amplitude_nearby(amplitude: FloatArray, positions: FloatArray, good: BoolArray) -> FloatArray:
    """For each place, that of the three nearest good electrodes over that of all good ones."""
    nearest = np.argsort(degrees_between(positions, positions[good]).round(3), kind="stable")
    return np.asarray(
        np.median(amplitude[good][nearest[:, :3]], axis=1) / np.median(amplitude[good])
    )
