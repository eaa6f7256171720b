"""A subject's files on microstates."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stillwave.methods.microstates.analysis.class_tables import CLASS
from stillwave.methods.microstates.analysis.stretches import SteadyStretch, Variant
from stillwave.methods.microstates.declaration import PARAMETERS
from stillwave.methods.microstates.segmentation import Segments, parameters
from stillwave.methods.microstates.wavelets import RATE
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import FEATURE_COLUMNS, clock_columns
from stillwave.results.tables import Column, write_table

WHERE = {"condition": FEATURE_COLUMNS["condition"]} | CLASS
SITES = {
    "highest": Column("The electrode at which the local average power is highest"),
    "lowest": Column("The electrode at which it is lowest"),
}
STRENGTH = {"strength": Column("The difference in power between the two", float, "µV²")}
NUMBER = {"segment": Column("The microstate's number, from 1", int)}
SEGMENT_COLUMNS = {
    **NUMBER,
    "stretch": Column("Its stretch's number, from 1", int),
    **WHERE,
    "start": Column("Its first peak of field power, in the subject's clean EEG", float, "s"),
    "duration": Column("From its first peak to its last", float, "ms"),
    "midpoint_duration": Column("Between borders halfway to the next peaks", float, "ms"),
    "cut": Column("Whether it is its stretch's first or last, and so may be longer", bool),
    **SITES,
}
PEAK_COLUMNS = {
    **NUMBER,
    "time": Column("A peak of field power, in the subject's clean EEG", float, "s"),
    **SITES,
    **STRENGTH,
}
VARIANT_COLUMNS = {
    **WHERE,
    "signal": Column("recorded, or its phase-randomised surrogate"),
    "sites": Column("The extremes that must stay in place: both, or maximum"),
    "radius": Column("How far they may move, in mean distances from Cz", float),
    "seconds": Column("How much of each stretch was used, from its start", float, "s"),
    "main": Column("Whether sites, radius and seconds are those of the settings", bool),
    "stretches": Column("The stretches that the parameters are means over", int),
    "segments": Column("The microstates in them", int),
    "cut_segments": Column("Those of them at a stretch's edge", int),
    **{name: Column(f"The {w}", float, unit) for name, (w, unit) in PARAMETERS.items()},
    **SITES,
    **STRENGTH,
}


def write_segments(
    folder: Path,
    eeg: CleanEEG,
    stretches: Sequence[SteadyStretch],
    segmented: Sequence[Segments],
) -> None:
    rows: list[tuple[Any, ...]] = []
    peak_rows: list[tuple[Any, ...]] = []
    for number, (stretch, segments) in enumerate(zip(stretches, segmented, strict=True), 1):
        peaks, origin, count = segments.peaks, stretch.start / RATE, len(segments.starts)
        numbers = len(rows) + 1 + np.arange(count)
        rows += zip(
            numbers,
            [number] * count,
            [stretch.condition] * count,
            [stretch.alpha_class] * count,
            (origin + segments.starts).round(3),
            (1000 * segments.durations).round(1),
            (1000 * segments.midpoint_durations).round(1),
            np.isin(numbers, numbers[[0, -1]]),
            *np.take(eeg.channels, segments.dipoles()).T,
            strict=True,
        )
        peak_rows += zip(
            np.repeat(numbers, np.diff(segments.bounds)),
            (origin + peaks.times).round(3),
            *np.take(eeg.channels, [peaks.highest, peaks.lowest]),
            peaks.strengths.round(3),
            strict=True,
        )
    for name, own, columns, time in (
        ("segments", rows, SEGMENT_COLUMNS, "start"),
        ("peaks", peak_rows, PEAK_COLUMNS, "time"),
    ):
        table = pd.DataFrame(own, columns=list(columns))
        table["file"], table[f"file_{time}"] = eeg.on_the_clock(table[time].to_numpy(float))
        write_table(folder / f"{name}.tsv", table, columns | clock_columns(time))


def write_variants(
    folder: Path,
    channels: Sequence[str],
    stretches: Sequence[SteadyStretch],
    segmented: Mapping[Variant, Sequence[Segments]],
) -> None:
    """A row for each condition, class and variant. The first variant is that of the settings."""
    main = next(iter(segmented))
    rows = []
    for place in sorted({(s.condition, s.alpha_class) for s in stretches}):
        own = [i for i, s in enumerate(stretches) if (s.condition, s.alpha_class) == place]
        for variant, each in segmented.items():
            about = dict(zip(WHERE, place, strict=True)) | asdict(variant)
            about["main"] = replace(variant, signal=main.signal) == main
            rows.append(about | _summary([each[index] for index in own], channels))
    write_table(folder / "variants.tsv", rows, VARIANT_COLUMNS)


def _summary(segmented: Sequence[Segments], channels: Sequence[str]) -> dict[str, Any]:
    """Means over stretches, and the dipole whose segments hold the most peaks."""
    strengths: dict[tuple[int, int], list[float]] = {}
    for segments in segmented:
        own, bounds = segments.peaks.strengths.tolist(), segments.bounds.tolist()
        for dipole, (first, stop) in zip(segments.dipoles(), pairwise(bounds), strict=True):
            strengths.setdefault(dipole, []).extend(own[first:stop])
    highest, lowest = max(strengths, key=lambda dipole: len(strengths[dipole]))
    counts = [len(segments.starts) for segments in segmented]
    measured = [parameters(segments) for segments in segmented]
    return {
        "stretches": len(segmented),
        "segments": sum(counts),
        "cut_segments": sum(min(count, 2) for count in counts),
        **{name: np.mean([each[name] for each in measured]) for name in PARAMETERS},
        "highest": channels[highest],
        "lowest": channels[lowest],
        "strength": np.mean(strengths[highest, lowest]),
    }
