"""A participant's files on epochs and clusters."""

from pathlib import Path

import numpy as np

from stillwave.arrays import IntArray
from stillwave.methods.microstates.analysis.clusters import Clusters
from stillwave.methods.microstates.analysis.epochs import Epochs
from stillwave.methods.microstates.declaration import CLASSES
from stillwave.methods.microstates.features import NO_CLASS
from stillwave.methods.microstates.segmentation import global_field_power
from stillwave.methods.microstates.wavelets import RATE, alpha_detail, alpha_ratio
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import CHANNEL_COLUMNS, FEATURE_COLUMNS
from stillwave.results.tables import Column, write_table

EXAMPLE_SECONDS = 5
CLUSTER = {"cluster": Column("The cluster's number. Cluster 1 has the most epochs", int)}
CLASS = {"alpha_class": Column("The region of highest alpha power: frontal, central or occipital")}
EPOCH_COLUMNS = {
    "condition": FEATURE_COLUMNS["condition"],
    "file": Column("The recording"),
    "file_start": Column("The epoch's onset in that file", float, "s"),
    "start": Column("Its onset in the participant's clean EEG, sessions concatenated", float, "s"),
    "duration": Column("The epoch's length", float, "s"),
    "alpha_ratio": Column("Relative alpha power, in the channel where it is highest", float),
    "cluster": Column("The epoch's cluster, or n/a if it is not alpha-dominant", int),
} | CLASS
CLUSTER_COLUMNS = (
    CLUSTER
    | CLASS
    | {
        "epochs": Column("The number of epochs in the cluster", int),
        "spread": Column("The root mean square distance of their maps from the centre", float),
    }
)
PAIR_COLUMNS = CLUSTER | {
    "other": Column("The cluster that it is compared with", int),
    "correlation": Column(
        "The spatial correlation of the two centres, each minus the mean map", float
    ),
    "distance": Column("The Euclidean distance between the two centres", float),
}
MAP_COLUMNS = (
    CLUSTER
    | CHANNEL_COLUMNS
    | {"power": Column("Alpha power, normalised to unit length in each epoch, and averaged", float)}
)


def write_epochs(
    folder: Path, eeg: CleanEEG, epochs: Epochs, labels: IntArray, classes: IntArray
) -> None:
    clean_segments = [eeg.stretches[index] for index in epochs.clean_segments]
    shifts = np.array([segment.file_seconds - segment.start / RATE for segment in clean_segments])
    table = {
        "condition": epochs.conditions,
        "file": [segment.file for segment in clean_segments],
        "file_start": (epochs.starts / RATE + shifts).round(3),
        "start": epochs.starts / RATE,
        "duration": epochs.length / RATE,
        "alpha_ratio": epochs.ratios.max(axis=1).round(4),
        "cluster": np.where(labels == NO_CLASS, np.nan, labels + 1),
        "alpha_class": [None if index == NO_CLASS else CLASSES[index] for index in classes],
    }
    write_table(folder / "epochs.tsv", table, EPOCH_COLUMNS)


def write_clusters(folder: Path, eeg: CleanEEG, clusters: Clusters, regions: IntArray) -> None:
    numbers = np.arange(len(regions)) + 1
    summary = {
        "cluster": numbers,
        "alpha_class": [CLASSES[region] for region in regions],
        "epochs": np.bincount(clusters.labels),
        "spread": clusters.spreads,
    }
    write_table(folder / "clusters.tsv", summary, CLUSTER_COLUMNS)
    first, second = clusters.pairs
    pairs = {
        "cluster": numbers[first],
        "other": numbers[second],
        "correlation": clusters.correlations[first, second],
        "distance": clusters.distances[first, second],
    }
    write_table(folder / "cluster_pairs.tsv", pairs, PAIR_COLUMNS)
    maps = {
        "cluster": np.repeat(numbers, len(eeg.channels)),
        "channel": eeg.channels * len(numbers),
        **dict(zip("xyz", np.tile(eeg.positions.T.round(4), len(numbers)), strict=True)),
        "power": clusters.centres.ravel(),
    }
    write_table(folder / "maps.tsv", maps, MAP_COLUMNS)


def write_example(folder: Path, eeg: CleanEEG, epochs: Epochs) -> None:
    """A few seconds at the highest relative alpha power: a trace, its ratios and the GFP.

    Also every epoch's map at that channel and at the one that correlates most with it.
    """
    epoch, channel = np.unravel_index(epochs.ratios.argmax(), epochs.ratios.shape)
    segment = eeg.stretches[epochs.clean_segments[epoch]]
    seconds = min(EXAMPLE_SECONDS, (segment.stop - segment.start) // RATE)
    start = min(epochs.starts[epoch], segment.stop - seconds * RATE)
    data = eeg.data[:, start : start + seconds * RATE]
    alpha = alpha_detail(data)
    covariances = np.cov(epochs.maps.T)
    scaled_correlations = np.abs(covariances[channel]) / np.sqrt(np.diag(covariances) + 1e-30)
    scaled_correlations[channel] = -1
    pair = np.array([channel, scaled_correlations.argmax()])
    np.savez(
        folder / "example.npz",
        rate=RATE,
        channel=eeg.channels[channel],
        trace=data[channel],
        alpha=alpha[channel],
        ratios=alpha_ratio(data[channel].reshape(-1, RATE), alpha[channel].reshape(-1, RATE)),
        field_power=global_field_power(alpha),
        pair=np.take(eeg.channels, pair),
        pair_powers=epochs.maps[:, pair],
    )
