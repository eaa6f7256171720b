"""Recordings that cannot be cleaned: too slow, not EEG, or with too many bad channels."""

from collections.abc import Sequence

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.errors import UnusableData
from stillwave.recording.session import Session
from stillwave.recording.source import SourceFile

MIN_RATE = 64
MIN_JUDGED_SECONDS = 10
PLAUSIBLE_MICROVOLTS = (0.1, 2000)
SCALE_ADVICE = (
    "If the file gives the wrong scale, set the true unit: `channels: {unit: uV}` in the "
    "config, or a column `unit` in the sheet. A factor also works: with `channels: {unit: "
    "40}`, a value of 1 in the file means 40 µV."
)


def require_rate(rate: float, sources: Sequence[SourceFile]) -> None:
    if rate < MIN_RATE:
        raise UnusableData(
            f"{_files(sources)}: the sampling rate of {rate:g} Hz is too low for EEG. At least "
            f"{MIN_RATE} Hz is needed."
        )


def require_brain_signal(sample: FloatArray, sources: Sequence[SourceFile]) -> None:
    amplitudes = np.median(sample.astype(float).std(axis=2), axis=1)
    typical = np.quantile(amplitudes, 0.6)
    if not PLAUSIBLE_MICROVOLTS[0] < typical < PLAUSIBLE_MICROVOLTS[1]:
        raise UnusableData(
            f"The typical amplitude in {_files(sources)} is {typical:.2g} µV, which is not EEG. "
            f"Check that the amplifier was connected. {SCALE_ADVICE}"
        )
    difference = np.median((sample - np.median(sample, axis=0)).std(axis=2))
    if len(sample) > 1 and difference < min(1, typical / 20):
        raise UnusableData(
            f"{_files(sources)}: no brain signal. Every channel carries the same signal, to "
            f"within {difference:.1g} µV. Check that this is not a test signal, and that the cap "
            "was plugged in."
        )


def most_bad(channels: int, max_share: float) -> int:
    """Two must remain, or the only one."""
    return max(0, min(int(max_share * channels), channels - 2))


def require_good_channels(
    session: Session, bad: dict[str, str], sources: Sequence[SourceFile], max_share: float
) -> None:
    total = len(session.channels)
    limit = most_bad(total, max_share)
    if len(bad) > limit and (seconds := session.data.shape[1] / session.rate) < MIN_JUDGED_SECONDS:
        raise UnusableData(
            f"{_files(sources)}: too short, at {seconds:.2g} s, in which {len(bad)} of {total} "
            "channels show no usable signal. Check the file, and `start` and `stop` in the sheet."
        )
    if len(bad) > limit:
        first = min(bad)
        raise UnusableData(
            f"{len(bad)} of {total} channels in {_files(sources)} are bad "
            f"({', '.join(sorted(bad)[:12])}), and the limit is {limit}. "
            f"{first}: {bad[first]}. "
            "Inspect the recording. To analyse it anyway, keep the participant in review.tsv, or "
            "raise clean.bad_channels.max_share."
        )


def _files(sources: Sequence[SourceFile]) -> str:
    return ", ".join(f'"{source.file}"' for source in sources)
