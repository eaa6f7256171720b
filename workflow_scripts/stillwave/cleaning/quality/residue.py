"""What is left of blinks and of the heartbeat, at the moments at which they are known to be."""

from collections.abc import Sequence

import numpy as np

from stillwave.arrays import IntArray
from stillwave.cleaning.blinks import rows_from_the_eyes
from stillwave.recording.session import Session
from stillwave.signals.heartbeats import find_beats
from stillwave.signals.intervals import Interval, spread, touched, without

BLINK_SECONDS, BESIDE_SECONDS = 0.5, (1.0, 2.0)
MIN_BLINKS, MIN_BEATS, MAX_BEATS = 5, 20, 600
R_WAVE_SECONDS = 0.04


def blink_ratio(session: Session, peaks: Sequence[int], clean: Sequence[Interval]) -> float:
    """The foremost electrodes' mean amplitude within half a second of a blink, over that beside.

    What lies beside is clean, and a second or more from every blink. NaN without enough of either.
    """
    half, (near, far) = (
        round(BLINK_SECONDS * session.rate),
        np.multiply(BESIDE_SECONDS, session.rate),
    )

    def around(centres: Sequence[int], reach: float) -> IntArray:
        mask = np.zeros(session.data.shape[1], bool)
        for centre in centres:
            mask[max(0, centre - round(reach)) : centre + round(reach)] = True
        return mask

    is_clean = np.zeros(session.data.shape[1], bool)
    for start, stop in clean:
        is_clean[start:stop] = True
    kept = [peak for peak in peaks if is_clean[peak]]
    beside = around(kept, far) & ~around(peaks, near) & is_clean
    if beside.sum() < 2 * session.rate:
        # Blinks come so thick that whatever lies between them must do.
        beside = around(kept, far) & ~around(peaks, half) & is_clean
    if len(kept) < MIN_BLINKS or beside.sum() < session.rate:
        return np.nan
    front, _, _ = rows_from_the_eyes(session.positions, np.ones(len(session.channels), bool))
    size = np.abs(session.eeg[front]).mean(axis=0)
    return float(size[around(kept, half) & is_clean].mean() / size[beside].mean())


def heartbeat_microvolts(session: Session) -> float:
    """The largest mean deflection of any electrode at the R wave, minus what chance gives.

    NaN without an ECG lead that shows beats.
    """
    kinds = list(session.auxiliary.values())
    if "ecg" not in kinds:
        return np.nan
    reach = round(R_WAVE_SECONDS * session.rate)
    beats = find_beats(session.data[len(session.channels) + kinds.index("ecg")], session.rate)
    unusable = without([(-reach - 1, session.data.shape[1] + reach)], session.timeline.clean())
    beats = beats[~touched(beats - reach, 2 * reach + 1, unusable)]
    if len(beats) < MIN_BEATS:
        return np.nan
    beats = beats[spread(len(beats), MAX_BEATS)]
    locked = session.eeg[:, beats[:, None] + np.arange(-reach, reach + 1)]
    error = locked.std(axis=1) / np.sqrt(len(beats))
    return float(np.sqrt(np.max(locked.mean(axis=1) ** 2 - (3 * error) ** 2, initial=0)))
