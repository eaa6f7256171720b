import numpy as np
import pytest
from scipy import stats

from stillwave.group.models.spearman import spearman
from stillwave.group.sham import sham_cuts, sham_rows
from stillwave.results.features import Feature, WindowValues

CONTRAST = ("calm", "rest")


def subject(rng):
    conditions = np.repeat(["rest", "calm"], [200, 25])
    values = rng.standard_normal(225) + 9 * (conditions == "calm")
    return WindowValues(conditions, np.arange(225.0), {"x": values}, {})


def measure(windows):
    return [
        Feature(condition, name, summary(windows.values["x"][indices]), "1")
        for condition, indices in windows.by_condition().items()
        for name, summary in {"mean": np.mean, "largest": np.max, "zero": lambda _: 0}.items()
    ]


def test_a_cut_is_one_run_of_the_baseline_in_the_real_ratio():
    rng = np.random.default_rng(0)
    (cut,) = sham_cuts(subject(rng), CONTRAST, [rng.integers(1000)])
    inside = cut.conditions == "calm"
    assert (len(inside), inside.sum(), (inside != np.roll(inside, 1)).sum()) == (200, 22, 2)
    assert cut.times.max() < 200


def test_a_fair_feature_keeps_its_level_and_one_biased_by_length_is_flagged():
    rng = np.random.default_rng(0)
    subjects = [subject(rng) for _ in range(12)]
    fair, biased, constant = sham_rows(
        subjects, measure, ["mean", "largest", "zero"], CONTRAST, 3000, 0
    )
    assert fair["ci_low"] < 0.05 < fair["ci_high"]
    assert biased["ci_low"] > 0.5
    assert constant["draws"] == 0
    assert "rejected_share" not in constant


def test_rank_correlation_equals_scipys_and_a_perfect_order_is_not_p_zero():
    first, second = np.random.default_rng(0).integers(1, 9, (2, 15)).astype(float)
    outcome = spearman(first, second)
    assert (outcome.estimate, outcome.p) == pytest.approx(tuple(stats.spearmanr(first, second)))
    assert outcome.ci_low < outcome.estimate < outcome.ci_high
    assert spearman(np.arange(4.0), np.arange(4.0) ** 2).p == pytest.approx(2 / 24)
