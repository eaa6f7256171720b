"""Each kind of item in the thesis, from this study's results: its content and its caption."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.numbers import number
from stillwave.drawing.style import INK, PALETTE
from stillwave.drawing.view import Example
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.declaration import ALL, GROUPS, HEADSETS, SUBSETS
from stillwave.methods.dynamics.features import modes_of
from stillwave.methods.dynamics.pages.figures import SPEEDS, over_time, sweep_caption, sweep_curves
from stillwave.methods.dynamics.paper import figures as plots
from stillwave.methods.dynamics.paper import tables
from stillwave.methods.dynamics.paper.saved import SLOW_HERTZ, Saved
from stillwave.methods.dynamics.ranking import follow, group_members
from stillwave.results.significance import LEVEL

Item = tuple[Figure | pd.DataFrame, str]
NEARBY = 0.3  # The fine sweep lies within this proportion of the window that was used.
BOTH_SIDES = "Both one-sided tests can be significant if a participant's distributions cross."


class Thesis(Saved):
    """Each method gives one item, or raises `NotApplicable` with the reason why not."""

    def spectrum(self) -> Item:
        spectra = self.of_spectra("spectrum.tsv")
        example = self.example(spectra["subject"])
        spectrum = spectra[spectra["subject"] == example.subject].drop(columns="subject")
        return plots.banded_spectrum(spectrum, self.view), _with_remark(
            f"Posterior power spectral density (PSD) of participant {example.subject} in each "
            "condition. Vertical lines separate the conventional frequency bands.",
            example,
        )

    def sweep(self, fine: bool) -> Item:
        used = float(self.windows_of(self.subjects[0]).shared["seconds"])
        sweeps = self.stacks["sweep"].dropna(subset="series")
        lengths = "all tested window lengths"
        if fine:
            sweeps = sweeps[(sweeps["window"] - used).abs() <= NEARBY * used]
            lengths = f"window lengths within {NEARBY:.0%} of the one used"
        if sweeps["window"].nunique() < 2:
            near = f" near {used:.2g} s" if fine else ""
            raise NotApplicable(
                f"Fewer than two window lengths{near} were tested. Add some to "
                "dynamics.sweep.windows."
            )
        return sweep_curves(sweeps, used, self.results.settings.sweep.tolerance), (
            f"Stationarity of the model's residuals at {lengths}. {sweep_caption(used)}"
        )

    def eigenvalues(self, subset: str, modes: str) -> Item:
        example = self.example(self.fitted(subset)["subject"])
        windows = self.windows_of(example.subject)
        chosen = modes_of(windows, subset)
        if modes != ALL:
            members = group_members(**chosen)[modes]
            chosen = {quantity: follow(values, members) for quantity, values in chosen.items()}
        windows = plots.with_modes(windows, chosen)
        present = np.flatnonzero(np.isfinite(modes_of(windows)["magnitude"]).any(axis=1))
        if not len(present):
            raise NotApplicable(
                f"Participant {example.subject} has no oscillating mode at these electrodes."
            )
        figure = plots.close_up(windows.take(present), self.view)
        title = f"Participant {example.subject}: {_selection(subset, modes)}"
        return plots.titled(figure, title), _with_remark(
            f"Eigenvalues of participant {example.subject}, for {_selection(subset, modes)}. Left: "
            "a random sample in the complex plane, one of each conjugate pair; the black arc is "
            "the unit circle. Real eigenvalues and those near the origin are excluded. Middle and "
            "right: the cumulative distributions that the Kolmogorov–Smirnov tests compare.",
            example,
        )

    def tests(self, subset: str, modes: str) -> Item:
        self.fitted(subset)
        rows = self.ks_rows("ks", subset, modes)
        if rows.empty:
            raise NotApplicable("No participant with these electrodes has both conditions.")
        return tables.subject_results(rows), (
            f"Each participant's Kolmogorov–Smirnov tests of {' versus '.join(self.contrast)}, for "
            f"{_selection(subset, modes)}. The numbers 1 to 6 are the tests of Table 4-1. As in "
            "the thesis, p is the mean over bootstrap resamples, and h is 1 if p is below "
            f"{LEVEL}. The block_p columns come from permuting whole blocks. None is corrected "
            f"for multiple comparisons. {BOTH_SIDES}"
        )

    def overview(self, selections: dict[str, tuple[str, str]]) -> Item:
        tested = {
            name: (rows, self.ks_rows("ks_baseline", *selection))
            for name, selection in selections.items()
            if len(rows := self.ks_rows("ks", *selection))
        }
        if not tested:
            raise NotApplicable("No subset was fitted. See dynamics.subsets and subsets.tsv.")
        first, second = self.contrast
        return tables.overview(tested), (
            "The number of participants in whom each test of Table 4-1 is significant "
            f"(p < {LEVEL}, uncorrected) for {first} versus {second}, with the published procedure "
            "and with block permutation. A one-sided test is counted only if the two-sided test is "
            f"significant. The baseline columns compare the later part of {second} with the "
            f"earlier part, and so show the effect of drift alone. {BOTH_SIDES}"
        )

    def ranks(self) -> Item:
        example = self.example()
        return plots.ranks_over_time(self.windows_of(example.subject), self.view), _with_remark(
            f"Mode frequencies of participant {example.subject} over time. Each dot is one mode "
            "in one window, coloured by its frequency rank in that window. The strip below shows "
            "the condition.",
            example,
        )

    def slow_mode(self) -> Item:
        example = self.example()
        figure, caption = self._mode(example.subject, self.slow_rank(example.subject))
        caption += f" This is the mode nearest {SLOW_HERTZ} Hz, which the thesis shows."
        return figure, _with_remark(caption, example)

    def fastest_mode(self, index: int) -> Item:
        """The appendix has this figure for every participant, in order."""
        if index >= len(self.subjects):
            raise NotApplicable(
                f"This figure shows participant number {index + 1}, but this study has results "
                f"for {len(self.subjects)}."
            )
        return self._mode(self.subjects[index], 0)

    def _mode(self, subject: str, rank: int) -> Item:
        windows = self.windows_of(subject)
        one = plots.with_modes(windows, {q: v[:, rank] for q, v in modes_of(windows).items()})
        with np.load(self.results.folders[subject] / "weights.npz") as saved:
            figure = over_time(one, saved["weights"][:, rank], saved["channels"], self.view)
        return plots.titled(figure, f"Participant {subject}: mode {rank + 1}"), (
            f"Time course of mode {rank + 1} of participant {subject}, where mode 1 has the "
            "highest frequency. Its median frequency is "
            f"{number(self.usual_frequencies(subject)[rank])} Hz. Top and middle: its magnitude "
            "and frequency, as medians over a few seconds. Bottom: its mean eigenvector weight at "
            "each electrode. Any blank period has no clean data, or no such mode."
        )

    def cap(self) -> Item:
        example = self.example()
        return plots.cap_layouts(self.cap_of(example.subject), {"": []}), _with_remark(
            f"Electrode positions of participant {example.subject}, seen from above with the nose "
            "at the top. Electrodes below the equator of the head fall outside the outline.",
            example,
        )

    def headsets(self) -> Item:
        fits = self.stacks["subsets"].dropna(subset="electrodes")
        fits = fits[fits["subset"].isin(list(HEADSETS))]
        if fits.empty:
            raise NotApplicable("No headset was fitted. See dynamics.subsets and subsets.tsv.")
        example = self.example(fits["subject"])
        ringed = {
            SUBSETS[row.subset]: row.electrodes.split(", ")
            for row in fits[fits["subject"] == example.subject].itertuples()
        }
        return plots.cap_layouts(self.cap_of(example.subject), ringed), _with_remark(
            f"Circles mark the electrodes of participant {example.subject} that represent each "
            "headset, seen from above with the nose at the top. They are the nearest to the "
            "manufacturers' positions, and may differ from those in the thesis.",
            example,
        )

    def top_by_speed(self) -> Item:
        panels = {title: self.electrode_rows(modes) for modes, title in SPEEDS.items()}
        return plots.top_bars(panels, dict(zip(panels, (INK, PALETTE[4]), strict=True))), (
            f"{self._top_caption} in the highest-frequency and in the lowest-frequency mode, over "
            "all conditions."
        )

    def top_by_condition(self) -> Item:
        panels = {name: self.electrode_rows("high_frequency", name) for name in self.contrast}
        return plots.top_bars(panels, self.view.colours), (
            f"{self._top_caption} in the highest-frequency mode, separately for "
            f"{' and '.join(self.contrast)}."
        )

    def top_lists(self) -> Item:
        return tables.top_lists(self.electrode_rows("high_frequency")), (
            "The electrodes with the highest eigenvector weights in each participant's "
            "highest-frequency mode, over all conditions. Rank 1 has the highest weight."
        )

    def alpha(self, level: str) -> Item:
        differences = self.alpha_differences
        first, second = self.contrast
        label = f"Difference in normalised alpha power\n({second} − {first})"
        boxes = "participant, across electrodes"
        if level == "channel":
            boxes = "electrode, across participants"
        return plots.difference_boxes(differences, level, label), (
            f"Alpha power (8–12 Hz), {second} minus {first}, as a proportion of the participant's "
            f"mean over electrodes and conditions. Each box summarises one {boxes}. It shows the "
            "median and quartiles, with whiskers up to 1.5 interquartile ranges and dots beyond."
        )

    def ratings(self) -> Item:
        scores = self.results.scores
        paired = scores[scores["score"].isin(scores.dropna(subset="before")["score"])]
        if paired.empty:
            raise NotApplicable(
                "The study has no ratings from before and after. Add columns such as "
                "valence_before and valence_after to the participants sheet, and list valence in "
                "statistics.scores."
            )
        return tables.ratings(paired), (
            "Each participant's ratings before and after, and the difference (after minus before)."
        )

    @property
    def _top_caption(self) -> str:
        return (
            "The number of participants in whom each electrode is among the "
            f"{self.results.settings.top_electrodes} with the highest eigenvector weight"
        )


def _selection(subset: str, modes: str) -> str:
    if modes != ALL:
        return f"{GROUPS[modes]} in each window"
    return f"all modes at {SUBSETS.get(subset, 'all electrodes')}"


def _with_remark(caption: str, example: Example) -> str:
    return f"{caption} {example.remark}".rstrip()
