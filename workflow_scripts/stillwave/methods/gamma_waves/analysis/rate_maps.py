"""Wave rates at each electrode: in the recorded EEG, and after back-projecting sources."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray, IntArray
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.marking import Tuning
from stillwave.methods.gamma_waves.analysis.sources import Source
from stillwave.methods.gamma_waves.analysis.timeline import UNKNOWN, Period, Timeline
from stillwave.methods.gamma_waves.comparison import nearest
from stillwave.methods.gamma_waves.declaration import PHASES
from stillwave.results.features import CHANNEL_COLUMNS, FEATURE_COLUMNS
from stillwave.results.tables import Column, write_table

VIEWS = ("raw", "single", "multiple", "cluster1", "cluster2")
SAME_WAVE_SECONDS = 0.01
RATE_COLUMNS = {
    "condition": FEATURE_COLUMNS["condition"],
    "view": Column(
        "The signal: raw (as recorded), or back-projected from the strongest source (single), "
        "from all selected sources (multiple), or their waves of one cluster (cluster1, cluster2)"
    ),
    "channel": CHANNEL_COLUMNS["channel"],
    "rate": Column("Waves per second", float, "1/s"),
    "surrogate_rate": Column("The rate in a phase-randomised surrogate (raw only)", float, "1/s"),
}
PHASE = {"phase": Column("exhalation or inhalation")}
BREATH = {
    "file": Column("The recording"),
    "breath": Column("The number of this exhalation or inhalation in its recording, from 1", int),
}


def count_at_electrodes(
    channels: Sequence[str],
    channel_signal: Callable[[int], FloatArray],
    kept: Sequence[Source],
    waves: pd.DataFrame,
    tuning: Tuning,
    detector: Detector,
    rng: np.random.Generator,
) -> IntArray:
    """Counts as (views, channels, windows). After the `VIEWS` comes the raw view's surrogate.

    Every view measures height in SDs of the recorded electrode. Measured in its own SDs,
    a source's projection would have the same waves at every electrode, however weak.
    """
    timeline = detector.timeline
    counts = np.zeros((len(VIEWS) + 1, len(channels), len(timeline.conditions)), int)
    time_courses = np.array([source.time_course for source in kept])
    for index, name in enumerate(channels):
        signal = channel_signal(index)
        limits = tuning.limits(name)
        deviation = detector.deviation(signal)
        peaks = {"raw": detector.both_ways(signal, limits, deviation)[1].peak}
        peaks["surrogate"] = detector.by_chance(signal, limits, rng).peak
        if kept:
            weights = np.array([source.scalp_map[index] for source in kept], time_courses.dtype)
            # The projection of one source has that source's waves, or none.
            peaks["single"] = detector.find(
                abs(weights[0]) * time_courses[0], limits, deviation
            ).peak
            peaks["multiple"] = peaks["single"]
            if len(kept) > 1:
                peaks["multiple"] = detector.both_ways(weights @ time_courses, limits, deviation)[
                    1
                ].peak
            match, distance = nearest(peaks["multiple"], waves["sample"].to_numpy())
            clusters = waves["cluster"].to_numpy()[match]
            clusters = np.where(distance <= SAME_WAVE_SECONDS * timeline.rate, clusters, 0)
            peaks |= {f"cluster{k}": peaks["multiple"][clusters == k] for k in (1, 2)}
        for view, samples in peaks.items():
            counts[(*VIEWS, "surrogate").index(view), index] = timeline.count(samples)
    return counts


def write_rates(
    folder: Path, counts: IntArray, channels: Sequence[str], timeline: Timeline
) -> None:
    """`rates.tsv` for whole conditions, and similar tables for each phase and each breath."""

    def table(period: Period, **more: Any) -> pd.DataFrame:
        *rates, by_chance = period.rate(counts).round(4)
        columns = {
            "view": np.repeat(VIEWS, len(channels)),
            "channel": list(channels) * len(VIEWS),
            "rate": np.ravel(rates),
            "surrogate_rate": np.r_[by_chance, np.full(np.size(rates[1:]), np.nan)],
        }
        return pd.DataFrame(columns | {"condition": period.condition} | more)

    periods = list(timeline.periods())
    whole = [table(period) for period in periods if period.phase is None]
    write_table(folder / "rates.tsv", pd.concat(whole), RATE_COLUMNS)
    by_phase = [table(period, phase=period.phase) for period in periods if period.phase]
    if by_phase:
        write_table(folder / "phase_rates.tsv", pd.concat(by_phase), RATE_COLUMNS | PHASE)
        by_breath = [
            table(period, phase=period.phase, file=file, breath=breath)
            for file, breath, period in _breaths(timeline)
        ]
        write_table(
            folder / "breath_rates.tsv", pd.concat(by_breath), RATE_COLUMNS | PHASE | BREATH
        )


def _breaths(timeline: Timeline) -> Iterator[tuple[str, int, Period]]:
    files, _ = timeline.in_files(timeline.edges[:-1])
    keys = pd.MultiIndex.from_arrays(
        [timeline.conditions, timeline.phases, files, timeline.breaths]
    )
    codes, unique_keys = keys.factorize()
    for code, (condition, phase, file, breath) in enumerate(unique_keys):
        if phase != UNKNOWN:
            windows = codes == code
            seconds = timeline.seconds[windows].sum()
            yield file, breath, Period(condition, PHASES[phase], windows, seconds)
