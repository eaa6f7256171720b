"""A participant's files on microstates."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stillwave.methods.microstates.analysis.blocks import SteadyBlock, Variant
from stillwave.methods.microstates.analysis.class_tables import CLASS
from stillwave.methods.microstates.declaration import PARAMETERS
from stillwave.methods.microstates.segmentation import Segments, parameters
from stillwave.methods.microstates.wavelets import RATE
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import FEATURE_COLUMNS, clock_columns
from stillwave.results.tables import Column, write_table

WHERE = {"condition": FEATURE_COLUMNS["condition"]} | CLASS
SITES = {
    "highest": Column("The electrode at which locally averaged alpha power is highest"),
    "lowest": Column("The electrode at which locally averaged alpha power is lowest"),
}
STRENGTH = {"strength": Column("The highest minus the lowest locally averaged power", float, "µV²")}
NUMBER = {"segment": Column("The microstate's number, from 1", int)}
SEGMENT_COLUMNS = {
    **NUMBER,
    "stretch": Column("The number of the block that contains the microstate, from 1", int),
    **WHERE,
    "start": Column("The time of its first GFP peak in the participant's clean EEG", float, "s"),
    "duration": Column("The time from its first GFP peak to its last", float, "ms"),
    "midpoint_duration": Column(
        "Its duration when each border lies halfway between two GFP peaks", float, "ms"
    ),
    "cut": Column("Whether it is the first or last of its block, and so may be truncated", bool),
    **SITES,
}
PEAK_COLUMNS = {
    **NUMBER,
    "time": Column("The time of the GFP peak in the participant's clean EEG", float, "s"),
    **SITES,
    **STRENGTH,
}
VARIANT_COLUMNS = {
    **WHERE,
    "signal": Column("recorded for the EEG, or surrogate for its phase-randomised copy"),
    "sites": Column("The extremes that must stay in place during a microstate: both, or maximum"),
    "radius": Column("How far they may move, as a multiple of the mean distance from Cz", float),
    "seconds": Column("How much of each block was analysed, from its start", float, "s"),
    "main": Column("Whether sites, radius and seconds are as set in the config", bool),
    "stretches": Column("The number of blocks over which the parameters are averaged", int),
    "segments": Column("The number of microstates in those blocks", int),
    "cut_segments": Column("The number of those microstates that touch the edge of a block", int),
    **{name: Column(f"The {label}", float, unit) for name, (label, unit) in PARAMETERS.items()},
    **SITES,
    **STRENGTH,
}


def write_segments(
    folder: Path,
    eeg: CleanEEG,
    blocks: Sequence[SteadyBlock],
    segmented: Sequence[Segments],
) -> None:
    rows: list[tuple[Any, ...]] = []
    peak_rows: list[tuple[Any, ...]] = []
    for number, (block, segments) in enumerate(zip(blocks, segmented, strict=True), 1):
        peaks = segments.peaks
        origin = block.start / RATE
        count = len(segments.starts)
        numbers = len(rows) + 1 + np.arange(count)
        rows += zip(
            numbers,
            [number] * count,
            [block.condition] * count,
            [block.alpha_class] * count,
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
    for name, table_rows, columns, time in (
        ("segments", rows, SEGMENT_COLUMNS, "start"),
        ("peaks", peak_rows, PEAK_COLUMNS, "time"),
    ):
        table = pd.DataFrame(table_rows, columns=list(columns))
        table["file"], table[f"file_{time}"] = eeg.on_the_clock(table[time].to_numpy(float))
        write_table(folder / f"{name}.tsv", table, columns | clock_columns(time))


def write_variants(
    folder: Path,
    channels: Sequence[str],
    blocks: Sequence[SteadyBlock],
    segmented: Mapping[Variant, Sequence[Segments]],
) -> None:
    """A row for each condition, class and variant. The first variant is that of the settings."""
    main = next(iter(segmented))
    rows = []
    for place in sorted({(s.condition, s.alpha_class) for s in blocks}):
        indices = [i for i, s in enumerate(blocks) if (s.condition, s.alpha_class) == place]
        for variant, by_block in segmented.items():
            about = dict(zip(WHERE, place, strict=True)) | asdict(variant)
            about["main"] = replace(variant, signal=main.signal) == main
            rows.append(about | _summary([by_block[index] for index in indices], channels))
    write_table(folder / "variants.tsv", rows, VARIANT_COLUMNS)


def _summary(segmented: Sequence[Segments], channels: Sequence[str]) -> dict[str, Any]:
    """Means over blocks, and the dipole whose microstates hold the most peaks."""
    strengths: dict[tuple[int, int], list[float]] = {}
    for segments in segmented:
        peak_strengths = segments.peaks.strengths.tolist()
        bounds = segments.bounds.tolist()
        for dipole, (first, stop) in zip(segments.dipoles(), pairwise(bounds), strict=True):
            strengths.setdefault(dipole, []).extend(peak_strengths[first:stop])
    highest, lowest = max(strengths, key=lambda dipole: len(strengths[dipole]))
    counts = [len(segments.starts) for segments in segmented]
    measured = [parameters(segments) for segments in segmented]
    return {
        "stretches": len(segmented),
        "segments": sum(counts),
        "cut_segments": sum(min(count, 2) for count in counts),
        **{name: np.mean([block[name] for block in measured]) for name in PARAMETERS},
        "highest": channels[highest],
        "lowest": channels[lowest],
        "strength": np.mean(strengths[highest, lowest]),
    }
