"""The flow of participants as a diagram, and as a table with a row for each."""

from collections.abc import Iterator
from textwrap import wrap

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from stillwave.drawing.numbers import sentence_case
from stillwave.drawing.parts import Part, Picture, Table
from stillwave.drawing.style import INK
from stillwave.report.absences import Absence
from stillwave.report.flow import Flow, by_reason

NAME = "flow"
REASONS = (
    'Every exclusion, with its reason. For an exclusion at review, that is the column "note" of '
    "review.tsv."
)
# In inches.
WIDTH, LINE, PADDING, GAP = 7.4, 0.165, 0.09, 0.16
STAGE_LEFT, STAGE_WIDTH, SIDE_LEFT, SIDE_WIDTH = 0.1, 2.7, 3.1, 4.2
STAGE_LETTERS, SIDE_LETTERS = 38, 62
MAX_REASONS, MAX_LINES = 8, 3
Box = list[str]  # Its lines. The first is its title.


def flow_parts(flow: Flow) -> Iterator[Part]:
    table = flow_table(flow)
    yield " ".join(flow.sentences())
    caption = f"Flow of {flow.design.unit_word}s from the recording to the main tests."
    yield Picture(_diagram(flow), caption, table, NAME)
    missing = table.dropna(subset="reason").fillna("")
    if len(missing):
        header = [sentence_case(name) for name in missing.columns]
        yield Table(REASONS, header, missing.to_numpy().tolist())


def flow_table(flow: Flow) -> pd.DataFrame:
    outcomes = {
        "excluded": flow.not_preprocessed,
        "in no main test": flow.not_analysed,
        "analysed, with data missing": flow.partly_analysed,
    }
    rows = []
    for unit in flow.recorded:
        outcome = next((name for name, units in outcomes.items() if unit in units), None)
        reason = str(outcomes[outcome][unit]) if outcome else None
        rows.append([unit, flow.design.groups.get(unit), outcome or "analysed", reason])
    return pd.DataFrame(rows, columns=[flow.design.unit_word, "group", "outcome", "reason"])


def _diagram(flow: Flow) -> Figure:
    analysed = _stage("Analysed", flow.analysed, flow)
    if flow.partly_analysed:
        analysed.append(f"With some data missing: n = {len(flow.partly_analysed)}")
    if flow.size_range:
        analysed.append(f"Each main test: n = {flow.size_range}")
    stages = [
        _stage("Recorded", flow.recorded, flow),
        _stage("Preprocessed", flow.preprocessed, flow),
        analysed,
    ]
    sides = [
        _exclusions("Excluded", flow.not_preprocessed),
        _exclusions("In no main test", flow.not_analysed),
    ]
    height = sum(map(_height, [*stages, *sides])) + 6 * GAP
    figure = Figure(figsize=(WIDTH, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(height, 0))
    axes.set_axis_off()
    centre, top = STAGE_LEFT + STAGE_WIDTH / 2, GAP / 2
    for stage, side in zip(stages, [*sides, None], strict=True):
        _draw_box(axes, stage, STAGE_LEFT, top, STAGE_WIDTH)
        bottom = top + _height(stage)
        if side is not None:
            _draw_box(axes, side, SIDE_LEFT, bottom + GAP, SIDE_WIDTH)
            top = bottom + _height(side) + 2 * GAP
            middle = (bottom + top) / 2
            _draw_arrow(axes, (centre, bottom), (centre, top))
            _draw_arrow(axes, (centre, middle), (SIDE_LEFT, middle))
    return figure


def _stage(title: str, units: list[str], flow: Flow) -> Box:
    return [f"{title} (n = {len(units)})", *wrap(flow.by_group(units), STAGE_LETTERS)]


def _exclusions(title: str, absences: dict[str, Absence]) -> Box:
    reasons = by_reason(absences)
    if len(reasons) > MAX_REASONS:
        reasons[MAX_REASONS:] = [f"{len(reasons) - MAX_REASONS} more reasons are in the table"]
    lines = [f"{title} (n = {len(absences)})"]
    for reason in reasons:
        lines += wrap(
            reason,
            SIDE_LETTERS,
            initial_indent="• ",
            subsequent_indent="\u00a0\u00a0\u00a0",
            max_lines=MAX_LINES,
            placeholder=" …",
        )
    return lines


def _height(box: Box) -> float:
    return len(box) * LINE + 2 * PADDING


def _draw_box(axes: Axes, box: Box, left: float, top: float, width: float) -> None:
    axes.add_patch(Rectangle((left, top), width, _height(box), fill=False, edgecolor=INK))
    for index, line in enumerate(box):
        weight = "normal" if index else "bold"
        middle = top + PADDING + (index + 0.5) * LINE
        axes.text(left + PADDING, middle, line, va="center", fontsize=8.5, weight=weight)


def _draw_arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    style = {"arrowstyle": "-|>", "color": INK, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=style)
