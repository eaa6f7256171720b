"""What the pages say and show of the cleaning's quality."""

from collections.abc import Iterator, Mapping
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stillwave.drawing.findings import apa_p
from stillwave.drawing.numbers import (
    axis_label,
    counted,
    number,
    sentence_case,
    with_unit,
)
from stillwave.drawing.parts import Part, Picture, Table
from stillwave.drawing.prose import listing
from stillwave.drawing.style import GREY, INK, add_legend, new_figure
from stillwave.group.design import Design
from stillwave.group.phrases import compared_sides
from stillwave.group.quality import imbalances, outliers
from stillwave.group.tested import Tested
from stillwave.results.quality import MEASURES, Measure

COLUMNS = 4


def quality_warnings(tests: pd.DataFrame, design: Design) -> Iterator[str]:
    sentences = []
    tested = Tested(tests, design)
    for test in imbalances(tests).itertuples():
        measure = MEASURES[test.feature]
        what, first, second = compared_sides(tested.comparison(test), f"the {measure.label}")
        what = sentence_case(what)
        size = with_unit(number(abs(test.estimate)), measure.unit)
        p = "not tested" if np.isnan(test.p) else apa_p(test.p)
        evidence = f"{counted(test.n, tested.design_of(test).unit_word)}, {p}"
        direction = "higher" if test.estimate > 0 else "lower"
        sentences.append(f"{what} was {size} {direction} in {first} than in {second} ({evidence}).")
    if sentences:
        labels = dict.fromkeys(MEASURES[name].label for name in imbalances(tests)["feature"])
        opening = (
            f"The compared recordings differ in data quality (the {listing(labels)}), which can "
            "be mistaken for an effect."
        )
        yield " ".join([opening, *sentences])


def standing_out(features: pd.DataFrame) -> Iterator[tuple[str, str, str]]:
    """Each participant who is an outlier in data quality, the step, and the message."""
    for subject, condition, name, value, median in outliers(features):
        measure = MEASURES[name]
        shown, shown_median = (with_unit(number(size), measure.unit) for size in (value, median))
        yield (
            subject,
            "clean",
            (
                f'Outlier in "{condition}": the {measure.label} is {shown}, and the median of all '
                f"participants is {shown_median}."
            ),
        )


def cohort_quality(
    features: pd.DataFrame, groups: Mapping[str, str], colours: Mapping[str, str]
) -> Iterator[Part]:
    if features.empty:
        return
    yield Picture(
        _cohort_plot(features, groups, colours),
        "Data quality by condition and group. Each dot is one participant in one condition, "
        "lines join the same participant, and bars are medians. Alpha power and amplitude may "
        "differ between conditions and groups, but the other measures should not. The values are "
        'in quality.tsv, and their tests are in tests.tsv, under the method "quality".',
        features.assign(group=features["subject"].map(groups)),
        name="data quality by condition",
    )


def subject_quality(quality: pd.DataFrame) -> Table:
    """Of one session."""
    values = quality.pivot(index="measure", columns="condition", values="value")
    rows = [
        [
            axis_label(measure.label, measure.unit),
            *(_shown(value, measure) for value in values.loc[name]),
        ]
        for name, measure in MEASURES.items()
    ]
    return Table("Data quality in each condition", ["Measure", *values.columns], rows)


def _shown(value: float, measure: Measure) -> str:
    return f"{value:.0f}" if measure.of_session and np.isfinite(value) else number(value)


def _cohort_plot(
    features: pd.DataFrame, groups: Mapping[str, str], colours: Mapping[str, str]
) -> Figure:
    names = sorted(set(groups.values())) if len(set(groups.values())) > 1 else [""]
    columns = COLUMNS if len(names) * len(colours) <= 8 else COLUMNS // 2
    rows = -(-len(MEASURES) // columns)
    figure, grid = new_figure(rows, columns, height=0.4 + 2.1 * rows)
    for axes in grid.flat[len(MEASURES) :]:
        axes.set_axis_off()
    for axes, (name, measure) in zip(grid.flat, MEASURES.items(), strict=False):
        measure_rows = features[features["feature"] == name]
        table = measure_rows.groupby(["subject", "condition"])["value"].mean().unstack()
        table = table.reindex(columns=list(colours))
        for place, group in enumerate(names):
            members = [s for s in table.index if not group or groups.get(s) == group]
            _draw_group(axes, place, table.loc[members], colours)
        axes.set_title(fill(axis_label(measure.label, measure.unit), 24))
        axes.set_xlim(-0.5, len(names) - 0.5)
        axes.set_xticks(range(len(names)), names, rotation=30 if len(names) > 2 else 0)
        axes.tick_params(axis="x", length=0)
        if measure.is_proportion:
            axes.set_ylim(-0.04, 1.04)
        elif measure.material:
            # A difference that does not matter must not fill the panel.
            low, high = axes.get_ylim()
            axes.set_ylim(low - measure.material / 20, max(high, low + 2 * measure.material))
        if measure.of_session:
            axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        if table.isna().all(axis=None):
            axes.set_yticks([])
            axes.text(0.5, 0.5, "Not measurable", ha="center", transform=axes.transAxes)
    add_legend(figure, colours)
    return figure


def _draw_group(axes: Axes, place: int, table: pd.DataFrame, colours: Mapping[str, str]) -> None:
    width = 0.8 / len(colours)
    centres = place - 0.4 + width * (np.arange(len(colours)) + 0.5)
    across = centres + width * np.linspace(-0.2, 0.2, len(table) + 2)[1:-1, None]
    axes.plot(across.T, table.to_numpy().T, color=GREY, linewidth=0.5, alpha=0.5)
    for index, (condition, colour) in enumerate(colours.items()):
        axes.plot(across[:, index], table[condition], "o", color=colour, markersize=3.5)
        bar = centres[index] + np.array([-0.35, 0.35]) * width
        axes.plot(bar, [table[condition].median()] * 2, color=INK)
