"""The numbered figures and tables of Vázquez, Jin, Dauwels and Vialatte (2013)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from stillwave.drawing.numbered import Numbered
from stillwave.drawing.view import Example, MethodResults, View
from stillwave.methods.gamma_waves.pages.figures import DETECTORS
from stillwave.methods.gamma_waves.pages.saved import kept_sources, load_shapes
from stillwave.methods.gamma_waves.paper.figures import (
    detector_comparison,
    wave_clusters,
    wave_measures,
)
from stillwave.methods.gamma_waves.paper.maps import maps_by_view, successive_breaths
from stillwave.methods.gamma_waves.paper.published import (
    cluster_results,
    limit_results,
    not_available,
    roc_results,
    score_results,
)
from stillwave.results.tables import read_table

ITEMS = ("Figure 2", "Figure 3", "Table 1", "Figure 4", "Table 2", "Figure 5", "Figure 6")
THRESHOLD = 1.0
# As the paper counts them.
FEATURE_COUNTS = {"single_threshold": 1, "double_threshold": 3, "shape": 4}


@dataclass(frozen=True)
class Obstacle:
    """Why an item is not drawn: in full for its note, and in brief for its table of results."""

    note: str
    brief: str

    def instead_of(self, item: str) -> Numbered:
        return Numbered(item, None, self.note, results=not_available(item, self.brief))


NO_RESULTS = Obstacle(
    "The method gave no results for any participant. The reasons are in status.tsv.",
    "no participant was analysed",
)
NO_SOURCE = Obstacle(
    "No participant has a source with enough waves to be selected.", "no source was selected"
)
NO_MARKS = Obstacle(
    "This analysis tests the detectors against marked waves, and no participant has enough marks. "
    "Name a sheet of marked waves in gamma_waves.marks.",
    "too few marked waves",
)


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    yield Numbered("Figure 1", None, "It is a flow chart of the procedure, and shows no data.")
    if not results.folders:
        yield from map(NO_RESULTS.instead_of, ITEMS)
        return
    sources = results.stacked("sources.tsv")
    kept = kept_sources(sources).sort_values("subject", kind="stable")
    strongest = kept[kept["strongest"]]
    if kept.empty:
        yield NO_SOURCE.instead_of("Figure 2")
        yield from _comparison(results)
        yield maps_by_view(results, strongest)
        yield from map(NO_SOURCE.instead_of, ITEMS[-3:])
        return
    example = _example_among(strongest["subject"], results)
    yield _one_wave(example, strongest[strongest["subject"] == example.subject].iloc[0])
    yield from _comparison(results)
    yield maps_by_view(results, strongest)
    yield _limits(kept, sources, results.stacked("source_rates.tsv"))
    yield successive_breaths(results, list(strongest["subject"]))
    yield _clusters(example)


def _example_among(subjects: pd.Series, results: MethodResults) -> Example:
    """The example participant, among those who have what a figure needs."""
    eligible = set(subjects)
    folders = {name: folder for name, folder in results.folders.items() if name in eligible}
    return replace(results, folders=folders).example()


def _with_remark(caption: str, example: Example) -> str:
    return f"{caption} {example.remark}".rstrip()


def _one_wave(example: Example, source: pd.Series) -> Numbered:
    shapes = load_shapes(example.folder)
    waves = read_table(example.folder / "waves.tsv").iloc[shapes["rows"]].reset_index(drop=True)
    first, last = shapes["times"][[0, -1]]
    whole = (-waves["peak_time"] >= first) & (waves["duration"] - waves["peak_time"] <= last)
    measures = waves[whole & (waves["source"] == source["source"])][
        ["height", "rebound", "peak_time", "duration"]
    ]
    if measures.empty:
        reason = (
            f"The waves of participant {example.subject} do not fit into the 90 ms that are saved "
            "around each main peak. Choose another participant in figures.subject."
        )
        return Numbered("Figure 2", None, _with_remark(reason, example))
    index = (measures.rank(pct=True) - 0.5).abs().sum(axis=1).idxmin()
    caption = (
        f"A typical wave of participant {example.subject} (source {source['source']}), with the "
        "measures that the detector uses. The main peak must reach the threshold α (dashed line), "
        "and the trough must lie below the onset. The rise must be "
        f"{source['min_rebound']:.2f} to {source['max_rebound']:.2f} times the fall, and the "
        f"duration at most {1000 * source['duration']:.0f} ms."
    )
    return Numbered(
        "Figure 2",
        wave_measures(shapes["times"], shapes["traces"][index], waves.loc[index], source["height"]),
        _with_remark(caption, example),
    )


def _comparison(results: MethodResults) -> Iterator[Numbered]:
    curves = results.stacked("roc.tsv")
    if curves.empty:
        yield from map(NO_MARKS.instead_of, ("Figure 3", "Table 1"))
        return
    # Without a sheet of marks, only a simulation's planted waves can have given curves.
    truth = "marked waves" if results.settings.marks else "planted waves"
    example = _example_among(curves["subject"], results)
    example_curves = curves[curves["subject"] == example.subject]
    with np.load(example.folder / "trials.npz") as trials:
        figure = detector_comparison(dict(trials), example_curves, THRESHOLD, truth.capitalize())
    caption = (
        f"The three detectors, tested on the {truth} of participant {example.subject} that were "
        f"not used for training. (a) An excerpt of the signal. The ticks below it show the {truth} "
        f"and the peaks that each detector accepts at a threshold of {THRESHOLD:g} SD (dashed "
        f"line). (b) ROC curves, obtained by varying that threshold. Dots mark {THRESHOLD:g} SD, "
        "and the horizontal axis is logarithmic above 0.01. Every local maximum that is not one of "
        f"the {truth} counts as a negative. The shape detector's curve ends early, because it "
        "rejects peaks of the wrong shape at any threshold."
    )
    yield Numbered(
        "Figure 3",
        figure,
        _with_remark(caption, example),
        results=roc_results(example_curves, example.subject),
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
        f"Performance of the three detectors at a threshold of {THRESHOLD:g} SD, on the {truth} "
        "that were not used for training. `signal` is the source or electrode that was tested. "
        "False positives are a percentage of the detections. `features` is the number of waveform "
        "features that a detector uses, as the paper counts them. Processing times vary from run "
        "to run, so they are saved separately, in "
        "results/sub-<id>/gamma_waves/detector_seconds.json.",
        results=score_results(rows),
    )


def _limits(kept: pd.DataFrame, sources: pd.DataFrame, rates: pd.DataFrame) -> Numbered:
    keys = ["subject", "source"]
    highest = rates.sort_values("rate", kind="stable").groupby(keys).tail(1)
    rows = kept.merge(highest, on=keys)
    table = {
        "subject": rows["subject"],
        "source": rows["source"],
        "of_sources": rows["subject"].map(sources["subject"].value_counts()),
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
        "The detector's limits for each selected source: the minimum height in SDs (`alpha`), the "
        "range of the ratio of rise to fall (`rho1`, `rho2`) and the maximum duration (`tau_ms`). "
        "`of_sources` is the participant's number of sources, and `channel` is the source's peak "
        "electrode. `examples` is the number of marked waves from which the limits were learnt. If "
        "it is 0, the source has the widest of the participant's learnt limits, or else the "
        "configured ones. The last two columns give the source's highest rate in any condition or "
        "breathing phase, and its surrogates' rate there, in waves/s. If the two are similar, "
        "noise would have been selected too.",
        results=limit_results(sources),
    )


def _clusters(example: Example) -> Numbered:
    waves = read_table(example.folder / "waves.tsv")
    caption = (
        f"The waves of participant {example.subject}, divided into two clusters by k-means. "
        "(a) The three measures used for clustering, for a sample of the waves. Latencies are "
        "measured from the onset. (b) Example waves of the steeper cluster. (c) Example waves of "
        "the less steep cluster. K-means always gives two clusters, even if the waves are of one "
        "kind."
    )
    return Numbered(
        "Figure 6",
        wave_clusters(load_shapes(example.folder), waves),
        _with_remark(caption, example),
        results=cluster_results(waves, example.subject),
    )
