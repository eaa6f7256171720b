"""The maps that all participants share, on the cap that most of them wore."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mne
import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.voltage_microstates.declaration import VoltageMicrostatesSettings
from stillwave.methods.voltage_microstates.naming import PUBLISHED_MAPS, Naming, name_maps
from stillwave.recording.caps import (
    HEAD_CENTRE,
    MISPLACED_DEGREES,
    TEN_TWENTY,
    eeg_info,
    standard_cap,
)
from stillwave.results.features import CHANNEL_COLUMNS
from stillwave.results.tables import Column, write_table
from stillwave.signals.head import degrees_between

MAP_COLUMNS = {
    "map": Column("The microstate's letter"),
    **CHANNEL_COLUMNS,
    "weight": Column("The map's value. Maps are average-referenced, with unit norm", float),
    "correlation": Column("The map's spatial correlation with its published class", float),
    "second_class": Column("The best-matching published class, other than the map's letter"),
    "second_correlation": Column("Its spatial correlation with that class", float),
}


@dataclass(frozen=True)
class Electrodes:
    names: list[str]
    positions: FloatArray

    def include(self, others: "Electrodes") -> bool:
        """By name, and by place too, since caps use one name for different places."""
        if not set(others.names) <= set(self.names):
            return False
        positions = self.positions[[self.names.index(name) for name in others.names]]
        offsets = np.diag(degrees_between(positions, others.positions))
        return bool(offsets.max() <= MISPLACED_DEGREES)

    def to(self, others: "Electrodes") -> FloatArray:
        """The matrix from a map on these electrodes to one on the others, average-referenced."""
        matrix = np.eye(len(self.names))
        if self.include(others):
            matrix = matrix[[self.names.index(name) for name in others.names]]
        else:
            source, wanted = (eeg_info(cap.names, cap.positions, 1) for cap in (self, others))
            units = mne.EvokedArray(matrix, source, verbose="warning")
            montage = wanted.get_montage()
            matrix = units.interpolate_to(montage, HEAD_CENTRE, method="spline", reg=1e-5).data
        return np.asarray(matrix - matrix.mean(axis=0))


def fit_group_maps(
    folders: Sequence[Path], settings: VoltageMicrostatesSettings, seed: int, path: Path
) -> None:
    """From the participants' saved peaks to a table, and beside it a FIF that pycrostates opens."""
    from pycrostates.cluster import ModKMeans
    from pycrostates.io import ChData

    path.with_suffix(".fif").unlink(missing_ok=True)
    write_table(path, [], MAP_COLUMNS)
    if not folders:
        return
    caps, peaks = zip(*map(_saved_peaks, folders), strict=True)
    names = [sorted(cap.names) for cap in caps]
    common = caps[names.index(max(names, key=lambda cap: (names.count(cap), -len(cap))))]
    projected = (cap.to(common) @ maps for cap, maps in zip(caps, peaks, strict=True))
    # Unscaled, the participants with the highest amplitudes would dominate the clustering.
    pooled = np.hstack([maps / maps.std() for maps in projected])

    clusters = ModKMeans(settings.maps, n_init=settings.starts, random_state=seed)
    info = eeg_info(common.names, common.positions, settings.rate)
    clusters.fit(ChData(pooled, info), verbose="warning")
    if not clusters.fitted:
        return
    peak_counts = np.bincount(clusters.labels_, minlength=settings.maps)
    naming = name_maps(*_beside_published(clusters.cluster_centers_, common), peak_counts)
    _apply(naming, clusters, settings.letters)
    clusters.save(path.with_suffix(".fif"))
    rows = []
    for index, letter in enumerate(settings.letters):
        about = {
            "map": letter,
            "correlation": abs(naming.correlations[index]),
            "second_class": naming.second_classes[index],
            "second_correlation": naming.second_correlations[index],
        }
        sites = zip(common.names, common.positions, clusters.cluster_centers_[index], strict=True)
        for name, (x, y, z), weight in sites:
            rows.append(about | {"channel": name, "x": x, "y": y, "z": z, "weight": weight})
    write_table(path, rows, MAP_COLUMNS)


def _saved_peaks(folder: Path) -> tuple[Electrodes, FloatArray]:
    with np.load(folder / "peaks.npz") as saved:
        return Electrodes(saved["channels"].tolist(), saved["positions"]), saved["maps"]


def published_maps() -> tuple[Electrodes, FloatArray]:
    """The 10-20 cap, and the classes A to D on it as (classes, channels)."""
    places = standard_cap(TEN_TWENTY).places
    cap = Electrodes(list(PUBLISHED_MAPS), np.array([places[name] for name in PUBLISHED_MAPS]))
    return cap, np.transpose(list(PUBLISHED_MAPS.values()))


def _beside_published(maps: FloatArray, cap: Electrodes) -> tuple[FloatArray, FloatArray]:
    """The fitted and the published maps, both on the smaller of their two caps."""
    ten_twenty, published = published_maps()
    if len(cap.names) > len(ten_twenty.names):
        return maps @ cap.to(ten_twenty).T, published
    return maps, published @ ten_twenty.to(cap).T


def _apply(naming: Naming, clusters: Any, letters: str) -> None:
    """Order, sign and name pycrostates' maps.

    Its `reorder_clusters` permutes the maps one way and their peaks' labels the opposite way. The
    two agree for an exchange of two maps, so the order is reached by exchanges.
    """
    order = list(range(len(letters)))
    for target, row in enumerate(naming.rows):
        source = order.index(row)
        if source != target:
            clusters.reorder_clusters(mapping={source: target})
            order[source], order[target] = order[target], order[source]
    clusters.invert_polarity((naming.correlations < 0).tolist())
    clusters.rename_clusters(new_names=list(letters))
