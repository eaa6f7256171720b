"""The main and the secondary results, each as a sentence, and what their checks found."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from stillwave.drawing.findings import WARNING, apa_p, caution, means_sentence
from stillwave.drawing.numbers import sentence_case
from stillwave.drawing.prose import listing
from stillwave.group.cells import Cells, as_cells, by_cell, no_values
from stillwave.group.confounds import Verdict, confound_check
from stillwave.group.design import Comparison, Design
from stillwave.group.families import MAIN, SECONDARY
from stillwave.group.means import level_means
from stillwave.group.model import Result, Standing
from stillwave.group.models import all_models
from stillwave.group.models.tost import MODEL as TOST
from stillwave.group.models.tost import T_TESTS
from stillwave.group.question import Question, main_question
from stillwave.group.tested import Tested
from stillwave.methods import declared
from stillwave.report.study.checks import Checks, Remark
from stillwave.report.study.confound_text import NO_CHECK, confound_sentences
from stillwave.report.wording import Wording
from stillwave.results.interference import interference_warning
from stillwave.results.significance import LEVEL

MAX_MEANS = 12
ONE_PERSON = (
    "The study has one participant, so the session is the unit of analysis. The results hold for "
    "this person alone. The t-tests and the trends are adjusted for serial correlation between "
    "the sessions."
)


@dataclass(frozen=True)
class Findings:
    """`tests` is all of `tests.tsv`. An argument `test` is one of its rows, as a named tuple."""

    tests: pd.DataFrame
    wording: Wording
    checks: Checks

    @property
    def design(self) -> Design:
        return self.wording.design

    @cached_property
    def question(self) -> Question | None:
        return main_question(self.design)

    @cached_property
    def tested(self) -> Tested:
        return Tested(self.tests, self.design)

    @cached_property
    def primary(self) -> pd.DataFrame:
        """The main rows, with the features as the config orders them, and then the secondary."""
        rows = self.tests[self.tests["family"].isin([MAIN, SECONDARY])]
        named = self.question.features if self.question else []
        rank = {feature: place for place, feature in enumerate(named)}
        places = {
            "model_place": [self.tested.model(row).order for row in rows.itertuples()],
            "feature_place": [
                rank.get((r.method, r.measure), len(rank)) for r in rows.itertuples()
            ],
        }
        order = ["family", "model_place", "session", "contrast", "groups", "feature_place"]
        return rows.assign(**places).sort_values(order, kind="stable").drop(columns=list(places))

    @cached_property
    def main(self) -> list[Any]:
        return list(self.primary[self.primary["main"]].itertuples())

    @cached_property
    def featured(self) -> Any | None:
        """The first significant main row. Else the first that was tested, whatever its p."""
        significant = [test for test in self.main if is_significant(test)]
        tested = [test for test in self.main if pd.notna(test.p)]
        described = [test for test in self.main if test.n]
        return next(iter(significant or tested or described or self.main), None)

    @cached_property
    def leading(self) -> pd.DataFrame:
        """The main rows, then the secondary ones that stand beside them. No result decides this."""
        rows = self.primary
        secondary = rows[~rows["main"]]
        beside = [self._is_beside_main(self.tested.comparison(r)) for r in secondary.itertuples()]
        return pd.concat([rows[rows["main"]], secondary.loc[beside]])

    def label(self, test: Any) -> str:
        return self.wording.words(test.method, test.measure)[0]

    def estimate_unit(self, test: Any) -> str:
        _, unit = self.wording.words(test.method, test.measure)
        return self.tested.model(test).estimate_unit(self.tested.comparison(test), unit)

    def comparison_title(self, test: Any) -> str:
        tested = self.tested
        return tested.model(test).caption(tested.comparison(test), tested.design_of(test))

    def result(self, test: Any) -> Result:
        label, unit = self.wording.words(test.method, test.measure)
        return Result(test, self.tested.comparison(test), self.tested.design_of(test), label, unit)

    def sentence(self, test: Any) -> str:
        result = self.result(test)
        sentence = self.tested.model(test).sentence(result)
        if pd.isna(test.df_error) or test.family not in (MAIN, SECONDARY):
            return sentence
        included = self.tested.included(test)
        means = level_means(self.cells(test), result.comparison, result.design, included)
        if 0 < len(means) <= MAX_MEANS:
            return f"{sentence} {means_sentence(means, result.unit)}"
        return sentence

    def cells(self, test: Any) -> Cells:
        """Each participant's values of the row's feature."""
        design, features = self.tested.design_of(test), self.wording.features
        rows = features[(features["method"] == test.method) & (features["feature"] == test.measure)]
        return as_cells(by_cell(rows, design).get(test.measure, no_values(design)))

    def qualified(self, test: Any) -> str:
        """A row's sentence, with its family, its confound check and any interference."""
        opening = ["Secondary result."] if test.family == SECONDARY else []
        remarks = [*self._confounds(test), *_warnings(test)]
        return " ".join([*opening, self.sentence(test), *(remark.text for remark in remarks)])

    def remarks(self, test: Any) -> list[Remark]:
        """What each sensitivity analysis and each check says of a main or secondary result."""
        remarks = [*self._confounds(test), *self._distribution_free(test)]
        remarks += _warnings(test)
        caveat = declared(test.method).caveats.get(test.measure)
        if caveat and test.p < LEVEL:
            remarks.append(Remark(caveat, undermines=True))
        remarks += self.checks.verdicts(test, self.tested.comparison(test))
        has_equivalence = test.p >= LEVEL and self.tested.model(test) in T_TESTS
        if has_equivalence and (equivalence := self.tested.beside(test, TOST.name)):
            remarks.append(Remark(self.sentence(equivalence)))
        return remarks

    def is_confounded(self, test: Any) -> bool:
        check = confound_check(test, self.tested)
        return check is not None and check.verdict is Verdict.CONFOUNDED

    def _is_beside_main(self, comparison: Comparison) -> bool:
        if self.question is None or comparison.is_within_a_group:
            return False
        if comparison.factors or comparison.predictor:
            return True
        is_usual = comparison.condition.is_difference or not self.design.contrasts
        conditions, sessions = self._asked
        return comparison.session in sessions and (is_usual or comparison.condition in conditions)

    @cached_property
    def _asked(self) -> tuple[set[Any], set[Any]]:
        """The conditions and the sessions of the main question."""
        comparisons = self.question.comparisons if self.question else []
        return {c.condition for c in comparisons}, {c.session for c in comparisons}

    def _confounds(self, test: Any) -> Iterator[Remark]:
        """Of every main result that was tested, and of any other that states a difference."""
        if test.role != "primary" or pd.isna(test.p) or not (test.main or test.p < LEVEL):
            return
        check = confound_check(test, self.tested)
        if check is None:
            if test.p < LEVEL and self.tested.model(test).standing is not Standing.SENSITIVITY:
                yield Remark(NO_CHECK)
            return
        _, unit = self.wording.words(test.method, test.measure)
        confounds = self.design.controls[test.method][test.measure]
        is_in_doubt = check.verdict in (Verdict.CONFOUNDED, Verdict.INCONCLUSIVE)
        yield Remark(confound_sentences(check, confounds, unit), is_in_doubt and bool(confounds))

    def _distribution_free(self, test: Any) -> Iterator[Remark]:
        name = self.tested.model(test).name
        repeats = [
            (model, row)
            for model in all_models().values()
            if model.unadjusted == name
            and (row := self.tested.beside(test, model.name))
            and pd.notna(row.p)
        ]
        if not repeats:
            return
        results = listing(f"{model.title} gave {apa_p(row.p)}" for model, row in repeats)
        text = f"Without assuming normality, {results} (uncorrected)."
        if all(math.isclose(row.p, model.smallest_p(row)) for model, row in repeats):
            yield Remark(f"{text} That is the smallest p possible with this sample size.")
        elif is_significant(test) and any(row.p >= LEVEL for _, row in repeats):
            yield Remark(f"{text} This does not confirm the result.", undermines=True)
        else:
            yield Remark(text)


def _warnings(test: Any) -> Iterator[Remark]:
    """Of the test itself, and of narrow-band interference."""
    if caution(test):
        yield Remark(caution(test), undermines=bool(test.p < LEVEL))
    if pd.notna(test.interference):
        warning = interference_warning(test.interference).removeprefix(WARNING)
        yield Remark(sentence_case(warning.strip()), undermines=True)


def is_significant(test: Any) -> bool:
    return bool(test.p_adjusted < LEVEL)
