"""The tables of one subject's sources and waves, and the arrays that the figures need."""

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
SOURCE = {"source": Column("Its number, from 1, by falling power at the electrodes", int)}
FILE = {"file": Column("The recording")}
WAVE_COLUMNS = {
    **CONDITION,
    **SOURCE,
    "time": Column("Of the main peak, on the recording's own clock", float, "s"),
    "cluster": Column("1 for the steeper kind of wave, 2 for the other", int),
    "phase": Column("exhalation or inhalation, where that is known"),
    "amplitude": Column("The main peak at the source's strongest electrode", float, "µV"),
    "height": Column("The main peak in deviations of the source", float),
    "rebound": Column("Rise from trough to minor peak, over fall from main peak to trough", float),
    "peak_time": Column("From the onset to the main peak", float, "s"),
    "trough_time": Column("From the onset to the trough", float, "s"),
    "duration": Column("From the onset to the minor peak", float, "s"),
    "slope": Column("The mean rise from the onset to the main peak", float, "µV/s"),
    **FILE,
}
SOURCE_COLUMNS = SOURCE | {
    "kept": Column("Whether it has enough waves", bool),
    "strongest": Column("Whether the features are this source's", bool),
    "channel": Column("Its strongest electrode"),
    "height": Column("The detector's α, in deviations", float),
    "min_rebound": Column("The detector's ρ₁", float),
    "max_rebound": Column("The detector's ρ₂", float),
    "duration": Column("The detector's τ", float, "s"),
    "examples": Column("How many of its own marked waves those limits were learnt from", int),
    "spectral_slope": Column("Of log power over log frequency, above the waves' band", float),
    "focality": Column("The share of the map's power within 25° of its peak", float),
    "iclabel": Column("ICLabel's likeliest class"),
    "muscle_probability": Column("ICLabel's probability of muscle", float),
    "heart_locking": Column("Resultant length of the waves' phases in the heart's cycle", float),
    "likely_muscle": Column("Whether two of slope, focality and ICLabel point to muscle", bool),
    "likely_heart": Column("Whether the locking or ICLabel points to the heart", bool),
}
SOURCE_RATE_COLUMNS = {
    **SOURCE,
    **CONDITION,
    "phase": Column("exhalation, inhalation, or n/a for the whole condition"),
    "seconds": Column("Clean time", float, "s"),
    "rate": Column("Waves a second", float, "1/s"),
    "surrogate_rate": Column("The same in phase-randomised copies", float, "1/s"),
    "inverted_rate": Column("The same in the source upside down", float, "1/s"),
    "chance_rate": Column("Whichever of those two serves as chance, phase by phase", float, "1/s"),
}
BREATH_COLUMNS = {
    **CONDITION,
    **FILE,
    "phase": Column("exhalation or inhalation"),
    "breath": Column("Its number within the file and the phase, from 1", int),
    "start": Column("Of its clean time, on the recording's own clock", float, "s"),
    "stop": Column("Of its clean time, on the recording's own clock", float, "s"),
}
EXAMPLES, EXAMPLE_SPAN = 200, (-0.03, 0.06)


def describe_waves(kept: Sequence[Source], timeline: Timeline) -> pd.DataFrame:
    """The rows of `waves.tsv` in order of time, each with its joined `sample`."""
    if not kept:
        return pd.DataFrame(columns=[*WAVE_COLUMNS, "sample"])
    waves = pd.concat(_measures(source, timeline) for source in kept)
    waves["cluster"] = two_clusters(*waves[["peak_time", "trough_time", "slope"]].to_numpy().T)
    return waves.sort_values(["sample", "source"], ignore_index=True)


def _measures(source: Source, timeline: Timeline) -> pd.DataFrame:
    waves, course = source.waves, source.course
    windows = timeline.window_of(waves.peak)
    files, times = timeline.in_files(waves.peak)
    rise = (waves.peak - waves.onset) / timeline.rate
    columns = {
        "sample": waves.peak,
        "condition": timeline.conditions[windows],
        "source": source.number,
        "time": times,
        "phase": np.array([*PHASES, None])[timeline.phases[windows]],
        "amplitude": course[waves.peak],
        "height": waves.height,
        "rebound": waves.rebound,
        "peak_time": rise,
        "trough_time": (waves.trough - waves.onset) / timeline.rate,
        "duration": (waves.minor - waves.onset) / timeline.rate,
        "slope": (course[waves.peak] - course[waves.onset]) / rise,
        "file": files,
    }
    return pd.DataFrame(columns)


def write_waves(
    folder: Path, waves: pd.DataFrame, kept: Sequence[Source], positions: FloatArray, rate: float
) -> None:
    """`waves.tsv`, and in `shapes.npz` the kept maps and the course of some rows' waves."""
    write_table(folder / "waves.tsv", waves.drop(columns="sample").round(5), WAVE_COLUMNS)
    offsets = np.arange(*(round(edge * rate) for edge in EXAMPLE_SPAN))
    rows, traces = [], []
    for source in kept:
        own = np.flatnonzero(waves["source"] == source.number)
        chosen = spread(len(own), EXAMPLES)
        rows += list(own[chosen])
        traces += list(source.course.take(source.waves.peak[chosen, None] + offsets, mode="clip"))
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
    """`evidence` is on the kept sources, strongest first."""
    rows = []
    for source in sources:
        row = asdict(source.limits) | {
            "source": source.number,
            "examples": source.examples,
            "kept": source.number in evidence,
            "strongest": source.number == next(iter(evidence), None),
            "channel": channels[int(np.abs(source.scalp_map).argmax())],
        }
        if own := evidence.get(source.number):
            row |= asdict(own) | {"likely_muscle": own.likely_muscle}
            row["likely_heart"] = own.likely_heart
        rows.append(row)
    write_table(folder / "sources.tsv", rows, SOURCE_COLUMNS)
    rates = (
        {
            "source": source.number,
            "condition": cell.condition,
            "phase": cell.phase,
            "seconds": cell.seconds,
            "rate": float(cell.rate(source.counts)),
            "surrogate_rate": float(cell.rate(source.surrogate_counts)),
            "inverted_rate": float(cell.rate(source.inverted_counts)),
            "chance_rate": float(cell.rate(source.chance_counts)),
        }
        for cell in timeline.cells()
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
