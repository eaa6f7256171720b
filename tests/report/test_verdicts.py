"""What the confound check and the variants add to a finding, in the text and in the plot."""

import numpy as np
import pandas as pd
import pytest

from stillwave.group.comparisons import quality_tests, run_tests
from stillwave.group.confounds import without_own_bands
from stillwave.group.design import Design
from stillwave.group.families import MAIN, SECONDARY
from stillwave.group.models import all_models
from stillwave.report.study.checks import Checks
from stillwave.report.study.findings import Findings
from stillwave.report.study.forest import forest_of
from stillwave.report.wording import Wording

SUBJECTS = [f"{number:02}" for number in range(24)]
LEVELS = ["alpha_level", "high_level"]
ALPHA, HIGH, NOISE = np.random.default_rng(0).standard_normal((3, 24))
IN_FIRST = np.arange(24) < 8
NO_CHECKS = Checks(None, None)


def design_of(**changes):
    design = {"subjects": SUBJECTS, "conditions": ["rest", "sit"], "contrasts": [("sit", "rest")]}
    design |= {"primary": {"spectra": ["f"]}, "labels": {"spectra": {"f": "theta"}}}
    design |= {"controls": {"spectra": {"f": LEVELS}}, "pairs": {"spectra": []}, "groups": {}}
    return Design(
        **design | {"scores": {}, "permutations": 99, "seed": 0, "simulated": True} | changes
    )


def long(design, **changes):
    """Each feature is faint noise, to which its change is added in the last session's `sit`."""
    rng, sessions = np.random.default_rng(1), design.sessions or ["all"]
    return pd.concat(
        pd.DataFrame({"subject": SUBJECTS, "session": session, "condition": condition}).assign(
            feature=name,
            value=rng.normal(0, 0.01 * np.std(change), 24)
            + change * (condition == "sit") * (session == sessions[-1]),
        )
        for name, change in changes.items()
        for session in sessions
        for condition in design.conditions
    ).assign(method="spectra", unit="dB")


def findings_of(design, feature, alpha, checks=NO_CHECKS):
    features, quality = long(design, f=feature), long(design, alpha_level=alpha, high_level=HIGH)
    tables = [run_tests(features, design, quality), quality_tests(quality, design)]
    return Findings(pd.concat(tables, ignore_index=True), Wording(design, features), checks)


def main_estimate(findings):
    panel = next(iter(forest_of(findings).panels.values()))
    return next(iter(panel.values()))


@pytest.mark.parametrize(
    ("feature", "alpha", "words", "is_marked"),
    [
        (2 + NOISE, 1 + ALPHA, "the difference remained significant (", False),
        (
            3 + ALPHA + NOISE / 5,
            3 + ALPHA,
            "is confounded: whole-head alpha power differed too, by 2.9 dB",
            True,
        ),
        (3 + ALPHA + NOISE / 5, (3 + ALPHA) / 375, "This check is inconclusive", False),
        (NOISE - NOISE.mean(), 3 + ALPHA, "high-frequency power gave", False),
    ],
    ids=["remains", "confounded", "by 0.008 dB", "no finding"],
)
def test_the_text_and_the_plot_follow_one_rule(feature, alpha, words, is_marked):
    estimate = main_estimate(findings_of(design_of(), feature, alpha))
    assert words in estimate.sentence
    assert "95% CI" in estimate.sentence.partition("sensitivity analysis")[2]
    assert estimate.is_confounded == is_marked


AGES = {"age": {subject: 20.0 + (7 * int(subject)) % 30 for subject in SUBJECTS}}
TWO, THREE = (dict(zip(SUBJECTS, np.repeat(list(g), 8), strict=True)) for g in ("abb", "abc"))


@pytest.mark.parametrize(
    "changes",
    [
        {"groups": TWO},
        {"groups": TWO, "covariates": AGES},
        {"groups": THREE},
        {"groups": TWO, "sessions": ["pre", "post"], "main": {"test": "baseline_ancova"}},
        {"groups": TWO, "main": {"test": "permutation_t"}},
    ],
)
def test_neither_a_covariate_nor_a_third_group_removes_the_confound_check(changes):
    alpha = 4 * IN_FIRST + ALPHA
    assert main_estimate(findings_of(design_of(**changes), alpha + NOISE / 5, alpha)).is_confounded
    unconfounded = findings_of(design_of(**changes), 4 * IN_FIRST + NOISE, ALPHA)
    assert "the difference remained" in main_estimate(unconfounded).sentence


@pytest.mark.parametrize(("high", "kept"), [((30, 45), LEVELS), ((20, 30), ["alpha_level"])])
def test_beta_is_not_adjusted_for_a_level_within_it(high, kept):
    design = design_of(power_bands={"spectra": {"f": (13, 30)}})
    bands = {"alpha_level": (8, 13), "high_level": high}
    assert without_own_bands(design, bands).controls["spectra"]["f"] == kept


def test_the_plot_draws_the_effect_sizes_own_interval():
    findings = findings_of(design_of(), 2 + NOISE, ALPHA)
    (row,) = findings.tests.query("main").itertuples()
    estimate = main_estimate(findings)
    assert (estimate.low, estimate.high) == (row.effect_ci_low, row.effect_ci_high)
    assert estimate.high - estimate.low > 1.2 * (row.ci_high - row.ci_low) / NOISE.std(ddof=1)


def test_what_is_no_finding_is_not_said_to_hold():
    variant = findings_of(design_of(), NOISE - NOISE.mean(), ALPHA).tests.assign(variant="v")
    for feature, words in [
        (NOISE - NOISE.mean(), "Nor is it significant in any variant of the settings (1 tested)."),
        (2 + NOISE, "The finding holds in 0 of 1 variant of the settings. It does not hold in: v."),
    ]:
        findings = findings_of(design_of(), feature, ALPHA, Checks(None, variant))
        remark = findings.remarks(findings.featured)[-1]
        assert (remark.text, remark.undermines) == (words, "does not hold" in words)


def test_every_kind_of_test_has_a_sentence_and_a_methods_text():
    design = design_of(
        groups=THREE,
        covariates=AGES,
        conditions=["rest", "sit", "walk"],
        sessions=["pre", "post"],
        scores={"hours": {subject: {"value": age} for subject, age in AGES["age"].items()}},
        ratings=["depth"],
        model_terms=[("condition",), ("session",)],
        smallest_effect=0.5,
    )
    features, quality = long(design, f=NOISE), long(design, alpha_level=ALPHA, high_level=HIGH)
    segments = pd.concat([features.query("condition == 'sit'")] * 5, ignore_index=True)
    rng = np.random.default_rng(0)
    for column in ("value", "depth", "elapsed"):
        segments[column] = rng.random(len(segments))
    segments = pd.concat(
        segments.assign(kind=k, segment=segments.index) for k in ("rating", "course")
    )
    tests = run_tests(features, design, quality, (), segments)
    assert set(tests.dropna(subset="p")["test"]) == set(all_models()) - {"practice_trend"}
    findings = Findings(tests, Wording(design, features), NO_CHECKS)
    for row in tests.itertuples():
        sentence = findings.qualified(row)
        assert "theta" in sentence.lower()
        assert not {"nan", "None", "n/a"} & set(sentence.replace(",", " ").split())
        assert sentence.startswith("Secondary result.") == (row.family == SECONDARY)
        assert (row.family == MAIN) == row.main
    assert all(model.methods_text(design).endswith(".") for model in all_models().values())


def test_a_correlation_has_no_unit_and_no_other_tests_equivalence():
    scores = {"mood": {subject: {"value": age} for subject, age in AGES["age"].items()}}
    findings = findings_of(design_of(scores=scores, main={"test": "spearman"}), NOISE, ALPHA)
    estimate = main_estimate(findings)
    assert (estimate.symbol, "dB" in estimate.text) == ("ρ", False)
    forest = forest_of(findings)
    assert forest.reach(next(iter(forest.panels))) == 1
    for covariates, has_tost in [({}, True), (AGES, False)]:
        design = design_of(groups=TWO, covariates=covariates, smallest_effect=0.5)
        findings = findings_of(design, np.tile(NOISE[:8], 3), ALPHA)
        remarks = findings.remarks(findings.featured)
        assert any("equivalent to zero" in remark.text for remark in remarks) == has_tost


def test_a_rank_test_at_its_smallest_p_casts_no_doubt():
    few = design_of(subjects=SUBJECTS[:4])
    findings = findings_of(few, 20 + NOISE, ALPHA)
    remark = findings.remarks(findings.featured)[-1]
    assert "p = .125" in remark.text
    assert remark.text.endswith("the smallest p possible with this sample size.")
    assert not remark.undermines


def test_the_first_screen_features_the_first_significant_test_and_else_the_first():
    labels = {"spectra": {"f": "theta", "g": "beta", "h": "gamma"}}
    design = design_of(primary={"spectra": ["f", "g", "h"]}, labels=labels, controls={})
    centred = NOISE - NOISE.mean()
    for shifts, featured in [((0, 2, 9), "g"), ((0, 0.3, 0.4), "f")]:
        changes = {name: centred + shift for name, shift in zip("fgh", shifts, strict=True)}
        features = long(design, **changes)
        findings = Findings(run_tests(features, design), Wording(design, features), NO_CHECKS)
        assert findings.featured.feature == featured
