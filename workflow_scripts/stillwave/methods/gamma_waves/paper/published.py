"""The results that Vázquez and colleagues report, each beside this study's."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.drawing.numbered import PublishedResult
from stillwave.drawing.numbers import counted
from stillwave.methods.gamma_waves.pages.figures import DETECTORS
from stillwave.methods.gamma_waves.pages.saved import load_shapes
from stillwave.signals.head import degrees_between, place

T7 = place(90, -90)
TEMPORAL_DEGREES = 30

BEST_DETECTOR = "Comparison of the ROC curves"
LOCATION = "Location of the strongest source"
CLUSTER_RATES = {1: "Wave rate in cluster 1", 2: "Wave rate in cluster 2"}
OVERLAP = "Overlap of the two clusters' topographies"
SELECTED = "Sources selected in each participant"
ALPHA = "Minimum height α (SD)"
RHO_1 = "Minimum ratio of rise to fall ρ₁"
RHO_2 = "Maximum ratio of rise to fall ρ₂"
TAU = "Maximum duration τ (ms)"
STABILITY = {
    "exhalation": "Topography over successive exhalations",
    "inhalation": "Topography over successive inhalations",
}
LATENCY = "Latency of the main peak"
SLOPE = "Rising slope of the main peak"
SCORES = {
    "false_share": "false positives",
    "sensitivity": "sensitivity",
    "specificity": "specificity",
}
PUBLISHED_SCORES = {
    "single_threshold": {"false_share": "67.6%", "sensitivity": "100%", "specificity": "49.6%"},
    "double_threshold": {"false_share": "29.8%", "sensitivity": "98.8%", "specificity": "80.0%"},
    "shape": {"false_share": "2.0%", "sensitivity": "100%", "specificity": "99.1%"},
}
PROCESSING_TIME = "Processing time"


def _score_name(detector: str, score: str) -> str:
    return f"{DETECTORS[detector][0]} detector: {SCORES[score]}"


PUBLISHED = {
    "Figure 3": {
        BEST_DETECTOR: "The shape detector was better than both threshold detectors, in one "
        "exhalation (18 s) of one participant"
    },
    "Table 1": {
        _score_name(detector, score): value
        for detector, scores in PUBLISHED_SCORES.items()
        for score, value in scores.items()
    }
    | {PROCESSING_TIME: "Single threshold 12.0 ms, double threshold 41.9 ms, shape 34.6 ms"},
    "Figure 4": {
        LOCATION: "Left temporal in all 3 participants",
        CLUSTER_RATES[1]: "About 10–20 waves/s",
        CLUSTER_RATES[2]: "Below 5 waves/s",
        OVERLAP: "Little overlap",
    },
    "Table 2": {
        SELECTED: "2 of 10 (beginner), 4 of 47 (intermediate), 9 of 23 (expert)",
        ALPHA: "1.02 to 1.39",
        RHO_1: "0.052 to 0.102",
        RHO_2: "0.845 to 0.850",
        TAU: "43 to 51",
    },
    "Figure 5": {
        STABILITY["exhalation"]: "Stable in each participant (by inspection)",
        STABILITY["inhalation"]: "Less stable than over exhalations (by inspection)",
    },
    "Figure 6": {LATENCY: "Later in cluster 2", SLOPE: "Less steep in cluster 2"},
}


def not_available(item: str, reason: str) -> list[PublishedResult]:
    """The published results of an item for which this study has none."""
    published = PUBLISHED.get(item, {})
    return _beside(item, dict.fromkeys(published, f"n/a ({reason})"))


def roc_results(curves: pd.DataFrame, subject: str) -> list[PublishedResult]:
    """`curves` is that participant's `roc.tsv`."""
    youden = (curves["sensitivity"] + curves["specificity"] - 1).groupby(curves["detector"]).max()
    values = ", ".join(
        f"{label.lower()} {youden[name]:.3f}" for name, (label, _) in DETECTORS.items()
    )
    text = f"Highest sensitivity + specificity − 1 in participant {subject}: {values}"
    return _beside("Figure 3", {BEST_DETECTOR: text})


def score_results(scores: pd.DataFrame) -> list[PublishedResult]:
    """`scores` has every participant's rows of `roc.tsv` at the paper's threshold."""
    this_study = {
        _score_name(str(detector), score): _mean(list(100 * rows[score]), 1, "%")
        for detector, rows in scores.groupby("detector")
        for score in SCORES
    }
    this_study[PROCESSING_TIME] = "n/a (it varies from run to run; see detector_seconds.json)"
    return _beside("Table 1", this_study)


def map_results(
    strongest: pd.DataFrame,
    folders: Mapping[str, Path],
    maps: Mapping[str, Mapping[str, FloatArray]],
) -> list[PublishedResult]:
    """`strongest` are rows of `sources.tsv`, and `maps` are Figure 4's by participant and view."""
    subjects = list(strongest["subject"])
    temporal = sum(
        _peaks_near_t7(folders[subject], source)
        for subject, source in zip(subjects, strongest["source"], strict=True)
    )
    cluster1 = [maps[subject]["cluster1"] for subject in subjects]
    cluster2 = [maps[subject]["cluster2"] for subject in subjects]
    highest = "At the electrode with the highest rate: "
    this_study = {
        LOCATION: f"Its peak is within {TEMPORAL_DEGREES}° of the position of T7 in {temporal} of "
        f"{counted(len(subjects), 'participant')} with a selected source",
        CLUSTER_RATES[1]: highest + _mean([rates.max() for rates in cluster1], 1, " waves/s"),
        CLUSTER_RATES[2]: highest + _mean([rates.max() for rates in cluster2], 1, " waves/s"),
        OVERLAP: "Spatial correlation: "
        + _correlations(list(map(_correlation, cluster1, cluster2))),
    }
    return _beside("Figure 4", this_study)


def limit_results(sources: pd.DataFrame) -> list[PublishedResult]:
    """`sources` has every participant's `sources.tsv`."""
    counts = sources.groupby("subject")["kept"].agg(["sum", "size"])
    kept = sources[sources["kept"]]
    this_study = {
        SELECTED: ", ".join(
            f"{selected} of {total} ({subject})" for subject, selected, total in counts.itertuples()
        ),
        ALPHA: _range(kept["height"], 2),
        RHO_1: _range(kept["min_rebound"], 3),
        RHO_2: _range(kept["max_rebound"], 3),
        TAU: _range(1000 * kept["duration"], 0),
    }
    return _beside("Table 2", this_study)


def stability_results(maps: Sequence[Mapping[str, FloatArray]]) -> list[PublishedResult]:
    """`maps` has, for each participant, the (breaths, electrodes) rates of each phase."""
    this_study = {}
    for phase, quantity in STABILITY.items():
        successive = [by_phase[phase] for by_phase in maps]
        correlations = [
            float(np.mean([_correlation(*pair) for pair in pairwise(rates)]))
            for rates in successive
        ]
        changes = [np.abs(np.diff(rates, axis=0)).mean() for rates in successive]
        this_study[quantity] = (
            f"Spatial correlation of successive maps: {_correlations(correlations)}. "
            f"Absolute change per electrode: {_mean(changes, 2, ' waves/s')}"
        )
    return _beside("Figure 5", this_study)


def cluster_results(waves: pd.DataFrame, subject: str) -> list[PublishedResult]:
    """`waves` is that participant's `waves.tsv`."""
    medians = waves.groupby("cluster")[["peak_time", "slope"]].median()
    latencies = ", ".join(
        f"{1000 * seconds:.1f} ms in cluster {k}" for k, seconds in medians["peak_time"].items()
    )
    slopes = ", ".join(
        f"{slope / 1000:.1f} µV/ms in cluster {k}" for k, slope in medians["slope"].items()
    )
    this_study = {
        LATENCY: f"Median in participant {subject}: {latencies}",
        SLOPE: f"Median in participant {subject}: {slopes} (cluster 1 is defined as the steeper)",
    }
    return _beside("Figure 6", this_study)


def _beside(item: str, this_study: Mapping[str, str]) -> list[PublishedResult]:
    return [
        PublishedResult(quantity, published, this_study[quantity])
        for quantity, published in PUBLISHED.get(item, {}).items()
    ]


def _peaks_near_t7(folder: Path, source: int) -> bool:
    shapes = load_shapes(folder)
    topography = shapes["maps"][list(shapes["sources"]).index(source)]
    peak = shapes["positions"][np.abs(topography).argmax()]
    return bool(degrees_between(peak, T7) <= TEMPORAL_DEGREES)


def _correlation(first: FloatArray, second: FloatArray) -> float:
    if np.ptp(first) == 0 or np.ptp(second) == 0:
        return np.nan
    return float(np.corrcoef(first, second)[0, 1])


def _correlations(values: Sequence[float]) -> str:
    defined = [value for value in values if np.isfinite(value)]
    if not defined:
        return "n/a (a map has the same rate at every electrode)"
    if len(defined) == len(values):
        return _mean(defined, 2)
    return f"{_mean(defined, 2)}; undefined in {len(values) - len(defined)} with a uniform map"


def _mean(values: Sequence[float], decimals: int, unit: str = "") -> str:
    """One participant's value, or the mean and range over participants."""
    mean = f"{np.mean(values):.{decimals}f}{unit}".replace("-", "−")
    if len(values) == 1:
        return f"{mean} (1 participant)"
    spread = _range(values, decimals)
    if spread == _range(values[:1], decimals):
        return f"{mean} (all {len(values)} participants)"
    return f"{mean} (mean of {len(values)} participants, range {spread})"


def _range(values: Sequence[float], decimals: int) -> str:
    low = f"{min(values):.{decimals}f}".replace("-", "−")
    high = f"{max(values):.{decimals}f}".replace("-", "−")
    return low if low == high else f"{low} to {high}"
