"""A feature's label and unit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from stillwave.group.design import Design, Term
from stillwave.group.scores import SCORES
from stillwave.methods import declared
from stillwave.results.quality import MEASURES
from stillwave.results.quality import METHOD as QUALITY


def label_of(method: str, feature: str, design: Design) -> str:
    """The study has the words of its primary features, and the method those of former ones."""
    if method == SCORES:
        return feature
    return design.labels.get(method, {}).get(feature) or declared(method).labels[feature]


def method_title(method: str) -> str:
    """For any value of the column `method` of `tests.tsv`."""
    return {SCORES: "Scores", QUALITY: "Data quality"}.get(method) or declared(method).title


@dataclass(frozen=True)
class Wording:
    """`features` is the study's table of them. `labels` has each method's, as it is configured."""

    design: Design
    features: pd.DataFrame
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def words(self, method: str, feature: str) -> tuple[str, str]:
        """The label and the unit of anything that `tests.tsv` has in its column `measure`."""
        if method == QUALITY:
            return MEASURES[feature].label, MEASURES[feature].unit
        for first, second in self.design.pairs.get(method, []):
            if feature == Term(first, second).name:
                label, unit = self.words(method, first)
                return f"{label} minus {self.words(method, second)[0]}", unit
        return self._label(method, feature), self._units.get((method, feature), "1")

    def _label(self, method: str, feature: str) -> str:
        if feature in self.labels.get(method, {}):
            return self.labels[method][feature]
        if method == SCORES or feature in self.design.checked(method):
            return label_of(method, feature, self.design)
        return feature.replace("_", " ")

    @cached_property
    def _units(self) -> dict[tuple[str, str], str]:
        rows = self.features.drop_duplicates(["method", "feature"])
        return {(row.method, row.feature): row.unit for row in rows.itertuples()}
