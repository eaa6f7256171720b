"""A subject's files on epochs and clusters."""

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
CLUSTER = {"cluster": Column("Its rank by size, from 1", int)}
CLASS = {"alpha_class": Column("frontal, central or occipital: where the cluster's map peaks")}
EPOCH_COLUMNS = {
    "condition": FEATURE_COLUMNS["condition"],
    "file": Column("The recording"),
    "file_start": Column("Where the epoch begins in that file", float, "s"),
    "start": Column("Where it begins in the subject's clean EEG, sessions end to end", float, "s"),
    "duration": Column("Its length", float, "s"),
    "alpha_ratio": Column("Alpha's share of the power, in the channel where it is highest", float),
    "cluster": Column("Its map's cluster, if it is alpha-dominant", int),
} | CLASS
CLUSTER_COLUMNS = (
    CLUSTER
    | CLASS
    | {
        "epochs": Column("Its members", int),
        "spread": Column("Their root mean square distance from its centre", float),
    }
)
PAIR_COLUMNS = CLUSTER | {
    "other": Column("The cluster that it is compared with", int),
    "correlation": Column("Of their centres, each less the mean of all maps", float),
    "distance": Column("Between their centres", float),
}
MAP_COLUMNS = (
    CLUSTER | CHANNEL_COLUMNS | {"power": Column("Mean of the members' maps of length 1", float)}
)


def write_epochs(
    folder: Path, eeg: CleanEEG, epochs: Epochs, labels: IntArray, classes: IntArray
) -> None:
    homes = [eeg.stretches[index] for index in epochs.homes]
    shifts = np.array([home.file_seconds - home.start / RATE for home in homes])
    table = {
        "condition": epochs.conditions,
        "file": [home.file for home in homes],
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
    """A few seconds around the clearest alpha: a trace, its ratio each second, the field power.

    Also every epoch's map at that channel and at the one that correlates most with it.
    """
    epoch, channel = np.unravel_index(epochs.ratios.argmax(), epochs.ratios.shape)
    home = eeg.stretches[epochs.homes[epoch]]
    seconds = min(EXAMPLE_SECONDS, (home.stop - home.start) // RATE)
    start = min(epochs.starts[epoch], home.stop - seconds * RATE)
    data = eeg.data[:, start : start + seconds * RATE]
    alpha = alpha_detail(data)
    covariances = np.cov(epochs.maps.T)
    likeness = np.abs(covariances[channel]) / np.sqrt(np.diag(covariances) + 1e-30)
    likeness[channel] = -1
    pair = np.array([channel, likeness.argmax()])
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
