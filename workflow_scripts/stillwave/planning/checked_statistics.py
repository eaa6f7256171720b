"""What the block `statistics` names, and whether the design is of a size that can be tested."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from stillwave.errors import StudyError, some, suggestion
from stillwave.methods import NAMES, declared
from stillwave.study.contrasts import FEWER, MANY, MAX_DRAWN, Contrast
from stillwave.study.covariates import Covariates, read_covariates
from stillwave.study.model_formula import model_terms
from stillwave.study.recordings import Row
from stillwave.study.settings.whole import Settings

MANY_GROUPS = 10
MAX_GROUPS = 100
FEWER_GROUPS = (
    "In the participants sheet, give all members of a group the same name in the column `group`. "
    "For a number such as age, use `statistics.scores` or `statistics.covariates`."
)
FACTORS = {
    "condition": "the recordings have only one condition",
    "session": "the sessions are pooled. List them under `sessions`",
    "group": "the participants have fewer than two groups",
}


@dataclass(frozen=True)
class Formula:
    """The terms of `statistics.model`, and the participants' columns among them."""

    terms: list[tuple[str, ...]] = field(default_factory=list)
    columns: Covariates = field(default_factory=dict)


def main_features(settings: Settings) -> list[tuple[str, str]]:
    """The method and the feature of each name in `statistics.main.features`."""
    known = {
        f"{method}.{feature}": (method, feature)
        for method in NAMES
        for feature in declared(method).given(getattr(settings, method)).labels
    }
    problems = []
    for name in settings.statistics.main.features:
        opening = f'config: statistics.main.features names "{name}"'
        if name not in known:
            alike = [whole for whole, (_, feature) in known.items() if feature == name]
            hint = suggestion(name, alike, similarity=0) or suggestion(name, list(known))
            hint = hint or f" Write a method and its feature, as in {next(iter(known))}."
            problems.append(f"{opening}, which is not a feature that can be primary.{hint}")
        elif (method := known[name][0]) not in settings.methods:
            problems.append(f"{opening}, but {method} is not among `methods`. Add it there.")
    if problems:
        raise StudyError(*problems)
    return [known[name] for name in settings.statistics.main.features]


def checked_formula(
    settings: Settings, people: Mapping[str, Mapping[str, str]], conditions: Collection[str]
) -> Formula:
    if settings.statistics.model is None:
        return Formula()
    columns = {column for cells in people.values() for column in cells} - {"subject", *FACTORS}
    terms = model_terms(settings.statistics.model, [*FACTORS, *sorted(filter(None, columns))])
    names = list(dict.fromkeys(name for factors in terms for name in factors))
    groups = {cells["group"] for cells in people.values() if "group" in cells}
    levels = {"condition": conditions, "session": settings.sessions, "group": groups}
    problems = [
        f'config: statistics.model names "{name}", but {lack}.'
        for name, lack in FACTORS.items()
        if name in names and len(levels[name]) < 2
    ]
    if problems:
        raise StudyError(*problems)
    return Formula(terms, read_covariates([name for name in names if name in columns], people))


def formula_warnings(rows: Mapping[str, Sequence[Row]], *, by_session: bool) -> Iterator[str]:
    most_cells = max(
        len({(row.session if by_session else "", row.condition) for row in subject_rows})
        for subject_rows in rows.values()
    )
    if most_cells > 2:
        yield (
            f"The mixed model can give false results here, since participants have {most_cells} "
            "design cells and it has no random slopes. A session's cap placement shifts all its "
            "conditions together, and then a null effect of session is significant far more often "
            "than 5%. Report a term only if the ANOVA in its note agrees, or use the test anova."
        )


def require_few_groups(people: Mapping[str, Mapping[str, str]]) -> None:
    groups = sorted({cells["group"] for cells in people.values() if "group" in cells})
    if len(groups) > MAX_GROUPS:
        raise StudyError(
            f"participants: there are {len(groups)} groups ({some(groups, 3)}). At most "
            f"{MAX_GROUPS} can be compared. {FEWER_GROUPS}"
        )


def size_warnings(contrasts: Sequence[Contrast], groups: Collection[str]) -> Iterator[str]:
    if len(contrasts) >= MANY:
        yield (
            f"There are {len(contrasts)} contrasts. Testing them is slow, and the correction for "
            f"multiple comparisons costs much power. With over {MAX_DRAWN}, the report draws only "
            f"the main and primary results. {FEWER}"
        )
    if len(groups) >= MANY_GROUPS:
        pairs = len(groups) * (len(groups) - 1) // 2
        yield (
            f"There are {len(groups)} groups, and so {pairs} pairs of them. Testing them is slow, "
            f"and the correction for multiple comparisons costs much power. {FEWER_GROUPS}"
        )


def name_warnings(groups: Collection[str], sessions: Collection[str]) -> Iterator[str]:
    for kind, names in (("group", groups), ("session", sessions)):
        if "all" in names and len(names) > 1:
            yield (
                f'A {kind} is called "all", which in the tables of tests stands for all {kind}s '
                f'together. There it is written "all ({kind})". Another name would be plainer.'
            )
