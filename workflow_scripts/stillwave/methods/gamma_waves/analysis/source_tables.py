"""The tables of one participant's sources and waves, and the arrays that the figures need."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.methods.gamma_waves.analysis.sources import Source
from stillwave.methods.gamma_waves.analysis.timeline import Timeline
from stillwave.methods.gamma_waves.clusters import two_clusters
from stillwave.methods.gamma_waves.declaration import PHASES
from stillwave.methods.gamma_waves.evidence import Evidence
from stillwave.results.features import FEATURE_COLUMNS
from stillwave.results.tables import Column, write_table
from stillwave.signals.intervals import spread

CONDITION = {"condition": FEATURE_COLUMNS["condition"]}
SOURCE = {"source": Column("The SOBI source, numbered from 1 in descending order of power", int)}
FILE = {"file": Column("The recording")}
WAVE_COLUMNS = {
    **CONDITION,
    **SOURCE,
    "time": Column("The time of the main peak, on the recording's clock", float, "s"),
    "cluster": Column("The k-means cluster: 1 for the steeper waves, 2 for the others", int),
    "phase": Column("exhalation or inhalation, where that is known"),
    "amplitude": Column("The main peak's amplitude at the source's peak electrode", float, "µV"),
    "height": Column("The main peak's amplitude, in SDs of the source", float),
    "rebound": Column("The rise after the trough divided by the fall to the trough", float),
    "peak_time": Column("The time from the onset to the main peak", float, "s"),
    "trough_time": Column("The time from the onset to the trough", float, "s"),
    "duration": Column("The time from the onset to the minor peak", float, "s"),
    "slope": Column("The mean slope from the onset to the main peak", float, "µV/s"),
    **FILE,
}
SOURCE_COLUMNS = SOURCE | {
    "kept": Column("Whether the source met the criteria of gamma_waves.selection", bool),
    "strongest": Column("Whether the participant's features come from this source", bool),
    "channel": Column("The electrode at which the source's topography peaks"),
    "height": Column("The detector's minimum height of the main peak (α), in SDs", float),
    "min_rebound": Column("The detector's minimum ratio of rise to fall (ρ₁)", float),
    "max_rebound": Column("The detector's maximum ratio of rise to fall (ρ₂)", float),
    "duration": Column("The detector's maximum duration of a wave (τ)", float, "s"),
    "examples": Column("The number of this source's marked waves used to learn the limits", int),
    "spectral_slope": Column("The log-log slope of the PSD above the waves' band", float),
    "focality": Column("The proportion of the topography's power within 25° of its peak", float),
    "iclabel": Column("ICLabel's most probable class"),
    "muscle_probability": Column("ICLabel's probability of muscle", float),
    "heart_locking": Column("Phase locking of the waves to the cardiac cycle, from 0 to 1", float),
    "likely_muscle": Column(
        "Whether at least two of slope, focality and ICLabel suggest muscle", bool
    ),
    "likely_heart": Column("Whether phase locking or ICLabel suggests a cardiac origin", bool),
}
SOURCE_RATE_COLUMNS = {
    **SOURCE,
    **CONDITION,
    "phase": Column("exhalation, inhalation, or n/a for the whole condition"),
    "seconds": Column("The duration of the clean data", float, "s"),
    "rate": Column("Waves per second", float, "1/s"),
    "surrogate_rate": Column("The mean rate in phase-randomised surrogates", float, "1/s"),
    "inverted_rate": Column("The rate in the polarity-inverted source", float, "1/s"),
    "chance_rate": Column(
        "The rate expected by chance: the surrogate or the inverted rate, chosen separately "
        "in each breathing phase",
        float,
        "1/s",
    ),
}
BREATH_COLUMNS = {
    **CONDITION,
    **FILE,
    "phase": Column("exhalation or inhalation"),
    "breath": Column("The number of this exhalation or inhalation in its recording, from 1", int),
    "start": Column("The start of its clean data, on the recording's clock", float, "s"),
    "stop": Column("The end of its clean data, on the recording's clock", float, "s"),
}
EXAMPLES, EXAMPLE_SPAN = 200, (-0.03, 0.06)


def describe_waves(kept: Sequence[Source], timeline: Timeline) -> pd.DataFrame:
    """The rows of `waves.tsv` in order of time, each with its `sample` on the timeline."""
    if not kept:
        return pd.DataFrame(columns=[*WAVE_COLUMNS, "sample"])
    waves = pd.concat(_measures(source, timeline) for source in kept)
    waves["cluster"] = two_clusters(*waves[["peak_time", "trough_time", "slope"]].to_numpy().T)
    return waves.sort_values(["sample", "source"], ignore_index=True)


def _measures(source: Source, timeline: Timeline) -> pd.DataFrame:
    waves = source.waves
    time_course = source.time_course
    windows = timeline.window_of(waves.peak)
    files, times = timeline.in_files(waves.peak)
    rise = (waves.peak - waves.onset) / timeline.rate
    columns = {
        "sample": waves.peak,
        "condition": timeline.conditions[windows],
        "source": source.number,
        "time": times,
        "phase": np.array([*PHASES, None])[timeline.phases[windows]],
        "amplitude": time_course[waves.peak],
        "height": waves.height,
        "rebound": waves.rebound,
        "peak_time": rise,
        "trough_time": (waves.trough - waves.onset) / timeline.rate,
        "duration": (waves.minor - waves.onset) / timeline.rate,
        "slope": (time_course[waves.peak] - time_course[waves.onset]) / rise,
        "file": files,
    }
    return pd.DataFrame(columns)


def write_waves(
    folder: Path, waves: pd.DataFrame, kept: Sequence[Source], positions: FloatArray, rate: float
) -> None:
    """`waves.tsv`, and in `shapes.npz` the topographies and a sample of the waveforms."""
    write_table(folder / "waves.tsv", waves.drop(columns="sample").round(5), WAVE_COLUMNS)
    offsets = np.arange(*(round(edge * rate) for edge in EXAMPLE_SPAN))
    rows = []
    traces = []
    for source in kept:
        source_rows = np.flatnonzero(waves["source"] == source.number)
        chosen = spread(len(source_rows), EXAMPLES)
        rows += list(source_rows[chosen])
        traces += list(
            source.time_course.take(source.waves.peak[chosen, None] + offsets, mode="clip")
        )
    np.savez(
        folder / "shapes.npz",
        sources=[source.number for source in kept],
        maps=[source.scalp_map for source in kept],
        positions=positions,
        rows=rows,
        traces=traces,
        times=offsets / rate,
    )


def write_sources(
    folder: Path,
    sources: Sequence[Source],
    evidence: Mapping[int, Evidence],
    channels: Sequence[str],
    timeline: Timeline,
) -> None:
    """`evidence` is on the selected sources, strongest first."""
    rows = []
    for source in sources:
        row = asdict(source.limits) | {
            "source": source.number,
            "examples": source.examples,
            "kept": source.number in evidence,
            "strongest": source.number == next(iter(evidence), None),
            "channel": channels[int(np.abs(source.scalp_map).argmax())],
        }
        if signs := evidence.get(source.number):
            row |= asdict(signs)
            row["likely_muscle"] = signs.likely_muscle
            row["likely_heart"] = signs.likely_heart
        rows.append(row)
    write_table(folder / "sources.tsv", rows, SOURCE_COLUMNS)
    rates = (
        {
            "source": source.number,
            "condition": period.condition,
            "phase": period.phase,
            "seconds": period.seconds,
            "rate": float(period.rate(source.counts)),
            "surrogate_rate": float(period.rate(source.surrogate_counts)),
            "inverted_rate": float(period.rate(source.inverted_counts)),
            "chance_rate": float(period.rate(source.chance_counts)),
        }
        for period in timeline.periods()
        for source in sources
    )
    write_table(folder / "source_rates.tsv", rates, SOURCE_RATE_COLUMNS)


def write_breaths(folder: Path, timeline: Timeline) -> None:
    files, starts = timeline.in_files(timeline.edges[:-1])
    columns = {
        "condition": timeline.conditions,
        "file": files,
        "phase": np.array([*PHASES, None])[timeline.phases],
        "breath": timeline.breaths,
        "start": starts,
        "stop": starts + timeline.seconds,
    }
    breaths = pd.DataFrame(columns).groupby(["condition", "file", "phase", "breath"], sort=False)
    spans = breaths.agg({"start": "min", "stop": "max"}).reset_index()
    write_table(folder / "breaths.tsv", spans.round(4), BREATH_COLUMNS)
