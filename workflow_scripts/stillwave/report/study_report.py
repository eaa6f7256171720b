"""The study's report: the findings and who needs a look, then each method, then every test."""

from collections.abc import Iterator, Mapping
from itertools import chain, combinations
from pathlib import Path
from typing import Any

import pandas as pd

from stillwave.drawing.findings import finding
from stillwave.drawing.numbers import counted, number, p_value
from stillwave.drawing.parts import Heading, Part, Picture, Table
from stillwave.drawing.view import MethodResults, View
from stillwave.group.comparisons import by_subject
from stillwave.group.design import Design
from stillwave.group.doubts import recording_warnings
from stillwave.group.quality import as_features
from stillwave.group.scores import score_table
from stillwave.methods import declared, part_of
from stillwave.report.checks import Checks, robustness_parts, sham_parts
from stillwave.report.cohort import applied_decisions, cohort_table, needs_a_look, who_is_missing
from stillwave.report.comparison_figures import group_plot, paired_plot
from stillwave.report.html import Section, write_page
from stillwave.report.nuisances import Nuisances
from stillwave.report.quality_parts import cohort_quality, quality_warnings, standing_out
from stillwave.report.results import method_results
from stillwave.report.score_parts import score_parts
from stillwave.results.file_facts import saved_facts
from stillwave.results.significance import LEVEL, T_TESTS
from stillwave.results.tables import read_table
from stillwave.study.contrasts import contrast_name


def write_report(
    path: Path,
    design: Design,
    settings: Mapping[str, Any],
    check_tables: list[Path],
    sheet_warnings: list[str],
) -> None:
    folder = path.parent
    view = View(design.conditions, design.contrasts)
    statuses, tests = read_table(folder / "status.tsv"), read_table(folder / "tests.tsv")
    checks = Checks.load(check_tables)
    results = {m: method_results(folder, m, settings[m], design) for m in design.methods}
    warnings = [
        *sheet_warnings,
        *recording_warnings(saved_facts(folder, design.subjects), design.groups, design.contrasts),
    ]
    quality = as_features(read_table(folder / "quality.tsv"), folder, design)
    nuisances = Nuisances(tests, design)
    findings = chain(
        quality_warnings(tests, design), _findings(results, statuses, checks, nuisances, design)
    )
    sections = [
        Section("findings", "Findings", findings),
        Section("look", "Who needs a look", needs_a_look(folder, design, standing_out(quality))),
        Section("quality", "Quality", cohort_quality(quality, design.groups, view.colours)),
        *(
            Section(m, declared(m).title, _method(m, results[m], view, nuisances, design))
            for m in results
        ),
    ]
    if warnings:
        sections.insert(0, Section("warnings", "Check the study", warnings))
    if design.scores:
        sections.append(Section("scores", "Scores", score_parts(score_table(design), tests)))
    if checks.sham is not None:
        sections.append(Section("sham", "Sham contrasts", sham_parts(checks.sham)))
    if checks.robustness is not None:
        sections.append(Section("robustness", "Robustness", robustness_parts(checks.robustness)))
    cohort = [cohort_table(folder, design), *applied_decisions(folder, design)]
    sections += [
        Section("subjects", "Subjects", cohort),
        Section("tests", "All tests", _all_tests(tests)),
    ]
    write_page(path, "Stillwave report", sections, simulated=design.simulated)


def _findings(
    results: dict[str, MethodResults],
    statuses: pd.DataFrame,
    checks: Checks,
    nuisances: Nuisances,
    design: Design,
) -> Iterator[Part]:
    cleaned = ((statuses["step"] == "clean") & (statuses["status"] == "ok")).sum()
    count = f"{cleaned} of {counted(len(design.subjects), 'subject')} could be cleaned."
    yield " ".join([count, *who_is_missing(statuses)])
    if not design.contrasts and len(set(design.groups.values())) < 2:
        yield "With no contrast and no groups, the features are only described."
    for first, second in design.contrasts:
        yield Heading(f"{first} against {second}")
        for method, own in results.items():
            for test in _primary(own, contrast_name((first, second)), "all").itertuples():
                told = finding(test, *_words(method, own, test.feature), first, second)
                told = nuisances.qualified(told, test)
                caveat = declared(method).caveats.get(test.feature) if test.p < LEVEL else None
                yield " ".join(filter(None, [told, caveat])) + checks.verdict(test)
    for first, second in combinations(sorted(set(design.groups.values())), 2):
        found = [
            (nuisances.qualified(sentence, test) + checks.verdict(test), test.p < LEVEL)
            for method, own in results.items()
            for sentence, test in _group_findings(
                method, own, (first, second), design, everything=False
            )
        ]
        yield Heading(f"{first} against {second}")
        yield from (sentence for sentence, differs in found if differs)
        if others := [[sentence] for sentence, differs in found if not differs]:
            caption = (
                f"No clear difference, or no test, in {len(others)} of {len(found)} comparisons"
            )
            yield Table(caption, ["Finding"], others, folded=True)


def _primary(results: MethodResults, contrast: str, groups: str) -> pd.DataFrame:
    tests = results.tests
    main = (tests["role"] == "primary") & tests["test"].isin(T_TESTS)
    return tests[main & (tests["contrast"] == contrast) & (tests["groups"] == groups)]


def _words(method: str, results: MethodResults, feature: str) -> tuple[str, str]:
    """A feature's label and unit."""
    units = results.features[results.features["feature"] == feature]["unit"]
    return declared(method).labels[feature], next(iter(units), "1")


def _group_findings(
    method: str, results: MethodResults, pair: tuple[str, str], design: Design, *, everything: bool
) -> Iterator[tuple[str, Any]]:
    """Who changed more. Without contrasts, or with `everything`, also who has more."""
    cases = [
        (contrast_name(c), "the change in ", f"from {c[1]} to {c[0]}") for c in design.contrasts
    ]
    if everything or not cases:
        cases += [(condition, "", f"during {condition}") for condition in design.conditions]
    for contrast, opening, setting in cases:
        for test in _primary(results, contrast, contrast_name(pair)).itertuples():
            label, unit = _words(method, results, test.feature)
            first, second = (f"the {group} group" for group in pair)
            yield finding(test, opening + label, unit, first, second, setting), test


def _method(
    method: str, results: MethodResults, view: View, nuisances: Nuisances, design: Design
) -> Iterator[Part]:
    if not results.folders:
        yield "This method gave a result for nobody. The reasons are under Who needs a look."
        return
    yield part_of(method, "pages").INTRODUCTION
    values = by_subject(results.features, design)
    for first, second in design.contrasts:
        for test in _primary(results, contrast_name((first, second)), "all").itertuples():
            label, unit = _words(method, results, test.feature)
            if test.n:
                pairs = values[test.feature][[second, first]].dropna()
                yield Picture(
                    paired_plot(pairs, test, view.colours, label, unit),
                    nuisances.qualified(finding(test, label, unit, first, second), test)
                    + " Each line is a subject; the diamond is the mean difference, with its "
                    "95% interval.",
                )
    groups = sorted(set(design.groups.values()))
    if len(groups) > 1 or not design.contrasts:
        for feature in filter(values.__contains__, design.primary[method]):
            rows = results.features[results.features["feature"] == feature]
            rows = rows.assign(group=rows["subject"].map(design.groups) if groups else "all")
            yield Picture(
                group_plot(
                    rows, groups or ["all"], view.colours, *_words(method, results, feature)
                ),
                "Each dot is a subject. A box spans the middle half of its group.",
            )
    between = []
    for pair in combinations(groups, 2):
        told = _group_findings(method, results, pair, design, everything=True)
        between += [[nuisances.qualified(sentence, test)] for sentence, test in told]
    if between:
        yield Table("Between groups, in words", ["Finding"], between, folded=True)
    yield from part_of(method, "pages").study_parts(results, view)


def _all_tests(tests: pd.DataFrame) -> Iterator[Part]:
    yield (
        "Primary features were declared in advance, and are corrected by Holm's method over all "
        "contrasts, and over all pairs of groups. controlled_t repeats their t-tests, allowing for "
        "the levels of alpha and of high-frequency activity. "
        "The others are exploratory, or controls of the data's quality. Each of these "
        "two kinds is corrected by Benjamini and Hochberg's method."
    )
    header = ["Contrast", "Groups", "Method", "Feature", "Role", "Test", "n", "Estimate"]
    header += ["95% interval", "Effect size", "p", "Corrected p", "Note"]
    rows = [
        [
            *(t.contrast, t.groups, t.method, t.feature, t.role, t.test, str(t.n)),
            number(t.estimate),
            "" if pd.isna(t.ci_low) else f"{number(t.ci_low)} to {number(t.ci_high)}",
            "" if pd.isna(t.effect_size) else number(t.effect_size),
            *(p_value(t.p), p_value(t.p_adjusted)),
            "" if pd.isna(t.note) else t.note,
        ]
        for t in tests.sort_values("role", ascending=False, kind="stable").itertuples()
    ]
    yield Table("Every test that ran, as in tests.tsv.", header, rows, filtered=True)
