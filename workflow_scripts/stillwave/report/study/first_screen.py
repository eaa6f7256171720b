"""What a reader sees first, and the terminal last: the main result, and whether to rely on it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from stillwave.drawing.findings import APA_LEVEL
from stillwave.drawing.numbers import counted, sentence_case
from stillwave.drawing.prose import listing
from stillwave.errors import some
from stillwave.report.flow import Flow
from stillwave.report.study.checks import Remark
from stillwave.report.study.cohort import Flag, flagged_sentence
from stillwave.report.study.findings import ONE_PERSON, Findings, is_significant
from stillwave.results.file_facts import FileFacts
from stillwave.results.status import write_whole

MAX_NAMED = 4


@dataclass(frozen=True)
class FirstScreen:
    """A page part.

    `warnings` concern the whole study, `missing` says who has no result of a step, and `flags` what
    there is to review.
    """

    findings: Findings
    flow: Flow
    files: Sequence[FileFacts]
    warnings: list[str]
    missing: list[str]
    flags: list[Flag]
    day: date

    @property
    def study(self) -> str:
        """The design, in a line."""
        design, flow = self.findings.design, self.flow
        who = f"{len(flow.analysed)} of {counted(len(flow.recorded), flow.design.unit_word)}"
        facts = [f"{who} analysed"]
        if design.sittings:
            facts[0] = f"One participant, {facts[0]}"
        if design.group_names:
            facts.append(f"groups: {flow.by_group(flow.analysed)}")
        name = "condition" if len(design.conditions) == 1 else "conditions"
        facts.append(f"{name}: {some(design.conditions, MAX_NAMED)}")
        if design.sessions and not design.sittings:
            facts.append(f"sessions: {some(design.sessions, MAX_NAMED)}")
        if counts := sorted({len(file.electrodes) for file in self.files}):
            fewest = f"{counts[0]} to " if len(counts) > 1 else ""
            facts.append(fewest + counted(counts[-1], "electrode"))
        return " · ".join(facts)

    @property
    def flagged(self) -> str:
        return flagged_sentence(self.flags, self.findings.design)

    @property
    def date(self) -> str:
        return f"{self.day.day} {self.day:%B %Y}"

    @property
    def heading(self) -> str:
        test = self.findings.featured
        if test is None:
            return "No main result"
        if pd.isna(test.p):
            return "Main result: not tested"
        if not is_significant(test):
            return "Main result: not significant"
        if self.findings.is_confounded(test):
            return "Main result: significant, but confounded"
        if self.warnings or any(remark.undermines for remark in self.findings.remarks(test)):
            return "Main result: significant, with reservations"
        return "Main result: significant"

    @property
    def sentence(self) -> str:
        if self.findings.featured is None:
            return "The study has no main test, so its measures are only described."
        return self.findings.sentence(self.findings.featured)

    @property
    def context(self) -> str:
        """How many main tests there are, how they ended, and which of them the sentence gives."""
        tested = [test for test in self.findings.main if pd.notna(test.p)]
        if not tested:
            return ""
        if len(self.findings.main) == 1:
            return "This is the study's only main test."
        if len(tested) == 1:
            return f"Of the {len(self.findings.main)} main tests, only the one above could be run."
        level = f"Holm-adjusted p < {APA_LEVEL}"
        if not self._significant:
            return f"None of the {len(tested)} main tests is significant ({level})."
        if len(self._significant) == 1:
            return f"Of the {len(tested)} main tests, only the one above is significant ({level})."
        others = list(map(self._name, self._significant[1:]))
        if len(others) > MAX_NAMED:
            others[MAX_NAMED:] = [f"{len(others) - MAX_NAMED} more"]
        return (
            f"{len(self._significant)} of the {len(tested)} main tests are significant ({level}): "
            f"{listing(['the one above', *others])}."
        )

    @property
    def untested(self) -> list[str]:
        """Who has cleaned data, but could not enter any main test."""
        if not self.flow.not_analysed:
            return []
        by_cause: dict[str, list[str]] = {}
        for unit, absence in self.flow.not_analysed.items():
            by_cause.setdefault(absence.cause, []).append(unit)
        parts = [f"ID {some(units)} ({cause})" for cause, units in by_cause.items()]
        return [f"Not in any main test: {'; '.join(parts)}."]

    @property
    def remarks(self) -> list[Remark]:
        """What each check says of the result in the sentence."""
        remarks = [Remark(ONE_PERSON)] if self.findings.design.sittings else []
        if self.findings.featured is not None:
            remarks += self.findings.remarks(self.findings.featured)
        return remarks

    @property
    def other_doubts(self) -> list[str]:
        """What undermines the other significant main results."""
        doubts = []
        for test in self._significant[1:]:
            texts = [remark.text for remark in self.findings.remarks(test) if remark.undermines]
            if texts:
                doubts.append(f"{sentence_case(self._name(test))}: {' '.join(texts)}")
        return doubts

    @cached_property
    def _significant(self) -> list[Any]:
        return [test for test in self.findings.main if is_significant(test)]

    def _name(self, test: Any) -> str:
        """With its comparison, where the main tests have several."""
        question, label = self.findings.question, self.findings.label(test)
        if question and len(question.comparisons) > 1:
            return f"{label} ({self.findings.comparison_title(test)})"
        return label

    def save(self, path: Path) -> None:
        """For the lines that end a run."""
        summary = {
            "study": self.study,
            "simulated": self.findings.design.simulated,
            "warnings": self.warnings,
            "untested": self.untested,
            "flagged": self.flagged,
            "heading": self.heading,
            "sentence": self.sentence,
            "context": self.context,
            "doubts": [remark.text for remark in self.remarks if remark.undermines],
            "other_doubts": self.other_doubts,
        }
        write_whole(path, json.dumps(summary, ensure_ascii=False, indent=1))
