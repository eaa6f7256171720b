"""Group means and cluster permutation tests for maps and time courses."""

from collections.abc import Iterator
from typing import Any

import mne
import numpy as np
import pandas as pd
from scipy import sparse, stats
from scipy.spatial import ConvexHull, QhullError

from stillwave.arrays import BoolArray, FloatArray
from stillwave.group.comparisons import TEST_COLUMNS
from stillwave.group.design import Design
from stillwave.group.inference import MIN_SUBJECTS
from stillwave.results.features import CHANNEL_COLUMNS, FEATURE_COLUMNS, TIME_COLUMNS
from stillwave.results.significance import UPPER_QUANTILE
from stillwave.results.step import derive_seed
from stillwave.results.tables import Column
from stillwave.signals.head import SAME_PLACE_DEGREES, degrees_between
from stillwave.study.contrasts import contrast_name

_ABOUT = {name: TEST_COLUMNS[name] for name in ("contrast", "method", "feature")}
_RESULT = {
    "unit": FEATURE_COLUMNS["unit"],
    "n": Column("Subjects with a value here", int),
    "estimate": Column("Mean over subjects", float),
    "ci_low": TEST_COLUMNS["ci_low"],
    "ci_high": TEST_COLUMNS["ci_high"],
    "cluster": Column("The cluster that this point belongs to, if any", int),
    "p": Column("That cluster's permutation p. It says nothing about a single point", float),
    "n_tested": Column("Subjects in the cluster test", int),
}
MAP_COLUMNS = _ABOUT | CHANNEL_COLUMNS | _RESULT
COURSE_COLUMNS = _ABOUT | TIME_COLUMNS | _RESULT
MAX_PERMUTATIONS = 2000


def cluster_test(
    values: FloatArray, adjacency: Any, permutations: int, seed: int
) -> tuple[FloatArray, FloatArray]:
    """Each point's cluster number and its p, or NaN, for (subjects, points) against zero.

    Points join a cluster where |t| passes the two-sided 5% level. Without `adjacency` they lie in
    a row. Subjects who lack most points are left out. A point is tested in those who have it,
    unless they are too few or it does not vary, as at a reference electrode.
    """
    numbers, p_values = np.full((2, values.shape[1]), np.nan)
    values = values[_tested(values)]
    counts = np.isfinite(values).sum(axis=0)
    spans = np.ma.masked_invalid(values).ptp(axis=0).filled(0) if len(values) else counts
    if not (points := np.flatnonzero((counts >= MIN_SUBJECTS) & (spans > 0))).size:
        return numbers, p_values
    counts, threshold = counts[points], stats.t.ppf(UPPER_QUANTILE, len(values) - 1)
    # Each point's t is scaled so that one threshold is the 5% level of all.
    scales = threshold / stats.t.ppf(UPPER_QUANTILE, counts - 1)

    def t_values(filled: FloatArray) -> FloatArray:
        means = filled.sum(axis=0) / counts
        variances = ((filled**2).sum(axis=0) - counts * means**2) / (counts - 1)
        return np.asarray(scales * means / np.sqrt(np.maximum(variances, 1e-300) / counts))

    if adjacency is None:
        adjacency = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(len(numbers),) * 2)
    _, clusters, cluster_p, _ = mne.stats.permutation_cluster_1samp_test(
        np.where(np.isfinite(values), values, 0)[:, points],
        threshold=threshold,
        stat_fun=t_values,
        buffer_size=None,
        n_permutations=min(permutations + 1, MAX_PERMUTATIONS),
        adjacency=sparse.coo_array(sparse.csr_array(adjacency)[points][:, points]),
        rng=seed,
        verbose="error",
    )
    for number, index in enumerate(np.argsort(cluster_p, kind="stable"), start=1):
        members = points[clusters[index]]
        numbers[members], p_values[members] = number, cluster_p[index]
    return numbers, p_values


def _tested(values: FloatArray) -> BoolArray:
    return np.asarray(np.isfinite(values).mean(axis=1) > 0.5)


def electrode_adjacency(positions: FloatArray) -> Any:
    """Electrodes that share an edge of the cap's triangulation, without those across the neck."""
    linked = np.ones((len(positions), len(positions)), bool)
    try:
        triangles = ConvexHull(np.vstack([positions, [0, 0, -1]])).simplices
    except QhullError:
        return sparse.coo_array(linked)
    linked[:] = False
    for triangle in triangles[(triangles < len(positions)).all(axis=1)]:
        linked[np.ix_(triangle, triangle)] = True
    return sparse.coo_array(linked)


def map_tests(maps: pd.DataFrame, design: Design) -> Iterator[dict[str, Any]]:
    """Each contrast's difference, on the cap that most subjects wore."""
    for (method, feature, unit), rows in maps.groupby(["method", "feature", "unit"], sort=False):
        each = dict(iter(rows.groupby(["subject", "condition"])))
        caps = [tuple(table["channel"]) for table in each.values()]
        commonest = max(caps, key=lambda cap: (caps.count(cap), -len(cap)))
        cap = list(each.values())[caps.index(commonest)][list(CHANNEL_COLUMNS)]
        positions = cap[["x", "y", "z"]].to_numpy()
        on_cap = {key: _at(positions, table) for key, table in each.items()}
        for first, second in design.contrasts:
            paired = [s for s in design.subjects if (s, first) in each and (s, second) in each]
            values = np.array([on_cap[s, first] - on_cap[s, second] for s in paired])
            about = {"contrast": contrast_name((first, second)), "method": method}
            about |= {"feature": feature, "unit": unit}
            if paired:
                yield from _summary(about, cap, values, electrode_adjacency(positions), design)


def course_tests(courses: pd.DataFrame, design: Design) -> Iterator[dict[str, Any]]:
    """Each condition's time course, which is a change from a baseline, against zero."""
    keys = ["condition", "method", "feature", "unit"]
    for key, rows in courses.groupby(keys, sort=False):
        table = rows.pivot(index="subject", columns="time", values="value")
        about = dict(zip(["contrast", *keys[1:]], key, strict=True))
        times = pd.DataFrame({"time": table.columns})
        yield from _summary(about, times, table.to_numpy(), None, design)


def _at(positions: FloatArray, table: pd.DataFrame) -> FloatArray:
    """A subject's value at the nearest electrode to each place, or NaN if none is near."""
    angles = degrees_between(positions, table[["x", "y", "z"]].to_numpy())
    nearest = table["value"].to_numpy()[angles.argmin(axis=1)]
    return np.where(angles.min(axis=1) <= SAME_PLACE_DEGREES, nearest, np.nan)


def _summary(
    about: dict[str, Any], points: pd.DataFrame, values: FloatArray, adjacency: Any, design: Design
) -> list[dict[str, Any]]:
    seed = derive_seed(design.seed, *about.values())
    numbers, p_values = cluster_test(values, adjacency, design.permutations, seed)
    table = pd.DataFrame(values)
    n, mean = table.count().to_numpy(), table.mean().to_numpy()
    margin = np.where(n >= MIN_SUBJECTS, table.sem() * stats.t.ppf(UPPER_QUANTILE, n - 1), np.nan)
    results = points.assign(
        n=n, estimate=mean, ci_low=mean - margin, ci_high=mean + margin, cluster=numbers, p=p_values
    )
    about = about | {"n_tested": _tested(values).sum()}
    return [about | row for row in results.to_dict("records")]
