"""The tests of sessions, groups, covariates and slopes, against independent ones."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols

from stillwave.drawing.findings import apa_p
from stillwave.errors import StudyError
from stillwave.group.comparisons import run_tests
from stillwave.group.design import Design
from stillwave.group.question import main_question
from stillwave.group.regression import adjusted_difference, own_slope, trend

SESSIONS, CONDITIONS = ["pre", "post"], ["rest", "sit"]


def design_of(groups, **changes):
    subjects = [f"{number:02}" for number in range(len(groups))]
    design = {"subjects": subjects, "groups": dict(zip(subjects, groups, strict=True))}
    design |= {"conditions": CONDITIONS, "contrasts": [("sit", "rest")], "sessions": SESSIONS}
    design |= {"primary": {"m": ["f"]}, "pairs": {"m": []}, "scores": {}}
    return Design(**design | {"permutations": 99, "seed": 0, "simulated": True} | changes)


def run(values, design):
    """`values` is (subjects, sessions, conditions)."""
    features = pd.DataFrame(
        {"subject": design.subjects[s], "session": SESSIONS[t], "condition": CONDITIONS[c]}
        | {"method": "m", "feature": "f", "value": value}
        for (s, t, c), value in np.ndenumerate(values)
        if np.isfinite(value)
    )
    return run_tests(features, design).set_index(["contrast", "session", "groups", "test"])


@pytest.mark.parametrize(
    ("contrast", "session", "weights"),
    [
        ("sit - rest", "post - pre", [[1, -1], [-1, 1]]),
        ("sit - rest", "pre", [[-1, 1], [0, 0]]),
        ("rest", "post - pre", [[-1, 0], [1, 0]]),
        ("sit", "post", [[0, 0], [0, 1]]),
    ],
)
def test_unequal_groups_with_a_missing_cell_equal_scipy_and_statsmodels(contrast, session, weights):
    rng, groups = np.random.default_rng(0), np.repeat(list("abc"), [9, 6, 7])
    values = rng.standard_normal((22, 2, 2)) * np.where(groups == "b", 3, 1)[:, None, None]
    values[1, 1, 1] = np.nan
    people = pd.DataFrame({"age": rng.uniform(20, 70, 22), "site": list("xyz" * 8)[:22]})
    covariates = {name: {f"{s:02}": v for s, v in people[name].items()} for name in people}
    del covariates["age"]["03"]
    tests = run(values, design_of(groups, covariates=covariates))
    row = lambda *key: tests.loc[contrast, session, *key]  # noqa: E731
    used = np.array(weights) != 0
    people = people.assign(y=values[:, used] @ np.array(weights)[used], group=groups).dropna()
    a, b, c = (members["y"] for _, members in people.groupby("group"))

    expected = stats.ttest_ind(a, b, equal_var=False)
    assert list(row("a - b", "welch_t")[["statistic", "p"]]) == pytest.approx(list(expected))
    expected = stats.f_oneway(a, b, c, equal_var=False)
    assert list(row("all", "welch_anova")[["statistic", "p"]]) == pytest.approx(list(expected))
    pair = people.drop(3).query("group != 'c'").eval("first = 1 * (group == 'a')")
    fit = ols("y ~ first + age + C(site)", pair).fit(cov_type="HC3", use_t=True)
    expected = [fit.params["first"], *fit.conf_int().loc["first"], fit.pvalues["first"]]
    computed = row("a - b", "ancova")
    assert list(computed[["estimate", "ci_low", "ci_high", "p"]]) == pytest.approx(expected)
    assert (computed["n"], "03" in computed["note"]) == (len(pair), True)
    if used.sum() > 1:
        assert row("a", "paired_t_in_group")["p"] == pytest.approx(stats.ttest_1samp(a, 0).pvalue)
        assert row("all", "paired_t")["p"] == pytest.approx(stats.ttest_1samp(people["y"], 0)[1])


def test_the_interactions_t_squared_is_a_mixed_anovas_f():
    values = np.random.default_rng(1).standard_normal((16, 2, 2))
    effect = (values[..., 1] - values[..., 0]).reshape(2, 8, 2)  # Groups, people, sessions.
    within = effect - effect.mean(axis=2, keepdims=True)
    cells = within.mean(axis=1, keepdims=True)
    interaction = 8 * np.sum((cells - cells.mean(axis=0)) ** 2)
    error = np.sum((within - cells) ** 2) / 14
    tests = run(values, design_of("a" * 8 + "b" * 8))
    (main,) = tests[tests["main"]].itertuples()
    assert main.Index == ("sit - rest", "post - pre", "a - b", "welch_t")
    assert main.statistic**2 == pytest.approx(interaction / error)
    assert main.p_adjusted == main.p


@pytest.mark.parametrize(
    ("groups", "changes", "test"),
    [
        ("aaaa", {}, "paired_t"),
        ("aabb", {}, "welch_t"),
        ("abc", {"sessions": []}, "welch_anova"),
        ("abc", {"covariates": {"age": {"00": 1.0}}}, "ancova"),
        ("ab", {"sessions": [], "ratings": ["depth"]}, "slope_t"),
        ("ab", {"sessions": [], "ratings": ["depth"], "has_slopes": False}, "welch_t"),
        ("a", {"sessions": [], "sittings": ["1", "2"]}, "paired_t_by_session"),
        ("a", {"sessions": [], "sittings": ["1", "2"], "contrasts": []}, "practice_trend"),
    ],
)
def test_the_main_test_follows_the_design(groups, changes, test):
    assert main_question(design_of(groups, **changes)).test == test


def test_covariates_that_cannot_be_used_give_a_reason_or_cost_one_subject():
    values = np.random.default_rng(0).standard_normal((12, 2, 2))

    def ancova(cells):
        covariates = {"x": {f"{n:02}": cell for n, cell in enumerate(cells) if cell != " "}}
        tests = run(values, design_of("aaaaaabbbbbb", covariates=covariates))
        return tests.loc["rest", "pre", "a - b", "ancova"]

    same = ancova("aaaaaabbbbbb")
    assert np.isnan(same["p"])
    assert "cannot be separated from the covariates" in same["note"]
    alone, rest = ancova("xmfmfmfmfmfm"), ancova(" mfmfmfmfmfm")
    assert (alone["p"], alone["n"]) == (pytest.approx(rest["p"]), 11)
    assert (alone["note"], alone["excluded"]) == ("Alone in a category: 00. Excluded: 00.", "00")
    difference = values[:6, 0, 0].mean() - values[6:, 0, 0].mean()
    assert ancova([30.1] * 12)["estimate"] == pytest.approx(difference)


def test_an_adjusted_effect_size_is_in_the_unadjusted_deviation():
    rng, first = np.random.default_rng(0), np.arange(20_000) % 2 == 0
    age = rng.standard_normal(20_000)
    values = 0.5 * first + 0.8 * age + 0.6 * rng.standard_normal(20_000)
    size = adjusted_difference(values, age[:, None], first).effect_size
    assert size == pytest.approx(0.5, abs=0.03)


def main_rows(groups="aaaabbbb", **changes):
    values = np.random.default_rng(0).standard_normal((len(groups), 2, 2))
    tests = run(values, design_of(groups, **changes))
    return list(tests.index[tests["main"]])


@pytest.mark.parametrize(
    ("main", "rows"),
    [
        ({"contrast": "rest"}, [("rest", "post - pre", "a - b", "welch_t")]),
        (
            {
                "features": "m.f",
                "contrast": "rest",
                "session": "post-pre",
                "test": "baseline_ancova",
            },
            [("rest", "post - pre", "a - b", "baseline_ancova")],
        ),
        ({"session": "post", "groups": "all"}, [("sit - rest", "post", "all", "paired_t")]),
        ({"groups": "b"}, [("sit - rest", "post - pre", "b", "paired_t_in_group")]),
        ({"test": "anova"}, [("group:condition:session", "all", "all", "anova")]),
        (
            {"test": "anova", "contrast": "session:group"},
            [("group:session", "all", "all", "anova")],
        ),
        ({"test": "wilcoxon"}, [("sit - rest", "post - pre", "all", "wilcoxon")]),
        (
            {"contrast": ["rest", "sit"], "session": "pre", "test": "permutation_t"},
            [(name, "pre", "a - b", "permutation_t") for name in CONDITIONS],
        ),
    ],
)
def test_the_user_names_the_main_rows(main, rows):
    assert main_rows(main=main) == rows


@pytest.mark.parametrize(
    ("main", "words"),
    [
        ({"test": "welch"}, 'Did you mean "welch_t"'),
        ({"test": "ancova"}, "needs groups and `statistics.covariates`"),
        ({"contrast": "rest - sit"}, "Choose from: sit - rest, rest, sit"),
        ({"session": "post", "test": "baseline_ancova"}, "Choose from: post - pre"),
    ],
)
def test_a_hypothesis_that_the_study_cannot_test_is_refused(main, words):
    with pytest.raises(StudyError, match=words):
        main_question(design_of("aabb", main=main))


def test_a_main_test_without_data_keeps_a_row_with_the_reason():
    values = np.random.default_rng(0).standard_normal((4, 2, 2))
    notes = run(values, design_of("aaaa", main={"test": "trend_t"})).query("main")["note"]
    assert len(notes) == 4
    assert notes.str.contains("It needs three steps").all()


def test_a_mixed_model_of_four_cells_gives_the_anovas_p_beside_its_own():
    values = np.random.default_rng(0).standard_normal((8, 2, 2))
    design = design_of("aaaabbbb", model_terms=[("session",), ("group",)], main={"test": "anova"})
    tests = run(values, design).xs(("all", "all"), level=["session", "groups"])
    assert (
        apa_p(tests.loc[("session", "anova"), "p"]) in tests.loc[("session", "mixed_model"), "note"]
    )
    assert "Warning" not in tests.loc[("group", "mixed_model"), "note"]


def slopes_of(segments, design):
    tests = run_tests(segments.drop_duplicates("subject"), design, segments=segments)
    return [row for _, row in tests.dropna(subset="predictor").iterrows()]


def test_slopes_equal_regressions_and_leave_out_who_never_varies():
    rng, rows = np.random.default_rng(0), []
    for subject, count in enumerate([12, 9, 10, 14, 10, 3]):
        elapsed = rng.uniform(0, 1200, count)
        depth = np.full(count, 3) if subject == 4 else np.round(elapsed / 400 + rng.random(count))
        columns = {"elapsed": elapsed, "depth": depth, "session": np.arange(count) % 2}
        columns |= {"value": elapsed / 100 + rng.standard_normal(count), "segment": range(count)}
        rows.append(pd.DataFrame(columns).assign(subject=f"{subject:02}"))
    rows[0].loc[0, "value"] = rows[1].loc[0, "depth"] = np.nan
    segments = pd.concat(rows).assign(condition="sit", method="m", feature="f")
    segments = pd.concat([segments.assign(kind=kind) for kind in ("rating", "course")])
    slope, over_time = slopes_of(segments, design_of("a" * 6, sessions=[], ratings=["depth"]))

    drift = "I(elapsed / 600) + I((elapsed / 600) ** 2) + I((elapsed / 600) ** 3)"
    slopes = [ols(f"value ~ depth + session + {drift}", r).fit().params["depth"] for r in rows[:4]]
    assert (slope["feature"], slope["test"], slope["role"]) == ("f ~ depth", "slope_t", "primary")
    assert slope["estimate"] == pytest.approx(np.mean(slopes))
    assert slope["p"] == pytest.approx(stats.ttest_1samp(slopes, 0).pvalue)
    assert slope["note"] == "The rating never varies in 04. Excluded: 04, 05."
    slopes = [60 * ols("value ~ elapsed + session", r).fit().params["elapsed"] for r in rows[:5]]
    assert (over_time["test"], over_time["estimate"]) == ("trend_t", pytest.approx(np.mean(slopes)))


def test_a_rating_that_only_counts_the_time_has_no_slope():
    time = np.arange(8.0)
    assert np.isnan(own_slope(time**2, 2 * time + 1, np.ones((8, 1)), time))


@pytest.mark.parametrize("name", ["within", "whose", "a ~ b", "subject "])
def test_a_rating_may_have_any_name_and_four_give_a_slope(name):
    rng = np.random.default_rng(0)
    segments = pd.DataFrame(product(["00", "01", "02"], range(4)), columns=["subject", "segment"])
    segments[name], segments["elapsed"] = rng.random(12), 60 * segments["segment"]
    segments["value"] = 2 * segments[name] + segments["elapsed"] + rng.normal(0, 1e-3, 12)
    segments = segments.assign(kind="rating", session="1", condition="sit", method="m", feature="f")
    (slope,) = slopes_of(segments, design_of("aaa", sessions=[], ratings=[name]))
    assert (slope["measure"], slope["predictor"]) == ("f", name)
    assert slope["estimate"] == pytest.approx(2, abs=0.05)


def test_the_trend_of_a_practice_is_scipys_with_a_wider_error():
    days, values = np.array([0, 1, 2, 5, 9, 10.0]), np.random.default_rng(0).standard_normal(6)
    computed, expected = trend(values, days), stats.linregress(days, values)
    assert computed.estimate == pytest.approx(expected.slope)
    assert computed.p > expected.pvalue
