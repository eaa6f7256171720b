"""Whether a finding survives the control for alpha and for fast activity, in words."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from stillwave.drawing.numbers import p_equals
from stillwave.drawing.prose import listing
from stillwave.group.design import Design
from stillwave.results.quality import METHOD
from stillwave.results.significance import BY_SESSION, CONTROLLED, LEVEL, T_TESTS
from stillwave.study.declaration import ALPHA_LEVEL, HIGH_LEVEL

WORDS = {ALPHA_LEVEL: "alpha", HIGH_LEVEL: "high-frequency activity"}


@dataclass(frozen=True)
class Nuisances:
    """`tests` is all of `tests.tsv`."""

    tests: pd.DataFrame
    design: Design

    def qualified(self, sentence: str, test: Any) -> str:
        """The sentence of a t-test, continued by its control if it states a difference."""
        if not (test.test.startswith(tuple(T_TESTS)) and test.p < LEVEL):
            return sentence
        same = self.tests.query(
            "contrast == @test.contrast and session == @test.session and groups == @test.groups"
        )
        own = same.query("method == @test.method and feature == @test.feature")
        name = CONTROLLED + test.test.partition("_t")[2]  # With the same ending, if it has one.
        if not (controls := list(own[own["test"] == name].itertuples())):
            return sentence
        control, names = controls[0], self.design.controls[test.method][test.feature]
        allowed = listing(WORDS[name] for name in names)
        evidence = "" if pd.isna(control.p) else f" (controlled {p_equals(control.p)})"
        if control.p < LEVEL and control.estimate * test.estimate > 0:
            return f"{sentence} It remains after allowing for {allowed}{evidence}."
        levels = same[(same["method"] == METHOD) & (same["test"] == test.test)]
        changed = [
            f"the {_direction(level)} in {WORDS[level.feature]}"
            for level in levels[levels["feature"].isin(names) & (levels["p"] < LEVEL)].itertuples()
        ]
        units = "sessions" if test.test.endswith(BY_SESSION) else "subjects"
        doubt = f"the {units} are too few to tell whether it remains after allowing for {allowed}"
        if changed:
            doubt = f"this cannot be told apart from {listing(changed)}"
        joint = ", but" if test.p_adjusted < LEVEL else ", and"
        return f"{sentence.removesuffix('.')}{joint} {doubt}{evidence}."


def _direction(level: Any) -> str:
    if level.test == "welch_t":
        return "groups' difference"
    return "rise" if level.estimate > 0 else "fall"
