"""The report's spectra by group and condition."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stillwave.drawing.group_spectra import group_spectra
from stillwave.drawing.view import View

# By participant and condition, the PSD at 8, 10 and 12 Hz.
TABLE = {
    ("1", "rest"): [1, 5, 2],
    ("2", "rest"): [2, 8, 2.5],
    ("3", "rest"): [0, 6, 4],
    ("4", "rest"): [3, 9, 1],
    ("5", "rest"): [4, 7, 0],
    ("1", "calm"): [2, 7, 3],
    ("2", "calm"): [2.5, 11, 2],
    ("4", "calm"): [3, 12, 2],
    ("5", "calm"): [5, 10, 1],
}
GROUPS = {"1": "expert", "2": "expert", "3": "expert", "4": "novice", "5": "novice"}
VIEW = View(["rest", "calm"], [])


def long(table, frequencies=(8, 10, 12)):
    rows = [
        (subject, condition, frequency, density)
        for (subject, condition), densities in table.items()
        for frequency, density in zip(frequencies, densities, strict=True)
    ]
    return pd.DataFrame(rows, columns=["subject", "condition", "frequency", "density"])


def picture_of(spectra, groups, view=VIEW):
    return group_spectra(spectra, groups, view, what="PSD.", name="PSD")


def titles(picture):
    return [axes.get_title() for axes in picture.figure.axes if axes.axison]


@pytest.mark.parametrize("groups", [GROUPS, {}])
def test_the_means_and_limits_are_scipys_t_interval(groups):
    data = picture_of(long(TABLE), groups).data
    names = set(groups.values()) or {"all"}
    assert len(data) == len(names) * 2 * 3
    for group, condition in product(names, VIEW.conditions):
        values = [
            densities
            for (subject, name), densities in TABLE.items()
            if (groups.get(subject, "all"), name) == (group, condition)
        ]
        rows = data[(data["group"] == group) & (data["condition"] == condition)]
        assert list(rows["n"]) == [len(values)] * 3
        np.testing.assert_allclose(rows["mean"], np.mean(values, axis=0))
        limits = stats.ttest_1samp(values, 0).confidence_interval(0.95)
        np.testing.assert_allclose(rows[["ci_low", "ci_high"]].T, limits)


def test_each_groups_panel_draws_its_data_in_the_conditions_colours_on_shared_axes():
    picture = picture_of(long(TABLE), GROUPS)
    assert titles(picture) == ["expert (n = 2–3)", "novice (n = 2)"]
    assert "t interval across participants (expert: n = 2–3; novice: n = 2)" in picture.caption
    assert "some participants lack a condition" in picture.caption
    assert len({(axes.get_xlim(), axes.get_ylim()) for axes in picture.figure.axes}) == 1
    for axes, (_, rows) in zip(picture.figure.axes, picture.data.groupby("group"), strict=True):
        curves = zip(axes.lines, axes.collections, rows.groupby("condition"), strict=True)
        for line, band, (condition, curve) in curves:
            assert line.get_color() == VIEW.colours[condition]
            assert list(line.get_ydata()) == list(curve["mean"])
            assert set(band.get_paths()[0].vertices[:, 1]) == {*curve["ci_low"], *curve["ci_high"]}


def test_one_participant_has_lines_and_no_band():
    picture = picture_of(long(TABLE).query("subject == '1'"), {})
    (axes,) = picture.figure.axes
    assert (len(axes.lines), len(axes.collections)) == (2, 0)
    assert picture.data[["ci_low", "ci_high"]].isna().all(axis=None)
    assert "(n = 1), so there is no confidence band" in picture.caption


def test_participants_without_a_group_and_groups_without_participants_have_panels():
    picture = picture_of(long(TABLE), {"1": "a", "2": "a", "4": "b", "9": "c"})
    assert titles(picture) == ["a (n = 2)", "b (n = 1)", "c (n = 0)", "No group (n = 1–2)"]
    assert picture.data["group"].isna().sum() == 6
    assert "one participant has no band" in picture.caption


def test_different_grids_are_interpolated_within_the_range_that_all_have():
    coarse = long({("1", "rest"): [0, 4, 0]})
    fine = long({("2", "rest"): [2, 2, 2, 2, 99]}, [9, 10, 11, 12, 13])
    picture = picture_of(pd.concat([coarse, fine]), {})
    expected = [[9, 2, 2], [10, 2, 3], [11, 2, 2], [12, 2, 1]]
    assert picture.data[["frequency", "n", "mean"]].to_numpy().tolist() == expected
    assert "Only the frequency range that all participants have" in picture.caption


def test_a_very_wide_band_does_not_flatten_the_curves():
    picture = picture_of(long({("1", "rest"): [0, 4, 0], ("2", "rest"): [9, 15, 9]}), {})
    assert np.ptp(picture.figure.axes[0].get_ylim()) < 20
    assert "extend beyond the axes" in picture.caption


def test_twelve_conditions_in_six_groups_all_look_different():
    view = View([f"condition {number}" for number in range(12)], [])
    groups = {str(number): f"group {number % 6}" for number in range(12)}
    rng = np.random.default_rng(0)
    table = {key: rng.normal(size=3) for key in product(groups, view.conditions)}
    picture = picture_of(long(table), groups, view)
    assert len(titles(picture)) == 6
    for axes in picture.figure.axes:
        assert len({(line.get_color(), line.get_linestyle()) for line in axes.lines}) == 12
