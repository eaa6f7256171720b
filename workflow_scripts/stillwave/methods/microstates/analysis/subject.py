"""One participant's alpha maps, their classes, and the microstates in each."""

from functools import partial

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.errors import NotApplicable
from stillwave.methods.microstates.analysis import class_tables, segment_tables
from stillwave.methods.microstates.analysis.blocks import (
    SteadyBlock,
    chance_counts,
    segment_blocks,
    steady_blocks,
    variants,
)
from stillwave.methods.microstates.analysis.clusters import Clusters, cluster_maps
from stillwave.methods.microstates.analysis.epochs import Epochs, at_wavelet_rate, measure_epochs
from stillwave.methods.microstates.declaration import CLASSES, PARAMETERS, MicrostatesSettings
from stillwave.methods.microstates.features import NO_CLASS, features
from stillwave.methods.microstates.regions import mean_distance_from_cz, region_of_map, regions_of
from stillwave.methods.microstates.segmentation import Segments, parameters
from stillwave.methods.microstates.wavelets import ALPHA_BAND, RATE
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues, write_features
from stillwave.results.step import Step

MIN_PER_REGION = 3
FEW_EPOCHS = 5


def analyse(subject: Subject, settings: MicrostatesSettings, step: Step) -> None:
    _check_recording(subject.eeg)
    eeg = at_wavelet_rate(subject.eeg, settings.band)
    epochs = measure_epochs(eeg, settings)
    dominant = (epochs.ratios.max(axis=1) >= settings.min_alpha_ratio) & epochs.maps.any(axis=1)
    _check_epochs(eeg, epochs, dominant, settings, step)

    clusters = cluster_maps(epochs.maps[dominant], settings.clusters)
    regions = np.array([region_of_map(centre, eeg.positions) for centre in clusters.centres])
    _report_clusters(clusters, regions, step)
    labels, classes = np.full((2, len(dominant)), NO_CLASS)
    certainty = np.full(len(dominant), np.nan)
    labels[dominant] = clusters.labels
    classes[dominant] = regions[clusters.labels]
    certainty[dominant] = clusters.certainty
    class_tables.write_epochs(step.folder, eeg, epochs, labels, classes)
    class_tables.write_clusters(step.folder, eeg, clusters, regions)
    class_tables.write_example(step.folder, eeg, epochs)

    blocks = steady_blocks(epochs, classes, certainty, settings)
    _report_blocks(eeg, blocks, settings, step)
    segmented = segment_blocks(eeg, blocks, settings, step.seed)
    recorded, surrogate = (segmented[variant] for variant in variants(settings)[:2])
    segment_tables.write_segments(step.folder, eeg, blocks, recorded)
    segment_tables.write_variants(step.folder, eeg.channels, blocks, segmented)

    relative = np.full(len(classes), np.nan)
    chance = chance_counts(eeg, blocks, settings, step.seed)
    first_epochs = [block.epoch for block in blocks]
    relative[first_epochs] = np.log(chance / [len(segments.starts) for segments in recorded])
    anteriorisation = epochs.maps**2 @ eeg.positions[:, 1]
    values = {"class": classes, "log_relative_duration": relative, "forwardness": anteriorisation}
    for prefix, by_block in {"": recorded, "surrogate_": surrogate}.items():
        columns = _by_epoch(blocks, by_block, len(classes))
        values |= {prefix + name: column for name, column in zip(PARAMETERS, columns, strict=True)}
    windows = WindowValues(
        epochs.conditions, (epochs.starts + epochs.length / 2) / RATE, values, {}
    )
    # An epoch also holds the parameters of the block that begins in it.
    lengths = np.full(len(classes), epochs.length / RATE)
    lengths[first_epochs] = max(epochs.length / RATE, settings.stretch_seconds)
    places = eeg.places(epochs.starts / RATE, lengths)
    write_features(step.folder, windows, places, partial(features, settings=settings))


def _by_epoch(blocks: list[SteadyBlock], segmented: list[Segments], count: int) -> FloatArray:
    """(parameters, epochs): each block's values at the epoch in which it begins, else NaN."""
    columns = np.full((len(PARAMETERS), count), np.nan)
    for block, measured in zip(blocks, map(parameters, segmented), strict=True):
        columns[:, block.epoch] = [measured[name] for name in PARAMETERS]
    return columns


def _check_recording(eeg: CleanEEG) -> None:
    counts = np.bincount(regions_of(eeg.positions), minlength=len(CLASSES))
    if counts.min() < MIN_PER_REGION:
        listed = ", ".join(f"{count} {name}" for count, name in zip(counts, CLASSES, strict=True))
        raise NotApplicable(
            f"The montage is too sparse for alpha microstates: it has {listed} electrodes, and "
            f"each region needs at least {MIN_PER_REGION}. Use more electrodes, or remove "
            "`microstates` from `methods`."
        )
    if eeg.rate <= 2 * ALPHA_BAND[1]:
        raise NotApplicable(
            f"A sampling rate of {eeg.rate:g} Hz is too low for the wavelet's alpha band, which "
            f"reaches {ALPHA_BAND[1]:.1f} Hz. Use a higher sampling rate."
        )


def _check_epochs(
    eeg: CleanEEG, epochs: Epochs, dominant: BoolArray, settings: MicrostatesSettings, step: Step
) -> None:
    tally = f"{dominant.sum()} of {len(dominant)} epochs are alpha-dominant"
    if dominant.sum() < settings.min_epochs:
        raise NotApplicable(
            f"Too little alpha: {tally}, and at least {settings.min_epochs} are needed. Record for "
            "longer with eyes closed, or lower `microstates.min_alpha_ratio` or "
            "`microstates.min_epochs`."
        )
    unused = sum(s.stop - s.start for s in eeg.stretches) - len(dominant) * epochs.length
    step.note(f"{tally}.")
    if unused:
        step.note(
            f"{unused / RATE:.1f} s at the ends of clean segments were too short to fill an epoch, "
            "and were not analysed."
        )
    for condition in eeg.conditions:
        count = dominant[epochs.conditions == condition].sum()
        if count < FEW_EPOCHS:
            step.warn(
                f'The number of alpha-dominant epochs in "{condition}" is {count}, so its '
                "proportions of frontal, central and occipital alpha are "
                f"{'imprecise' if count else 'missing'}."
            )


def _report_clusters(clusters: Clusters, regions: IntArray, step: Step) -> None:
    names = ", ".join(CLASSES[region] for region in regions)
    step.note(f"The clusters of alpha maps, from the largest to the smallest, are: {names}.")
    if not clusters.converged:
        step.warn("The clustering of the alpha maps did not converge.")
    if not clusters.separated:
        step.warn(
            "Two clusters of alpha maps overlap: the distance between their centres is smaller "
            "than the spread within one of them."
        )


def _report_blocks(
    eeg: CleanEEG, blocks: list[SteadyBlock], settings: MicrostatesSettings, step: Step
) -> None:
    seconds = settings.stretch_seconds
    step.note(
        f"Microstates were measured in {seconds:g} s blocks during which alpha stayed in one class "
        f"(n = {len(blocks)}). The mean distance from Cz to the other electrodes (Dn) is "
        f"{mean_distance_from_cz(eeg.positions):.0f}°."
    )
    for condition in sorted(set(eeg.conditions) - {block.condition for block in blocks}):
        step.note(
            f'In "{condition}" alpha never stays in one class for {seconds:g} s, so this condition '
            "has no microstate durations."
        )
