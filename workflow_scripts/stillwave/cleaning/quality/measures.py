"""A session's rows of `quality.tsv`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import ndimage

from stillwave.arrays import FloatArray
from stillwave.cleaning.ica.evidence import MUSCLE_SLOPE, muscle_band
from stillwave.cleaning.limits import TOP_HERTZ
from stillwave.cleaning.marks import Marks
from stillwave.cleaning.quality.drowsiness import Vigilance, drowsy_shares, measure_vigilance
from stillwave.cleaning.quality.residue import blink_ratio
from stillwave.recording.session import Session
from stillwave.results.quality import MEASURES
from stillwave.signals.intervals import (
    Interval,
    covering_starts,
    merge,
    overlap,
    total_length,
    touched,
    without,
)
from stillwave.signals.lines import WINDOW_SECONDS, Line, interference
from stillwave.signals.spectrum import log_slope, pieces_of, second_spectra, welch
from stillwave.signals.stft import decibels, power

MUSCLE_SECONDS = 3
BEHIND_THE_EARS = -0.5
HIGH_HERTZ, SPECTRUM_TOP = 30, 75


@dataclass(frozen=True)
class Quality:
    """One condition's measures, its narrow `lines`, and each electrode's typical amplitude.

    `slope` is that of the median electrode's spectrum at 2 to 25 Hz, where the data hold those.
    `bands` are those of the levels, in Hz.
    """

    values: dict[str, float]
    lines: list[Line]
    amplitudes: FloatArray
    slope: float = np.nan
    vigilance: Vigilance | None = None
    bands: Mapping[str, tuple[int, int]] = field(default_factory=dict)


def measure_quality(session: Session, marks: Marks) -> dict[str, Quality]:
    """By condition. What needs clean time is NaN for one that has none.

    `drowsy_share` is left to `add_drowsiness`, and the counts to `add_counts`.
    """
    timeline, length = session.timeline, round(session.rate)
    starts = np.unique(covering_starts(timeline.clean(), length))
    powers = power(second_spectra(session.eeg, starts, session.rate, SPECTRUM_TOP))
    judged = powers.size and _holds(marks, 4, 15)
    vigilance = measure_vigilance(powers, session.positions) if judged else None
    muscle = _muscle(powers, marks)
    bands = _level_bands(powers.shape[2], marks)
    qualities = {}
    for condition in sorted(marks.seconds):
        clean = timeline.clean(condition)
        values = dict.fromkeys(MEASURES, np.nan) | _time_shares(session, marks, condition)
        in_condition = ~touched(starts, length, without(timeline.segments, clean))
        if not in_condition.any():
            qualities[condition] = Quality(values, [], np.zeros(len(session.channels)))
            continue
        amplitudes = np.median(np.sqrt(powers[:, in_condition, :TOP_HERTZ].sum(axis=2)), axis=1)
        lines = interference(welch(pieces_of(session.eeg, clean), session.rate, WINDOW_SECONDS))
        mean = powers[:, in_condition].mean(axis=(0, 1), dtype=float)  # At 1, 2, ... Hz.
        for name, (low, high) in bands.items():
            values[name] = float(decibels(np.trapezoid(mean[low - 1 : high])))
        values |= {
            "amplitude": np.median(amplitudes),
            "blinks_per_minute": _blink_rate(session, marks, condition),
            "blink_ratio": blink_ratio(session, marks.blinks, clean),
            "muscle_share": muscle[in_condition].mean(),
            "line_excess": lines[0].excess if lines else 0,
        }
        slope = (
            _slope(powers[:, in_condition, :25].mean(axis=1)) if _holds(marks, 2, 25) else np.nan
        )
        condition_vigilance = vigilance.during(in_condition) if vigilance else None
        qualities[condition] = Quality(values, lines, amplitudes, slope, condition_vigilance, bands)
    return qualities


def add_drowsiness(qualities: Iterable[Quality]) -> None:
    """To all of a person's conditions and sessions at once, since one may be slept through."""
    judged = [(quality.values, quality.vigilance) for quality in qualities if quality.vigilance]
    proportions = drowsy_shares([vigilance for _, vigilance in judged])
    for (values, _), proportion in zip(judged, proportions, strict=True):
        values["drowsy_share"] = proportion


def add_counts(qualities: Iterable[Quality], *, removed: int, interpolated: int) -> None:
    """A session's `removed` components and `interpolated` channels, to each of its conditions."""
    for quality in qualities:
        quality.values.update(removed_components=removed, interpolated_channels=interpolated)


def quality_rows(session: str, qualities: dict[str, Quality]) -> Iterator[dict[str, Any]]:
    for condition, quality in qualities.items():
        for name, value in quality.values.items():
            about: dict[str, Any] = {"session": session, "condition": condition, "measure": name}
            about["band_low"], about["band_high"] = quality.bands.get(name, (np.nan, np.nan))
            yield about | {"value": round(float(value), 4), "unit": MEASURES[name].unit}


def interference_rows(sessions: Mapping[str, Mapping[str, Quality]]) -> Iterator[dict[str, Any]]:
    """`sessions` has each session's qualities, by condition."""
    for session, qualities in sessions.items():
        for condition, quality in qualities.items():
            for line in quality.lines:
                peak = {"frequency": round(line.frequency, 3), "excess": round(line.excess, 1)}
                yield {"session": session, "condition": condition} | peak


def _time_shares(session: Session, marks: Marks, condition: str) -> dict[str, float]:
    whole, total = session.timeline.intervals(condition), marks.seconds[condition]

    def proportion(intervals: list[Interval]) -> float:
        return total_length(overlap(whole, intervals)) / session.rate / total

    lost = merge([*marks.interpolated, *marks.stuck])
    return {
        "kept_share": min(proportion(without(session.timeline.clean(condition), lost)), 1),
        "lost_share": proportion(lost) + marks.missing[condition] / total,
        "clipped_share": proportion(marks.clipped),
    }


def _level_bands(highest: int, marks: Marks) -> dict[str, tuple[int, int]]:
    """Of data that end lower, high is the top third. `highest` is the spectrum's last frequency."""
    top = int(min(TOP_HERTZ, marks.pass_band[1], highest))
    reach = int(min(top, marks.recorded_band[1]))
    high = (HIGH_HERTZ, top) if reach >= HIGH_HERTZ + 3 else (2 * reach // 3 or 1, reach)
    return {"alpha_level": (8, 13), "high_level": high}


def _holds(marks: Marks, low: float, high: float) -> bool:
    bands = (marks.recorded_band, marks.pass_band)
    return all(band[0] <= low and band[1] >= high for band in bands)


def _blink_rate(session: Session, marks: Marks, condition: str) -> float:
    if session.positions[:, 1].max() < BEHIND_THE_EARS:
        return np.nan
    whole = without(session.timeline.intervals(condition), marks.excluded)
    blinks = touched(np.array(marks.blinks, int), 1, whole).sum()
    return float(blinks / max(total_length(whole) / session.rate / 60, 1e-9))


def _slope(mean: FloatArray) -> float:
    """`mean` is (channels, frequencies) at 1, 2, ... Hz."""
    return float(np.median(log_slope(np.arange(2.0, mean.shape[1] + 1), mean[:, 1:])))


def _muscle(powers: FloatArray, marks: Marks) -> FloatArray:
    """Whether any electrode's spectrum is flat. In a single second, some would be by chance."""
    hertz = np.arange(1.0, powers.shape[2] + 1)
    band = muscle_band(hertz, min(marks.recorded_band[1], marks.pass_band[1]))
    if not powers.size or not band.any() or not _holds(marks, 5, 30):
        return np.full(powers.shape[1], np.nan)
    # Theta stands in for alpha, which would otherwise hide muscle when it rose.
    band[4:13] = hertz[4:13] <= 7
    flat = np.zeros(powers.shape[1], bool)
    for channel in powers:
        if channel.any():  # The reference electrode has no spectrum.
            smooth = ndimage.uniform_filter1d(channel[:, band], MUSCLE_SECONDS, axis=0)
            flat |= log_slope(hertz[band], smooth) > MUSCLE_SLOPE
    return flat
