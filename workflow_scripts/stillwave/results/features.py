"""What a method hands to the group stage: its windows and its features."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from stillwave.arrays import FloatArray, IntArray, TextArray
from stillwave.results.tables import Column, write_table

FEATURE_COLUMNS = {
    "condition": Column("The condition, as named in the sheet"),
    "feature": Column("What was measured"),
    "value": Column("The feature's value, in the row's unit", float),
    "unit": Column("The value's unit"),
}
CHANNEL_COLUMNS = {
    "channel": Column("The electrode"),
    "x": Column("Its place on the unit sphere, towards the right ear", float),
    "y": Column("Towards the nose", float),
    "z": Column("Towards the vertex", float),
}
TIME_COLUMNS = {"time": Column("Time from the event", float, "s")}


def clock_columns(time: str) -> dict[str, Column]:
    """To go beside a column of times in the subject's clean data, whose files lie end to end."""
    return {
        "file": Column("The recording"),
        f"file_{time}": Column(f"`{time}` on that recording's own clock", float, "s"),
    }


@dataclass(frozen=True)
class Feature:
    """One number for one subject and condition."""

    condition: str
    feature: str
    value: float
    unit: str


@dataclass(frozen=True)
class WindowValues:
    """A method's values for each window of a subject, in order of time.

    The first axis of every array in `values` is the window; `shared` holds what belongs to
    all, such as frequencies. Features are a function of these alone, so that any set of
    windows can be given other conditions and measured again without another fit.
    """

    conditions: TextArray
    times: FloatArray
    values: Mapping[str, FloatArray]
    shared: Mapping[str, FloatArray]

    def by_condition(self) -> dict[str, IntArray]:
        """The indices of each condition's windows."""
        return {str(c): np.flatnonzero(self.conditions == c) for c in np.unique(self.conditions)}

    def take(self, indices: IntArray) -> "WindowValues":
        return replace(
            self,
            conditions=self.conditions[indices],
            times=self.times[indices],
            values={name: array[indices] for name, array in self.values.items()},
        )

    def save(self, folder: Path) -> None:
        arrays = {"conditions": self.conditions, "times": self.times}
        arrays |= {f"values.{name}": array for name, array in self.values.items()}
        arrays |= {f"shared.{name}": array for name, array in self.shared.items()}
        np.savez(folder / "windows.npz", allow_pickle=False, **arrays)

    @classmethod
    def load(cls, folder: Path) -> "WindowValues":
        with np.load(folder / "windows.npz") as saved:
            values, shared = (
                {k.removeprefix(prefix): saved[k] for k in saved if k.startswith(prefix)}
                for prefix in ("values.", "shared.")
            )
            return cls(saved["conditions"], saved["times"], values, shared)


def write_features(folder: Path, features: Iterable[Feature]) -> None:
    write_table(folder / "features.tsv", map(asdict, features), FEATURE_COLUMNS)


def write_channel_features(
    folder: Path,
    maps: Iterable[tuple[str, str, FloatArray, str]],
    channels: Iterable[str],
    positions: FloatArray,
) -> None:
    """Write maps, each a (condition, feature, value per channel, unit), for the group stage."""
    places = [
        {"channel": name, "x": x, "y": y, "z": z}
        for name, (x, y, z) in zip(channels, positions.round(4), strict=True)
    ]
    rows = (
        asdict(Feature(condition, feature, float(value), unit)) | place
        for condition, feature, values, unit in maps
        for value, place in zip(values, places, strict=True)
    )
    write_table(folder / "channel_features.tsv", rows, FEATURE_COLUMNS | CHANNEL_COLUMNS)


def write_time_features(
    folder: Path, courses: Iterable[tuple[str, str, FloatArray, str]], times: FloatArray
) -> None:
    """Write time courses, each a (condition, feature, change from baseline per time, unit)."""
    rows = (
        asdict(Feature(condition, feature, float(value), unit)) | {"time": time}
        for condition, feature, values, unit in courses
        for value, time in zip(values, times.round(4), strict=True)
    )
    write_table(folder / "time_features.tsv", rows, FEATURE_COLUMNS | TIME_COLUMNS)
