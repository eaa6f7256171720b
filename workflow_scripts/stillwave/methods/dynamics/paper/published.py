"""What van Engen (2022) reports for each analysis, beside the same quantity in this study."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd

from stillwave.drawing.numbered import PublishedResult
from stillwave.drawing.numbers import number
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.declaration import ALL, GROUPS, QUANTITIES, SUBSETS
from stillwave.methods.dynamics.features import modes_of
from stillwave.methods.dynamics.ks import ALTERNATIVES
from stillwave.methods.dynamics.paper.saved import SLOW_HERTZ, Saved
from stillwave.methods.dynamics.ranking import follow, group_members

PARTICIPANTS = 22
# By subset and modes: the participants with a significant unequal, larger and smaller CDF.
# From the text on Table 4-2, and from Tables 4-3 and 4-5.
SIGNIFICANT = {
    (ALL, ALL): {"magnitude": (7, 5, 1), "frequency": (1, 1, 0)},
    (ALL, "high_magnitude"): {"magnitude": (10, 2, 8), "frequency": (7, 3, 4)},
    (ALL, "middle_magnitude"): {"magnitude": (11, 5, 6), "frequency": (10, 7, 3)},
    (ALL, "low_magnitude"): {"magnitude": (15, 7, 8), "frequency": (9, 7, 2)},
    (ALL, "high_frequency"): {"magnitude": (9, 5, 3), "frequency": (18, 10, 7)},
    (ALL, "low_frequency"): {"magnitude": (11, 8, 3), "frequency": (7, 5, 2)},
    ("top", ALL): {"magnitude": (19, 11, 9), "frequency": (18, 7, 12)},
    ("muse", ALL): {"magnitude": (13, 2, 10), "frequency": (10, 4, 5)},
    ("emotiv2", ALL): {"magnitude": (9, 1, 8), "frequency": (10, 3, 6)},
    ("emotiv7", ALL): {"magnitude": (10, 3, 8), "frequency": (8, 4, 3)},
    ("emotiv14", ALL): {"magnitude": (12, 7, 5), "frequency": (6, 3, 3)},
}
FREQUENCIES = {"high_frequency": "About 42–50 Hz", "low_frequency": "About 1–8 Hz"}
LISTED_ELECTRODES = 5
Results = list[PublishedResult]


def ks_counts(saved: Saved, selections: Iterable[tuple[str, str]]) -> Results:
    """For each subset and selection of modes, by the published procedure."""
    return [
        _beside(
            f"Participants with a significant change in the {quantity} distribution, for "
            f"{GROUPS.get(modes, 'all modes')} at {SUBSETS.get(subset, 'all electrodes')}",
            _counts_text(*SIGNIFICANT[subset, modes][quantity], tested=PARTICIPANTS),
            partial(_significant, saved, subset, modes, quantity),
        )
        for subset, modes in selections
        for quantity in QUANTITIES
    ]


def stationary_window(saved: Saved, published: str) -> Results:
    def longest() -> str:
        sweeps = saved.stacks["sweep"].dropna(subset="series")
        tolerance = saved.results.settings.sweep.tolerance
        failing = np.maximum(1 - sweeps["adf_share"], sweeps["kpss_share"])
        passes = (failing <= tolerance + 1e-12).groupby(sweeps["window"]).sum()
        if passes.empty:
            raise NotApplicable("No window length could be tested. See sweep.tsv.")
        lengths = passes.index[passes == sweeps["subject"].nunique()]
        return f"{lengths.max():g} s" if len(lengths) else "None of the tested lengths"

    quantity = "Longest window with stationary residuals in every participant"
    return [_beside(quantity, f"{published}, judged by eye", longest)]


def eigenvalue_spread(saved: Saved) -> Results:
    def interquartile_ranges() -> str:
        windows = saved.windows_of(saved.example().subject)
        magnitude = modes_of(windows)["magnitude"]
        ranges = [
            f"{number(np.ptp(np.nanquantile(magnitude[rows], [0.25, 0.75])))} in {condition}"
            for condition, rows in windows.by_condition().items()
        ]
        return f"Interquartile range of the magnitudes: {', '.join(ranges)}"

    published = "Wider in meditation than in the baselines, judged by eye"
    quantity = "Spread of the example participant's eigenvalues"
    return [_beside(quantity, published, interquartile_ranges)]


def frequency_range(saved: Saved, group: str) -> Results:
    def percentiles() -> str:
        frequencies = []
        for subject in saved.subjects:
            modes = modes_of(saved.windows_of(subject))
            frequencies.append(follow(modes["frequency"], group_members(**modes)[group]))
        low, high = np.nanquantile(np.concatenate(frequencies), [0.05, 0.95])
        return f"{number(low)}–{number(high)} Hz (5th to 95th percentile, all participants)"

    if group not in FREQUENCIES:
        return []
    return [_beside(f"Frequency of {GROUPS[group]}", FREQUENCIES[group], percentiles)]


def slow_mode(saved: Saved) -> Results:
    def rank() -> str:
        return str(saved.slow_rank(saved.example().subject) + 1)

    def electrodes() -> str:
        example = saved.example()
        with np.load(example.folder / "weights.npz") as stored:
            weights = stored["weights"][:, saved.slow_rank(example.subject)].astype(float)
            means = pd.DataFrame(weights, columns=stored["channels"]).mean()
        return ", ".join(means.nlargest(LISTED_ELECTRODES).index)

    published = "Occipital and parieto-occipital (numbers 14–18)"
    return [
        _beside(f"Rank of the example participant's mode near {SLOW_HERTZ} Hz", "14", rank),
        _beside("Electrodes with the highest weights in that mode", published, electrodes),
    ]


def top_by_speed(saved: Saved) -> Results:
    def excess(modes: str, other_modes: str) -> str:
        return _more_often_top(saved.electrode_rows(modes), saved.electrode_rows(other_modes))

    return [
        _beside(
            "Top electrodes in more participants for the highest-frequency mode than the lowest",
            "Prefrontal, frontal and temporal (numbers 1–4, 7, 24 and 27–30)",
            partial(excess, "high_frequency", "low_frequency"),
        ),
        _beside(
            "Top electrodes in more participants for the lowest-frequency mode than the highest",
            "Occipital and parieto-occipital (numbers 11, 14–18 and 20). This is our reading: the "
            "thesis contrasts the two sets, but its text calls both high-frequency",
            partial(excess, "low_frequency", "high_frequency"),
        ),
    ]


def top_by_condition(saved: Saved) -> Results:
    def excess() -> str:
        first, second = saved.contrast
        during, baseline = (saved.electrode_rows("high_frequency", c) for c in (first, second))
        return f"In {first}: {_more_often_top(during, baseline)}"

    quantity = "Top electrodes in more participants than in the baseline"
    return [_beside(quantity, "In meditation: two frontal electrodes (numbers 2 and 29)", excess)]


def alpha_by_electrode(saved: Saved) -> Results:
    def means() -> str:
        by_electrode = saved.alpha_differences.groupby(level="channel").mean()
        return f"From {number(by_electrode.min())} to {number(by_electrode.max())} over electrodes"

    quantity = "Mean difference in normalised alpha power across participants"
    published = "Close to zero at every electrode. The thesis does not say how it normalised power"
    return [_beside(quantity, published, means)]


def alpha_by_participant(saved: Saved) -> Results:
    def directions() -> str:
        medians = saved.alpha_differences.groupby(level="subject").median()
        return (
            f"The median over electrodes is positive in {(medians > 0).sum()} and negative in "
            f"{(medians < 0).sum()} of {len(medians)}"
        )

    published = "Positive in some participants, negative in others, and minimal in the rest"
    return [_beside("Direction of the difference in alpha power", published, directions)]


def ratings(saved: Saved) -> Results:
    def changed(score: str, sign: int) -> str:
        scores = saved.results.scores.dropna(subset=["before", "after"])
        changes = scores[scores["score"] == score]["value"]
        if changes.empty:
            raise NotApplicable(f'The study has no ratings of "{score}" from before and after.')
        return f"{(np.sign(changes) == sign).sum()} of {len(changes)}"

    return [
        _beside(
            "Participants whose arousal fell",
            f"17 of {PARTICIPANTS} in the thesis's text, but 15 in its table",
            partial(changed, "arousal", -1),
        ),
        _beside(
            "Participants whose valence rose",
            f"6 of {PARTICIPANTS}",
            partial(changed, "valence", 1),
        ),
    ]


def _beside(quantity: str, published: str, measure: Callable[[], str]) -> PublishedResult:
    try:
        return PublishedResult(quantity, published, measure())
    except NotApplicable as reason:
        return PublishedResult(quantity, published, f"n/a. {reason}")


def _significant(saved: Saved, subset: str, modes: str, quantity: str) -> str:
    saved.fitted(subset)
    rows = saved.ks_rows("ks", subset, modes).dropna(subset="rejected_published")
    rows = rows[rows["quantity"] == quantity]
    if rows.empty:
        raise NotApplicable("No participant has enough such modes in both conditions.")
    counts = rows.groupby("alternative")["rejected_published"].sum()
    unequal, larger, smaller = (int(counts[alternative]) for alternative in ALTERNATIVES)
    return _counts_text(unequal, larger, smaller, tested=rows["subject"].nunique())


def _counts_text(unequal: int, larger: int, smaller: int, *, tested: int) -> str:
    """A larger CDF means lower values."""
    return f"{unequal} of {tested} (lower in {larger}, higher in {smaller})"


def _more_often_top(rows: pd.DataFrame, other_rows: pd.DataFrame) -> str:
    """The electrodes with the largest excess, in participants, of `rows` over `other_rows`."""
    counts, other_counts = (
        table.groupby("channel", sort=False)["top"].sum().astype(int)
        for table in (rows, other_rows)
    )
    excess = counts.sub(other_counts, fill_value=0)
    largest = excess[excess > 0].nlargest(LISTED_ELECTRODES, keep="all")
    return ", ".join(f"{name} ({count:g} more)" for name, count in largest.items()) or "none"
