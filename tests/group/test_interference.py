"""Which rows of `tests.tsv` are flagged for narrow-band interference, and for whom."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from stillwave.group.comparisons import run_tests
from stillwave.group.design import Design
from stillwave.group.interference import Interference
from stillwave.report.study.checks import Checks
from stillwave.report.study.findings import Findings
from stillwave.report.study.forest import forest_of
from stillwave.report.wording import Wording
from support import method_settings

GROUPS = dict(zip("abcdefghijk", "xxxxyyyzzzw", strict=True))
CONDITIONS, FEATURES = ["rest", "sit", "walk"], ["theta_power", "alpha_area"]


def design_of(**changes):
    design = {"subjects": list(GROUPS), "groups": GROUPS, "conditions": CONDITIONS}
    design |= {"contrasts": [("sit", "rest")], "primary": {"spectra": FEATURES}}
    design |= {"labels": {"spectra": dict(zip(FEATURES, ["theta", "alpha"], strict=True))}}
    design |= {"bands": {"spectra": method_settings("spectra").feature_bands()}}
    design |= {"pairs": {"spectra": []}, "scores": {}, "permutations": 9}
    return Design(**design | {"seed": 0, "simulated": True} | changes)


def features_of(design):
    cells = product(
        design.subjects, design.sessions or design.sittings or ["all"], CONDITIONS, FEATURES
    )
    table = pd.DataFrame(cells, columns=["subject", "session", "condition", "feature"])
    values = np.random.default_rng(0).normal(9 * (table["condition"] == "sit"))
    return table.assign(method="spectra", unit="dB", value=values)


def flagged(tests, *columns):
    return set(tests.dropna(subset="interference")[list(columns)].itertuples(index=False))


def test_only_results_that_use_the_band_the_condition_and_the_person_are_flagged():
    design = design_of()
    tests = run_tests(features_of(design), design, None, [Interference("a", "1", "sit", 5.03)])
    assert flagged(tests, "feature", "interference") == {("theta_power", "a (5.0 Hz)")}
    assert flagged(tests, "contrast") == {
        ("sit",),
        ("sit - rest",),
        ("group",),
        ("condition",),
        ("group:condition",),
    }
    assert flagged(tests, "groups") == {("all",), ("x",), ("w - x",), ("x - y",), ("x - z",)}
    assert all(
        "participant a (5.0 Hz)" in note for note in tests.dropna(subset="interference")["note"]
    )
    plain = run_tests(features_of(design), design)
    pd.testing.assert_frame_equal(
        *(t.drop(columns=["note", "interference"]) for t in (tests, plain))
    )


def test_nobody_is_named_in_a_test_that_left_them_out():
    ages = {name: 20.0 + index**2 for index, name in enumerate(GROUPS) if name != "b"}
    design = design_of(
        covariates={"age": ages}, scores={"hours": {n: {"value": v} for n, v in ages.items()}}
    )
    features = features_of(design).query("not (subject == 'a' and condition == 'rest')")
    peaks = [Interference(name, "1", "sit", 5) for name in "abk"]
    tests = run_tests(features, design, None, peaks).set_index(
        ["feature", "contrast", "groups", "test"]
    )
    named = tests["interference"].str.replace(" (5.0 Hz)", "")
    assert named["theta_power", "sit", "x - y", "welch_t"] == "a, b"
    assert named["theta_power", "sit", "x - y", "ancova"] == "a"
    assert named["theta_power", "sit - rest", "all", "paired_t"] == "b, k"
    assert named["theta_power", "sit - rest", "all", "welch_anova"] == "b"
    assert named["theta_power ~ hours", "sit - rest", "all", "spearman"] == "k"


def test_sessions_that_are_kept_apart_are_flagged_apart():
    design = design_of(groups={}, sessions=["pre", "post"], pairs={"spectra": [FEATURES[::-1]]})
    tests = run_tests(features_of(design), design, None, [Interference("a", "post", "sit", 5)])
    assert flagged(tests.query("test != 'anova'"), "session") == {("post",), ("post - pre",)}
    assert flagged(tests, "feature") == {("theta_power",), ("alpha_area - theta_power",)}


def test_slopes_are_flagged():
    design = design_of(groups={}, ratings=["depth"])
    parts = [features_of(design).assign(segment=n, elapsed=60 * n, depth=n % 3) for n in range(8)]
    segments = pd.concat(parts).assign(kind="rating")
    segments["value"] = np.random.default_rng(0).normal(size=len(segments))
    peaks = [Interference("c", "1", "walk", 5)]
    tests = run_tests(features_of(design), design, None, peaks, segments).query("test == 'slope_t'")
    assert flagged(tests, "feature", "contrast", "interference") == {
        ("theta_power ~ depth", "walk", "c (5.0 Hz)")
    }


def test_in_one_persons_practice_the_session_is_named():
    design = design_of(subjects=["a"], groups={}, sittings=["mon", "tue", "wed", "thu"])
    segments = features_of(design).assign(kind="session", day=np.nan, elapsed=0)
    segments["segment"] = segments["session"].map(design.sittings.index)
    peaks = [Interference("a", "tue", "sit", 5)]
    tests = run_tests(segments, design.as_reported(), None, peaks)
    assert flagged(tests, "interference") == {("tue (5.0 Hz)",)}
    assert {("paired_t_by_session",), ("practice_trend",)} <= flagged(tests, "test")


@pytest.mark.parametrize("subjects", ["abcdef", "ab"])
def test_the_sentence_and_the_forest_plot_warn_once_whether_or_not_it_was_tested(subjects):
    design = design_of(subjects=list(subjects), groups={})
    peaks = [Interference("a", "1", "sit", 5), Interference("b", "1", "rest", 4.4)]
    tests = run_tests(features := features_of(design), design, None, peaks)
    findings = Findings(tests, Wording(design, features), Checks(None, None))
    theta, alpha = forest_of(findings).panels["Main: sit − rest"].values()
    assert (theta.interference, alpha.interference) == ("a (5.0 Hz), b (4.4 Hz)", "")
    assert theta.sentence.count("a (5.0 Hz), b (4.4 Hz)") == 1
    assert "interference" not in alpha.sentence
    doubts = [remark.text for remark in findings.remarks(findings.featured) if remark.undermines]
    assert sum("participant a (5.0 Hz), b (4.4 Hz)" in text for text in doubts) == 1
