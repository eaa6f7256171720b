"""Group means of scalp maps and time courses, with their cluster permutation tests."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from stillwave.arrays import FloatArray
from stillwave.group.cells import subtracted, two_sides, weights
from stillwave.group.clusters import (
    cluster_test,
    cluster_test_between,
    electrode_adjacency,
    mean_and_error,
    tested,
)
from stillwave.group.design import ALL, Comparison, Design, Term
from stillwave.group.inference import MIN_SUBJECTS
from stillwave.group.rows import TEST_COLUMNS, Row
from stillwave.results.features import CHANNEL_COLUMNS, FEATURE_COLUMNS, TIME_COLUMNS
from stillwave.results.significance import UPPER_QUANTILE
from stillwave.results.step import derive_seed
from stillwave.results.tables import Column
from stillwave.signals.head import SAME_PLACE_DEGREES, degrees_between

_ABOUT = {name: TEST_COLUMNS[name] for name in ("contrast", "method", "feature")}
_RESULT = {
    "unit": FEATURE_COLUMNS["unit"],
    "n": Column("The number of participants with a value at this electrode or time", int),
    "estimate": Column("The mean over participants, or the difference of two groups' means", float),
    "ci_low": TEST_COLUMNS["ci_low"],
    "ci_high": TEST_COLUMNS["ci_high"],
    "cluster": Column("The cluster that this electrode or time belongs to, if any", int),
    "p": Column("The permutation p of the whole cluster, not of this electrode or time", float),
    "n_tested": Column("The number of participants in the cluster test", int),
}
_SIDES = {
    "first": Column("The condition, session or group from which `second` is subtracted"),
    "second": Column("The condition, session or group that is subtracted"),
    "mean_first": Column("The mean of `first`, over the participants in `estimate`", float),
    "mean_second": Column("The mean of `second`, over the participants in `estimate`", float),
    "n_first": Column("The number of participants in `mean_first`", int),
    "n_second": Column("The number of participants in `mean_second`", int),
}
MAP_COLUMNS = _ABOUT | CHANNEL_COLUMNS | _RESULT | _SIDES
COURSE_COLUMNS = _ABOUT | TIME_COLUMNS | _RESULT
GROUP_MAP_COLUMNS = {n: TEST_COLUMNS[n] for n in ("contrast", "session", "groups")} | MAP_COLUMNS


class _Maps:
    """One feature's maps, on the cap that most participants wore."""

    def __init__(self, rows: pd.DataFrame) -> None:
        rows_of = rows.groupby(["subject", "session", "condition"]).indices
        channels = rows["channel"].to_numpy()
        values = rows["value"].to_numpy()
        places = rows[["x", "y", "z"]].to_numpy()
        caps = {key: tuple(channels[rows_of[key]]) for key in sorted(rows_of)}
        counts = Counter(caps.values())
        wearer = max(caps, key=lambda key: (counts[caps[key]], -len(caps[key])))
        self.cap = rows.iloc[rows_of[wearer]][list(CHANNEL_COLUMNS)]
        positions = places[rows_of[wearer]]
        self.adjacency = electrode_adjacency(positions)
        self._values = {key: _at(positions, places[i], values[i]) for key, i in rows_of.items()}

    def complete(self, comparison: Comparison, subjects: list[str]) -> list[str]:
        """Those who have a map in every design cell that the comparison needs."""
        cells = weights(comparison)
        return [s for s in subjects if all((s, *cell) in self._values for cell in cells)]

    def compared(self, comparison: Comparison, subjects: list[str]) -> FloatArray:
        """(subjects, electrodes): each participant's map, or their difference of maps."""
        terms = [
            sign * np.array([self._values[subject, *cell] for subject in subjects])
            for cell, sign in weights(comparison).items()
        ]
        return np.asarray(np.sum(terms, axis=0))


def _each_feature(maps: pd.DataFrame) -> Iterator[tuple[Row, _Maps]]:
    keys = ["method", "feature", "unit"]
    for key, rows in maps.groupby(keys, sort=False):
        yield dict(zip(keys, key, strict=True)), _Maps(rows)


def map_tests(maps: pd.DataFrame, design: Design) -> Iterator[Row]:
    """Each contrast's difference over all participants, with sessions pooled."""
    for feature, feature_maps in _each_feature(maps):
        for pair in design.contrasts:
            comparison = Comparison(Term(*pair))
            about = {"contrast": comparison.condition.name} | feature
            yield from _within_participants(about, feature_maps, comparison, design)


def group_map_tests(maps: pd.DataFrame, design: Design) -> Iterator[Row]:
    """What `map_tests` lacks: within and between groups, and within and between sessions."""
    if not (design.group_names or design.sessions):
        return
    for feature, feature_maps in _each_feature(maps):
        for pooled in design.comparisons:
            within = []
            if pooled.is_change and design.sessions:
                within.append(pooled)
            if pooled.is_change:
                within += design.in_each_group([pooled])
            for comparison in within:
                about = comparison.names | feature
                yield from _within_participants(about, feature_maps, comparison, design)
            for comparison in design.between_groups([pooled]):
                about = comparison.names | feature
                yield from _between_groups(about, feature_maps, comparison, design)


def _members(group: str | None, design: Design) -> list[str]:
    return [subject for subject in design.subjects if design.groups.get(subject) == group]


def _within_participants(
    about: Row, maps: _Maps, comparison: Comparison, design: Design
) -> list[Row]:
    members = _members(comparison.groups.first, design) if comparison.groups else design.subjects
    subjects = maps.complete(comparison, members)
    if not subjects:
        return []
    differences = maps.compared(comparison, subjects)
    # An electrode that a participant lacks on one side must not enter the other side's mean.
    sides = [
        np.where(np.isfinite(differences), maps.compared(side, subjects), np.nan)
        for side in two_sides(comparison)
    ]
    electrodes = _with_side_means(maps.cap, subtracted(comparison), sides)
    return _summary(about, electrodes, [differences], maps.adjacency, design)


def _between_groups(about: Row, maps: _Maps, comparison: Comparison, design: Design) -> list[Row]:
    groups = subtracted(comparison)
    members = [maps.complete(comparison, _members(group, design)) for group in groups]
    if not all(members):
        return []
    samples = [maps.compared(comparison, subjects) for subjects in members]
    electrodes = _with_side_means(maps.cap, groups, samples)
    return _summary(about, electrodes, samples, maps.adjacency, design)


def _with_side_means(cap: pd.DataFrame, names: Term, sides: list[FloatArray]) -> pd.DataFrame:
    """`sides` are two arrays of (subjects, electrodes). Neither has a mean unless both do."""
    first_means, _, first_counts = mean_and_error(sides[0])
    second_means, _, second_counts = mean_and_error(sides[1])
    in_both = (first_counts > 0) & (second_counts > 0)
    return cap.assign(
        first=names.first,
        second=names.second,
        mean_first=np.where(in_both, first_means, np.nan),
        mean_second=np.where(in_both, second_means, np.nan),
        n_first=first_counts,
        n_second=second_counts,
    )


def course_tests(time_courses: pd.DataFrame, design: Design) -> Iterator[Row]:
    """Each condition's time course, which is a change from a baseline, against zero."""
    keys = ["condition", "method", "feature", "unit"]
    for key, rows in time_courses.groupby(keys, sort=False):
        table = rows.pivot(index="subject", columns="time", values="value")
        about = dict(zip(["contrast", *keys[1:]], key, strict=True))
        times = pd.DataFrame({"time": table.columns})
        yield from _summary(about, times, [table.to_numpy()], None, design)


def _at(positions: FloatArray, electrodes: FloatArray, values: FloatArray) -> FloatArray:
    """A participant's value at the nearest electrode to each place, or NaN if none is near."""
    angles = degrees_between(positions, electrodes)
    nearest = values[angles.argmin(axis=1)]
    return np.where(angles.min(axis=1) <= SAME_PLACE_DEGREES, nearest, np.nan)


def _summary(
    about: Row, points: pd.DataFrame, samples: list[FloatArray], adjacency: Any, design: Design
) -> list[Row]:
    """One sample against zero, or the first of two against the second."""
    # Renaming a group must change no p.
    names = (ALL if column == "groups" else name for column, name in about.items())
    options = adjacency, design.permutations, derive_seed(design.seed, *names)
    if len(samples) == 1:
        numbers, p_values = cluster_test(samples[0], *options)
    else:
        numbers, p_values = cluster_test_between(samples[0], samples[1], *options)
    means, errors, counts = np.array([mean_and_error(sample) for sample in samples]).swapaxes(0, 1)
    mean = means[0] - means[1:].sum(axis=0)
    variances = np.maximum(errors**2, 1e-100)
    # Welch's degrees of freedom, which for one sample are n − 1.
    freedom = variances.sum(axis=0) ** 2 / (variances**2 / np.maximum(counts - 1, 1)).sum(axis=0)
    margin = np.sqrt(variances.sum(axis=0)) * stats.t.ppf(UPPER_QUANTILE, freedom)
    margin[counts.min(axis=0) < MIN_SUBJECTS] = np.nan
    results = points.assign(n=counts.sum(axis=0).astype(int), estimate=mean)
    results = results.assign(
        ci_low=mean - margin, ci_high=mean + margin, cluster=numbers, p=p_values
    )
    about = about | {"n_tested": sum(tested(sample).sum() for sample in samples)}
    return [about | row for row in results.to_dict("records")]
