"""What a simulated study planted, beside what was found."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from stillwave.drawing.numbers import counted
from stillwave.drawing.parts import Part, Table
from stillwave.methods import declared
from stillwave.report.study.findings import Findings, is_significant
from stillwave.results.significance import LEVEL
from stillwave.simulation.planted import PLANTED, Planted

CAPTION = (
    "The effects that the simulation contains. Blinks, muscle activity and other artifacts were "
    "added too. Any other significant result is a side effect of these, or chance."
)


def planted_parts(simulation: str, findings: Findings) -> Iterator[Part]:
    rows = [row for planted in PLANTED[simulation] for row in _rows(planted, findings)]
    yield Table(CAPTION, ["Planted", "Found?", "Result"], rows)


def _rows(planted: Planted, findings: Findings) -> list[list[str]]:
    design, tests = findings.design, findings.tests
    if planted.method not in design.methods:
        return [[planted.words, "Not looked for.", f"The study does not run {planted.method}."]]
    tests = tests[(tests["method"] == planted.method) & (tests["feature"] == planted.feature)]
    tests = tests[tests["test"] == planted.test]
    tests = tests[tests["contrast"].isin(design.contrasts_or_levels)]
    if tests.empty:
        where = f"See the section {declared(planted.method).title}."
        return [[planted.words, "No primary test looks for it.", where]]
    return [
        [planted.words, _verdict(planted, test), findings.qualified(test)]
        for test in tests.itertuples()
    ]


def _verdict(planted: Planted, test: Any) -> str:
    participants = counted(test.n, "participant")
    if np.isnan(test.p):
        return f"Not tested, with {participants}."
    if planted.sign == 0:
        return "No: there is a difference." if is_significant(test) else "Yes: no difference."
    has_the_sign = np.sign(test.estimate) == planted.sign
    if is_significant(test):
        return "Yes." if has_the_sign else "No: the difference has the other sign."
    if has_the_sign and test.p < LEVEL:
        verdict = f"Not after correction for multiple tests, with only {participants}."
    else:
        verdict = f"No, with only {participants}."
    return f"{verdict} {planted.obstacle}".strip()
