"""Step 4's option: repair high-amplitude segments by artifact subspace reconstruction."""

import numpy as np
from meegkit.asr import ASR, asr_process
from meegkit.utils.asr import yulewalk_filter

from stillwave.arrays import BoolArray
from stillwave.errors import UnusableData
from stillwave.recording.session import Session
from stillwave.signals.intervals import Interval, merge
from stillwave.signals.rank import covariance, measured_rank, principal_axes

CALIBRATION_SECONDS = (15, 120)
STEP_SECONDS = 0.25
MAX_REBUILT = 2 / 3  # Of the dimensions. The method stops there, however many are contaminated.


def repair(session: Session, good: BoolArray, cutoff: float) -> list[Interval]:
    """Rebuild the good channels in place, calibrating on what the timeline calls clean.

    The result is the time beyond repair, which stays as recorded. There the method would leave
    the rest of the artifact in or, with four channels or fewer, replace everything with zeros.
    """
    least, most = (round(seconds * session.rate) for seconds in CALIBRATION_SECONDS)
    clean = np.concatenate(
        [np.arange(0), *(np.arange(*s) for s in session.timeline.clean_segments())]
    )
    if len(clean) < least:
        raise UnusableData(
            f"Artifact subspace reconstruction needs {CALIBRATION_SECONDS[0]} clean seconds to "
            f"calibrate, and has {len(clean) / session.rate:.0f}. Set clean.bad_stretches.action "
            "to annotate."
        )
    calibration = session.eeg[np.ix_(good, clean[:most])]
    products = covariance(calibration)
    # The method inverts the covariance, so it works in the dimensions that the data has.
    _, axes = principal_axes(products, measured_rank(products))
    model = ASR(sfreq=session.rate, cutoff=cutoff)
    model.fit(axes.T @ calibration)
    step = round(STEP_SECONDS * session.rate)
    beyond_repair = []
    for start, stop in session.timeline.segments:
        data = axes.T @ session.eeg[good, start:stop]
        weighted, _ = yulewalk_filter(data, session.rate, ab=model.ab_)
        state = model.state_ | {"R": None}
        failed = False
        for first in range(0, stop - start, step):
            block = data[:, first : first + step]
            # The repair fades in over a step, so it must see an artifact one step ahead.
            seen = weighted[:, max(0, first - step // 2) : first + 2 * step]
            rebuilt, state = asr_process(block, seen, state, cov=covariance(seen), method="euclid")
            samples = (start + first, start + first + block.shape[1])
            # The previous step's reconstruction fades out during this one.
            failed_before = failed
            kept = round(np.trace(state["R"]).real)  # The trace of a projection is its rank.
            failed = len(block) - kept >= MAX_REBUILT * len(block)
            if failed or failed_before:
                beyond_repair.append(samples)
            else:
                session.eeg[good, slice(*samples)] += axes @ (np.real(rebuilt) - block)
    return merge(beyond_repair)
