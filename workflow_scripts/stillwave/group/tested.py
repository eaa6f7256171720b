"""`tests.tsv` as it is read back: which test and which comparison each row has."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from stillwave.group.design import Comparison, Design, Term
from stillwave.group.families import PLACE
from stillwave.group.model import Model
from stillwave.group.models import all_models
from stillwave.group.scores import SCORES, score_design


@dataclass(frozen=True)
class Tested:
    """A row is a named tuple of the `table`."""

    table: pd.DataFrame
    design: Design

    def model(self, row: Any) -> Model:
        return self._tests[row.test][0]

    def design_of(self, row: Any) -> Design:
        """With the unit of the row's test."""
        design = self._tests[row.test][1]
        if self.pair(row):
            return design.of_differences()
        return score_design(design) if row.method == SCORES else design

    def pair(self, row: Any) -> Term | None:
        """The two features, if the row is of their difference."""
        return self._pairs.get((row.method, row.measure))

    def excluded(self, row: Any) -> list[str]:
        return row.excluded.split(", ") if isinstance(row.excluded, str) else []

    def included(self, row: Any) -> list[str]:
        """The participants, or one person's sessions, whose values are in the row's test."""
        if not row.n:
            return []
        design, groups = self.design_of(row), self.comparison(row).groups
        excluded = set(self.excluded(row))
        return [
            unit
            for unit in design.units
            if unit not in excluded and (groups is None or design.groups.get(unit, "") in groups)
        ]

    def comparison(self, row: Any) -> Comparison:
        key = row.test, row.method == SCORES, self.pair(row) is not None
        if key not in self._comparisons:
            comparisons = self.model(row).comparisons(self.design_of(row))
            self._comparisons[key] = {(*c.names.values(), c.predictor): c for c in comparisons}
        predictor = None if pd.isna(row.predictor) else row.predictor
        return self._comparisons[key][row.contrast, row.session, row.groups, predictor]

    def beside(self, row: Any, model: str, **other: str) -> Any | None:
        """The row of another test of the same comparison, and perhaps of an `other` feature."""
        test = all_models()[model].test_name(self.design_of(row))
        place = {column: getattr(row, column) for column in PLACE} | other
        return self._rows.get((test, *place.values()))

    @cached_property
    def _tests(self) -> dict[str, tuple[Model, Design]]:
        designs = (self.design, self.design.as_reported())
        return {m.test_name(d): (m, d) for d in designs for m in all_models().values()}

    @cached_property
    def _pairs(self) -> dict[tuple[str, str], Term]:
        by_method = self.design.pairs.items()
        terms = [(method, Term(*pair)) for method, pairs in by_method for pair in pairs]
        return {(method, term.name): term for method, term in terms}

    @cached_property
    def _comparisons(
        self,
    ) -> dict[tuple[str, bool, bool], dict[tuple[str | None, ...], Comparison]]:
        return {}

    @cached_property
    def _rows(self) -> dict[tuple[str, ...], Any]:
        wanted = self.table[self.table["role"] != "exploratory"]
        return {(row.test, *(getattr(row, c) for c in PLACE)): row for row in wanted.itertuples()}
