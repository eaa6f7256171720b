"""Load the study in the working folder, and find all that is wrong with it before a job starts."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stillwave.errors import StudyError, suggestion
from stillwave.methods import NAMES
from stillwave.planning.checked_config import (
    checked_settings,
    read_preset,
    read_study_config,
    setting_problems,
    simulation_problems,
)
from stillwave.planning.checked_sheets import People, checked_people, checked_rows, is_bids
from stillwave.planning.checked_statistics import (
    Formula,
    checked_formula,
    formula_warnings,
    main_features,
    name_warnings,
    require_few_groups,
    size_warnings,
)
from stillwave.planning.checked_variants import checked_variants
from stillwave.planning.problems import Problems
from stillwave.study.config import merge, read_config
from stillwave.study.contrasts import Contrast, resolve_contrasts
from stillwave.study.covariates import Covariates, covariate_warnings, read_covariates
from stillwave.study.doubts import cross_over_warnings, odd_values, sheet_warnings
from stillwave.study.ratings import MIN_RATINGS, Rating, read_ratings
from stillwave.study.recordings import Row
from stillwave.study.review import Decision, read_review, unread_reviews
from stillwave.study.scores import Scores, read_scores
from stillwave.study.sessions import natural, order_warnings, resolve_sessions
from stillwave.study.settings.whole import Settings
from stillwave.study.sheets import parse_number
from stillwave.study.text_files import CodePage, file_name


@dataclass(frozen=True)
class Study:
    """`variants` are the settings that `robustness` tries, where they differ from the study's.

    `excluded_variants` has the reason for each default variant that cannot apply to this study.
    `warnings` are about the config and the sheets, and stop nothing.
    """

    settings: Settings
    variants: dict[str, Settings]
    excluded_variants: dict[str, str]
    rows: dict[str, list[Row]]
    participants: People
    scores: Scores
    covariates: Covariates
    formula: Formula
    main_features: list[tuple[str, str]]
    ratings: list[Rating]
    contrasts: list[Contrast]
    sessions: list[str]
    decisions: dict[str, list[Decision]]
    warnings: list[str]

    @property
    def simulated(self) -> bool:
        return self.settings.recordings == "simulated"

    @property
    def variant_warnings(self) -> list[str]:
        return [
            f"The robustness variant {name} is excluded, since its settings do not fit with "
            f"yours. In it, {reason}"
            for name, reason in self.excluded_variants.items()
        ]

    @property
    def groups(self) -> dict[str, str]:
        return {s: cells["group"] for s, cells in self.participants.items() if "group" in cells}

    @property
    def by_session(self) -> bool:
        """Whether sessions are analysed separately, as those of a lone participant always are."""
        return bool(self.sessions) or len(self.rows) == 1

    def has_separate_sessions(self, subject: str) -> bool:
        """Whether the participant has several sessions, each of which can fail alone."""
        return self.by_session and len({row.session for row in self.rows[subject]}) > 1

    @property
    def session_names(self) -> list[str]:
        names = {row.session for subject_rows in self.rows.values() for row in subject_rows}
        return sorted(names, key=natural)

    @property
    def sittings(self) -> list[str]:
        """The sessions of a lone participant, if there are several."""
        if len(self.rows) == 1 and len(self.session_names) > 1:
            return self.sessions or self.session_names
        return []

    @property
    def has_slopes(self) -> bool:
        """Whether anyone was asked often enough, and in one session if those are apart."""
        counts = Counter(
            (rating.subject, rating.session if self.by_session else None)
            for rating in self.ratings
            if rating.values
        )
        return max(counts.values(), default=0) >= MIN_RATINGS


def load_study(workflow_folder: Path, overrides: Mapping[str, Any]) -> Study:
    """Read and check the study in the working folder.

    Parameters
    ----------
    workflow_folder
        Holds the default `config.yaml` and `presets/`.
    overrides
        Settings from the command line. Later wins: the defaults, the preset, the study's config,
        and these.

    Raises
    ------
    StudyError
        With every problem of the config and the sheets.
    """
    problems = Problems()
    defaults = read_config(workflow_folder / "config.yaml")
    study_config, code_page = read_study_config(workflow_folder, overrides)
    preset = problems.attempt(read_preset, workflow_folder, study_config.get("preset"))
    config = merge(merge(defaults, preset or {}), study_config)
    settings = problems.attempt(checked_settings, config, defaults)

    rows = checked_rows(config, settings, code_page, problems)
    people = checked_people(config, settings, rows, code_page, problems)
    if settings and settings.conditions and rows and not is_bids(rows):
        problems.errors.append(
            "config: conditions is for BIDS only. A sheet has a column `condition`."
        )
    decisions = problems.attempt(read_review, rows, code_page) if rows else None
    if settings is None:
        raise StudyError(*problems.errors)

    problems.errors += setting_problems(settings)
    problems.errors += simulation_problems(workflow_folder, settings, defaults)
    robustness = problems.attempt(checked_variants, workflow_folder, settings, defaults)
    variants, excluded_variants = robustness or ({}, {})
    if not rows:
        raise StudyError(*dict.fromkeys(problems.errors))

    contrasts = problems.attempt(resolve_contrasts, settings.contrasts, _conditions(rows))
    sessions = problems.attempt(_sessions, settings, rows)
    problems.attempt(_require_example, settings, rows)
    ratings = problems.attempt(_ratings, settings, rows, code_page, problems.warnings)
    for name in NAMES:
        if name in settings.methods:
            problems.errors += getattr(settings, name).problems(rows, code_page)
    scores = None
    covariates = None
    formula = None
    main = problems.attempt(main_features, settings)
    if people is not None:
        problems.attempt(require_few_groups, people)
        formula = problems.attempt(checked_formula, settings, people, _conditions(rows))
        scores = problems.attempt(_scores, settings, people)
        covariates = problems.attempt(read_covariates, settings.statistics.covariates, people)
    if problems.errors:
        raise StudyError(*dict.fromkeys(problems.errors))

    study = Study(
        settings=settings,
        variants=variants,
        excluded_variants=excluded_variants,
        rows=rows,
        participants=people or {},
        scores=scores or {},
        covariates=covariates or {},
        formula=formula or Formula(),
        main_features=main or [],
        ratings=ratings or [],
        contrasts=contrasts or [],
        sessions=sessions or [],
        decisions=decisions or {},
        warnings=[],
    )
    warnings = [*code_page.warnings, *problems.warnings, *_doubts(study)]
    return replace(study, warnings=list(dict.fromkeys(warnings)))


def _conditions(rows: dict[str, list[Row]]) -> set[str]:
    return {row.condition for subject_rows in rows.values() for row in subject_rows}


def _sessions(settings: Settings, rows: dict[str, list[Row]]) -> list[str]:
    present = {row.session for subject_rows in rows.values() for row in subject_rows}
    return resolve_sessions(settings.sessions, present, settings.statistics.endpoint)


def _require_example(settings: Settings, rows: dict[str, list[Row]]) -> None:
    subject = settings.figures.subject
    if subject is not None and subject not in rows:
        hint = suggestion(subject, rows) or " Use an ID from the recordings, in quotes."
        raise StudyError(f'config: figures.subject: there is no participant "{subject}".{hint}')


def _ratings(
    settings: Settings, rows: dict[str, list[Row]], code_page: CodePage, warnings: list[str]
) -> list[Rating]:
    if settings.ratings is None:
        return []
    return read_ratings(Path(file_name(settings.ratings)), rows, code_page, warnings.append)


def _scores(settings: Settings, people: People) -> Scores:
    names = list(settings.statistics.scores)
    if settings.recordings == "simulated":
        names += settings.simulation.ratings
    return read_scores(list(dict.fromkeys(names)), people)


def _doubts(study: Study) -> Iterator[str]:
    groups = set(study.groups.values())
    yield from size_warnings(study.contrasts, groups)
    yield from name_warnings(groups, study.sessions)
    if study.sessions and not study.formula.terms:
        yield from cross_over_warnings(study.rows, study.contrasts)
    if study.formula.terms:
        yield from formula_warnings(study.rows, by_session=bool(study.sessions))
    yield from sheet_warnings(
        study.rows, study.scores, study.contrasts, by_session=bool(study.sessions)
    )
    yield from order_warnings(study.sittings)
    yield from unread_reviews()
    if study.ratings and not study.has_slopes:
        where = " in one session" if study.by_session else ""
        yield (
            f"Nobody has {MIN_RATINGS} ratings{where}, the fewest from which a slope is estimated. "
            "The ratings and their features are in segments.tsv, but are not tested."
        )
    yield from covariate_warnings(study.covariates, study.groups)
    for name, values in (study.covariates | study.formula.columns).items():
        numbers = {s: [value] for s, value in values.items() if isinstance(value, float)}
        yield from odd_values(f'covariate "{name}"', numbers)
    if "age" not in map(str.casefold, study.covariates | study.formula.columns):
        ages = {s: parse_number(cells.get("age", "")) for s, cells in study.participants.items()}
        yield from odd_values('column "age"', {s: [a] for s, a in ages.items() if math.isfinite(a)})
    answers: dict[str, dict[str, list[float]]] = {}
    for rating in study.ratings:
        for name, value in rating.values.items():
            answers.setdefault(name, {}).setdefault(rating.subject, []).append(value)
    for name, by_subject in answers.items():
        yield from odd_values(f'rating "{name}"', by_subject)
