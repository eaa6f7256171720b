"""The numbered figures and tables of Vázquez, Jin, Dauwels and Vialatte (2013)."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.drawing.numbered import Numbered
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.gamma_waves.pages.figures import DETECTORS
from stillwave.methods.gamma_waves.pages.saved import busiest, kept_sources, load_shapes
from stillwave.methods.gamma_waves.paper.figures import (
    detectors_at_work,
    wave_clusters,
    wave_measures,
)
from stillwave.methods.gamma_waves.paper.maps import maps_by_view, successive_breaths
from stillwave.results.tables import read_table

ITEMS = ("Figure 2", "Figure 3", "Table 1", "Figure 4", "Table 2", "Figure 5", "Figure 6")
THRESHOLD = 1.0
# As the paper counts them.
FEATURE_COUNTS = {"single_threshold": 1, "double_threshold": 3, "shape": 4}
NO_SOURCE = "No subject has a source with enough waves to be kept."
NO_MARKS = (
    "It scores the detectors against marked waves, and no subject has enough of those. "
    "Name a sheet of them in gamma_waves.marks."
)


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    yield Numbered("Figure 1", None, "A flow chart of the procedure, which holds no data.")
    if not results.folders:
        reason = "The method gave results for nobody. status.tsv says why."
        yield from (Numbered(item, None, reason) for item in ITEMS)
        return
    kept = kept_sources(results.stacked("sources.tsv")).sort_values("subject", kind="stable")
    rates = results.stacked("source_rates.tsv").merge(kept[["subject", "source"]])
    if kept.empty:
        yield Numbered("Figure 2", None, NO_SOURCE)
        yield from _comparison(results)
        yield maps_by_view(results)
        yield from (Numbered(item, None, NO_SOURCE) for item in ITEMS[-3:])
        return
    strongest = kept[kept["strongest"]]
    subject = busiest(rates.merge(strongest[["subject", "source"]]))["subject"]
    yield _one_wave(results.folders[subject], strongest[strongest["subject"] == subject].iloc[0])
    yield from _comparison(results)
    yield maps_by_view(results)
    yield _limits(kept, rates, results)
    yield successive_breaths(results, list(strongest["subject"]))
    yield _clusters(results.folders[subject], subject)


def _one_wave(folder: Path, source: pd.Series) -> Numbered:
    shapes = load_shapes(folder)
    waves = read_table(folder / "waves.tsv").iloc[shapes["rows"]].reset_index(drop=True)
    first, last = shapes["times"][[0, -1]]
    whole = (-waves["peak_time"] >= first) & (waves["duration"] - waves["peak_time"] <= last)
    measures = waves[whole & (waves["source"] == source["source"])][
        ["height", "rebound", "peak_time", "duration"]
    ]
    if measures.empty:
        return Numbered("Figure 2", None, "The waves outlast the 90 ms that are saved of each.")
    index = (measures.rank(pct=True) - 0.5).abs().sum(axis=1).idxmin()
    return Numbered(
        "Figure 2",
        wave_measures(shapes["times"], shapes["traces"][index], waves.loc[index], source["height"]),
        f"A typical wave of subject {source['subject']}, source {source['source']}, and what the "
        "detector asks of it: a main peak above the dashed line, a trough below the onset, a rise "
        f"of {source['min_rebound']:.2f} to {source['max_rebound']:.2f} times the fall, and a "
        f"duration of at most {1000 * source['duration']:.0f} ms.",
    )


def _comparison(results: MethodResults) -> Iterator[Numbered]:
    curves = results.stacked("roc.tsv")
    if curves.empty:
        yield from (Numbered(item, None, NO_MARKS) for item in ("Figure 3", "Table 1"))
        return
    # Without a sheet of marks, only a simulation's planted waves can have given curves.
    truth = "marked waves" if results.settings.marks else "planted waves"
    subject = curves["subject"].iloc[0]
    with np.load(results.folders[subject] / "trials.npz") as trials:
        own = curves[curves["subject"] == subject]
        figure = detectors_at_work(dict(trials), own, THRESHOLD, truth.capitalize())
    yield Numbered(
        "Figure 3",
        figure,
        f"Three detectors against the {truth} of subject {subject} that were not learnt from. "
        f"Left: a snapshot, and the peaks that each accepts at a threshold of {THRESHOLD:g} "
        "deviation (dashed). Right: ROC curves over that threshold, on an axis that is "
        "logarithmic above 0.01. Every other local maximum counts as a negative.",
    )
    rows = curves[curves["threshold"] == THRESHOLD]
    table = {
        "subject": rows["subject"],
        "signal": rows["signal"],
        "detector": rows["detector"].map(lambda name: DETECTORS[name][0]),
        "false_positive_percent": 100 * rows["false_share"],
        "sensitivity_percent": 100 * rows["sensitivity"],
        "specificity_percent": 100 * rows["specificity"],
        "features": rows["detector"].map(FEATURE_COUNTS),
    }
    yield Numbered(
        "Table 1",
        pd.DataFrame(table).round(2),
        f"The detectors at a threshold of {THRESHOLD:g} deviation, against the {truth} that were "
        "not learnt from. False positives are a share of the detections, and features are counted "
        "as in the paper. Processing times differ from run to run, so they are kept apart, in "
        "results/sub-<id>/gamma_waves/detector_seconds.json.",
    )


def _limits(kept: pd.DataFrame, rates: pd.DataFrame, results: MethodResults) -> Numbered:
    keys = ["subject", "source"]
    highest = rates.sort_values("rate", kind="stable").groupby(keys).tail(1)
    rows = kept.merge(highest, on=keys)
    table = {
        "subject": rows["subject"],
        "source": rows["source"],
        "of_sources": rows["subject"].map(results.stacked("sources.tsv")["subject"].value_counts()),
        "strongest": rows["strongest"],
        "channel": rows["channel"],
        "alpha": rows["height"],
        "rho1": rows["min_rebound"],
        "rho2": rows["max_rebound"],
        "tau_ms": 1000 * rows["duration"],
        "examples": rows["examples"],
        "highest_rate": rows["rate"],
        "surrogate_rate": rows["surrogate_rate"],
    }
    return Numbered(
        "Table 2",
        pd.DataFrame(table).round(3),
        "The detector's limits for each kept source, and how many of its own examples they were "
        "learnt from. With 0 they are the widest of the subject's learnt limits, or else the "
        "config's. The last columns give its waves a second in its busiest condition or phase, "
        "and its surrogates' there: where these are alike, noise would have been kept too.",
    )


def _clusters(folder: Path, subject: str) -> Numbered:
    return Numbered(
        "Figure 6",
        wave_clusters(load_shapes(folder), read_table(folder / "waves.tsv")),
        f"The waves of subject {subject}, who has the highest rate, split by k-means: (a) a sample "
        "on the three measures, with times from the onset, and examples of (b) the steeper and "
        "(c) the smoother cluster. Two clusters come out even if the waves are of one kind.",
    )
