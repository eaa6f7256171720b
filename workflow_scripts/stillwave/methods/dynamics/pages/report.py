"""What the report shows of the dynamic modes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.drawing.group_maps import contrast_pictures
from stillwave.drawing.numbers import counted, number
from stillwave.drawing.parts import Heading, Part, Picture
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.dynamics.declaration import ALL, GROUPS, HEADSETS, QUANTITIES
from stillwave.methods.dynamics.pages.figures import (
    SPEEDS,
    distribution_table,
    distributions,
    over_time,
    sweep_caption,
    sweep_curves,
    weight_maps,
)
from stillwave.methods.dynamics.pages.study_figures import against_alpha, result_grid, top_counts
from stillwave.methods.dynamics.pages.summaries import (
    frequent_electrodes,
    headset_sentence,
    rejection_counts,
    subject_tests,
    subsets_used,
)
from stillwave.results.features import WindowValues
from stillwave.results.significance import LEVEL
from stillwave.results.tables import read_table
from stillwave.study.contrasts import contrast_name

INTRODUCTION = (
    "A first-order vector autoregressive model is fitted to each short window of EEG. Its "
    "eigenvalues describe dynamic modes: damped oscillations, each with a frequency, a magnitude "
    "and a topography. A mode of magnitude 1 is undamped, and one of lower magnitude decays "
    "faster. Any added noise also lowers the magnitudes. Alpha damping, the decay rate of the "
    "6–15 Hz autocovariance, is Stillwave's own measure and is not in van Engen (2022). Noise "
    "outside that band does not affect it, but it falls when alpha power increases. Base any "
    "conclusion about the conditions on the group tests: because EEG drifts, a test within one "
    "participant shows only that two periods of the recording differ."
)
MAP_TITLES = {
    "all_weight": "All modes",
    "high_frequency_weight": "Highest frequency",
    "low_frequency_weight": "Lowest frequency",
}
EIGENVALUES = (
    "Left: a random sample of the eigenvalues in the complex plane, with the unit circle. An "
    "eigenvalue's angle gives the mode's frequency, and its distance from the origin gives the "
    "magnitude. Middle and right: cumulative distributions of magnitude and frequency. A curve "
    "further to the right means higher values."
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if not (folder / "ks.tsv").exists():
        return
    windows = WindowValues.load(folder)
    yield Picture(distributions([windows], view), f"Dynamic modes by condition. {EIGENVALUES}")
    with np.load(folder / "weights.npz") as saved:
        yield Picture(
            over_time(windows, saved["weights"][:, 0], saved["channels"], view),
            "Dynamic modes over time. Top and middle: magnitude and frequency of up to five modes, "
            "ranked by frequency in each window, as medians over a few seconds. The bold line is "
            "the highest-frequency mode. Bottom: that mode's weight at each electrode.",
        )
    electrodes = read_table(folder / "electrodes.tsv")
    maps = {
        f"{title}\n{condition}": rows
        for modes, title in SPEEDS.items()
        for condition in view.conditions
        if len(rows := _rows(electrodes, modes=modes, condition=condition))
    }
    yield Picture(
        weight_maps(maps),
        "Topographies of the highest-frequency and lowest-frequency modes in each condition, on "
        "one colour scale. White dots mark the top electrodes, which have the highest "
        "eigenvector weights.",
    )
    baseline = read_table(folder / "ks_baseline.tsv")
    for contrast, tests in read_table(folder / "ks.tsv").groupby("contrast", sort=False):
        yield subject_tests(contrast, tests, _rows(baseline, contrast=contrast))
    yield subsets_used(read_table(folder / "subsets.tsv"))


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    subjects = [WindowValues.load(folder) for folder in results.folders.values()]
    yield Picture(
        distributions(subjects, view),
        f"Dynamic modes of all participants, by condition. {EIGENVALUES} Bold lines are means "
        "over participants, and faint lines are individual participants.",
        distribution_table(dict(zip(results.folders, subjects, strict=True))),
        name="eigenvalue distributions",
    )
    if len(rates := {round(float(s.shared["rate"])) for s in subjects}) > 1:
        yield (
            f"The participants' models were fitted at different sampling rates, from {min(rates)} "
            f"to {max(rates)} Hz, so their mode magnitudes cannot be compared. Set dynamics.rate "
            f"to {min(rates)}."
        )
    yield from _electrode_parts(results, results.stacked("electrodes.tsv"), view)
    tests = results.stacked("ks.tsv")
    baseline = results.stacked("ks_baseline.tsv")
    title = "Tests within each participant"
    if _has_headset(results.stacked("subsets.tsv")):
        title += ", with the whole cap and with headset electrodes"
    for contrast in view.contrasts:
        name = contrast_name(contrast)
        if len(contrast_tests := _rows(tests, contrast=name)):
            yield Heading(f"{title}: {contrast[0]} versus {contrast[1]}")
            yield from _ks_parts(results, contrast_tests, _rows(baseline, contrast=name), contrast)
            yield from _alpha_parts(results.all_features, contrast)
    if (sweeps := results.stacked("sweep.tsv"))["series"].notna().any():
        used = float(subjects[0].shared["seconds"])
        yield Heading("Is the window short enough for the model?")
        yield Picture(
            sweep_curves(sweeps, used, results.settings.sweep.tolerance),
            f"Stationarity of the model's residuals at each window length. {sweep_caption(used)}",
            sweeps,
            name="residual stationarity",
        )


def _rows(table: pd.DataFrame, **wanted: str) -> pd.DataFrame:
    return table[(table[list(wanted)] == pd.Series(wanted)).all(axis=1)]


def _has_headset(subsets: pd.DataFrame) -> bool:
    """Whether any headset was fitted with fewer electrodes than the whole cap."""
    fits = subsets.pivot(index="subject", columns="subset", values="electrodes")
    sizes = fits.map(lambda names: len(names.split(", ")), na_action="ignore")
    return bool(sizes.reindex(columns=list(HEADSETS)).lt(sizes[ALL], axis=0).any(axis=None))


def _electrode_parts(results: MethodResults, weights: pd.DataFrame, view: View) -> Iterator[Part]:
    yield Heading("Which electrodes contribute to the modes?")
    pooled = weights[weights["condition"].isna()]
    panels = {f"{title}\nall conditions": _rows(pooled, modes=m) for m, title in SPEEDS.items()}
    panels |= {
        f"{SPEEDS['high_frequency']}\n{condition}": rows
        for condition in view.conditions[:3]
        if len(rows := _rows(weights, modes="high_frequency", condition=condition))
    }
    yield Picture(
        top_counts(panels),
        "The number of participants in whom each electrode is a top electrode: one of the "
        f"{results.settings.top_electrodes} with the highest eigenvector weight in that mode. "
        "Small dots are electrodes that are never among them.",
        pd.concat(rows.assign(panel=", ".join(t.splitlines())) for t, rows in panels.items()),
        name="top electrodes",
    )
    yield frequent_electrodes(weights)
    yield from contrast_pictures(results.maps, MAP_TITLES, "Eigenvector weight of the modes", view)


def _ks_parts(
    results: MethodResults, tests: pd.DataFrame, baseline: pd.DataFrame, contrast: tuple[str, str]
) -> Iterator[Part]:
    first, second = contrast
    pooled = _rows(tests, modes=ALL)
    drift = _rows(baseline, modes=ALL)
    group = _rows(results.tests, contrast=contrast_name(contrast), groups=ALL, test="paired_t")
    yield headset_sentence(pooled, drift, second)
    yield Picture(
        result_grid(pooled, drift, list(results.folders)),
        f"Each participant's block-permutation Kolmogorov–Smirnov (KS) tests (p < {LEVEL}, "
        f"uncorrected). Between conditions, the colour says how {first} differs from {second}. "
        f"Within the baseline, it says how the later part of {second} differs from the earlier "
        "part, which shows the effect of drift alone. Lower and higher may describe a tail of the "
        "distribution rather than its median. The subsets keep the cleaning and reference of the "
        "whole cap, which a real headset would not have.",
        pd.concat([pooled.assign(panel="contrast"), drift.assign(panel="baseline")]),
        name=f"KS tests {contrast_name(contrast)}",
    )
    yield rejection_counts("electrode subset", pooled, baseline, group)
    whole_cap = tests[(tests["subset"] == ALL) & (tests["modes"] != ALL)]
    grouped = whole_cap["modes"].isin(list(GROUPS))
    for title, rows in (("mode group", grouped), ("mode rank (1 is the highest)", ~grouped)):
        yield rejection_counts(title, whole_cap[rows], baseline, group, folded=True)


def _alpha_parts(features: pd.DataFrame, contrast: tuple[str, str]) -> Iterator[Part]:
    series = {"alpha": _rows(features, method="spectra", feature="alpha_power")} | {
        q: _rows(features, method="dynamics", feature=f"{q}_median") for q in QUANTITIES
    }
    first, second = (
        pd.DataFrame(
            {k: _rows(v, condition=name).set_index("subject")["value"] for k, v in series.items()}
        )
        for name in contrast
    )
    changes = (first - second).dropna()
    if changes.empty:
        return
    yield Heading(f"Mode changes and alpha power: {contrast[0]} versus {contrast[1]}")
    caption = (
        "Changes in median mode magnitude (left) and frequency (right) against the change in "
        f"alpha power, {contrast[0]} minus {contrast[1]}. Each dot is one participant."
    )
    if len(changes) >= 5:
        rho = changes.corr(method="spearman")["alpha"]
        caption += (
            f" Spearman's correlation with alpha power is {number(rho['magnitude'])} for magnitude "
            f"and {number(rho['frequency'])} for frequency "
            f"({counted(len(changes), 'participant')}). A correlation near ±1 means that the modes "
            "add little to alpha power. One near 0 does not rule out a confound: alpha may have "
            "changed equally in everyone, or the modes may follow noise. See the confound check "
            "(`controlled_t` in tests.tsv)."
        )
    figure = against_alpha(changes, series["alpha"]["unit"].iloc[0])
    name = f"modes against alpha power {contrast_name(contrast)}"
    yield Picture(figure, caption, changes.reset_index(), name=name)
