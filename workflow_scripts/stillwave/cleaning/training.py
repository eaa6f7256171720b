"""The samples that the artifact ICA is fitted to, and that ICLabel sees."""

from fractions import Fraction
from pathlib import Path

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.recording.session import Session
from stillwave.signals.filters import band_kernel, filter_stretch, resample, resampling_ratio
from stillwave.signals.intervals import covering_starts, spread

ICLABEL_BAND = (1, 100)
RATE = 256
MAX_SECONDS = 600


def training_data(session: Session) -> tuple[FloatArray, float]:
    """Clean time below 100 Hz. From a long session, pieces are taken evenly from all over it."""
    pieces = session.timeline.clean_segments()
    if sum(stop - start for start, stop in pieces) > MAX_SECONDS * session.rate:
        length = round(5 * session.rate)
        starts = covering_starts(pieces, length)
        if len(starts) > MAX_SECONDS // 10:
            pieces = [(s, s + length) for s in starts[spread(len(starts), MAX_SECONDS // 5)]]
    ratio = min(resampling_ratio(session.rate, RATE), Fraction(1))
    rate = session.rate * float(ratio)
    kernel = band_kernel(rate, None, ICLABEL_BAND[1])
    parts = [filter_stretch(resample(session.data[:, a:b], ratio), kernel) for a, b in pieces]
    return np.hstack(parts, dtype=float), float(round(rate))


def save_wide(session: Session, folder: Path) -> None:
    """Keep the training data of a session that is filtered to ICLabel's band."""
    if session.timeline.clean_segments():
        data, rate = training_data(session)
        np.savez(folder / f"ses-{session.name}_wide.npz", data=data.astype(np.float32), rate=rate)


def load_wide(folder: Path, name: str) -> tuple[FloatArray, float] | None:
    """None where the session itself has that band."""
    if not (path := folder / f"ses-{name}_wide.npz").exists():
        return None
    with np.load(path) as saved:
        return saved["data"].astype(float), float(saved["rate"])
