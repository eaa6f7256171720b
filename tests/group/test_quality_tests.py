from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stillwave.group.comparisons import quality_tests
from stillwave.group.design import Design
from stillwave.group.quality import as_features, outliers
from stillwave.report.quality_parts import quality_warnings
from stillwave.results.quality import MEASURES
from stillwave.results.status import Status

SUBJECTS = list("abcdef")
NEARLY_ALL = [0.99, 0.98, 1, 0.97, 0.99, 1]


def design(groups=()):
    return Design(
        subjects=SUBJECTS,
        conditions=["rest", "sit"],
        groups=dict(zip(SUBJECTS, groups, strict=False)),
        contrasts=[("sit", "rest")],
        primary={},
        pairs={},
        permutations=99,
        seed=0,
        scores={},
        simulated=True,
    )


def measures(name, **conditions):
    return pd.DataFrame(
        {
            "subject": subject,
            "session": "all",
            "condition": condition,
            "feature": name,
            "value": value,
        }
        for condition, values in conditions.items()
        for subject, value in zip(SUBJECTS, values, strict=True)
    )


def warning(values, groups=()):
    return " ".join(quality_warnings(quality_tests(values, design(groups)), design(groups)))


def test_a_condition_that_lost_far_more_time_is_tested_and_warned_of():
    sit = [0.64, 0.28, 0.5, 0.4, 0.6, 0.35]
    values = measures("kept_share", rest=NEARLY_ALL, sit=sit)
    test = quality_tests(values, design()).query("feature == 'kept_share'").iloc[0]
    assert (test["method"], test["role"], test["test"]) == ("quality", "control", "paired_t")
    assert test["p"] == pytest.approx(stats.ttest_rel(sit, NEARLY_ALL).pvalue)
    assert f"{MEASURES['kept_share'].label} was 0.53 lower in sit than in rest" in warning(values)


def test_a_group_that_differs_in_both_conditions_is_warned_of():
    proportions = [0.8, 0.7, 0.75, 0.05, 0.1, 0]
    text = warning(measures("muscle_share", rest=proportions, sit=proportions), "xxxyyy")
    assert "higher in the x group than in the y group" in text


def test_neither_a_slight_difference_nor_alpha_is_warned_of():
    slight = np.subtract(NEARLY_ALL, [0.01, 0.011, 0.012, 0.01, 0.011, 0.012])
    assert warning(measures("kept_share", rest=NEARLY_ALL, sit=slight)) == ""
    assert warning(measures("alpha_level", rest=range(6), sit=np.arange(6) * 1.1 + 9)) == ""


def test_only_who_is_far_worse_stands_out():
    values = measures("amplitude", rest=[10, 12, 11, 50, 9, 13], sit=[30, 31, 32, 5, 33, 29])
    assert [outlier[:3] for outlier in outliers(values)] == [("d", "rest", "amplitude")]


@pytest.mark.parametrize("name", ["removed_components", "interpolated_channels"])
def test_a_group_that_needed_more_cleaning_is_warned_of_once(name):
    counts = [7, 8, 6, 1, 2, 0]
    text = warning(measures(name, rest=counts, sit=counts), "xxxyyy")
    assert text.count("6.0 higher in the x group than in the y group") == 1
    assert warning(measures(name, rest=counts, sit=counts)) == ""


def test_a_session_that_lost_more_components_is_warned_of_once():
    counts = {"pre": [1, 2, 0, 1, 2, 1], "post": [6, 6, 5, 7, 7, 6]}
    values = pd.concat(
        measures("removed_components", rest=removed, sit=removed).assign(session=session)
        for session, removed in counts.items()
    )
    by_session = design().model_copy(update={"sessions": list(counts)})
    (text,) = quality_warnings(quality_tests(values, by_session), by_session)
    assert text.count("5.0 higher in session post than in session pre") == 1


def test_the_counts_change_no_other_adjusted_p():
    proportions = measures("muscle_share", rest=[0.8, 0.7, 0.75, 0.05, 0.1, 0], sit=NEARLY_ALL)
    counts = measures("removed_components", rest=[1, 2, 3, 1, 2, 4], sit=[1, 2, 3, 1, 2, 4])
    without, beside = (
        quality_tests(values, design("xxxyyy")).query("feature == 'muscle_share'")
        for values in (proportions, pd.concat([proportions, counts]))
    )
    pd.testing.assert_frame_equal(without, beside)


def test_a_level_from_another_band_than_the_studys_enters_no_test(tmp_path):
    for subject, step in product(SUBJECTS, ("prepare", "artifact_ica", "clean")):
        (folder := tmp_path / f"sub-{subject}" / step).mkdir(parents=True)
        Status("ok").save(folder / "status.json")
    levels = measures("high_level", rest=range(6)).rename(columns={"feature": "measure"})
    levels["band_low"] = [30, 30, 29, 20, 30, 20]
    proportions = measures("kept_share", rest=NEARLY_ALL).rename(columns={"feature": "measure"})
    values = as_features(pd.concat([levels, proportions], ignore_index=True), tmp_path, design())
    np.testing.assert_array_equal(values["value"], [0, 1, 2, np.nan, 4, np.nan, *NEARLY_ALL])
