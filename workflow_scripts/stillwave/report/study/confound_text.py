"""The confound check of a result, as a sensitivity analysis in words."""

import math
from typing import Any

from stillwave.drawing.findings import apa_p, estimate_and_interval, reason, statistic
from stillwave.drawing.numbers import number
from stillwave.drawing.prose import listing
from stillwave.group.confounds import MATERIAL_DECIBELS, ConfoundCheck, Verdict
from stillwave.results.significance import LEVEL
from stillwave.study.declaration import ALPHA_LEVEL, HIGH_LEVEL

WORDS = {ALPHA_LEVEL: "whole-head alpha power", HIGH_LEVEL: "high-frequency power"}
NO_CHECK = "This test has no confound check."
NO_CONFOUND = "There is no confound check, since the measure overlaps the bands of both confounds."


def confound_sentences(check: ConfoundCheck, confounds: list[str], unit: str) -> str:
    if not confounds:
        return NO_CONFOUND
    adjusted, names = check.adjusted, listing(WORDS[name] for name in confounds)
    if math.isnan(adjusted.p):
        return f"The confound check for {names} is inconclusive. {reason(adjusted)}"
    numbers = f"{estimate_and_interval(adjusted, unit)}, {apa_p(adjusted.p)}"
    if not math.isnan(adjusted.df_error):
        numbers = f"{statistic(adjusted, 'F')}, {apa_p(adjusted.p)}"
    opening = f"In a sensitivity analysis adjusted for {names}, the difference"
    if check.verdict is Verdict.NO_FINDING:
        return f"A sensitivity analysis adjusted for {names} gave {numbers}."
    if check.verdict is Verdict.REMAINS:
        return f"{opening} remained significant ({numbers})."
    removed = "was reversed" if adjusted.p < LEVEL else "was no longer significant"
    if check.verdict is Verdict.CONFOUNDED:
        changes = listing(map(_change, check.changed))
        return f"{opening} {removed} ({numbers}). The result is confounded: {changes}."
    return (
        f"{opening} {removed} ({numbers}). This check is inconclusive, since no confound "
        f"differed significantly by {MATERIAL_DECIBELS} dB or more."
    )


def _change(confound: Any) -> str:
    size = f"{number(abs(confound.estimate))} dB"
    return f"{WORDS[confound.feature]} differed too, by {size} ({apa_p(confound.p)})"
