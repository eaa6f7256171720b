"""What the report shows of alpha maps and microstates."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from stillwave.drawing.numbers import number, p_value
from stillwave.drawing.parts import Heading, Part, Picture, Table
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.microstates.declaration import CLASS_PAIRS, CLASSES
from stillwave.methods.microstates.pages.figures import (
    durations_by_class,
    maps_over_timeline,
    study_timelines,
)
from stillwave.results.tables import read_table
from stillwave.study.contrasts import contrast_name

INTRODUCTION = (
    "This method, from Li (2008), asks where on the scalp alpha is strongest and how long its "
    "topography stays stable. Each epoch in which alpha dominates the EEG gives a map of alpha "
    "power. Each participant's maps were clustered blind to condition, and each cluster was "
    "classified as frontal, central or occipital. An alpha microstate lasts while the extremes of "
    "the map stay in place from one peak of global field power (GFP) to the next. These are not "
    "the classical voltage microstates A to D. Two measures are Stillwave's own. Alpha "
    "anteriorisation is the mean position of alpha power, from −1 at the back of the head to 1 at "
    "the front. Microstate duration (relative to surrogate) compares the EEG with phase-randomised "
    "data that have the same spectra, because stronger alpha alone makes microstates longer."
)
HEADINGS = {
    "peaks_per_second": "GFP peaks/s",
    "segments_per_second": "Microstates/s",
    "mean_duration": "Mean duration (ms)",
    "midpoint_duration": "Midpoint duration (ms)",
    "max_duration": "Maximum duration (ms)",
}
TIMELINE = (
    "Each epoch is coloured by its class, the region in which the alpha power of its cluster is "
    "highest. White gaps were not analysed."
)
EDGE_BIAS = (
    "The published local average biases the maximum of a map towards the edge of the cap, so the "
    "electrodes named for these microstates do not show where alpha is strongest."
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if not (folder / "variants.tsv").exists():
        return
    maps, clusters, epochs, pairs, variants = (
        read_table(folder / f"{name}.tsv")
        for name in ("maps", "clusters", "epochs", "cluster_pairs", "variants")
    )
    yield Picture(
        maps_over_timeline(maps, clusters, epochs, view),
        "Top: the mean alpha topography of each cluster, over all conditions. Bottom: the time "
        f"course of each condition. {TIMELINE}",
    )
    if len(variants):
        yield _main_table(variants[variants["main"]])
        yield _variant_table(variants[variants["signal"] == "recorded"])
    if len(pairs):
        yield _separation_table(pairs, clusters)


def _main_table(variants: pd.DataFrame) -> Table:
    header = ["Condition", "Class", "Signal", "Blocks", *HEADINGS.values(), "At a block's edge"]
    rows = [
        [
            *(v.condition, v.alpha_class, v.signal, str(v.stretches)),
            *(number(getattr(v, name), 3) for name in HEADINGS),
            f"{v.cut_segments} of {v.segments}",
        ]
        for v in variants.itertuples()
    ]
    caption = (
        "Microstate parameters in the recorded EEG and in surrogate data with the same "
        "cross-spectrum. They are averaged over blocks, in each of which alpha stays in one class. "
        "Microstates at a block's edge may be truncated."
    )
    return Table(caption, header, rows)


def _variant_table(variants: pd.DataFrame) -> Table:
    header = ["Condition", "Class", "Extremes tracked", "Radius (Dn)", "Block length (s)"]
    header += [HEADINGS["mean_duration"], "Maximum – minimum", "Power difference (µV²)"]
    rows = [
        [
            *(v.condition, v.alpha_class, v.sites, f"{v.radius:g}", f"{v.seconds:g}"),
            number(v.mean_duration, 3),
            f"{v.highest} – {v.lowest}",
            number(v.strength),
        ]
        for v in variants.itertuples()
    ]
    caption = (
        "Microstates with other settings. The radius is how far an extreme may move, and Dn is the "
        "mean distance from Cz to the other electrodes."
    )
    return Table(caption, header, rows, folded=True)


def _separation_table(pairs: pd.DataFrame, clusters: pd.DataFrame) -> Table:
    spreads = clusters.set_index("cluster")["spread"]
    rows = [
        [
            f"{pair.cluster} and {pair.other}",
            *map(number, (pair.correlation, pair.distance)),
            f"{number(spreads[pair.cluster])} and {number(spreads[pair.other])}",
        ]
        for pair in pairs.itertuples()
    ]
    header = ["Clusters", "Spatial correlation", "Distance between centres", "Spread within each"]
    caption = "Separation of the clusters. The distance should be larger than both spreads."
    return Table(caption, header, rows, folded=True)


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    yield Heading("Alpha topography over time")
    epochs = results.stacked("epochs.tsv")
    yield Picture(
        study_timelines(epochs, results.groups, view),
        "Frontal, central and occipital alpha over time, with a row for each participant and a "
        f"panel for each condition. Each panel has its own time scale. {TIMELINE}",
        epochs,
        name="alpha class over time",
    )
    yield Heading("Microstate duration")
    if results.settings.smoothing_degrees is None:
        yield f"Warning: {EDGE_BIAS} Set microstates.smoothing_degrees to avoid this."
    features = results.features
    if features[features["feature"] == "mean_duration"]["value"].isna().all():
        yield (
            "There are no microstate durations, because no participant's alpha stayed in one class "
            f"for {results.settings.stretch_seconds:g} s."
        )
        return
    yield Picture(
        durations_by_class(features, results.groups, view),
        "Mean microstate duration in frontal, central and occipital alpha, by condition. Each dot "
        "is a participant, grey lines join the values of one participant, and black bars are "
        "means. A participant has no dot for a class that never lasted "
        f"{results.settings.stretch_seconds:g} s.",
        features[features["feature"].isin([f"{name}_mean_duration" for name in CLASSES])],
        name="duration by alpha class",
    )
    yield from _frontal_against_occipital(results.tests)
    yield _beside_surrogates(features, view)


def _frontal_against_occipital(tests: pd.DataFrame) -> Iterator[Part]:
    parameters = {contrast_name(pair): parameter for parameter, pair in CLASS_PAIRS.items()}
    tests = tests[tests["feature"].isin(list(parameters)) & (tests["test"] == "paired_t")]
    tests = tests[tests["n"] > 0]
    if tests.empty:
        yield (
            "Frontal and occipital alpha could not be compared, because no participant had "
            "microstates of both in the same condition."
        )
        return
    rows = [
        [
            *(t.contrast, HEADINGS[parameters[t.feature]], str(t.n), number(t.estimate)),
            "not tested" if pd.isna(t.p) else f"[{number(t.ci_low)}, {number(t.ci_high)}]",
            *(p_value(t.p), p_value(t.p_adjusted)),
        ]
        for t in tests.sort_values("contrast", kind="stable").itertuples()
    ]
    header = ["Condition", "Parameter", "Participants", "Difference", "95% CI", "p", "Adjusted p"]
    caption = (
        "Frontal minus occipital alpha, in the participants who had both. These paired t-tests "
        "are exploratory."
    )
    yield Table(caption, header, rows)


def _beside_surrogates(features: pd.DataFrame, view: View) -> Table:
    means = features.groupby(["condition", "feature"])["value"].mean()
    rows = [
        [condition, signal, *(number(means[condition, prefix + name], 3) for name in HEADINGS)]
        for condition in view.conditions
        if condition in set(features["condition"])
        for signal, prefix in {"recorded": "", "surrogate": "surrogate_"}.items()
    ]
    caption = (
        "Microstate parameters in the recorded EEG and in surrogate data with the same "
        "cross-spectrum, averaged over participants. Where the two agree, the microstates add no "
        "information to the spectra and the coherence."
    )
    return Table(caption, ["Condition", "Signal", *HEADINGS.values()], rows)
