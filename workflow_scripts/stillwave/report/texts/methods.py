"""A methods section, written from the settings that ran and from what they did."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from stillwave import __version__
from stillwave.drawing.numbers import counted, sentence_case
from stillwave.drawing.prose import listing
from stillwave.drawing.view import MethodResults
from stillwave.group.design import Design
from stillwave.group.gather import step_status
from stillwave.group.quality import as_features
from stillwave.group.tested import Tested
from stillwave.methods import declared, part_of
from stillwave.report.absences import Absences
from stillwave.report.flow import Flow, participant_flow
from stillwave.report.markdown import escaped
from stillwave.report.results import method_results
from stillwave.report.study_facts import StudyFacts
from stillwave.report.texts.cleaning import REFERENCES, cleaning_paragraphs, cleaning_summary
from stillwave.report.texts.quality import quality_paragraph, quality_summary
from stillwave.report.texts.statistics import (
    statistics_paragraphs,
    statistics_references,
    statistics_summary,
)
from stillwave.results.tables import read_table
from stillwave.study.settings.cleaning import CleanSettings
from stillwave.study.settings.reading import ReadingSettings
from stillwave.study.settings.statistics import SegmentSettings


def methods_section(
    results: Path,
    config: Mapping[str, Any],
    design: Design,
    facts: StudyFacts,
    versions: Mapping[str, list[str]],
) -> str:
    """A short section for the paper, and below it a supplement with every setting."""
    folders = {subject: results / f"sub-{subject}" for subject in design.subjects}
    cleaned = {s: folder for s, folder in folders.items() if step_status(folder, "clean").ok}
    reading = ReadingSettings(**{key: config[key] for key in ReadingSettings.model_fields})
    clean = CleanSettings(**config["clean"])
    quality = as_features(read_table(results / "quality.tsv"), results, design)
    tests = read_table(results / "tests.tsv")
    absences = Absences(results, Tested(tests, design), facts)
    flow = participant_flow(absences)
    exclusions = _exclusions(flow, absences)
    preset = f" and its preset {config['preset']}" if config["preset"] else ""

    short = ["# Methods", _preface(design), "## Participants"]
    short += [_participants(folders, flow, exclusions), "## Recording and preprocessing"]
    short.append(
        f"The analysis used Stillwave {__version__}{preset}; the supplement has the details."
    )
    short += cleaning_summary(cleaned, clean)
    short.append(quality_summary(tests))
    long = ["# Supplement"]
    if exclusions:
        long += ["## Exclusions", exclusions]
    long += ["## Preprocessing in detail", *cleaning_paragraphs(cleaned, clean, reading)]
    long.append(quality_paragraph(quality))
    references = [text for cited, text in REFERENCES.items() if cited in " ".join(long)]
    for method in design.methods:
        pages, title = part_of(method, "pages"), declared(method).title
        of_method = method_results(results, method, config[method], design)
        counts = _counts(method, of_method, len(cleaned), design)
        short += [f"## {title}", f"{pages.summary(of_method.settings, of_method)} {counts}"]
        long += [f"## {title} in detail", *pages.paragraphs(of_method.settings, of_method)]
        references += pages.REFERENCES
    short += ["## Statistics", statistics_summary(design, tests)]
    long.append("## Statistics in detail")
    long += statistics_paragraphs(results, design, SegmentSettings(**config["segments"]))
    references += statistics_references(" ".join(long), design, tests)
    packages = listing(f"{name} {'/'.join(numbers)}" for name, numbers in versions.items())
    long += ["## Software", f"The random seed was {design.seed}, and the packages were {packages}."]
    long += ["# References", "\n".join(f"- {reference}" for reference in sorted(set(references)))]
    return "\n\n".join([*short, *long]) + "\n"


def _counts(method: str, results: MethodResults, cleaned: int, design: Design) -> str:
    having = results.features.dropna(subset="value").groupby("feature")["subject"].nunique()
    fewer = [
        f", and {design.labels[method][feature]} for {having.get(feature, 0)}"
        for feature in design.primary[method]
        if having.get(feature, 0) < len(results.folders)
    ]
    who = (
        f"{len(results.folders)} of the {counted(cleaned, 'participant')} who passed preprocessing"
    )
    return f"This gave results for {who}{''.join(fewer)}."


def _preface(design: Design) -> str:
    simulated = "**The data were simulated.** " if design.simulated else ""
    return f"{simulated}*Written from what ran. Square brackets mark what only you can add.*"


def _participants(folders: Mapping[str, Path], flow: Flow, exclusions: str) -> str:
    sentences = [escaped(sentence) for sentence in flow.sentences()]
    if exclusions:
        sentences.append("The supplement gives each reason.")
    decided = sum(
        len(step_status(folder, step).decisions)
        for folder in folders.values()
        for step in ("clean", *flow.design.methods)
    )
    if decided:
        sentences.append(
            f"Inspection led to {counted(decided, 'manual decision')}, which the report lists."
        )
    sentences.append(
        "[Add recruitment, experience, the rationale for the sample size, and ethics.]"
    )
    return " ".join(sentences)


def _exclusions(flow: Flow, absences: Absences) -> str:
    """A Markdown list."""
    who = sentence_case(flow.design.unit_word)
    lines = [f"{who} {unit} was {why}" for unit, why in flow.not_preprocessed.items()]
    lines += [
        f"{who} {unit} was in no main test ({why})" for unit, why in flow.not_analysed.items()
    ]
    for unit in flow.preprocessed:
        gaps = [flow.partly_analysed.get(unit)]
        if flow.design.unit == "subject":
            gaps += absences.lost_sessions(unit).values()
        unsaid = [gap for gap in dict.fromkeys(gaps) if gap and gap != flow.not_analysed.get(unit)]
        lines += [f"{who} {unit} lacked some data ({gap})" for gap in unsaid]
    return "\n".join(f"- {escaped(line.removesuffix('.'))}." for line in lines)
