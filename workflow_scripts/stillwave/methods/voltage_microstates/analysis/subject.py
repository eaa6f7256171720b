"""One participant's microstates, from the group's maps."""

import shutil
from collections.abc import Iterator
from functools import partial
from typing import Any

import mne
import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import NotApplicable
from stillwave.methods.fixed_rate import fixed_rate_windows
from stillwave.methods.voltage_microstates.analysis.group import Electrodes
from stillwave.methods.voltage_microstates.declaration import VoltageMicrostatesSettings
from stillwave.methods.voltage_microstates.features import features
from stillwave.methods.voltage_microstates.naming import MIN_CORRELATION
from stillwave.recording.caps import eeg_info
from stillwave.recording.subject import Subject
from stillwave.results.features import Map, WindowValues, write_channel_features, write_features
from stillwave.results.step import Step
from stillwave.results.tables import read_table

WINDOWS_AT_ONCE = 100


def analyse(subject: Subject, settings: VoltageMicrostatesSettings, step: Step) -> None:
    """It needs the input `maps`: the table that `fit_group_maps` wrote."""
    from pycrostates.io import read_cluster  # Slow, and the job that collects peaks needs none.

    eeg = subject.eeg
    group_maps = subject.inputs["maps"]
    table = read_table(group_maps)
    sites = table.drop_duplicates("channel")
    if sites.empty:
        raise NotApplicable(
            "The clustering of the group's maps did not converge. Increase "
            "voltage_microstates.starts, or lower voltage_microstates.maps."
        )
    _warn_of_doubtful_letters(table.drop_duplicates("map"), step)
    common = Electrodes(list(sites["channel"]), sites[["x", "y", "z"]].to_numpy())
    to_common = _projection(Electrodes(eeg.channels, eeg.positions), common, step)
    with mne.use_log_level("warning"):
        clusters = read_cluster(group_maps.with_suffix(".fif"))
    info = eeg_info(common.names, common.positions, settings.rate)

    cut = fixed_rate_windows(eeg, settings, step)
    batches = [
        _backfit(to_common @ cut.data[first : first + WINDOWS_AT_ONCE], info, clusters, settings)
        for first in range(0, len(cut.data), WINDOWS_AT_ONCE)
    ]
    values = {key: np.concatenate([batch[key] for batch in batches]) for key in batches[0]}
    fields = values.pop("fields")
    windows = WindowValues(cut.conditions, cut.times, values, {})
    write_features(step.folder, windows, cut.places, partial(features, settings=settings))

    def maps(chosen: IntArray | slice) -> Iterator[Map]:
        for condition, indices in windows.take(chosen).by_condition().items():
            for letter, field in zip(
                settings.letters, fields[chosen][indices].sum(axis=0), strict=True
            ):
                yield condition, f"{letter.lower()}_map", field / (field.std() or np.nan), "1"

    write_channel_features(step.folder, maps, cut.places, common.names, common.positions)
    for suffix in (".tsv", ".json"):  # The pages see only the participants' folders.
        shutil.copy(group_maps.with_suffix(suffix), step.folder / f"group_maps{suffix}")


def _warn_of_doubtful_letters(maps: pd.DataFrame, step: Step) -> None:
    for row in maps.itertuples():
        if row.correlation < max(MIN_CORRELATION, row.second_correlation):
            step.warn(
                f"The group's map {row.map} correlates with the published class {row.map} at "
                f"{row.correlation:.2f}, and with {row.second_class} at "
                f"{row.second_correlation:.2f}. Its letter may not mean what it does in other "
                "studies. Look at the map before you interpret it."
            )


def _projection(cap: Electrodes, common: Electrodes, step: Step) -> FloatArray:
    common_cap = f"the {len(common.names)} electrodes that most participants have"
    if len(cap.names) < len(common.names):
        step.warn(
            f"This participant's {len(cap.names)} electrodes were interpolated to {common_cap}. "
            "That smooths the maps, so explained_variance is higher than for other participants."
        )
    elif not cap.include(common):
        step.note(f"The data was interpolated to {common_cap}.")
    elif len(cap.names) > len(common.names):
        step.note(f"Only {common_cap} were used.")
    return cap.to(common)


def _backfit(
    data: FloatArray, info: mne.Info, clusters: Any, settings: VoltageMicrostatesSettings
) -> dict[str, FloatArray]:
    """What each of the (windows, channels, samples) adds to the features and to the maps."""
    labels = clusters.predict(
        mne.EpochsArray(1e-6 * data, info, verbose="warning"),
        min_segment_length=settings.min_samples,
        reject_edges=False,
        verbose="warning",
    ).labels
    active = np.eye(settings.maps)[labels]  # (windows, samples, maps)
    strengths = (clusters.cluster_centers_ @ data).mT
    steps = active[:, :-1].mT @ active[:, 1:]
    return {
        "power": np.sum(data**2, axis=(1, 2)),
        "explained": np.max(strengths**2, axis=2).sum(axis=1),
        "samples": active.sum(axis=1),
        "transitions": steps * (1 - np.eye(settings.maps)),
        "fields": (data @ (active * strengths)).mT,
    }
