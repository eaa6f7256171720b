from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.meta_analysis import effectsize_smd

from stillwave.group.comparisons import run_tests
from stillwave.group.design import Design
from stillwave.group.scores import spearman

SUBJECTS = [f"{number:02}" for number in range(10)]
VALUES = np.random.default_rng(0).standard_normal((10, 2, 5)) + np.array([[0], [0.8]])


def run(values=VALUES, levels=None, **changes):
    """`values` is (subjects, rest and calm, features f0 onwards). f0 and f1 are primary."""
    features = pd.DataFrame(
        {"subject": SUBJECTS[s], "condition": ["rest", "calm"][c], "method": "m"}
        | {"feature": f"f{f}", "value": value}
        for (s, c, f), value in np.ndenumerate(values)
    )
    design = {"subjects": SUBJECTS[: len(values)], "conditions": ["rest", "calm"], "groups": {}}
    design |= {"contrasts": [("calm", "rest")], "primary": {"m": ["f0", "f1"]}, "pairs": {"m": []}}
    design |= {"permutations": 9999, "seed": 0, "scores": {}, "simulated": False}
    quality = None
    if levels is not None:
        quality = pd.DataFrame(
            {"subject": SUBJECTS[s], "condition": ["rest", "calm"][c]}
            | {"feature": "ab"[index], "value": value}
            for (s, c, index), value in np.ndenumerate(levels)
        )
        design["controls"] = {"m": {"f0": ["a", "b"], "f1": ["b"]}}
    return run_tests(features, Design(**design | changes), quality)


def test_within_subject_tests_equal_scipys_and_enumeration():
    rest, calm = VALUES[:, :, 0].T
    t, flipped, ranked = run().query("feature == 'f0'").itertuples()
    expected = stats.ttest_rel(calm, rest)
    assert (t.contrast, t.groups, t.role, t.n) == ("calm - rest", "all", "primary", 10)
    assert (t.statistic, t.p) == pytest.approx(tuple(expected))
    assert (t.ci_low, t.ci_high) == pytest.approx(tuple(expected.confidence_interval()))
    assert t.effect_size == pytest.approx(expected.statistic / np.sqrt(10))
    means = np.array(list(product([-1, 1], repeat=10))) @ (calm - rest) / 10
    assert flipped.p == pytest.approx(np.mean(np.abs(means) >= abs(t.estimate) - 1e-12))
    assert ranked.p == pytest.approx(stats.wilcoxon(calm, rest).pvalue)


def test_primaries_get_holm_and_the_rest_benjamini_hochberg():
    tests = run().query("test == 'paired_t'")
    primary, rest = tests.iloc[:2].sort_values("p"), tests.iloc[2:]
    low, high = primary["p"]
    np.testing.assert_allclose(primary["p_adjusted"], [2 * low, max(2 * low, high)])
    np.testing.assert_allclose(rest["p_adjusted"], stats.false_discovery_control(rest["p"]))


def test_groups_are_compared_by_welchs_test_on_each_condition_and_the_change():
    groups = {subject: "expert" if subject < "04" else "novice" for subject in SUBJECTS}
    tests = run(groups=groups).query("feature == 'f0' and groups == 'expert - novice'")
    rest, calm = VALUES[:, :, 0].T
    assert list(tests["contrast"]) == ["calm - rest", "rest", "calm"]
    for test, values in zip(tests.itertuples(), [calm - rest, rest, calm], strict=True):
        a, b = values[:4], values[4:]
        assert (test.statistic, test.p) == pytest.approx(
            tuple(stats.ttest_ind(a, b, equal_var=False))
        )
        hedges, _ = effectsize_smd(a.mean(), a.std(ddof=1), 4, b.mean(), b.std(ddof=1), 6)
        assert test.effect_size == pytest.approx(hedges)


def test_a_declared_pair_of_features_is_compared_within_each_condition():
    tests = run(pairs={"m": [("f2", "f3")]}).query("feature == 'f2 - f3' and test == 'paired_t'")
    np.testing.assert_allclose(tests["p"], stats.ttest_rel(VALUES[..., 2], VALUES[..., 3]).pvalue)


def test_an_incomplete_pair_is_left_out_by_name():
    values = VALUES.copy()
    values[3, 0] = np.nan
    first = run(values).iloc[0]
    assert (first["n"], first["note"]) == (9, "Left out: 03.")


@pytest.mark.parametrize(
    ("values", "reason"),
    [(VALUES[:2], "fewer than 3"), (VALUES[:, :1] + np.array([[0], [0.1]]), "does not vary")],
)
def test_what_cannot_be_tested_is_only_described(values, reason):
    tests = run(values)
    assert tests[["p", "p_adjusted", "statistic", "ci_low"]].isna().all(axis=None)
    assert tests["estimate"].notna().all()
    assert tests["note"].str.contains(reason).all()


def test_scores_are_compared_and_correlated_with_each_primary_change():
    before, after, hours = np.random.default_rng(1).integers(1, 9, (3, 10)).astype(float)
    scores = {
        "calmness": {
            s: {"before": b, "after": a} for s, b, a in zip(SUBJECTS, before, after, strict=True)
        },
        "hours": {s: {"value": h} for s, h in zip(SUBJECTS[1:], hours[1:], strict=True)},
    }
    tests = run(scores=scores).drop_duplicates("feature").set_index("feature")
    change = VALUES[:, 1, 0] - VALUES[:, 0, 0]
    assert tests.loc["calmness", "p"] == pytest.approx(stats.ttest_rel(after, before).pvalue)
    expected = [stats.spearmanr(change, after - before), stats.spearmanr(change[1:], hours[1:])]
    found = tests.loc[["f0 ~ calmness", "f0 ~ hours"], "estimate"]
    assert list(found) == pytest.approx([rho for rho, _ in expected])
    assert tests.loc["f0 ~ hours", "note"] == "Left out: 00."


def test_a_feature_that_changes_in_one_subject_alone_is_not_tested():
    values = np.zeros_like(VALUES)
    values[0, 1] = 0.5
    assert run(values)["p"].isna().all()


@pytest.mark.parametrize("size", [4, 6, 7])
def test_spearmans_p_equals_enumeration_also_with_ties(size):
    rng = np.random.default_rng(size)
    first, second = rng.standard_normal(size), rng.permutation(size) // 1.5
    ranks = np.array(list(permutations(stats.rankdata(second))))
    every = stats.pearsonr(stats.rankdata(first), ranks, axis=1).statistic
    found = spearman(first, second)
    assert found.p == pytest.approx(np.mean(np.abs(every) >= abs(found.estimate) - 1e-9))


def test_the_correction_spans_contrasts_and_pairs_of_groups():
    groups = dict(zip(SUBJECTS, "aaabbbcccc", strict=True))
    tests = run(groups=groups, contrasts=[("calm", "rest"), ("rest", "calm")])
    for test, count in {"paired_t": 2 * 2, "welch_t": 2 * 3 * 4}.items():
        own = tests[(tests["role"] == "primary") & (tests["test"] == test)]
        assert own["p_adjusted"].min() == pytest.approx(min(1, count * own["p"].min()))


LEVELS = np.random.default_rng(1).standard_normal((10, 2, 2))


def test_controlled_tests_equal_regressions():
    groups = {subject: "expert" if subject < "05" else "novice" for subject in SUBJECTS}
    tests = run(levels=LEVELS, groups=groups).query("test == 'controlled_t'")
    assert (len(tests), set(tests["role"])) == (2 * 4, {"primary"})
    data = pd.DataFrame(
        np.diff(np.dstack([LEVELS, VALUES[..., :2]]), axis=1)[:, 0], columns=["a", "b", "f0", "f1"]
    )
    data["expert"] = [1] * 5 + [0] * 5
    tests = tests.query("contrast == 'calm - rest'").set_index(["feature", "groups"])
    for row, fit, term in [
        (("f0", "all"), ols("f0 ~ a + b", data).fit(), "Intercept"),
        (("f1", "all"), ols("f1 ~ b", data).fit(), "Intercept"),
        (
            ("f0", "expert - novice"),
            ols("f0 ~ expert + a + b", data).fit(cov_type="HC3", use_t=True),
            "expert",
        ),
    ]:
        found = tests.loc[row, ["estimate", "p"]]
        assert list(found) == pytest.approx([fit.params[term], fit.pvalues[term]])


def test_a_level_that_changes_alike_in_everyone_cannot_be_allowed_for():
    levels = np.zeros_like(LEVELS)
    levels[:, 1, 0] = 3
    tests = run(levels=levels).set_index(["feature", "test"])["p"]
    assert np.isnan(tests["f0", "controlled_t"])
    assert tests["f1", "controlled_t"] == pytest.approx(tests["f1", "paired_t"])


def test_a_former_primary_keeps_its_correlations():
    scores = {"hours": {s: {"value": float(s)} for s in SUBJECTS}}
    tests = run(scores=scores, former={"m": ["f3"]})
    assert set(tests.query("test == 'spearman'")["feature"].str[:2]) == {"f0", "f1", "f3"}
    assert set(tests.query("feature == 'f3'")["role"]) == {"exploratory"}
