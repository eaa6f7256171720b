"""The saved results that the thesis's items are made from."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from stillwave.drawing.view import MethodResults, View
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.declaration import ALL
from stillwave.results.features import WindowValues
from stillwave.study.contrasts import contrast_name


@dataclass(frozen=True)
class Saved:
    """Whatever the study lacks raises `NotApplicable`, with the reason."""

    results: MethodResults
    view: View

    @cached_property
    def subjects(self) -> list[str]:
        if not self.results.folders:
            raise NotApplicable("The method dynamics succeeded for nobody: see status.tsv.")
        return list(self.results.folders)

    @cached_property
    def stacks(self) -> dict[str, pd.DataFrame]:
        names = ("ks", "ks_baseline", "electrodes", "subsets", "sweep")
        return {name: self.results.stacked(f"{name}.tsv") for name in names if self.subjects}

    @cached_property
    def contrast(self) -> tuple[str, str]:
        """The thesis has one contrast, so the first that was tested stands for it."""
        tested = set(self.stacks["ks"]["contrast"])
        for contrast in self.view.contrasts:
            if contrast_name(contrast) in tested:
                return contrast
        raise NotApplicable("No subject has both conditions of a contrast.")

    def _windows(self, subject: str) -> WindowValues:
        return WindowValues.load(self.results.folders[subject])

    def _fitted(self, subset: str) -> pd.DataFrame:
        rows = self.stacks["subsets"].query("subset == @subset")
        if rows.empty:
            raise NotApplicable(f"dynamics.subsets does not list {subset}.")
        if rows["note"].notna().all():
            raise NotApplicable(f"The subset {subset} was skipped. {rows['note'].iloc[0]}")
        return rows[rows["note"].isna()]

    def _tests(self, name: str, subset: str, modes: str) -> pd.DataFrame:
        table = self.stacks[name]
        own = table[table["contrast"] == contrast_name(self.contrast)]
        return own[(own["subset"] == subset) & (own["modes"] == modes)]

    def _electrodes(self, modes: str, condition: str | None = None) -> pd.DataFrame:
        own = self.stacks["electrodes"].query("modes == @modes")
        return own[own["condition"].isna() if condition is None else own["condition"] == condition]

    def _cap(self, subject: str) -> pd.DataFrame:
        return self._electrodes(ALL).query("subject == @subject")

    def _of_spectra(self, name: str) -> pd.DataFrame:
        """Only for subjects in the study's features, as an earlier run may have left files."""
        features = self.results.all_features
        measured = set(self.subjects) & set(features[features["method"] == "spectra"]["subject"])
        if not measured:
            raise NotApplicable("It needs results of the method spectra. Add that to methods.")
        table = self.results.stacked(f"../spectra/{name}")
        return table[table["subject"].isin(measured)]
