"""The mean maps beside their difference: in the tables, and as the report draws them."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from stillwave.drawing.group_maps import contrast_pictures
from stillwave.drawing.view import View
from stillwave.group.design import Design
from stillwave.group.maps import group_map_tests, map_tests
from stillwave.report.study.checks import Checks
from stillwave.report.study.findings import Findings
from stillwave.report.study.scalp_maps import scalp_map_parts
from stillwave.report.wording import Wording
from stillwave.simulation.head import head_with
from support import method_settings

HEADBAND = ["TP9", "AF7", "AF8", "TP10"]
GROUPS = dict(zip("abcdefghi", ["expert"] * 5 + ["novice"] * 4, strict=True))
SIZES = {"alpha_power": 100, "theta_power": 0.01}


def design_of(**changes):
    design = {"subjects": list(GROUPS), "groups": GROUPS, "conditions": ["rest", "sit"]}
    design |= {"contrasts": [("sit", "rest")], "primary": {"spectra": ["alpha_area"]}}
    design |= {"pairs": {}, "scores": {}, "permutations": 99, "seed": 0, "simulated": True}
    return Design(**design | changes)


def maps_of(design, sizes=SIZES, cap=HEADBAND, method="spectra", unit="dB"):
    """Each feature has its own size, and is higher in `sit`."""
    head, rng = head_with(cap), np.random.default_rng(0)
    electrodes = pd.DataFrame(head.positions, columns=list("xyz")).assign(channel=head.channels)
    cells = product(design.subjects, design.sessions or ["all"], design.conditions, sizes)
    return pd.concat(
        [
            electrodes.assign(subject=subject, session=session, condition=condition).assign(
                feature=feature,
                value=sizes[feature] * rng.normal(9 + 3 * (condition == "sit"), 1, len(electrodes)),
            )
            for subject, session, condition, feature in cells
        ],
        ignore_index=True,
    ).assign(method=method, unit=unit)


def with_gaps(maps):
    """`a` lacks a whole condition, and `b` lacks one electrode in the other."""
    maps = maps.query("not (subject == 'a' and condition == 'rest')")
    is_gap = (maps[["subject", "condition", "channel"]] == ["b", "sit", "AF7"]).all(axis=1)
    return maps.assign(value=maps["value"].mask(is_gap))


def parts_of(design, maps, **settings):
    (method,) = maps["method"].unique()
    findings = Findings(pd.DataFrame(), Wording(design, pd.DataFrame()), Checks(None, None))
    results = SimpleNamespace(settings=method_settings(method, **settings))
    table = pd.DataFrame(group_map_tests(maps, design))
    return list(scalp_map_parts(method, results, table, findings))


def sets_of(picture):
    """For each feature: the axes of its three maps, and then of its two colour bars."""
    return np.reshape(picture.figure.axes, (-1, 5))


def titles_of(picture):
    return [text.get_text() for text in picture.figure.texts]


@pytest.mark.parametrize(
    ("tests", "sessions"), [(map_tests, []), (group_map_tests, []), (group_map_tests, ["1", "2"])]
)
def test_the_first_mean_minus_the_second_is_the_difference_despite_gaps(tests, sessions):
    design = design_of(sessions=sessions)
    table = pd.DataFrame(tests(with_gaps(maps_of(design)), design))
    assert table["estimate"].notna().all()
    np.testing.assert_allclose(table["mean_first"] - table["mean_second"], table["estimate"])


def test_a_conditions_mean_is_of_those_who_have_both_conditions_at_that_electrode():
    design = design_of()
    maps = with_gaps(maps_of(design, {"alpha_power": 1}))
    table = pd.DataFrame(map_tests(maps, design)).set_index("channel")
    values = maps.pivot(index=["channel", "subject"], columns="condition", values="value").dropna()
    means = values.groupby("channel").mean().loc[HEADBAND]
    np.testing.assert_allclose(table[["mean_first", "mean_second"]], means[["sit", "rest"]])
    assert set(zip(table["first"], table["second"], strict=True)) == {("sit", "rest")}
    assert list(table["n_first"]) == list(table["n_second"]) == [8, 7, 8, 8]


def test_the_sides_of_an_interaction_are_each_groups_change():
    design = design_of()
    table = pd.DataFrame(group_map_tests(with_gaps(maps_of(design)), design))
    by_groups = dict(iter(table.query("contrast == 'sit - rest'").groupby("groups")))
    between = by_groups["expert - novice"]
    for side, group in (("first", "expert"), ("second", "novice")):
        assert set(between[side]) == {group}
        np.testing.assert_allclose(between[f"mean_{side}"], by_groups[group]["estimate"])
        np.testing.assert_array_equal(between[f"n_{side}"], by_groups[group]["n"])


def test_an_electrode_that_one_group_lacks_is_in_neither_groups_map():
    design = design_of()
    maps = maps_of(design)
    maps.loc[(maps["channel"] == "AF7") & (maps["subject"] > "e"), "value"] = np.nan
    table = pd.DataFrame(group_map_tests(maps, design)).query("groups == 'expert - novice'")
    for column in ("mean_first", "mean_second", "estimate"):
        assert list(table[column].isna()) == list(table["channel"] == "AF7")


def test_two_means_share_a_scale_and_each_feature_and_difference_has_its_own():
    design = design_of()
    table = pd.DataFrame(map_tests(maps_of(design), design))
    view = View(design.conditions, design.contrasts)
    (picture,) = contrast_pictures(table, {name: name for name in SIZES}, "Power", view)
    assert "the mean maps of sit and of rest over the same participants (n = 9)" in picture.caption
    for feature, axes in zip(SIZES, sets_of(picture), strict=True):
        rows = table[table["feature"] == feature]
        first, second, difference = (head.images[0] for head in axes[:3])
        limits = rows["mean_second"].min(), rows["mean_first"].max()
        assert first.get_clim() == second.get_clim() == limits
        assert difference.get_clim() == (-rows["estimate"].max(), rows["estimate"].max())
        assert first.get_array().mean() > second.get_array().mean()
        assert [head.get_title() for head in axes[:3]] == ["sit", "rest", "Difference"]
        assert [bar.get_title("left") for bar in axes[3:]] == ["dB", "dB"]


def test_maps_without_any_range_still_share_a_scale():
    design = design_of()
    (picture,) = parts_of(design_of(contrasts=[], conditions=["rest"]), maps_of(design, {"f": 0}))
    first, second = (head.images[0] for head in sets_of(picture)[0][:2])
    assert first.get_clim() == second.get_clim() == (-1, 1)


@pytest.mark.parametrize(
    ("changes", "name", "sides", "words", "is_diverging"),
    [
        (
            {},
            "scalp maps expert - novice sit - rest",
            ["expert", "novice"],
            "the expert group (n = 5) and of the novice group (n = 4)",
            True,
        ),
        (
            {"contrasts": [], "conditions": ["rest"]},
            "scalp maps expert - novice rest",
            ["expert", "novice"],
            "red means a higher value in the expert group than in the novice group",
            False,
        ),
        (
            {"sessions": ["pre", "post"]},
            "scalp maps expert - novice post - pre sit - rest",
            ["expert", "novice"],
            "on which red is an increase from pre to post",
            True,
        ),
        (
            {"sessions": ["pre", "post"], "groups": {}},
            "scalp maps post - pre sit - rest",
            ["post", "pre"],
            "on which red is an increase from rest to sit",
            True,
        ),
    ],
)
def test_the_main_questions_two_sides_are_drawn(changes, name, sides, words, is_diverging):
    design = design_of(**changes)
    (picture,) = parts_of(design, maps_of(design, {"alpha_power": 1}))
    (axes,) = sets_of(picture)
    low, high = axes[0].images[0].get_clim()
    assert (picture.name, [head.get_title() for head in axes[:2]]) == (name, sides)
    assert words in picture.caption
    assert (low == -high) == is_diverging


def test_titles_are_readable_and_give_only_the_edges_that_all_participants_have():
    design = design_of()
    features = ["alpha_power", "slow_power", "upper_alpha_power", "aperiodic_exponent"]
    bands = {"slow": [5, 7], "upper_alpha": {"from_peak": [0, 2]}}
    (picture,) = parts_of(design, maps_of(design, dict.fromkeys(features, 1)), bands=bands)
    assert titles_of(picture) == [
        "Condition: sit minus rest",
        "Alpha power, 8–13 Hz",
        "Slow power, 5–7 Hz",
        "Upper alpha power",
        "Aperiodic exponent",
    ]


def test_of_many_comparisons_six_are_drawn_each_with_its_own_name_and_caption():
    conditions = list("stuvwxyz")
    design = design_of(conditions=conditions, contrasts=[(c, "s") for c in conditions[1:]])
    *pictures, remark = parts_of(design, maps_of(design, {"alpha_power": 1}))
    assert len({p.name for p in pictures}) == len({p.caption for p in pictures}) == 6
    assert remark.startswith("The maps of 1 more comparison are not drawn.")


def test_a_method_without_maps_has_no_figure():
    design = design_of()
    findings = Findings(pd.DataFrame(), Wording(design, pd.DataFrame()), Checks(None, None))
    table = pd.DataFrame(group_map_tests(maps_of(design), design))
    results = SimpleNamespace(settings=method_settings("microstates"))
    assert list(scalp_map_parts("microstates", results, table, findings)) == []
