"""What a kind of test says of itself. Each is the `MODEL` of a module in `models/`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, ClassVar

from stillwave.drawing.findings import Notation, finding
from stillwave.drawing.numbers import per
from stillwave.drawing.prose import listing
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature, Kind
from stillwave.group.outcome import Outcome
from stillwave.group.phrases import compared_sides, question_words, title_words
from stillwave.study.covariates import Covariates


class Standing(Enum):
    """What becomes of a primary feature's rows, unless they are the main ones."""

    SECONDARY = auto()  # The report puts them into words.
    SENSITIVITY = auto()  # They stand beside another test's rows.
    EXPLORATORY = auto()


@dataclass(frozen=True)
class Result:
    """A `row` of `tests.tsv`, with what it compares, and its feature's label and unit."""

    row: Any
    comparison: Comparison
    design: Design
    label: str
    unit: str


class Model(ABC):
    """A kind of test.

    Attributes
    ----------
    name, title
        Its name in the column `test`, and in a sentence.
    order
        Its place among a feature's rows.
    needs
        What a study must have for it, to follow "It needs".
    kinds
        What it runs on.
    confound_check
        The name of the test that repeats it, adjusted for the confounds.
    unadjusted
        The name of the test that asks the same of a confound, if that is not this one.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    order: ClassVar[float]
    needs: ClassVar[str]
    standing: ClassVar[Standing] = Standing.SECONDARY
    kinds: ClassVar[frozenset[Kind]] = frozenset({Kind.FEATURE})
    notation: ClassVar[Notation] = Notation()
    confound_check: ClassVar[str | None] = None
    unadjusted: ClassVar[str | None] = None
    references: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def comparisons(self, design: Design) -> list[Comparison]:
        """One for each row of a feature. There are none if the test does not apply."""

    @abstractmethod
    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        """None only if the question does not arise. A test that cannot be run gives the reason."""

    @abstractmethod
    def methods_text(self, design: Design) -> str:
        """A sentence or two for the methods section."""

    def test_name(self, design: Design) -> str:
        return f"{self.name}_by_session" if design.unit == "session" else self.name

    def adjusted_for(self, comparison: Comparison, design: Design) -> list[str]:
        return []

    def participant_columns(self, design: Design) -> Covariates:
        """The columns of the participants' sheet without which a participant is excluded."""
        return {}

    def smallest_p(self, row: Any) -> float:
        """What the row's sample allows at best. It is above 0 for a permutation or rank test."""
        return 0

    def estimate_unit(self, comparison: Comparison, unit: str) -> str:
        """`unit` is the feature's. A slope on a rating is per point of it."""
        return per(unit, "point") if comparison.predictor else unit

    def question(self, comparison: Comparison, design: Design) -> str:
        """What it asks, as the main test."""
        return f"{question_words(comparison)}{self._adjustment(comparison, design)}?"

    def caption(self, comparison: Comparison, design: Design) -> str:
        """The title of its panel in the forest plot."""
        return title_words(comparison) + self._adjustment(comparison, design)

    def sentence(self, result: Result) -> str:
        what, first, second = compared_sides(result.comparison, result.label)
        if covariates := self.adjusted_for(result.comparison, result.design):
            what = f"adjusted for {listing(covariates)}, {what}"
        return finding(result.row, what, result.unit, first, second, self.notation_of(result))

    def notation_of(self, result: Result) -> Notation:
        effect = self.notation.effect
        if effect is None:
            effect = "g" if result.comparison.is_between_groups else "dz"
        mean = "unadjusted M" if self.adjusted_for(result.comparison, result.design) else "M"
        return self.notation._replace(effect=effect, counted=result.design.unit_word, mean=mean)

    def _adjustment(self, comparison: Comparison, design: Design) -> str:
        covariates = self.adjusted_for(comparison, design)
        return f", adjusted for {listing(covariates)}" if covariates else ""
