"""The study's report, with the results section and the tables for a paper."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from stillwave.drawing.view import View
from stillwave.group.confounds import without_own_bands
from stillwave.group.design import Design
from stillwave.group.doubts import recording_warnings
from stillwave.group.quality import as_features, level_bands
from stillwave.group.question import question_warnings
from stillwave.methods import declared
from stillwave.report.absences import Absences
from stillwave.report.flow import participant_flow
from stillwave.report.html import Files, Section, write_page
from stillwave.report.markdown import Prose
from stillwave.report.quality_parts import cohort_quality, quality_warnings, standing_out
from stillwave.report.results import method_results
from stillwave.report.study import flow_diagram, paper_tables
from stillwave.report.study.all_tests import all_tests_parts
from stillwave.report.study.checks import Checks, robustness_parts, sham_parts
from stillwave.report.study.cohort import (
    applied_decisions,
    cohort_table,
    flag_parts,
    flagged_for_review,
    who_is_missing,
    without_a_value,
)
from stillwave.report.study.figure_files import FOLDER, FigureFiles
from stillwave.report.study.findings import Findings
from stillwave.report.study.first_screen import FirstScreen
from stillwave.report.study.forest import forest_of
from stillwave.report.study.method_parts import method_parts
from stillwave.report.study.planted import planted_parts
from stillwave.report.study.result_pictures import ResultPictures
from stillwave.report.study.results_text import results_section
from stillwave.report.study.score_parts import score_parts
from stillwave.report.study.segment_parts import segment_sections
from stillwave.report.study_facts import StudyFacts
from stillwave.report.wording import Wording
from stillwave.results.file_facts import saved_facts
from stillwave.results.status import write_whole
from stillwave.results.tables import read_table
from stillwave.study.contrasts import MAX_DRAWN

MANY_CONTRASTS = (
    f"With more than {MAX_DRAWN} contrasts, the report draws the primary measures in each "
    "condition, and only those contrasts that statistics.main names. The tables have them all."
)


def write_report(
    folder: Path,
    design: Design,
    facts: StudyFacts,
    settings: Mapping[str, Any],
    check_tables: list[Path],
    sheet_warnings: list[str],
) -> None:
    """Write the report, its figures, `results.md` and `paper_tables` into `folder`.

    That folder has the study's tables and `methods.md`. `settings` has each method's block, and
    any `simulation`.
    """
    tests, quality = read_table(folder / "tests.tsv"), read_table(folder / "quality.tsv")
    design = without_own_bands(design, level_bands(quality))
    wording = Wording(design, read_table(folder / "features.tsv"), _labels(design, settings))
    findings = Findings(tests, wording, Checks.load(check_tables))
    pictures = ResultPictures(findings, read_table(folder / "segments.tsv"))
    absences = Absences(folder, findings.tested, facts)
    flow = participant_flow(absences)
    quality = as_features(quality, folder, design)
    remarks = [*standing_out(quality), *without_a_value(wording.features, design)]
    not_removed = [subject for subject in design.subjects if subject not in facts.removed]
    flags = flagged_for_review(folder, not_removed, design, remarks)

    files = saved_facts(folder, design.subjects)
    warnings = [*question_warnings(design), *sheet_warnings]
    warnings += recording_warnings(
        files, design.groups, design.contrasts, design.sessions, design.sittings
    )
    warnings += [*quality_warnings(tests, design), *findings.checks.warnings(design)]
    missing = who_is_missing(read_table(folder / "status.tsv"))
    first = FirstScreen(findings, flow, files, warnings, missing, flags, date.today())

    limitations = list(warnings)
    if flags:
        limitations.append(f"{first.flagged} The report gives the reasons.")
    results = results_section(findings, flow, facts.title, limitations)
    write_whole(folder / "results.md", results)
    tables = [
        paper_tables.participants_table(flow, facts),
        paper_tables.results_table(findings, flow),
    ]
    paper_tables.write_paper_tables(folder, tables, simulated=design.simulated)

    sections = list(_opening(first, pictures, settings))
    folded = [
        *_for_the_paper(results, (folder / "methods.md").read_text(encoding="utf-8"), tables),
        Section("participants", "Participant flow", flow_diagram.flow_parts(flow)),
        Section("flagged", "Flagged for review", flag_parts(flags)),
        *_details(folder, settings, pictures, quality),
        Section("tests", "All tests", all_tests_parts(findings, absences)),
    ]
    sections += [replace(section, folded=True) for section in folded]
    figures = FigureFiles(folder, simulated=design.simulated)
    write_page(
        folder / "report.html",
        facts.title or _default_title(design, settings),
        sections,
        simulated=design.simulated,
        export=figures,
        neighbour=f"{FOLDER}/participants_{flow_diagram.NAME}.svg",
    )
    figures.finish()
    first.save(folder / "report_summary.json")


def _default_title(design: Design, settings: Mapping[str, Any]) -> str:
    if design.simulated:
        return f"Stillwave's simulated study “{settings['simulation']['design']}”"
    return "Stillwave report"


def _labels(design: Design, settings: Mapping[str, Any]) -> dict[str, Mapping[str, str]]:
    methods = {name: declared(name) for name in design.methods}
    return {name: m.given(m.settings(**settings[name])).labels for name, m in methods.items()}


def _opening(
    first: FirstScreen, pictures: ResultPictures, settings: Mapping[str, Any]
) -> Iterator[Section]:
    findings = first.findings
    parts: list[Any] = [first]
    if findings.featured is not None and findings.featured.n:
        parts.append(pictures.picture(findings.featured, "result"))
    yield Section("main", "", parts)
    if forest := forest_of(findings):
        yield Section("forest", "", [forest])
    if len(findings.design.contrasts) > MAX_DRAWN:
        yield Section("many", "", [MANY_CONTRASTS])
    if findings.design.simulated:
        planted = planted_parts(settings["simulation"]["design"], findings)
        yield Section("planted", "Planted and found", planted)


def _for_the_paper(
    results: str, methods: str, tables: Sequence[paper_tables.PaperTable]
) -> Iterator[Section]:
    yield Section("results", "Results section", [Files(["results.md"]), Prose(results)])
    yield Section("methods", "Methods text", [Files(["methods.md"]), Prose(methods)])
    names = [f"{paper_tables.FOLDER}/{t.name}.{kind}" for t in tables for kind in ("html", "tsv")]
    yield Section("tables", "Tables for the paper", [Files(names), *tables])


def _details(
    folder: Path, settings: Mapping[str, Any], pictures: ResultPictures, quality: pd.DataFrame
) -> Iterator[Section]:
    findings = pictures.findings
    design, checks = findings.design, findings.checks
    view, maps = _view(findings), read_table(folder / "group_maps.tsv")
    yield Section("quality", "Data quality", cohort_quality(quality, design.groups, view.colours))
    yield from segment_sections(pictures.segments, findings, view.colours)
    for method in design.methods:
        results = method_results(folder, method, settings[method], design)
        parts = method_parts(method, results, maps, view, pictures)
        yield Section(method, declared(method).title, parts)
    if design.scores:
        yield Section("scores", "Scores", score_parts(findings))
    if checks.sham is not None:
        yield Section("sham", "Bias from unequal durations (sham)", sham_parts(checks.sham, design))
    if checks.robustness is not None:
        yield Section("robustness", "Robustness", robustness_parts(checks.robustness, design))
    cohort = [cohort_table(folder, design), *applied_decisions(folder, design)]
    yield Section("subjects", "Preprocessing of each participant", cohort)


def _view(findings: Findings) -> View:
    design, contrasts = findings.design, findings.design.contrasts
    if len(contrasts) > MAX_DRAWN:
        main = {c.condition for c in findings.question.comparisons} if findings.question else set()
        contrasts = [pair for pair in contrasts if pair in main]
    return View(design.conditions, contrasts if len(contrasts) <= MAX_DRAWN else [])
