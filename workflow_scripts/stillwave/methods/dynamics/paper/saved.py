"""The saved results that the thesis's items are made from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from stillwave.drawing.view import Example, MethodResults, View
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.declaration import ALL
from stillwave.methods.dynamics.features import modes_of
from stillwave.results.features import WindowValues
from stillwave.study.contrasts import contrast_name

SLOW_HERTZ = 5


@dataclass(frozen=True)
class Saved:
    """Whatever the study lacks raises `NotApplicable`, with the reason."""

    results: MethodResults
    view: View

    @cached_property
    def subjects(self) -> list[str]:
        if not self.results.folders:
            raise NotApplicable("No participant has results for `dynamics`. See status.tsv.")
        return list(self.results.folders)

    @cached_property
    def stacks(self) -> dict[str, pd.DataFrame]:
        names = ("ks", "ks_baseline", "electrodes", "subsets", "sweep")
        return {name: self.results.stacked(f"{name}.tsv") for name in names if self.subjects}

    @cached_property
    def contrast(self) -> tuple[str, str]:
        """The thesis has one contrast, so the first that was tested is used."""
        tested = set(self.stacks["ks"]["contrast"])
        for contrast in self.view.contrasts:
            if contrast_name(contrast) in tested:
                return contrast
        raise NotApplicable("No participant has both conditions of a contrast.")

    def example(self, among: Iterable[str] | None = None) -> Example:
        """The example participant, `among` those who have what a figure needs."""
        candidates = set(self.subjects if among is None else among)
        folders = {name: path for name, path in self.results.folders.items() if name in candidates}
        return replace(self.results, folders=folders).example()

    def windows_of(self, subject: str) -> WindowValues:
        return WindowValues.load(self.results.folders[subject])

    def usual_frequencies(self, subject: str) -> pd.Series:
        """The median frequency of each rank that at least half of the windows have."""
        frequency = pd.DataFrame(modes_of(self.windows_of(subject))["frequency"])
        return frequency.loc[:, frequency.count() >= frequency[0].count() / 2].median()

    def slow_rank(self, subject: str) -> int:
        """The rank whose frequency is nearest `SLOW_HERTZ`. The highest frequency has rank 0."""
        return int((self.usual_frequencies(subject) - SLOW_HERTZ).abs().idxmin())

    def fitted(self, subset: str) -> pd.DataFrame:
        rows = self.stacks["subsets"].query("subset == @subset")
        if rows.empty:
            raise NotApplicable(f"dynamics.subsets does not list {subset}.")
        if rows["note"].notna().all():
            raise NotApplicable(f'The subset "{subset}" was skipped. {rows["note"].iloc[0]}')
        return rows[rows["note"].isna()]

    def ks_rows(self, name: str, subset: str, modes: str) -> pd.DataFrame:
        table = self.stacks[name]
        rows = table[table["contrast"] == contrast_name(self.contrast)]
        return rows[(rows["subset"] == subset) & (rows["modes"] == modes)]

    def electrode_rows(self, modes: str, condition: str | None = None) -> pd.DataFrame:
        rows = self.stacks["electrodes"].query("modes == @modes")
        if condition is None:
            return rows[rows["condition"].isna()]
        return rows[rows["condition"] == condition]

    def cap_of(self, subject: str) -> pd.DataFrame:
        return self.electrode_rows(ALL).query("subject == @subject")

    def of_spectra(self, name: str) -> pd.DataFrame:
        """Only for participants in the study's features, as an earlier run may have left files."""
        features = self.results.all_features
        measured = set(self.subjects) & set(features[features["method"] == "spectra"]["subject"])
        if not measured:
            raise NotApplicable("This needs results of the method spectra. Add it to `methods`.")
        table = self.results.stacked(f"../spectra/{name}")
        return table[table["subject"].isin(measured)]

    @cached_property
    def alpha_differences(self) -> pd.Series:
        """Normalised alpha power, baseline minus first condition, by `subject` and `channel`."""
        maps = self.of_spectra("channel_features.tsv").query("feature == 'normalised_alpha'")
        first, second = self.contrast
        during, baseline = (
            maps[maps["condition"] == name].set_index(["subject", "channel"])["value"]
            for name in (first, second)
        )
        differences = (baseline - during.reindex(baseline.index)).dropna()
        if differences.empty:
            raise NotApplicable(f"No participant has a PSD for both {first} and {second}.")
        return differences
