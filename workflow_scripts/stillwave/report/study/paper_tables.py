"""The tables of a paper: the participants by group, and the main and secondary results."""

import math
import shutil
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import pandas as pd

from stillwave.drawing.findings import (
    effect_and_interval,
    estimate_and_interval,
    mean_cell,
    p_cell,
    places_for,
    places_of_means,
    statistic,
)
from stillwave.drawing.numbers import axis_label, counted, sentence_case
from stillwave.report.flow import Flow
from stillwave.report.html import render
from stillwave.report.study.findings import Findings
from stillwave.report.study_facts import StudyFacts
from stillwave.results.status import write_whole
from stillwave.results.tables import Column, write_table
from stillwave.study.names import folded
from stillwave.study.sheets import parse_number

FOLDER = "paper_tables"
ALWAYS_CATEGORIES = ("sex", "gender")  # Even where they are coded as numbers.
RESULT_HEADER = (
    *("Comparison", "Measure", "n", "First, M (SD)", "Second, M (SD)", "Estimate [95% CI]"),
    *("Statistic", "p", "Adjusted p", "Effect size [95% CI]"),
)


@dataclass(frozen=True)
class PaperTable:
    """A page part, and the files `name`.tsv and `name`.html.

    With `has_spanners`, the page shows the first column as a heading over the rows that share it.
    """

    name: str
    number: int
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str
    has_spanners: bool = False


def write_paper_tables(results: Path, tables: Sequence[PaperTable], *, simulated: bool) -> None:
    folder = results / FOLDER
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for table in tables:
        columns = {name: Column(f"As printed in: {table.title}") for name in table.header}
        rows = pd.DataFrame(table.rows, columns=list(table.header))
        write_table(
            folder / f"{table.name}.tsv", rows.replace("", None), columns, simulated=simulated
        )
        write_whole(folder / f"{table.name}.html", render("paper_table_page.html", table=table))


def participants_table(flow: Flow, facts: StudyFacts) -> PaperTable:
    design = flow.design
    subjects = design.subjects if design.unit == "session" else flow.analysed
    samples = {
        f"{group} (n = {len(members)})": members
        for group in design.group_names
        for members in [[subject for subject in subjects if design.groups.get(subject) == group]]
    }
    samples[f"Total (N = {len(subjects)})"] = subjects
    rows = [["Participants, n", *(str(len(members)) for members in samples.values())]]
    for name, cells in facts.characteristics.items():
        columns = [[cells[s] for s in members if s in cells] for members in samples.values()]
        if not columns[-1]:
            continue
        numbers = [text for text in columns[-1] if math.isfinite(parse_number(text))]
        if 2 * len(numbers) > len(columns[-1]) and name not in ALWAYS_CATEGORIES:
            rows += _number_rows(sentence_case(name), columns)
        else:
            rows += _category_rows(sentence_case(name), columns)
        missing = [len(m) - len(c) for m, c in zip(samples.values(), columns, strict=True)]
        if any(missing):
            rows.append([f"{sentence_case(name)}: missing, n", *map(str, missing)])
    note = "The participants who were analysed. Percentages are of those with a value."
    if not facts.characteristics:
        note += " To describe them, add the columns age and sex to the participants' sheet."
    title = _titled("Participants by group" if design.group_names else "Participants", flow)
    return PaperTable("participants", 1, title, ["Characteristic", *samples], rows, note)


def _number_rows(name: str, columns: list[list[str]]) -> list[list[str]]:
    """A cell that is no number, such as "89+", is counted in a row of its own."""
    numbers = [list(filter(math.isfinite, map(parse_number, column))) for column in columns]
    sds = [stdev(values) if len(values) > 1 else math.nan for values in numbers]
    places = max(places_for(sds[-1]), 1)
    means = [
        mean_cell(fmean(values), sd, places) if values else ""
        for values, sd in zip(numbers, sds, strict=True)
    ]
    ranges = [f"{min(values):g} to {max(values):g}" if values else "" for values in numbers]
    rows = [[f"{name}, M (SD)", *means], [f"{name}, range", *ranges]]
    for text in sorted({text for text in columns[-1] if math.isnan(parse_number(text))}):
        rows.append([f"{name}: “{text}”, n", *(str(column.count(text)) for column in columns)])
    return rows


def _category_rows(name: str, columns: list[list[str]]) -> Iterator[list[str]]:
    """Spellings that differ only in case are one category."""
    spellings = {folded(text): text for text in reversed(columns[-1])}
    counts = [Counter(map(folded, column)) for column in columns]
    for category in sorted(spellings):
        cells = [
            f"{count[category]} ({count[category] / count.total():.1%})" if count else ""
            for count in counts
        ]
        yield [f"{name}: {spellings[category]}, n (%)", *cells]


def results_table(findings: Findings, flow: Flow) -> PaperTable:
    tests = findings.primary
    rows = [_result_row(test, findings) for test in tests.itertuples()]
    sizes: Mapping[str, int] = tests.groupby("family")["p"].count().to_dict()
    families = "; ".join(counted(count, f"{family} test") for family, count in sizes.items())
    note = (
        "A comparison is its first term minus its second. The means are of those two, and are "
        "never adjusted for covariates. Between groups, n is that of each group, and g assumes "
        "equal variances. Each test includes everyone who has the data that it needs, so a "
        "secondary test can include participants who are not in Table 1. The p-values are "
        f"two-sided, and adjusted by Holm's method within each family ({families}). Confidence "
        "intervals (CI) are not adjusted."
    )
    if not rows:
        note = "The study has no main or secondary test."
    title = _titled("Main and secondary results", flow)
    return PaperTable("primary_results", 2, title, RESULT_HEADER, rows, note, has_spanners=True)


def _result_row(test: Any, findings: Findings) -> list[str]:
    model, result = findings.tested.model(test), findings.result(test)
    notation = model.notation_of(result)
    estimate, evidence, effect = "", "not tested", ""
    if pd.notna(test.estimate):
        estimate = estimate_and_interval(test, findings.estimate_unit(test), " ")
    if pd.notna(test.p):
        evidence = statistic(test, notation.statistic) if notation.statistic else ""
    if pd.notna(test.effect_size):
        effect = effect_and_interval(test, str(notation.effect), " ")
    has_two_sizes = result.comparison.is_between_groups and pd.notna(test.n_second)
    heading = f"{sentence_case(test.family)}: {findings.comparison_title(test)}"
    if not result.comparison.factors:  # The title of a model's term names its test.
        heading += f" ({model.title.removeprefix('the ')})"
    return [
        heading,
        axis_label(result.label.removeprefix("the "), result.unit),
        f"{test.n_first}, {test.n_second}" if has_two_sizes else str(test.n),
        mean_cell(test.mean_first, test.sd_first, places_of_means(test)),
        mean_cell(test.mean_second, test.sd_second, places_of_means(test)),
        estimate,
        evidence,
        p_cell(test.p),
        p_cell(test.p_adjusted),
        effect,
    ]


def _titled(title: str, flow: Flow) -> str:
    return f"Simulated data: {title}" if flow.design.simulated else title
