"""Which of a study's groups, conditions and participants stand for those of the thesis."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.view import Example, MethodResults, View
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
        """The analysed participants of a role. Without two groups, that is everyone."""
        if not self.groups:
            return list(self.results.folders)
        group = self.groups[role]
        return [name for name in self.results.folders if self.results.groups.get(name) == group]

    def epochs_of(self, role: str) -> pd.DataFrame:
        if not self.members(role):
            raise Lacking(f"No participant in the {self.groups[role]} group has results.")
        return self.epochs[self.epochs["subject"].isin(self.members(role))]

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
            raise Lacking(f"This needs a {nth} condition, which the study does not have.")
        return self.stages[stage]

    def representative(self, role: str) -> Example:
        """The participant who stands for a group. The remark says why, unless the user chose them.

        Otherwise it is the one with the median proportion of frontal alpha or, without two groups,
        the highest and the lowest. Those with several clusters are preferred.
        """
        epochs = self.epochs_of(role).dropna(subset="cluster")
        chosen = self.results.chosen_example
        if chosen in self.members(role) and (self.groups or role == "experimental"):
            return self.results.example()
        frontal = (epochs["alpha_class"] == "frontal").groupby(epochs["subject"]).mean()
        has_several = epochs.groupby("subject")["cluster"].nunique() > 1
        ranked = list(frontal[has_several | ~has_several.any()].sort_values(kind="stable").index)
        among = ", among those with several clusters" if has_several.any() else ""
        if self.groups:
            subject = ranked[len(ranked) // 2]
            why = f"the median proportion of frontal alpha in the {self.groups[role]} group{among}"
        elif role == "experimental":
            subject = ranked[-1]
            why = f"the highest proportion of frontal alpha{among}"
        else:
            taken = self.representative("experimental").subject
            others = [name for name in [*ranked, *frontal.index] if name != taken]
            if not others:
                raise Lacking("This needs a second participant, to stand for the controls.")
            subject = others[0]
            why = "the lowest proportion of frontal alpha of the remaining participants"
            if subject in ranked:
                why += among
        remark = f"This participant is shown for having {why}. {self.results.example().remark}"
        return Example(subject, self.results.folders[subject], remark.strip())

    def example_meditator(self) -> Example:
        """The chosen participant or else, as in the thesis's table 2.2, a typical meditator."""
        if self.results.chosen_example in self.results.folders:
            return self.results.example()
        for role in "experimental", "control":
            if self.members(role):
                return self.representative(role)
        return self.results.example()


def with_remark(caption: str, example: Example) -> str:
    return f"{caption} {example.remark}".strip()
