"""The primary features against ratings, over time, and over one participant's sessions."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from textwrap import fill

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stillwave.drawing.numbers import axis_label, sentence_case
from stillwave.drawing.parts import Part, Picture, Table
from stillwave.drawing.style import add_legend, new_figure
from stillwave.group.design import Design
from stillwave.group.model import Model
from stillwave.group.models.practice_trend import MODEL as PRACTICE_TREND
from stillwave.group.models.trend_t import MODEL as TREND_T
from stillwave.group.segments import COURSE, RATING, SESSION
from stillwave.methods import declared
from stillwave.report.html import Section
from stillwave.report.study.findings import ONE_PERSON, Findings
from stillwave.report.wording import label_of

COLUMNS = 3
MIN_SEGMENTS = 3
Draw = Callable[[Axes, pd.DataFrame, str], None]


def segment_sections(
    segments: pd.DataFrame, findings: Findings, colours: Mapping[str, str]
) -> Iterator[Section]:
    """Only the sections that have something to show."""
    design = findings.wording.design
    primary = [(method, name) for method, names in design.primary.items() for name in names]
    segments = segments.merge(pd.DataFrame(primary, columns=["method", "feature"]))
    reported = design.as_reported()
    panels = partial(_panels, findings=findings, colours=colours)
    if design.ratings:
        rated = segments[segments["kind"] == RATING]
        yield Section("ratings", "Ratings", _ratings(rated, reported, panels))
    sessions = segments[segments["kind"] == SESSION]
    if sessions["value"].notna().any():
        picture = _sessions_picture(sessions, panels)
        trends = _trends(findings, PRACTICE_TREND)
        yield Section("practice", "Practice", [ONE_PERSON, picture, *trends])
    time_courses = segments[segments["kind"] == COURSE]
    keys = ["subject", "session", "condition", "method", "feature"]
    if (time_courses.groupby(keys)["value"].count() >= MIN_SEGMENTS).any():
        picture = _time_course_picture(time_courses, reported, panels)
        trends = _trends(findings, TREND_T)
        yield Section("course", "Time course within each condition", [picture, *trends])


def _sessions_picture(sessions: pd.DataFrame, panels: Callable[..., Figure]) -> Picture:
    x_label = "date" if sessions["date"].notna().any() else "session"
    order = ", ".join(sessions.sort_values("segment")["session"].unique())
    caption = (
        "The primary features in each session. Each dot is one session in one condition. The "
        f"trend tests take the sessions in this order: {order}."
    )
    figure = panels(sessions, _by_date, x_label)
    return Picture(figure, caption, sessions, name="primary features by session")


def _time_course_picture(
    segments: pd.DataFrame, design: Design, panels: Callable[..., Figure]
) -> Picture:
    segments = segments.assign(minute=(segments["elapsed"] / 60).round(3))
    draw = partial(_lines, x_column="minute", unit=design.unit)
    return Picture(
        panels(segments, draw, "time from the start of the condition (min)"),
        "The primary features over the time in each condition. Each faint line is one "
        f"{design.unit_word}. The bold line is their mean, which can jump where some recordings "
        "end. A segment has no value if it has too little clean data, or too little of the "
        "activity that the feature measures.",
        segments,
        name="primary features over time",
    )


def _ratings(rated: pd.DataFrame, design: Design, panels: Callable[..., Figure]) -> Iterator[Part]:
    by_rating = rated.groupby(["subject", "segment"])
    is_measured = by_rating["value"].count() > 0
    is_outside = by_rating["condition"].count() == 0
    reasons = {
        "did not follow any condition": is_outside.sum(),
        "followed too little clean data": (~is_measured & ~is_outside).sum(),
    }
    missing = "".join(f" {count} {reason}." for reason, count in reasons.items() if count)
    yield (
        f"The analysed participants gave {len(is_measured)} ratings, and features were computed "
        f"for {is_measured.sum()} of them.{missing} All ratings are in segments.tsv. A slope is "
        f"fitted to each {design.unit_word}'s ratings, adjusted for the time since the condition "
        "began."
    )
    counts = rated.groupby(["method", "feature"], sort=False)["value"].count()
    rows = [
        [declared(method).title, sentence_case(label_of(method, feature, design)), str(count)]
        for (method, feature), count in counts[counts < is_measured.sum()].items()
    ]
    if rows:
        caption = "Features that could be computed for fewer of the ratings"
        yield Table(caption, ["Method", "Feature", "Ratings"], rows)
    for name in design.ratings:
        complete = rated.dropna(subset=[name, "value"])
        if len(complete):
            draw = partial(_lines, x_column=name, unit=design.unit)
            yield Picture(
                panels(complete, draw, name),
                f"The primary features against the rating “{name}”. Each faint line is one "
                f"{design.unit_word}'s mean at each value of the rating. The bold line is their "
                "mean, at the values that at least half of them gave. It mixes differences "
                f"between {design.unit_word}s with changes within them, whereas the test uses only "
                "the changes within them.",
                complete,
                name=f"primary features against {name}",
            )


def _trends(findings: Findings, model: Model) -> Iterator[Part]:
    tests = findings.tests
    name = model.test_name(findings.design.as_reported())
    rows = [
        [findings.qualified(test)]
        for test in tests[tests["test"] == name].itertuples()
        if test.measure in findings.design.primary[test.method]
    ]
    if rows:
        caption = f"Linear trends of the primary features (the test {name} in tests.tsv)"
        yield Table(caption, ["Result"], rows, folded=len(rows) > 6)


def _panels(
    rows: pd.DataFrame, draw: Draw, x_label: str, findings: Findings, colours: Mapping[str, str]
) -> Figure:
    features = [
        (key, feature_rows)
        for key, feature_rows in rows.groupby(["method", "feature"], sort=False)
        if feature_rows["value"].count()
    ]
    columns = min(COLUMNS, len(features))
    lines = -(-len(features) // columns)
    figure, grid = new_figure(
        lines, columns, height=0.6 + 2.4 * lines, width=1.5 + 2.5 * max(columns, 1.5)
    )
    for axes in grid.flat[len(features) :]:
        axes.set_axis_off()
    for axes, (key, feature_rows) in zip(grid.flat, features, strict=False):
        for condition, condition_rows in feature_rows.groupby("condition"):
            draw(axes, condition_rows, colours[condition])
        axes.set_title(fill(axis_label(*findings.wording.words(*key)), 38), fontsize=8.5)
    figure.supxlabel(sentence_case(x_label), fontsize=9)
    add_legend(figure, {c: colour for c, colour in colours.items() if c in set(rows["condition"])})
    return figure


def _lines(axes: Axes, rows: pd.DataFrame, colour: str, x_column: str, unit: str) -> None:
    """A faint line for each `unit`, which is the column `subject` or `session`, and their mean."""
    means = rows.groupby([unit, x_column])["value"].mean()
    for _, line in means.groupby(level=0):
        axes.plot(line.droplevel(0), ".-", color=colour, linewidth=0.6, markersize=3, alpha=0.3)
    # Where participants have few values in common, as on a slider, their mean would only zigzag.
    shared = means.groupby(level=1).agg(["mean", "count"])
    shared = shared[2 * shared["count"] >= means.index.get_level_values(0).nunique()]
    axes.plot(shared["mean"], color=colour, linewidth=2.2)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def _by_date(axes: Axes, rows: pd.DataFrame, colour: str) -> None:
    rows = rows.sort_values("segment")
    if rows["date"].notna().any():
        axes.plot(pd.to_datetime(rows["date"]), rows["value"], "o-", color=colour, markersize=4)
        locator = AutoDateLocator(minticks=2, maxticks=6)
        axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    else:
        axes.plot(rows["segment"].astype(int), rows["value"], "o-", color=colour, markersize=4)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
