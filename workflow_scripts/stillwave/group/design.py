"""What is to be tested."""

from itertools import combinations
from typing import Literal, NamedTuple

from pydantic import Field

from stillwave.study.contrasts import contrast_name
from stillwave.study.covariates import Covariates
from stillwave.study.declaration import FeatureBands
from stillwave.study.schema import Block
from stillwave.study.scores import Scores
from stillwave.study.settings.statistics import Hypothesis

ALL = "all"
MAX_SESSIONS_IN_ALL_PAIRS = 4


class Term(NamedTuple):
    """A condition, a session or a group, or else the `first` minus the `second`."""

    first: str
    second: str | None = None

    @property
    def name(self) -> str:
        return self.first if self.second is None else contrast_name((self.first, self.second))

    @property
    def is_difference(self) -> bool:
        return self.second is not None


class Comparison(NamedTuple):
    """What one row of a table tests.

    Without a `session` the sessions are pooled, and without `groups` everyone is. A `predictor` is
    what the feature is related to. A term of a factorial model has `factors`, and its name in the
    place of a condition's.
    """

    condition: Term
    session: Term | None = None
    groups: Term | None = None
    predictor: str | None = None
    factors: tuple[str, ...] = ()

    @classmethod
    def of_factors(cls, factors: tuple[str, ...]) -> "Comparison":
        return cls(Term(":".join(factors)), factors=factors)

    @property
    def is_between_sessions(self) -> bool:
        return self.session is not None and self.session.is_difference

    @property
    def is_between_groups(self) -> bool:
        return self.groups is not None and self.groups.is_difference

    @property
    def is_within_a_group(self) -> bool:
        return self.groups is not None and not self.groups.is_difference

    @property
    def is_change(self) -> bool:
        return self.condition.is_difference or self.is_between_sessions

    @property
    def names(self) -> dict[str, str]:
        """By the tables' columns."""
        return {
            "contrast": self.condition.name,
            "session": _table_name(self.session, "session"),
            "groups": _table_name(self.groups, "group"),
        }


def _table_name(term: Term | None, kind: str) -> str:
    if term is None:
        return ALL
    return f"{ALL} ({kind})" if term.name == ALL else term.name


class Design(Block):
    """The study as the group tests see it.

    Attributes
    ----------
    groups
        Each subject's group.
    primary, former, pairs
        By method: its primary features; those of earlier releases, which are still checked and
        correlated; and features to compare with each other.
    labels, controls, power_bands
        By method and primary feature: its words; the measures of quality that the confound check
        adjusts for; and its band, if it is a band's power.
    bands
        The frequencies that each method's features depend on.
    sessions, endpoint
        The sessions that are kept apart, if any, and the one of the main question.
    sittings
        The sessions of a study's only subject, if there are several.
    ratings, has_slopes
        The names of what was rated, and whether that was often enough for a slope.
    model_terms, model_columns
        The terms of `statistics.model`, and the participants' columns among them.
    unit
        What a test counts.
    holds_differences
        Whether each value is already a difference, of two features.
    """

    subjects: list[str]
    conditions: list[str]
    contrasts: list[tuple[str, str]]
    groups: dict[str, str]
    scores: Scores
    primary: dict[str, list[str]]
    pairs: dict[str, list[tuple[str, str]]]
    permutations: int
    seed: int
    simulated: bool
    former: dict[str, list[str]] = Field(default_factory=dict)
    controls: dict[str, dict[str, list[str]]] = Field(default_factory=dict)
    power_bands: dict[str, dict[str, tuple[float, float]]] = Field(default_factory=dict)
    labels: dict[str, dict[str, str]] = Field(default_factory=dict)
    bands: dict[str, FeatureBands] = Field(default_factory=dict)
    sessions: list[str] = Field(default_factory=list)
    sittings: list[str] = Field(default_factory=list)
    covariates: Covariates = Field(default_factory=dict)
    ratings: list[str] = Field(default_factory=list)
    has_slopes: bool = True
    endpoint: str | None = None
    main: Hypothesis = Hypothesis()
    model_terms: list[tuple[str, ...]] = Field(default_factory=list)
    model_columns: Covariates = Field(default_factory=dict)
    smallest_effect: float | None = None
    unit: Literal["subject", "session"] = "subject"
    holds_differences: bool = False

    @property
    def units(self) -> list[str]:
        return self.sittings if self.unit == "session" else self.subjects

    @property
    def unit_word(self) -> str:
        return "session" if self.unit == "session" else "participant"

    @property
    def group_names(self) -> list[str]:
        """Empty unless there are groups to compare."""
        names = sorted(set(self.groups.values()))
        return names if len(names) > 1 else []

    @property
    def has_one_group(self) -> bool:
        return len(set(self.groups.values())) == 1

    @property
    def group_pairs(self) -> list[Term]:
        return [Term(*pair) for pair in combinations(self.group_names, 2)]

    @property
    def condition_terms(self) -> list[Term]:
        return [*(Term(*pair) for pair in self.contrasts), *map(Term, self.conditions)]

    @property
    def contrasts_or_levels(self) -> list[str]:
        """The contrasts' names or, in a study without any, the conditions'."""
        return [contrast_name(pair) for pair in self.contrasts] or self.conditions

    @property
    def session_terms(self) -> list[Term | None]:
        """Later minus earlier: all pairs of a few sessions, and of many, each minus the first."""
        if not self.sessions:
            return [None]
        pairs = list(combinations(self.sessions, 2))
        if len(self.sessions) > MAX_SESSIONS_IN_ALL_PAIRS:
            pairs = pairs[: len(self.sessions) - 1]
        changes = [Term(later, earlier) for earlier, later in pairs]
        return [*changes, *map(Term, self.sessions)]

    @property
    def comparisons(self) -> list[Comparison]:
        """All that give one value for each subject."""
        sessions = self.session_terms
        return [Comparison(c, s) for c in self.condition_terms for s in sessions]

    @property
    def cells(self) -> list[Comparison]:
        """Each condition in each session."""
        return [comparison for comparison in self.comparisons if not comparison.is_change]

    @property
    def changes(self) -> list[Comparison]:
        """The comparisons whose values are tested against zero."""
        if self.holds_differences:
            return self.cells
        return [comparison for comparison in self.comparisons if comparison.is_change]

    def in_each_group(self, comparisons: list[Comparison]) -> list[Comparison]:
        groups = [Term(name) for name in self.group_names]
        return [c._replace(groups=group) for c in comparisons for group in groups]

    def between_groups(self, comparisons: list[Comparison]) -> list[Comparison]:
        pairs = self.group_pairs
        return [c._replace(groups=pair) for c in comparisons for pair in pairs]

    def role(self, method: str, feature: str) -> str:
        return "primary" if feature in self.primary[method] else "exploratory"

    def pooled(self) -> "Design":
        """The contrasts alone, over everyone and all sessions."""
        return self._without_people(sittings=[], main=Hypothesis())

    def as_reported(self) -> "Design":
        """In a study of one person, the session is the unit."""
        return self._without_people(unit="session") if self.sittings else self

    def of_differences(self) -> "Design":
        """For values that are already the difference of two features."""
        return self.model_copy(update={"holds_differences": True})

    def _without_people(self, **changes: object) -> "Design":
        emptied: dict[str, object] = {"groups": {}, "scores": {}, "covariates": {}}
        emptied |= {"sessions": [], "model_terms": []}
        return self.model_copy(update=emptied | changes)

    @property
    def methods(self) -> list[str]:
        return list(self.primary)

    def checked(self, method: str) -> list[str]:
        return list(dict.fromkeys([*self.primary[method], *self.former.get(method, [])]))
