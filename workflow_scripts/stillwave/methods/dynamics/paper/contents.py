"""Each kind of item in the thesis, from this study's results: its content and its caption."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.numbers import number
from stillwave.drawing.style import INK, PALETTE
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.declaration import ALL, GROUPS, HEADSETS, SUBSETS
from stillwave.methods.dynamics.features import modes_of
from stillwave.methods.dynamics.pages.figures import SPEEDS, over_time, sweep_curves
from stillwave.methods.dynamics.paper import figures as plots
from stillwave.methods.dynamics.paper import tables
from stillwave.methods.dynamics.paper.saved import Saved
from stillwave.methods.dynamics.ranking import follow, group_members
from stillwave.results.significance import LEVEL

Item = tuple[Figure | pd.DataFrame, str]
NEARBY = 0.3  # The fine sweep lies within this share of the window that was used.
SLOW_HERTZ = 5


class Thesis(Saved):
    """Each method gives one item, or raises `NotApplicable` with the reason why not."""

    def spectrum(self) -> Item:
        spectra = self._of_spectra("spectrum.tsv")
        subject = spectra["subject"].iloc[0]
        own = spectra[spectra["subject"] == subject].drop(columns="subject")
        return plots.banded_spectrum(own, self.view), (
            f"The posterior spectrum of subject {subject}, divided into the classic bands."
        )

    def sweep(self, fine: bool) -> Item:
        used = float(self._windows(self.subjects[0]).shared["seconds"])
        sweeps = self.stacks["sweep"].dropna(subset="series")
        if fine:
            sweeps = sweeps[(sweeps["window"] - used).abs() <= NEARBY * used]
        if sweeps["window"].nunique() < 2:
            near = f" near {used:.2g} s" if fine else ""
            raise NotApplicable(f"Fewer than two of dynamics.sweep.windows{near} were tested.")
        return sweep_curves(sweeps, used), (
            f"ADF and KPSS tests of the residuals at {'nearby' if fine else 'all'} lengths of "
            "window, with a line for each subject. Stationary residuals give 1 on the left and 0 "
            f"on the right. The dotted line is the {used:.2g} s used."
        )

    def eigenvalues(self, subset: str, modes: str) -> Item:
        subject = self._fitted(subset)["subject"].iloc[0]
        windows = self._windows(subject)
        chosen = modes_of(windows, subset)
        if modes != ALL:
            members = group_members(**chosen)[modes]
            chosen = {quantity: follow(values, members) for quantity, values in chosen.items()}
        windows = plots.with_modes(windows, chosen)
        present = np.flatnonzero(np.isfinite(modes_of(windows)["magnitude"]).any(axis=1))
        if not len(present):
            raise NotApplicable(f"Subject {subject} has no oscillating mode at these electrodes.")
        return plots.close_up(windows.take(present), self.view), (
            f"Subject {subject}, {_selection(subset, modes)}. Left: a sample of the eigenvalues, "
            "one of each conjugate pair, and the unit circle. Real ones and those near the origin "
            "are left out. Right: the distributions that the KS tests compare."
        )

    def tests(self, subset: str, modes: str) -> Item:
        self._fitted(subset)
        own = self._tests("ks", subset, modes)
        if own.empty:
            raise NotApplicable("No subject with these electrodes has both conditions.")
        return tables.subject_results(own), (
            f"The six KS tests of Table 4-1, of {' against '.join(self.contrast)}, for "
            f"{_selection(subset, modes)}. p is the published mean over bootstrap resamples, h is "
            f"1 where that is below {LEVEL}, and block_p comes from permuting whole blocks."
        )

    def overview(self, selections: dict[str, tuple[str, str]]) -> Item:
        found = {
            name: (own, self._tests("ks_baseline", *selection))
            for name, selection in selections.items()
            if len(own := self._tests("ks", *selection))
        }
        if not found:
            raise NotApplicable("No subset was fitted: see dynamics.subsets, and subsets.tsv.")
        first, second = self.contrast
        return tables.overview(found), (
            f"In how many subjects each test of Table 4-1 rejects for {first} against {second}, "
            "as published and with whole blocks permuted. A one-sided test counts only if the "
            "two-sided one rejects. The baseline columns show what drift alone gives: they "
            f"compare the later part of {second} with the earlier."
        )

    def ranks(self) -> Item:
        subject = self.subjects[0]
        return plots.ranks_over_time(self._windows(subject), self.view), (
            f"The frequencies of subject {subject}'s modes over time, ranked within each window."
        )

    def mode(self, index: int, slow: bool) -> Item:
        """The fastest mode of the subject with that index, or else the rank nearest 5 Hz."""
        if index >= len(self.subjects):
            raise NotApplicable(
                f"It shows subject number {index + 1}, and this study has results for "
                f"{len(self.subjects)}."
            )
        subject = self.subjects[index]
        windows = self._windows(subject)
        frequency = pd.DataFrame(modes_of(windows)["frequency"])
        usual = frequency.loc[:, frequency.count() >= frequency[0].count() / 2].median()
        rank = int((usual - SLOW_HERTZ).abs().idxmin()) if slow else 0
        one = plots.with_modes(windows, {q: v[:, rank] for q, v in modes_of(windows).items()})
        with np.load(self.results.folders[subject] / "weights.npz") as saved:
            figure = over_time(one, saved["weights"][:, rank], saved["channels"], self.view)
        return figure, (
            f"Mode {rank + 1} of subject {subject}, counted from the fastest, at about "
            f"{number(usual[rank])} Hz: its magnitude and frequency as medians over a few seconds, "
            "and its eigenvector's mean weight at each electrode."
        )

    def cap(self) -> Item:
        subject = self.subjects[0]
        return plots.cap_layouts(self._cap(subject), {"": []}), (
            f"The electrodes of subject {subject}, seen from above with the nose up."
        )

    def headsets(self) -> Item:
        sets = self.stacks["subsets"].dropna(subset="electrodes")
        sets = sets[sets["subset"].isin(list(HEADSETS))]
        if sets.empty:
            raise NotApplicable("No headset was fitted: see dynamics.subsets, and subsets.tsv.")
        subject = sets.groupby("subject", sort=False).size().idxmax()
        own = sets[sets["subject"] == subject]
        ringed = {SUBSETS[row.subset]: row.electrodes.split(", ") for row in own.itertuples()}
        return plots.cap_layouts(self._cap(subject), ringed), (
            f"Rings mark the electrodes of subject {subject} that stand for each headset. They "
            "follow the makers' layouts, and may differ from the thesis's."
        )

    def top_by_speed(self) -> Item:
        panels = {title: self._electrodes(modes) for modes, title in SPEEDS.items()}
        return plots.top_bars(panels, dict(zip(panels, (INK, PALETTE[4]), strict=True))), (
            f"{self._top_caption} of the fastest and of the slowest mode, over all conditions."
        )

    def top_by_condition(self) -> Item:
        panels = {name: self._electrodes("high_frequency", name) for name in self.contrast}
        return plots.top_bars(panels, self.view.colours), (
            f"{self._top_caption} of the fastest mode, in {' and in '.join(self.contrast)}."
        )

    def top_lists(self) -> Item:
        return tables.top_lists(self._electrodes("high_frequency")), (
            "The electrodes that weigh most in each subject's fastest mode, over all windows. "
            "Rank 1 is the heaviest."
        )

    def alpha(self, level: str) -> Item:
        maps = self._of_spectra("channel_features.tsv").query("feature == 'normalised_alpha'")
        first, second = self.contrast
        during, baseline = (
            maps[maps["condition"] == name].set_index(["subject", "channel"])["value"]
            for name in (first, second)
        )
        differences = (baseline - during.reindex(baseline.index)).dropna()
        if differences.empty:
            raise NotApplicable(f"No subject has a spectrum of both {first} and {second}.")
        label = f"Normalised alpha power\n({second} − {first})"
        boxes = "electrode, over subjects" if level == "channel" else "subject, over electrodes"
        return plots.difference_boxes(differences, level, label), (
            f"Power at 8–12 Hz in {second} minus {first}, as a share of the subject's mean over "
            f"electrodes and conditions. There is a box for each {boxes}."
        )

    def ratings(self) -> Item:
        scores = self.results.scores
        paired = scores[scores["score"].isin(scores.dropna(subset="before")["score"])]
        if paired.empty:
            raise NotApplicable(
                "The study has no ratings from before and after. Give the participants columns "
                "such as valence_before and valence_after, and list valence in statistics.scores."
            )
        return tables.ratings(paired), "Each subject's ratings: before, after, and the change."

    @property
    def _top_caption(self) -> str:
        count = self.results.settings.top_electrodes
        return f"In how many subjects each electrode is among the {count} heaviest"


def _selection(subset: str, modes: str) -> str:
    if modes != ALL:
        return f"{GROUPS[modes]} in each window"
    return f"all modes at {SUBSETS.get(subset, 'all electrodes')}"
