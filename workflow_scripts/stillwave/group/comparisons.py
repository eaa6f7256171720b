"""Every test that the design asks for, as the rows of `tests.tsv`."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests

from stillwave.group.controlled import controlled_t
from stillwave.group.design import Design
from stillwave.group.inference import Outcome, paired_tests, welch_t
from stillwave.group.scores import score_table, spearman
from stillwave.results.quality import MEASURES, METHOD, ROLE
from stillwave.results.step import derive_seed
from stillwave.results.tables import Column
from stillwave.study.contrasts import contrast_name

TEST_COLUMNS = {
    "contrast": Column("`first - second`, or the one condition within which groups are compared"),
    "groups": Column("`all`, or `first - second`"),
    "method": Column("The method that measured the feature, or quality"),
    "feature": Column("The feature, `first - second` for two features, or `feature ~ score`"),
    "role": Column("primary (declared in advance), exploratory, or control for quality"),
    "test": Column("paired_t, sign_flip, wilcoxon, welch_t, controlled_t or spearman"),
    "n": Column("Subjects in the test", int),
    "estimate": Column("Mean difference in the feature's unit; the median (wilcoxon), or ρ", float),
    "ci_low": Column("Lower end of the estimate's 95% interval", float),
    "ci_high": Column("Upper end of the estimate's 95% interval", float),
    "effect_size": Column("Cohen's dz within subjects, Hedges' g between groups", float),
    "statistic": Column("t, the mean difference (sign_flip) or W (wilcoxon)", float),
    "p": Column("Two-sided, uncorrected", float),
    "p_adjusted": Column(
        "Among all rows of the same test and role: Holm for primary features, "
        "Benjamini-Hochberg for the others. The scores' own changes are a family apart",
        float,
    ),
    "note": Column("Why nothing was tested, and who was left out"),
}
SCORES = "scores"
Row = dict[str, Any]


def run_tests(
    features: pd.DataFrame, design: Design, quality: pd.DataFrame | None = None
) -> pd.DataFrame:
    """With `quality`, laid out like one method's features, the primaries are also controlled."""
    rows: list[Row] = []
    levels = None if quality is None else by_subject(quality, design)
    scores = {name: own.set_index("subject") for name, own in score_table(design).groupby("score")}
    for method in design.methods:
        values = by_subject(features[features["method"] == method], design)
        for feature in dict.fromkeys([*design.checked(method), *sorted(values)]):
            table = values.get(feature, _nobody(design))
            role = "primary" if feature in design.primary[method] else "exploratory"
            about = {"method": method, "feature": feature, "role": role}
            rows += [about | row for row in _feature_tests(table, design)]
            if levels is not None and (names := design.controls.get(method, {}).get(feature)):
                nuisances = [levels.get(name, _nobody(design)) for name in names]
                rows += [about | row for row in _controlled_tests(table, nuisances, design)]
            if feature in design.checked(method):
                rows += _correlations(method, feature, table, scores, design)
        for pair in design.pairs[method]:
            first, second = (values.get(feature, _nobody(design)) for feature in pair)
            about = {"method": method, "feature": contrast_name(pair), "role": "exploratory"}
            for condition in design.conditions:
                differences = first[condition] - second[condition]
                rows += [about | row for row in _within(condition, differences, design)]
    for name, score in scores.items():
        if score["before"].notna().any():
            about = {"method": SCORES, "feature": name, "role": "exploratory"}
            rows += [about | row for row in _within("after - before", score["value"], design)]
    return with_adjusted_p(pd.DataFrame(rows, columns=list(TEST_COLUMNS)))


def quality_tests(measures: pd.DataFrame, design: Design) -> pd.DataFrame:
    """`measures` is laid out like one method's features."""
    values = by_subject(measures, design)
    rows = [
        {"method": METHOD, "feature": name, "role": ROLE} | row
        for name in MEASURES
        for row in _feature_tests(values.get(name, _nobody(design)), design)
    ]
    return with_adjusted_p(pd.DataFrame(rows, columns=list(TEST_COLUMNS)))


def by_subject(features: pd.DataFrame, design: Design) -> dict[str, pd.DataFrame]:
    """For each of one method's features, a table of subjects by conditions, NaN where missing."""
    return {
        str(feature): rows.pivot(index="subject", columns="condition", values="value")
        .reindex(index=design.subjects, columns=design.conditions)
        .replace([np.inf, -np.inf], np.nan)
        for feature, rows in features.groupby("feature")
    }


def _nobody(design: Design) -> pd.DataFrame:
    return pd.DataFrame(np.nan, index=design.subjects, columns=design.conditions)


def _feature_tests(table: pd.DataFrame, design: Design) -> Iterator[Row]:
    for first, second in design.contrasts:
        name, differences = contrast_name((first, second)), table[first] - table[second]
        yield from _within(name, differences, design)
        yield from _between(name, differences, design)
    for condition in design.conditions:
        yield from _between(condition, table[condition], design)


def _within(contrast: str, differences: pd.Series, design: Design) -> Iterator[Row]:
    seed = derive_seed(design.seed, contrast)
    for outcome in paired_tests(differences.dropna().to_numpy(), design.permutations, seed):
        yield _row(contrast, "all", outcome, differences.index[differences.isna()])


def _between(contrast: str, values: pd.Series, design: Design) -> Iterator[Row]:
    groups = values.index.map(design.groups)
    for pair in combinations(sorted(set(design.groups.values())), 2):
        first, second = (values[groups == group].dropna().to_numpy() for group in pair)
        left_out = values.index[(values.isna() & groups.isin(pair)) | groups.isna()]
        yield _row(contrast, contrast_name(pair), welch_t(first, second), left_out)


def _controlled_tests(
    table: pd.DataFrame, nuisances: list[pd.DataFrame], design: Design
) -> Iterator[Row]:
    """One for each t-test of `_feature_tests`."""
    tables = [table, *nuisances]
    compared = {contrast_name((a, b)): [t[a] - t[b] for t in tables] for a, b in design.contrasts}
    changes = list(compared)
    compared |= {condition: [t[condition] for t in tables] for condition in design.conditions}
    groups = table.index.map(design.groups)
    for contrast, columns in compared.items():
        values = np.column_stack(columns)
        known = np.isfinite(values).all(axis=1)
        if contrast in changes:
            outcome = controlled_t(values[known, 0], values[known, 1:])
            yield _row(contrast, "all", outcome, table.index[~known])
        for pair in combinations(sorted(set(design.groups.values())), 2):
            used = known & groups.isin(pair)
            outcome = controlled_t(values[used, 0], values[used, 1:], groups[used] == pair[0])
            left_out = table.index[(~known & groups.isin(pair)) | groups.isna()]
            yield _row(contrast, contrast_name(pair), outcome, left_out)


def _correlations(
    method: str, feature: str, table: pd.DataFrame, scores: dict[str, pd.DataFrame], design: Design
) -> Iterator[Row]:
    """With the feature's change or, in a study without contrasts, with its level."""
    changes = {contrast_name((a, b)): table[a] - table[b] for a, b in design.contrasts}
    for contrast, values in (changes or dict(table.items())).items():
        for name, score in scores.items():
            known = values.notna() & score["value"].notna()
            outcome = spearman(values[known].to_numpy(), score["value"][known].to_numpy())
            about = {"method": method, "feature": f"{feature} ~ {name}", "role": "exploratory"}
            yield about | _row(contrast, "all", outcome, values.index[~known])


def _row(contrast: str, groups: str, outcome: Outcome, left_out: Sequence[str]) -> Row:
    absent = f" Left out: {', '.join(left_out)}." if len(left_out) else ""
    note = (outcome.note + absent).strip() or None
    return asdict(outcome) | {"contrast": contrast, "groups": groups, "note": note}


def with_adjusted_p(tests: pd.DataFrame) -> pd.DataFrame:
    adjusted = pd.Series(np.nan, index=tests.index)
    tested = tests[tests["p"].notna()]
    for (_, role, _), family in tested.groupby(["test", "role", tested["method"] == SCORES]):
        correction = "holm" if role == "primary" else "fdr_bh"
        adjusted[family.index] = multipletests(family["p"], method=correction)[1]
    return tests.assign(p_adjusted=adjusted)
