"""Run every test that applies on every feature, for the rows of `tests.tsv`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import pandas as pd

from stillwave.drawing.findings import EXCLUDED
from stillwave.group.cells import Cells, as_cells, by_cell, no_values
from stillwave.group.design import Comparison, Design, Term
from stillwave.group.families import MAIN, SECONDARY, SENSITIVITY, corrected
from stillwave.group.feature import Cohort, Feature, Kind
from stillwave.group.interference import Interference, affected
from stillwave.group.model import Model, Standing
from stillwave.group.models import all_models
from stillwave.group.outcome import Outcome
from stillwave.group.question import Question, main_question
from stillwave.group.rows import TEST_COLUMNS, Row
from stillwave.group.scores import AFTER, BEFORE, SCORES, score_design, score_table
from stillwave.group.slopes import own_slopes
from stillwave.results.interference import interference_warning
from stillwave.results.quality import MEASURES, METHOD, ROLE

EXPLORATORY = "exploratory"


def run_tests(
    features: pd.DataFrame,
    design: Design,
    quality: pd.DataFrame | None = None,
    interference: Sequence[Interference] = (),
    segments: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The tests of the features and scores.

    Parameters
    ----------
    features
        The long table. If the unit is the session, it has the columns `day` and `segment` too.
    quality
        Laid out like one method's features. With it, the primary features get a confound check.
    segments
        `segments.tsv`. With it, the slopes are tested.
    """
    measured = _features(features, _cohort(features, design), quality, segments)
    return corrected(_rows([*measured, *_scores(design)], design, interference))


def quality_tests(measures: pd.DataFrame, design: Design) -> pd.DataFrame:
    """`measures` is laid out like one method's features."""
    cohort, cells = _cohort(measures, design), _cells(measures, design, MEASURES)
    features = [Feature(METHOD, name, ROLE, Kind.QUALITY, cohort, cells[name]) for name in MEASURES]
    return corrected(_rows(features, design, ()))


def _cohort(features: pd.DataFrame, design: Design) -> Cohort:
    if design.unit != "session":
        return Cohort(design)
    unit, column = ("day", "day") if features["day"].notna().any() else ("session", "segment")
    times = features.groupby("session")[column].first().reindex(design.units)
    return Cohort(design, times.to_numpy(float), unit)


def _cells(long: pd.DataFrame, design: Design, wanted: Iterable[str]) -> dict[str, Cells]:
    """By feature. Those that are `wanted` come first, and are there even if nobody has them."""
    tables = dict.fromkeys(wanted, no_values(design)) | by_cell(long, design)
    return {name: as_cells(table) for name, table in tables.items()}


def _features(
    features: pd.DataFrame,
    cohort: Cohort,
    quality: pd.DataFrame | None,
    segments: pd.DataFrame | None,
) -> Iterator[Feature]:
    design = cohort.design
    slopes = {} if segments is None else own_slopes(segments, design)
    levels = None if quality is None else _cells(quality, design, MEASURES)
    nobody = as_cells(no_values(design))
    of_pairs = replace(cohort, design=design.of_differences())
    for method in design.methods:
        by_feature = _cells(features[features["method"] == method], design, design.checked(method))
        for name, cells in by_feature.items():
            controls = design.controls.get(method, {}).get(name)
            confounds = (
                None if levels is None or controls is None else [levels[n] for n in controls]
            )
            role, its_slopes = design.role(method, name), slopes.get((method, name), {})
            yield Feature(method, name, role, Kind.FEATURE, cohort, cells, confounds, its_slopes)
        for pair in design.pairs[method]:
            first, second = (by_feature.get(name, nobody) for name in pair)
            cells = {cell: first[cell] - second[cell] for cell in first}
            sides = {pair[0]: first, pair[1]: second}
            name = Term(*pair).name
            yield Feature(method, name, EXPLORATORY, Kind.PAIR, of_pairs, cells, sides=sides)


def _scores(design: Design) -> Iterator[Feature]:
    """Those that were given twice."""
    if not design.scores:
        return
    cohort = Cohort(score_design(design))
    long = score_table(design).drop(columns="value").rename(columns={"score": "feature"})
    long = long[long.groupby("feature")[BEFORE].transform("count") > 0]
    long = long.melt(["subject", "feature"], [BEFORE, AFTER], var_name="condition")
    for name, cells in _cells(long, cohort.design, ()).items():
        yield Feature(SCORES, name, EXPLORATORY, Kind.SCORE, cohort, cells)


def _rows(
    features: Iterable[Feature], design: Design, interference: Sequence[Interference]
) -> Iterator[Row]:
    question = main_question(design)
    comparisons_of = cache(lambda model, cohort: model.comparisons(cohort.design))
    for feature in features:
        for model in all_models().values():
            if feature.kind not in model.kinds:
                continue
            main = _main_comparisons(question, model, feature)
            comparisons = comparisons_of(model, feature.cohort)
            outcomes = {c: outcome for c in comparisons if (outcome := model.run(feature, c))}
            if main.isdisjoint(outcomes):  # The main question gets an answer, if only the reason.
                nothing = Outcome(0).untested(f"there are no data for it. It needs {model.needs}")
                outcomes |= {c: nothing for c in comparisons if c in main}
            for comparison, outcome in outcomes.items():
                family = MAIN if comparison in main else _family(model, feature)
                who = affected(interference, feature, comparison, outcome.used)
                yield _row(model, feature, comparison, outcome, family, who)


def _main_comparisons(question: Question | None, model: Model, feature: Feature) -> set[Comparison]:
    if question is None or question.test != model.test_name(feature.design):
        return set()
    is_asked = (feature.method, feature.name) in question.features
    return set(question.comparisons) if is_asked else set()


def _family(model: Model, feature: Feature) -> str:
    if feature.role != "primary":
        return feature.role
    if model.standing is Standing.EXPLORATORY:
        return EXPLORATORY
    # One person's results are reported by session, and the pooled rows only stand beside them.
    is_pooled = bool(feature.design.sittings) and not feature.is_series
    return SECONDARY if model.standing is Standing.SECONDARY and not is_pooled else SENSITIVITY


def _row(
    model: Model,
    feature: Feature,
    comparison: Comparison,
    outcome: Outcome,
    family: str,
    interference: str | None,
) -> Row:
    excluded = ", ".join(outcome.excluded)
    if excluded:
        outcome = outcome.noting(f"{EXCLUDED} {excluded}.")
    if interference:
        outcome = outcome.noting(interference_warning(interference))
    name = f"{feature.name} ~ {comparison.predictor}" if comparison.predictor else feature.name
    return {
        **{column: value for column, value in vars(outcome).items() if column in TEST_COLUMNS},
        **comparison.names,
        "method": feature.method,
        "feature": name,
        "measure": feature.name,
        "predictor": comparison.predictor,
        "test": model.test_name(feature.design),
        "role": EXPLORATORY if family == EXPLORATORY else feature.role,
        "family": family,
        "main": family == MAIN,
        "note": outcome.note or None,
        "interference": interference,
        "excluded": excluded or None,
    }
