"""A results section in APA style, as Markdown."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from stillwave.drawing.findings import APA_LEVEL
from stillwave.drawing.numbers import counted, sentence_case
from stillwave.methods import declared
from stillwave.report.flow import Flow
from stillwave.report.markdown import escaped, in_apa_style
from stillwave.report.study.findings import ONE_PERSON, Findings, is_significant

MAX_WRITTEN = 12  # Of more results than this, only the significant ones get a sentence.
PREFACE = (
    "*Written from the result tables. Table 1 and Table 2 are in the folder `paper_tables`. "
    "Figure 1 is `main_result` in the folder `report_figures`, and Figure 2 is "
    "`participants_flow`. Square brackets around words mark what only you can add.*"
)
CONFOUNDED = "This result was confounded (see Sensitivity analyses)."
IN_DOUBT = "This result should be interpreted with caution (see Sensitivity analyses)."


def results_section(
    findings: Findings, flow: Flow, title: str | None, warnings: Sequence[str]
) -> str:
    """The main results, the secondary ones, the sensitivity analyses, and the participants."""
    paragraphs = [f"# Results: {escaped(title)}" if title else "# Results"]
    simulated = "**The data were simulated.** " if findings.design.simulated else ""
    paragraphs.append(simulated + PREFACE)
    secondary = _written_secondary(findings)
    sections = {
        "Main results": _main(findings),
        "Secondary results": _secondary(findings, secondary),
        "Sensitivity analyses": _sensitivity(findings, secondary),
        "Participants": [f"{' '.join(flow.sentences())} See Table 1 and Figure 2."],
        "Limitations to address": [f"[{warning}]" for warning in warnings],
    }
    for heading, texts in sections.items():
        if written := [in_apa_style(text) for text in texts]:
            paragraphs += [f"## {heading}", *written]
    return "\n\n".join(paragraphs) + "\n"


def _main(findings: Findings) -> Iterator[str]:
    if findings.question is None or findings.featured is None:
        yield "The study had no main test, so its measures were only described."
        return
    written = _written_main(findings)
    first, *others = written
    yield _sentence(first, findings) + (" Figure 1 shows the data." if first.n else "")
    for test in others:
        yield _sentence(test, findings)
    opening = f"{sentence_case(findings.question.title)} was the main test."
    yield f"{opening} {_family(findings.main, written, 'main')}"
    if findings.design.sittings:
        yield ONE_PERSON
    yield from _definitions(written, findings)


def _written(tests: list[Any]) -> list[Any]:
    return tests if len(tests) <= MAX_WRITTEN else list(filter(is_significant, tests))


def _written_main(findings: Findings) -> list[Any]:
    """The result of the report's first screen comes first."""
    if findings.featured is None:
        return []
    others = [test for test in _written(findings.main) if test is not findings.featured]
    return [findings.featured, *others]


def _written_secondary(findings: Findings) -> list[Any]:
    """Those that stand beside the main results, and any other that is significant."""
    beside = findings.leading[~findings.leading["main"]]
    chosen = {
        test.Index
        for _, rows in beside.groupby("test", sort=False)
        for test in _written(list(rows.dropna(subset="p").itertuples()))
    }
    return [
        test
        for test in findings.primary.itertuples()
        if not test.main and (test.Index in chosen or is_significant(test))
    ]


def _secondary(findings: Findings, written: list[Any]) -> Iterator[str]:
    tests = [test for test in findings.primary.itertuples() if not test.main]
    if not tests:
        return
    yield _family(tests, written, "secondary")
    for test in written:
        yield _sentence(test, findings)
    defined = {(test.method, test.measure) for test in _written_main(findings)}
    yield from _definitions([t for t in written if (t.method, t.measure) not in defined], findings)


def _sentence(test: Any, findings: Findings) -> str:
    sentence = findings.sentence(test)
    if not is_significant(test):
        return sentence
    if findings.is_confounded(test):
        return f"{sentence} {CONFOUNDED}"
    if any(remark.undermines for remark in findings.remarks(test)):
        return f"{sentence} {IN_DOUBT}"
    return sentence


def _family(tests: list[Any], written: list[Any], family: str) -> str:
    """How many there are, how they were adjusted, and how many are significant."""
    tested = [test for test in tests if pd.notna(test.p)]
    significant = sum(map(is_significant, tested))
    if not tested:
        return f"No {family} test could be run."
    if len(tested) == 1:
        text = f"There was one {family} test, so its p-value was not adjusted."
    else:
        text = (
            f"The {len(tested)} {family} tests were adjusted as one family by Holm's method, and "
            f"{significant or 'none'} {'were' if significant > 1 else 'was'} significant "
            f"(adjusted p < {APA_LEVEL})."
        )
    if untested := len(tests) - len(tested):
        text += f" {sentence_case(counted(untested, 'further test'))} could not be run."
    if len(written) < len(tests):
        return f"{text} Table 2 also has those that are not given here."
    return f"{text} See also Table 2."


def _definitions(tests: list[Any], findings: Findings) -> Iterator[str]:
    """Of the measures that no published method has."""
    first_tests = {(test.method, test.measure): test for test in tests}
    for (method, feature), test in first_tests.items():
        if definition := declared(method).definitions.get(feature):
            label = sentence_case(findings.label(test))
            yield f"{label} is a measure that Stillwave introduces. {definition}"


def _sensitivity(findings: Findings, secondary: list[Any]) -> Iterator[str]:
    """Of the main results, and of the significant secondary ones."""
    main = _written_main(findings)
    tests = [test for test in main if pd.notna(test.p)] + list(filter(is_significant, secondary))
    for test in tests:
        if remarks := findings.remarks(test):
            name = f"{sentence_case(findings.label(test))} ({findings.comparison_title(test)})"
            yield " ".join([f"{name}:", *(remark.text for remark in remarks)])
    exploratory = findings.tests[findings.tests["family"] == "exploratory"]["p"].count()
    if exploratory:
        yield f"Exploratory analyses ({counted(exploratory, 'test')}) are not reported here."
