"""The rows that answer a study's main question: those of `statistics.main`, or the design's."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from stillwave.errors import StudyError, some, suggestion
from stillwave.group.design import ALL, Comparison, Design, Term
from stillwave.group.model import Model, Standing
from stillwave.group.models import all_models

# The first that applies is the main test, unless the config names one.
DEFAULT_TESTS = ("slope_t", "ancova", "welch_anova", "welch_t", "paired_t", "practice_trend")
KEYS = ("contrast", "session", "groups", "predictor")
FACTORS = {"condition", "session", "group"}


@dataclass(frozen=True)
class Question:
    """`design` has the unit of the main test."""

    model: Model
    design: Design
    comparisons: list[Comparison]

    @property
    def test(self) -> str:
        return self.model.test_name(self.design)

    @property
    def words(self) -> str:
        return self.model.question(self.comparisons[0], self.design)

    @property
    def title(self) -> str:
        return self.model.title + (" over sessions" if self.test != self.model.name else "")

    @cached_property
    def features(self) -> list[tuple[str, str]]:
        """Each with its method, in the order in which the config names them."""
        primary = {
            f"{method}.{feature}": (method, feature)
            for method, features in self.design.primary.items()
            for feature in features
        }
        named = dict.fromkeys(self.design.main.features or primary)
        return [primary[name] for name in named if name in primary]

    def __str__(self) -> str:
        return f"{self.words} This is answered by {self.title} ({self.test})."


def main_question(design: Design) -> Question | None:
    """None if there is nothing to compare.

    Raises
    ------
    StudyError
        If `statistics.main` names rows that the study does not have. While everyone is in one
        group, as after a study's first recordings, there is then only no main question.
    """
    try:
        return _question(design.as_reported())
    except StudyError:
        if design.has_one_group:
            return None
        raise


def question_warnings(design: Design) -> Iterator[str]:
    try:
        _question(design.as_reported())
    except StudyError as problem:
        yield f"There is no main test, and everyone is in one group. In the {problem}"


def _question(design: Design) -> Question | None:
    problems = []
    for model in _candidates(design):
        try:
            return Question(model, design, _chosen(model, design))
        except StudyError as problem:
            problems.append(problem)
    if problems:
        raise problems[0]
    if any(design.main.model_dump().values()):
        raise StudyError(
            "config: statistics.main is set, but the study has no contrast, groups, sessions or "
            "ratings to test. Add one of those, or take it out."
        )
    return None


def _candidates(design: Design) -> Iterator[Model]:
    """The tests that apply, in the order in which they are tried."""
    models, main = all_models(), design.main
    if main.test is not None:
        yield _named_model(main.test, design)
        return
    names = list(DEFAULT_TESTS)
    if design.sessions or not design.has_slopes:
        names.remove("slope_t")
    if any(getattr(main, key) for key in KEYS):
        names += [name for name, model in models.items() if model.standing is Standing.SECONDARY]
        names += ["spearman", "spearman_in_group", "trend_t"] if main.predictor else []
    yield from (models[name] for name in names if models[name].comparisons(design))


def _named_model(name: str, design: Design) -> Model:
    models = all_models()
    models = models | {model.test_name(design): model for model in models.values()}
    usable = list(
        dict.fromkeys(m.test_name(design) for m in models.values() if m.comparisons(design))
    )
    if name not in models:
        hint = suggestion(name, list(models)) or f" This study has: {', '.join(usable)}."
        raise StudyError(f'config: statistics.main.test is "{name}", which is no test.{hint}')
    if not models[name].comparisons(design):
        raise StudyError(
            f'config: statistics.main.test is "{name}", which needs {models[name].needs}. '
            f"This study has: {', '.join(usable)}."
        )
    return models[name]


def _chosen(model: Model, design: Design) -> list[Comparison]:
    """The comparisons that the config names, narrowed by the defaults for what it leaves open."""
    chosen = model.comparisons(design)
    for key in KEYS:
        if names := getattr(design.main, key):
            chosen = _named(chosen, key, names, model.test_name(design))
    for key, prefers in _preferences(design):
        if not getattr(design.main, key):
            chosen = [comparison for comparison in chosen if prefers(comparison)] or chosen
    if chosen[0].factors and not design.main.contrast:
        return [max(chosen, key=lambda term: len(FACTORS & set(term.factors)))]
    return chosen


def _preferences(design: Design) -> list[tuple[str, Callable[[Comparison], bool]]]:
    endpoint = None
    if design.sessions:
        endpoint = Term(design.endpoint or design.sessions[-1], design.sessions[0])
    return [
        ("predictor", lambda comparison: comparison.predictor is None),
        ("groups", lambda comparison: comparison.is_between_groups),
        ("groups", lambda comparison: not comparison.is_within_a_group),
        ("session", lambda comparison: comparison.session == endpoint),
        ("contrast", lambda comparison: comparison.condition.is_difference),
    ]


def _named(
    comparisons: list[Comparison], key: str, names: Sequence[str], test: str
) -> list[Comparison]:
    known = [(c.names | {"predictor": c.predictor or ALL})[key] for c in comparisons]
    choices = list(dict.fromkeys(known))
    wanted = set()
    for name in names:
        alike = [choice for choice in choices if _plain(choice) == _plain(name)]
        if not alike:
            raise StudyError(
                f'config: statistics.main.{key} is "{name}", but {test} has no such row. '
                f"Choose from: {some(choices, 12)}. The main rows are all of one test; to take "
                "another, such as anova for an interaction, set statistics.main.test."
            )
        wanted.update([name] if name in choices else alike)
    return [c for c, name in zip(comparisons, known, strict=True) if name in wanted]


def _plain(name: str) -> list[str]:
    """Equal however a name's spaces, case and minus are typed, and its factors ordered."""
    return sorted("".join(name.split()).casefold().replace("−", "-").replace("–", "-").split(":"))
