"""The rank of each file of a session. Earlier interpolation or ICA lowers it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.refusals import MIN_JUDGED_SECONDS
from stillwave.recording.session import Session
from stillwave.results.step import Messages
from stillwave.signals.intervals import total_length
from stillwave.signals.rank import measured_rank, pooled_covariance

LOST_VARIANCE_RATIO = 10


@dataclass(frozen=True)
class Products:
    """The covariance of a file's good `channels`, and the variance of its `rounding`."""

    file: str
    channels: list[str]
    covariance: FloatArray
    rounding: float

    def of(self, channels: Sequence[str]) -> FloatArray:
        chosen = [self.channels.index(name) for name in channels]
        return self.covariance[np.ix_(chosen, chosen)]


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
    """The lowest rank of any file, which limits a decomposition of all of them."""
    covariances = list(file_covariances(session).values())
    if not covariances:
        parts = session.timeline.clean_segments() or session.timeline.segments
        covariances = [pooled_covariance(session.eeg, parts)]
    return min(measured_rank(products, rounding) for products in covariances)


def file_products(session: Session, good: BoolArray, rounding: float) -> list[Products]:
    return [
        Products(
            file, list(compress(session.channels, good)), covariance[np.ix_(good, good)], rounding
        )
        for file, covariance in file_covariances(session).items()
    ]


def lowest_of(files: Sequence[Products]) -> Products:
    return min(files, key=lambda products: measured_rank(products.covariance, products.rounding))


def compare_ranks(files: Sequence[Products], messages: Messages, *, or_note: bool = True) -> None:
    """On the electrodes that are good in all."""
    common = (
        sorted(set.intersection(*(set(products.channels) for products in files))) if files else []
    )
    if len(common) < 2:
        return
    covariances = {products.file: products.of(common) for products in files}
    ranks = {
        products.file: measured_rank(covariances[products.file], products.rounding)
        for products in files
    }
    lowest, highest = min(ranks, key=ranks.__getitem__), max(ranks, key=ranks.__getitem__)
    listed = ", ".join(f'{rank} in "{file}"' for file, rank in ranks.items())
    # A dimension just above the rounding in one file and just below it in another is not lost.
    lost, kept = (np.linalg.eigvalsh(covariances[f])[-ranks[highest]] for f in (lowest, highest))
    if ranks[lowest] < ranks[highest] and kept > LOST_VARIANCE_RATIO * lost:
        messages.warn(
            f"The files' ranks differ: {listed}. Probably electrodes were interpolated, or ICA "
            "components removed, in only some of the files. That can be mistaken for an effect. "
            "Use the raw files, or list the interpolated electrodes under `bads`."
        )
    elif or_note:
        messages.note(f"The rank of the {len(common)} good electrodes is {listed}.")
