"""The mixed model against lmerTest, against exact tests, and on null studies."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stillwave.group.mixed_effects import CannotFit, mixed_model_tests
from stillwave.study.model_formula import model_terms

pytestmark = pytest.mark.filterwarnings("error")

FROM_R = Path(__file__).parent / "from_r/mixed_effects.json"
CASES = json.loads(FROM_R.read_text(encoding="utf-8"))["cases"]


def table_of(case):
    table = pd.DataFrame(CASES[case]["data"])
    for name, levels in CASES[case]["levels"].items():
        table[name] = pd.Categorical(table[name], levels)
    return table


def fitted(table, model="condition * group"):
    terms = model_terms(model, list(table))
    predictors = table.drop(columns=["value", "subject"])
    return mixed_model_tests(table["value"].to_numpy(), list(table["subject"]), predictors, terms)


def assert_agrees_with_r(tests, case, unit=1.0, tolerance=1e-5):
    assert [list(term) for term in tests] == [row["term"] for row in CASES[case]["tests"]]
    for test, row in zip(tests.values(), CASES[case]["tests"], strict=True):
        numbers = asdict(test)
        numbers["estimate"] /= unit
        numbers["standard_error"] /= unit
        expected = np.array([row[name] for name in numbers], float)
        np.testing.assert_allclose(list(numbers.values()), expected, rtol=tolerance)


@pytest.mark.parametrize("case", [case for case in CASES if case != "three_levels_alone"])
def test_every_number_agrees_with_lmertest(case):
    assert_agrees_with_r(fitted(table_of(case), CASES[case]["model"]), case)


def test_a_lone_factor_of_three_levels_nearly_agrees_with_lmertest():
    # For a single term lmerTest takes type I contrasts, which give the same F but another df.
    case = "three_levels_alone"
    assert_agrees_with_r(fitted(table_of(case), "condition"), case, tolerance=3e-3)


def test_the_stored_cases_include_a_singular_fit():
    assert CASES["singular"]["singular"]


@pytest.mark.parametrize("case", ["covariates", "singular", "high_correlation"])
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_and_offset_of_the_values_change_no_test(case, unit):
    table = table_of(case)
    table["value"] = unit * (table["value"] + 1000)
    assert_agrees_with_r(fitted(table, CASES[case]["model"]), case, unit)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_a_covariate_changes_only_its_slope(unit):
    table = table_of("covariates")
    usual = fitted(table, "group * age")["group", "age"]
    scaled = fitted(table.assign(age=unit * table["age"]), "group * age")["group", "age"]
    assert (scaled.p, scaled.estimate * unit) == pytest.approx((usual.p, usual.estimate), rel=1e-5)


def test_unused_categories_and_the_order_of_rows_change_nothing():
    table = table_of("three_levels").sample(frac=1, random_state=0)
    table["group"] = table["group"].cat.set_categories(["monk", *table["group"].cat.categories])
    assert_agrees_with_r(fitted(table), "three_levels")


@pytest.mark.parametrize("subject_sd", [3, 1e3, 1e5])
def test_complete_data_give_the_exact_t_tests_at_any_intraclass_correlation(subject_sd):
    table = table_of("balanced")
    table["value"] += np.repeat(np.random.default_rng(0).normal(0, subject_sd, 16), 2)
    values = table["value"].to_numpy().reshape(2, 8, 2)  # Groups, subjects, conditions.
    by_term = {
        ("group",): values.mean(axis=2),
        ("condition", "group"): values[..., 0] - values[..., 1],
    }
    tests = fitted(table)
    for term, (first, second) in by_term.items():
        test = tests[term]
        exact = (stats.ttest_ind(first, second).pvalue, 14, first.mean() - second.mean())
        assert (test.p, test.df_error, test.estimate) == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize(("ratio", "df_error"), [(-1e-3, 28), (0, 28), (1e-5, 14), (1e-3, 14)])
def test_at_the_boundary_the_df_become_those_of_least_squares(ratio, df_error):
    table = table_of("balanced")
    values = table["value"].to_numpy().reshape(2, 8, 2)
    residuals = values - values.mean(axis=1, keepdims=True)
    between = np.broadcast_to(residuals.mean(axis=2, keepdims=True), values.shape)
    factor = np.sqrt(1 + 2 * ratio) * (residuals - between).std() / between.std()
    table["value"] = (values + (factor - 1) * between).ravel()
    assert fitted(table)["group",].df_error == pytest.approx(df_error, rel=1e-3)


def subject_numbers(table):
    return pd.factorize(table["subject"])[0]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda t: t[:0], "fewer than 3 participants"),
        (lambda t: t[:4], "fewer than 3 participants"),
        (lambda t: t[::2], "each participant has only one value"),
        (lambda t: t[:16], 'group has only one level with data, "novice"'),
        (lambda t: t.assign(group=40.0), "group does not vary"),
        (lambda t: t.assign(value=0.1), "the feature does not vary"),
        (lambda t: t.assign(group=t["condition"]), "the effect of group cannot be separated"),
        (lambda t: t.drop(index=range(0, 16, 2)), "the effect of condition × group cannot be"),
        (lambda t: t.iloc[[0, 1, 2, 17]], "too few values"),
        (lambda t: t[12:18], "too few participants"),
        (lambda t: t.iloc[[0, 1, 2, 5, 16, 17, 18, 21]], "too few repeated values"),
        (lambda t: t.assign(value=subject_numbers(t)), "no residual variance"),
        (lambda t: t.assign(value=subject_numbers(t) + t.index % 2), "no residual variance"),
    ],
)
def test_a_model_that_cannot_be_fitted_says_why(change, reason):
    with pytest.raises(CannotFit, match=reason):
        fitted(change(table_of("balanced")))


@pytest.mark.slow
def test_no_term_rejects_over_6_percent_of_null_studies_with_dropouts():
    studies = 5000
    rng = np.random.default_rng(0)
    subjects = np.repeat(np.arange(16), 3)
    sessions = np.tile(np.arange(3), 16)
    predictors = pd.DataFrame({"session": sessions, "group": subjects // 8}, dtype="category")
    terms = [("session",), ("group",), ("session", "group")]
    rejections = np.zeros(len(terms))
    for correlation in rng.choice([0, 0.3, 0.6, 0.9], studies):
        values = rng.normal(0, np.sqrt(correlation), 16)[subjects]
        values += rng.normal(0, np.sqrt(1 - correlation), len(subjects))
        attended = np.full(16, 3)
        attended[rng.choice(16, 4, replace=False)] = [1, 1, 2, 2]
        kept = sessions < attended[subjects]
        tests = mixed_model_tests(values[kept], subjects[kept], predictors[kept], terms)
        rejections += [test.p < 0.05 for test in tests.values()]
    rates = rejections / studies
    print(dict(zip(terms, rates.tolist(), strict=True)))
    assert rates.max() <= 0.06
    assert rates.min() >= 0.035
