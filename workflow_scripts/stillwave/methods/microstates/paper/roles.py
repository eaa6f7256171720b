"""Which of a study's groups, conditions and subjects stand for those of the thesis."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.view import MethodResults, View
from stillwave.results.tables import read_table

CONTROL_WORDS = ("control", "ctrl", "novice", "naive", "naïve", "beginner", "non")

Drawn = tuple[Figure | pd.DataFrame, str]


class Lacking(Exception):
    """The study lacks what an item shows. The message says what."""


@dataclass(frozen=True)
class Roles:
    """A `role` is control or experimental, and a `stage` is before, main or after."""

    results: MethodResults
    view: View

    def table(self, subject: str, name: str) -> pd.DataFrame:
        return read_table(self.results.folders[subject] / f"{name}.tsv")

    def electrodes(self, subject: str) -> pd.DataFrame:
        """`x`, `y` and `z` by channel."""
        return self.table(subject, "maps").groupby("channel", sort=False)[["x", "y", "z"]].first()

    @cached_property
    def epochs(self) -> pd.DataFrame:
        return self.results.stacked("epochs.tsv")

    @cached_property
    def variants(self) -> pd.DataFrame:
        variants = self.results.stacked("variants.tsv")
        return variants[variants["signal"] == "recorded"]

    @cached_property
    def groups(self) -> dict[str, str]:
        """Each role's group. The controls are known by their name, or else come last."""
        names = sorted(set(self.results.groups.values()))
        names.sort(key=lambda name: name.casefold().startswith(CONTROL_WORDS))
        return {"experimental": names[0], "control": names[-1]} if len(names) > 1 else {}

    def members(self, role: str) -> list[str]:
        """The analysed subjects of a role. Without two groups, that is everyone."""
        own, groups = self.groups.get(role), self.results.groups
        return [name for name in self.results.folders if own is None or groups.get(name) == own]

    @cached_property
    def stages(self) -> dict[str, str]:
        """The main condition is the first of the first contrast, or else the longest.

        The baseline and the other conditions follow each other as they do in the recordings.
        """
        by_condition = self.epochs.groupby("condition")["start"]
        names = [str(name) for name in by_condition.min().sort_values(kind="stable").index]
        tested = [first for first, _ in self.view.contrasts if first in names]
        main = tested[0] if tested else str(by_condition.size().idxmax())
        others = [name for name in names if name != main]
        return {"main": main} | dict(zip(("before", "after"), others, strict=False))

    def condition(self, stage: str) -> str:
        if stage not in self.stages:
            nth = "second" if stage == "before" else "third"
            raise Lacking(f"It needs a {nth} condition, which this study lacks.")
        return self.stages[stage]

    def representative(self, role: str) -> tuple[str, str]:
        """A subject, and words that say who it is. Those with several clusters are preferred."""
        epochs = self.epochs[self.epochs["subject"].isin(self.members(role))].dropna(
            subset="cluster"
        )
        if epochs.empty:
            raise Lacking(f"The method gave no result for anyone in group {self.groups[role]}.")
        shares = (epochs["alpha_class"] == "frontal").groupby(epochs["subject"]).mean()
        several = epochs.groupby("subject")["cluster"].nunique() > 1
        ranked = list(shares[several | ~several.any()].sort_values(kind="stable").index)
        among = "among those with several clusters" if several.any() else "of all"
        if self.groups:
            subject, why = ranked[len(ranked) // 2], f"the median of group {self.groups[role]}"
        elif role == "experimental":
            subject, why = ranked[-1], "the highest"
        elif others := [name for name in [*ranked, *shares.index] if name != ranked[-1]]:
            subject, why = others[0], "the lowest"
            among = among if subject in ranked else "of the others"
        else:
            raise Lacking("It needs a second subject, to stand for the controls.")
        return subject, f"subject {subject} (frontal share: {why}, {among})"

    def example(self) -> tuple[str, dict[str, Any]]:
        """The subject whose data illustrate the method, and their `example.npz`."""
        role = "experimental" if self.members("experimental") else "control"
        subject = self.representative(role)[0] if self.members(role) else min(self.results.folders)
        with np.load(self.results.folders[subject] / "example.npz") as saved:
            return subject, dict(saved)
