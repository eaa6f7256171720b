"""The one test that answers a design's main question."""

from dataclasses import dataclass

from stillwave.group.design import ALL, Design, Term
from stillwave.results.significance import BY_SESSION

TEST_WORDS = {
    "paired_t": "the paired t-test",
    "welch_t": "Welch's t-test",
    "welch_anova": "Welch's analysis of variance",
    "ancova": "the analysis of covariance",
    "slope_t": "the t-test of each person's own slope",
    f"paired_t{BY_SESSION}": "the paired t-test over sessions",
    f"slope_t{BY_SESSION}": "the t-test of each session's own slope",
    "practice_trend": "the regression over sessions",
}


@dataclass(frozen=True)
class Question:
    """It is answered by the primary features' rows of this `test`, `contrasts` and `session`."""

    words: str
    test: str
    contrasts: list[str]
    session: str = ALL

    def __str__(self) -> str:
        return f"{self.words} This is answered by {TEST_WORDS[self.test]} ({self.test})."


def main_question(design: Design) -> Question | None:
    """Sessions outrank ratings, ratings outrank groups, and groups outrank contrasts."""
    contrasts, terms = design.contrasts, design.contrasts_or_levels
    what = "the difference between conditions" if contrasts else "the EEG"
    if design.sessions and not design.sittings:
        first, last = design.sessions[0], design.endpoint or design.sessions[-1]
        words = f"Did {what} change from {first} to {last}"
        test, ending = _between(design) if design.group_names else ("paired_t", "?")
        words += " more in one group than in another" if design.group_names else ""
        return Question(words + ending, test, terms, Term(last, first).name)
    if design.ratings and design.has_slopes:
        test = "slope_t" + BY_SESSION * bool(design.sittings)
        return Question("Does the EEG go with a person's own ratings?", test, design.conditions)
    if design.sittings and contrasts:
        words = "Do the conditions differ in this person?"
        return Question(words, f"paired_t{BY_SESSION}", terms)
    if design.sittings:
        return Question("Does this person's EEG change over the sessions?", "practice_trend", terms)
    if design.group_names:
        test, ending = _between(design)
        return Question(f"Do the groups differ in {what}{ending}", test, terms)
    return Question("Do the conditions differ?", "paired_t", terms) if contrasts else None


def _between(design: Design) -> tuple[str, str]:
    if design.covariates:
        return "ancova", f", at equal {' and '.join(design.covariates)}?"
    return "welch_anova" if len(design.group_names) > 2 else "welch_t", "?"
