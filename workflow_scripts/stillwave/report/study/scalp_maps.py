"""The scalp maps of the main question: each side's mean map beside their difference."""

from collections.abc import Iterable, Iterator
from string import ascii_uppercase

import pandas as pd

from stillwave.drawing.group_maps import CLUSTER_CAPTION, difference_picture, sample_size
from stillwave.drawing.numbers import counted, sentence_case
from stillwave.drawing.parts import Part
from stillwave.drawing.prose import hertz
from stillwave.drawing.view import MethodResults
from stillwave.group.cells import subtracted
from stillwave.group.design import Comparison, Term
from stillwave.group.phrases import compared_sides
from stillwave.methods import declared
from stillwave.methods.bands import spoken
from stillwave.report.study.findings import Findings
from stillwave.study.declaration import MethodSettings

MAX_COMPARISONS = 6
# These exist only as maps, so no method's declaration has a label for them.
MAP_LABELS = {
    "normalised_alpha": "normalised alpha power, 8–12 Hz",
    "all_weight": "electrode weight in all modes",
    "high_frequency_weight": "electrode weight in the fastest mode",
    "low_frequency_weight": "electrode weight in the slowest mode",
} | {f"{letter.lower()}_map": f"topography of microstate {letter}" for letter in ascii_uppercase}


def scalp_map_parts(
    method: str, results: MethodResults, group_maps: pd.DataFrame, findings: Findings
) -> Iterator[Part]:
    """A figure of all the method's maps for each comparison of groups or sessions in the question.

    `group_maps` is `group_maps.tsv`, whole or only the method's rows. A study with neither groups
    nor sessions has no such rows, and its method's own figures show the conditions' maps.
    """
    maps = group_maps[group_maps["method"] == method]
    titles = _titles(method, results.settings, maps["feature"].unique())
    rows_of = maps.groupby(["contrast", "session", "groups"]).indices
    with_values = []
    for comparison in _main_comparisons(findings):
        rows = maps.iloc[rows_of.get(tuple(comparison.names.values()), [])]
        if rows["estimate"].notna().any():
            with_values.append((comparison, rows))
    for comparison, rows in with_values[:MAX_COMPARISONS]:
        terms = (comparison.groups, comparison.session, comparison.condition)
        yield difference_picture(
            rows,
            titles,
            _caption(method, comparison, rows.dropna(subset="estimate")),
            name=" ".join(["scalp maps", *(term.name for term in terms if term)]),
            heading=_heading(comparison),
            of_changes=_side_change(comparison) is not None,
        )
    if len(with_values) > MAX_COMPARISONS:
        others = counted(len(with_values) - MAX_COMPARISONS, "more comparison")
        yield f"The maps of {others} are not drawn. Their values are in group_maps.tsv."


def _main_comparisons(findings: Findings) -> list[Comparison]:
    """A slope or a model's term has no map, so the design's contrasts stand in for those."""
    design = findings.design
    if findings.question is None:
        return []
    comparisons = [c for c in findings.question.comparisons if not (c.predictor or c.factors)]
    if not comparisons:
        comparisons = [
            c
            for c in design.comparisons
            if c.condition.name in design.contrasts_or_levels
            and c.session == design.session_terms[0]
        ]
    if any(comparison.groups for comparison in comparisons):
        return comparisons
    return design.between_groups(comparisons) or comparisons


def _titles(method: str, settings: MethodSettings, features: Iterable[str]) -> dict[str, str]:
    labels = {**declared(method).given(settings).labels, **MAP_LABELS}
    power_bands = settings.power_bands()
    bands = settings.feature_bands().by_feature
    titles = {}
    for feature in features:
        # A band power's label names the region that it is averaged over, and a map has none.
        has_label = feature in labels and feature not in power_bands
        title = labels[feature].removeprefix("the ") if has_label else spoken(feature)
        # The two differ for a band that follows each participant's alpha peak.
        if feature in bands and bands[feature] == power_bands.get(feature, bands[feature]):
            title = f"{title}, {hertz(bands[feature])}"
        titles[feature] = title
    return titles


def _side_change(comparison: Comparison) -> Term | None:
    """The sessions or conditions that each side subtracts, if the sides are changes themselves."""
    if comparison.is_between_groups and comparison.is_between_sessions:
        return comparison.session
    has_other_sides = comparison.is_between_groups or comparison.is_between_sessions
    if has_other_sides and comparison.condition.is_difference:
        return comparison.condition
    return None


def _heading(comparison: Comparison) -> str:
    """What the two sides have in common."""
    terms = {
        "condition": comparison.condition,
        "session": comparison.session,
        "group": comparison.groups,
    }
    phrases = [
        f"{kind}: {' minus '.join(filter(None, term))}"
        for kind, term in terms.items()
        if term and term is not subtracted(comparison)
    ]
    return sentence_case("; ".join(phrases))


def _caption(method: str, comparison: Comparison, rows: pd.DataFrame) -> str:
    quantity, first, second = compared_sides(comparison, "each feature")
    if comparison.is_between_groups:
        sides = (
            f"{first} ({sample_size(rows['n_first'])}) and of "
            f"{second} ({sample_size(rows['n_second'])})"
        )
    else:
        sides = f"{first} and of {second} over the same participants ({sample_size(rows['n'])})"
    scale = "The two means share a colour scale"
    meaning = "a higher value"
    if change := _side_change(comparison):
        scale += f", on which red is an increase from {change.second} to {change.first}"
        meaning = "a larger increase, or a smaller decrease,"
    return (
        f"{declared(method).title}: scalp maps of {quantity}. Each set of three shows the mean of "
        f"{sides}, and their difference. {scale}. In the difference, red means {meaning} in "
        f"{first} than in {second}. {CLUSTER_CAPTION}"
    )
