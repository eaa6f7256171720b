"""The rank of each file of a session. Earlier interpolation or ICA lowers it."""

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.refusals import MIN_JUDGED_SECONDS
from stillwave.recording.session import Session
from stillwave.results.step import Messages
from stillwave.signals.intervals import total_length
from stillwave.signals.rank import measured_rank, pooled_covariance

CLEARLY_LOST = 10


def file_covariances(session: Session) -> dict[str, FloatArray]:
    """Of the clean time of each file that has enough of it."""
    files = dict.fromkeys(stretch.file for stretch in session.timeline.stretches)
    clean = {file: session.timeline.clean(file=file) for file in files}
    return {
        file: pooled_covariance(session.eeg, parts)
        for file, parts in clean.items()
        if total_length(parts) >= MIN_JUDGED_SECONDS * session.rate
    }


def lowest_rank(session: Session, rounding: float) -> int:
    """What every file can fill, and so the most that a decomposition of them all may ask for."""
    covariances = list(file_covariances(session).values())
    if not covariances:
        parts = session.timeline.clean_segments() or session.timeline.segments
        covariances = [pooled_covariance(session.eeg, parts)]
    return min(measured_rank(products, rounding) for products in covariances)


def compare_ranks(session: Session, good: BoolArray, rounding: float, told: Messages) -> None:
    covariances = {f: c[np.ix_(good, good)] for f, c in file_covariances(session).items()}
    ranks = {file: measured_rank(products, rounding) for file, products in covariances.items()}
    if not ranks:
        return
    lowest, highest = min(ranks, key=ranks.__getitem__), max(ranks, key=ranks.__getitem__)
    listed = ", ".join(f'{rank} in "{file}"' for file, rank in ranks.items())
    # A dimension just above the rounding in one file and just below it in another is not lost.
    lost, kept = (np.linalg.eigvalsh(covariances[f])[-ranks[highest]] for f in (lowest, highest))
    if ranks[lowest] < ranks[highest] and kept > CLEARLY_LOST * lost:
        told.warn(
            f"The files' ranks differ: {listed}. Electrodes were probably interpolated, or "
            "components removed, in only some of them, which can pass for an effect. Use the raw "
            "files, or list those electrodes under `bads`."
        )
    else:
        told.note(f"The rank of the {good.sum()} good electrodes is {listed}.")
