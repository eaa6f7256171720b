from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.meta_analysis import effectsize_smd
from statsmodels.stats.multitest import multipletests

from stillwave.group.comparisons import run_tests
from stillwave.group.design import Comparison, Design, Term
from stillwave.group.models.permutation_t import permutation_t
from stillwave.group.models.spearman import spearman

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
            | {"feature": ["alpha_level", "high_level"][index], "value": value}
            for (s, c, index), value in np.ndenumerate(levels)
        )
        design["controls"] = {"m": {"f0": ["alpha_level", "high_level"], "f1": ["high_level"]}}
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
    tests = run(groups=groups).query("feature == 'f0' and test == 'welch_t'")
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
    assert (first["n"], first["note"]) == (9, "Excluded: 03.")


@pytest.mark.parametrize(
    ("values", "reason"),
    [(VALUES[:2], "fewer than 3"), (VALUES[:, :1] + np.array([[0], [0.1]]), "does not vary")],
)
def test_what_cannot_be_tested_is_only_described(values, reason):
    tests = run(values)
    assert list(tests["test"]) == ["paired_t", "sign_flip", "wilcoxon"] * 5
    assert tests["mean_first"].notna().all()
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
    computed = tests.loc[["f0 ~ calmness", "f0 ~ hours"], "estimate"]
    assert list(computed) == pytest.approx([rho for rho, _ in expected])
    assert tests.loc["f0 ~ hours", "note"] == "Excluded: 00."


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
    computed = spearman(first, second)
    assert computed.p == pytest.approx(np.mean(np.abs(every) >= abs(computed.estimate) - 1e-9))


def test_the_main_rows_are_one_family_and_all_other_worded_primary_rows_another():
    groups = dict(zip(SUBJECTS, "aaabbbcccc", strict=True))
    tests = run(groups=groups, contrasts=[("calm", "rest"), ("rest", "calm")])
    main, secondary = (tests[tests["family"] == name] for name in ("main", "secondary"))
    assert (set(main["test"]), len(main)) == ({"welch_anova"}, 2 * 2)
    counts = {"welch_t": 2 * 3 * 4, "paired_t_in_group": 2 * 3 * 2, "paired_t": 4, "welch_anova": 4}
    assert secondary["test"].value_counts().to_dict() == counts
    for family in (main, secondary):
        holm = multipletests(family["p"], method="holm")[1]
        np.testing.assert_allclose(family["p_adjusted"], holm)


def test_ranks_keep_ties_that_rounding_would_break():
    rest = np.array([1, 7, 3, 9, 2, 6, 4, 8, 5, 11])
    steps = np.array([2, -2, 2, 1, -1, 3, 0, 2, -2, 3])
    tenths = np.dstack([rest / 10, (rest + steps) / 10]).reshape(10, 2, 1)
    assert len(set(np.abs(np.diff(tenths, axis=1)).ravel())) > 4
    scores = {"hours": {s: {"value": float(n)} for s, n in zip(SUBJECTS, rest, strict=True)}}
    tests = run(tenths, scores=scores).query("measure == 'f0'").set_index("test")
    assert tests.loc["wilcoxon", "p"] == pytest.approx(stats.wilcoxon(steps).pvalue)
    assert tests.loc["spearman", "estimate"] == pytest.approx(stats.spearmanr(steps, rest)[0])


def test_scores_are_compared_between_groups_and_correlated_within_them():
    groups = {subject: "expert" if subject < "05" else "novice" for subject in SUBJECTS}
    before, after = np.random.default_rng(1).standard_normal((2, 10))
    pairs = zip(SUBJECTS, before, after, strict=True)
    tests = run(groups=groups, scores={"calm": {s: {"before": b, "after": a} for s, b, a in pairs}})
    tests = tests.set_index(["feature", "contrast", "groups", "test"])
    change = after - before
    welch = tests.loc["calm", "after - before", "expert - novice", "welch_t"]
    assert welch["p"] == pytest.approx(stats.ttest_ind(change[:5], change[5:], equal_var=False)[1])
    within = tests.loc["f0 ~ calm", "calm - rest", "expert", "spearman_in_group"]
    rho = stats.spearmanr(np.diff(VALUES[:5, :, 0]).ravel(), change[:5]).statistic
    assert (within["estimate"], pd.isna(within["note"])) == (pytest.approx(rho), True)
    assert "pools the groups" in tests.loc[("f0 ~ calm", "calm - rest", "all", "spearman"), "note"]


@pytest.mark.parametrize("sizes", [(4, 7), (20, 20), (8, 40)])
def test_the_permutation_test_equals_scipys_whichever_group_is_first(sizes):
    rng = np.random.default_rng(0)
    first, second = rng.lognormal(0.7, size=sizes[0]), rng.lognormal(size=sizes[1])
    ours, swapped = permutation_t(first, second, 9999, 0), permutation_t(second, first, 9999, 0)
    assert (swapped.p, swapped.statistic) == (ours.p, -ours.statistic)
    method = stats.PermutationMethod(9999, rng=rng)
    expected = stats.ttest_ind(first, second, equal_var=False, method=method)
    assert ours.statistic == pytest.approx(expected.statistic)
    assert ours.p == pytest.approx(expected.pvalue, abs=1e-12 if sizes == (4, 7) else 0.02)


def test_a_group_and_a_session_called_all_are_told_from_the_pooled_rows():
    groups = {subject: "all" if subject < "05" else "some" for subject in SUBJECTS}
    tests = run(groups=groups, smallest_effect=1).query("feature == 'f0' and test == 'tost'")
    sizes = tests.query("contrast == 'calm - rest'").set_index("groups")["n"].to_dict()
    assert sizes == {"all": 10, "all (group)": 5, "some": 5, "all - some": 10}
    assert Comparison(Term("rest"), Term("all")).names["session"] == "all (session)"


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
        computed = tests.loc[row, ["estimate", "p"]]
        assert list(computed) == pytest.approx([fit.params[term], fit.pvalues[term]])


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
