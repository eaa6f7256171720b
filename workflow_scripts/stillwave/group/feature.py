"""One feature of the long table, and the samples that tests draw from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stillwave.arrays import BoolArray, FloatArray
from stillwave.group.cells import Cells, compared, two_sides
from stillwave.group.design import Comparison, Design
from stillwave.group.inference import MIN_SUBJECTS
from stillwave.group.outcome import Outcome

NO_GROUP = ""


class Kind(Enum):
    FEATURE = auto()
    PAIR = auto()  # The difference of two features.
    SCORE = auto()
    QUALITY = auto()


@dataclass(frozen=True, eq=False)
class Cohort:
    """What all features share. Each array has a row for each of the design's units.

    One person's sessions have `times`, in `time_unit`: `day`, or `session` for their order.
    """

    design: Design
    times: FloatArray | None = None
    time_unit: str | None = None

    @cached_property
    def units(self) -> NDArray[np.str_]:
        return np.array(self.design.units, str)

    @cached_property
    def groups(self) -> NDArray[np.str_]:
        return np.array([self.design.groups.get(u, NO_GROUP) for u in self.design.units], str)

    @cached_property
    def covariates(self) -> FloatArray:
        """A column for each number and each category. NaN for whoever lacks any."""
        table = pd.DataFrame(self.design.covariates).reindex(self.design.units)
        if table.columns.empty:
            return np.empty((len(table), 0))
        coded = pd.get_dummies(table.infer_objects()).to_numpy(float, copy=True)
        coded[table.isna().any(axis=1)] = np.nan
        return np.asarray(coded)

    def in_large_groups(self, known: BoolArray) -> tuple[BoolArray, str]:
        """Those of the `known` whose group has enough such members, and a note on the others."""
        sizes = {name: np.sum(known & (self.groups == name)) for name in self.design.group_names}
        small = [name for name, size in sizes.items() if size < MIN_SUBJECTS]
        note = f"Too small, and not compared: {', '.join(small)}." if small else ""
        return known & ~np.isin(self.groups, [NO_GROUP, *small]), note


@dataclass(frozen=True)
class Sample:
    """The units that enter one test, and their `values`. One person's sessions are in order.

    `rows` are their places in the cohort. `in_first` marks the first of two groups.
    """

    rows: NDArray[np.intp]
    values: FloatArray
    in_first: BoolArray
    used: list[str]
    excluded: list[str]

    @property
    def first(self) -> FloatArray:
        return self.values[self.in_first]

    @property
    def second(self) -> FloatArray:
        return self.values[~self.in_first]

    def gave(self, outcome: Outcome) -> Outcome:
        return replace(outcome, used=self.used, excluded=self.excluded)


@dataclass(frozen=True)
class Slopes:
    """Each unit's slope in the cells that have the predictor, and in whom it never varies there."""

    cells: Cells
    steady: Mapping[tuple[str, str], list[str]]


@dataclass(frozen=True, eq=False)
class Feature:
    """`confounds` are a primary feature's, and None for any other. `slopes` are by predictor.

    A pair has the cells of its two features as `sides`, by their names.
    """

    method: str
    name: str
    role: str
    kind: Kind
    cohort: Cohort
    cells: Cells
    confounds: list[Cells] | None = None
    slopes: Mapping[str, Slopes] = field(default_factory=dict)
    sides: Mapping[str, Cells] = field(default_factory=dict)

    @property
    def design(self) -> Design:
        return self.cohort.design

    @property
    def is_series(self) -> bool:
        return self.design.unit == "session"

    def sample(self, comparison: Comparison, needs: FloatArray | None = None) -> Sample:
        """Of the comparison's groups, those who have its cells, and no NaN in their row of `needs`.

        Between groups, whoever has no group counts as excluded.
        """
        cohort, values = self.cohort, compared(self.cells, comparison)
        known = np.isfinite(values)
        if needs is not None:
            known &= np.isfinite(needs).all(axis=1)
        members = in_first = np.ones(len(values), bool)
        if comparison.groups:
            in_first = cohort.groups == comparison.groups.first
            members = in_first | (cohort.groups == comparison.groups.second)
        lacking = members & ~known
        if comparison.is_between_groups:
            lacking |= cohort.groups == NO_GROUP
        rows = np.flatnonzero(members & known)
        if cohort.times is not None:
            rows = rows[np.argsort(cohort.times[rows], kind="stable")]
        used, excluded = cohort.units[rows].tolist(), cohort.units[lacking].tolist()
        return Sample(rows, values[rows], in_first[rows], used, excluded)

    def paired(self, comparison: Comparison, sample: Sample, outcome: Outcome) -> Outcome:
        """The outcome of a test within units, with the means of what was subtracted."""
        if self.sides:
            sides = [compared(cells, comparison) for cells in self.sides.values()]
        else:
            sides = [compared(self.cells, side) for side in two_sides(comparison)]
        return sample.gave(outcome.describing(*(values[sample.rows] for values in sides)))

    def confound_values(self, comparison: Comparison) -> FloatArray:
        """(units, confounds)."""
        columns = [compared(cells, comparison) for cells in self.confounds or ()]
        return np.reshape(columns, (len(columns), len(self.cohort.units))).T
