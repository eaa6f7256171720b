"""What a method hands to the group stage: its windows and its features."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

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
    "x": Column("Electrode position on the unit sphere, towards the right ear", float),
    "y": Column("Electrode position, towards the nose", float),
    "z": Column("Electrode position, towards the vertex", float),
}
SESSION_COLUMN = {"session": Column("The session, as named in the sheet")}
TIME_COLUMNS = {"time": Column("Time from the event", float, "s")}


def clock_columns(time: str) -> dict[str, Column]:
    """To go beside a column of times in the clean data, whose files lie end to end."""
    return {
        "file": Column("The recording"),
        f"file_{time}": Column(f"`{time}` on that recording's own clock", float, "s"),
    }


@dataclass(frozen=True)
class Feature:
    """One number for one participant and condition."""

    condition: str
    feature: str
    value: float
    unit: str


@dataclass(frozen=True)
class WindowValues:
    """A method's values for each window of a participant, in order of time.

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
        names = sorted(set(self.conditions.tolist()))  # Far quicker than NumPy's sorting of text.
        return {name: np.flatnonzero(self.conditions == name) for name in names}

    def take(self, indices: IntArray | slice) -> "WindowValues":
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


@dataclass(frozen=True)
class Places:
    """Where each window lies: its session, its file, and its start and stop on the file's clock."""

    sessions: TextArray
    files: TextArray
    starts: FloatArray
    stops: FloatArray

    def by_session(self) -> dict[str, IntArray]:
        return {str(s): np.flatnonzero(self.sessions == s) for s in np.unique(self.sessions)}

    def save(self, folder: Path) -> None:
        np.savez_compressed(folder / "places.npz", allow_pickle=False, **asdict(self))

    @classmethod
    def load(cls, folder: Path) -> "Places":
        with np.load(folder / "places.npz") as saved:
            return cls(**saved)


Measure = Callable[[WindowValues], Sequence[Feature]]
Map = tuple[str, str, FloatArray, str]  # Condition, feature, a value per channel, and unit.


def write_features(folder: Path, windows: WindowValues, places: Places, measure: Measure) -> None:
    """Save the windows, and their features: with the sessions pooled, and for each by itself."""
    windows.save(folder)
    places.save(folder)

    def rows(indices: IntArray | slice) -> list[dict[str, Any]]:
        return [asdict(feature) for feature in measure(windows.take(indices))]

    _write_pooled_and_by_session(folder / "features.tsv", rows, places, FEATURE_COLUMNS)


def write_channel_features(
    folder: Path,
    maps_of: Callable[[IntArray | slice], Iterable[Map]],
    places: Places,
    channels: Iterable[str],
    positions: FloatArray,
) -> None:
    """Write the maps for the group stage. `maps_of` gives those of a choice of windows."""
    sites = [
        {"channel": name, "x": x, "y": y, "z": z}
        for name, (x, y, z) in zip(channels, positions.round(4), strict=True)
    ]

    def rows(indices: IntArray | slice) -> list[dict[str, Any]]:
        return [
            asdict(Feature(condition, feature, float(value), unit)) | site
            for condition, feature, values, unit in maps_of(indices)
            for value, site in zip(values, sites, strict=True)
        ]

    columns = FEATURE_COLUMNS | CHANNEL_COLUMNS
    _write_pooled_and_by_session(folder / "channel_features.tsv", rows, places, columns)


def _write_pooled_and_by_session(
    path: Path,
    rows_of: Callable[[IntArray | slice], list[dict[str, Any]]],
    places: Places,
    columns: dict[str, Column],
) -> None:
    pooled = rows_of(slice(None))
    sessions = places.by_session()
    write_table(path, pooled, columns)
    session_rows = (
        {"session": name} | row
        for name, indices in sessions.items()
        for row in (rows_of(indices) if len(sessions) > 1 else pooled)
    )
    write_table(path.with_name(f"session_{path.name}"), session_rows, SESSION_COLUMN | columns)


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
