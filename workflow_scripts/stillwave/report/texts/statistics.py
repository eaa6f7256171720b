"""The statistics, for the methods section."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from stillwave.drawing.prose import listing, percent, quoted
from stillwave.group.design import Design, Term
from stillwave.group.families import SECONDARY
from stillwave.group.model import Model
from stillwave.group.models import all_models
from stillwave.group.phrases import term_words
from stillwave.group.question import Question, main_question
from stillwave.group.slopes import TIME
from stillwave.report.wording import label_of
from stillwave.results.significance import LEVEL, POWER
from stillwave.results.tables import read_table
from stillwave.study.settings.statistics import SegmentSettings

MAX_NAMED = 12
SERIAL = (
    "The standard errors of t-tests and trends were adjusted for AR(1) errors. They were "
    "averaged over lag-1 correlations from 0 to 1, weighted by the restricted likelihood, and had "
    "Satterthwaite's degrees of freedom."
)
REFERENCES = {
    "(Maris": "Maris E, Oostenveld R (2007). Nonparametric statistical testing of EEG- and "
    "MEG-data. Journal of Neuroscience Methods 164:177.",
    "(Rouder": "Rouder JN, Speckman PL, Sun D, Morey RD, Iverson G (2009). Bayesian t tests for "
    "accepting and rejecting the null hypothesis. Psychonomic Bulletin & Review 16:225.",
}


def statistics_summary(design: Design, tests: pd.DataFrame) -> str:
    if not (question := main_question(design)):
        return "The study had no main test, so its measures were only described."
    primary = listing(label for labels in design.labels.values() for label in labels.values())
    opening = (
        f"The {question.design.unit_word} was the unit of analysis. Primary measures: "
        f"{primary or 'none'}. [Say whether they, and the main test, were chosen before the data "
        f"were seen.] {_main_test(question, tests)}"
    )
    if not (count := int(tests["p"][tests["main"]].count())):
        return f"{opening} The data did not allow this test."
    secondary = int(tests["p"][tests["family"] == SECONDARY].count())
    main = "The p-value of the one main test was not adjusted."
    if count > 1:
        main = f"The p-values of the {count} main tests were adjusted by Holm's method."
    if secondary > 1:
        main += f" The {secondary} secondary tests were Holm-adjusted as a separate family."
    return (
        f"{opening} The significance level was {LEVEL:.0%}, and t-tests were two-sided. {main} "
        "Confidence intervals were not adjusted. In sensitivity analyses, t-tests of differences "
        "were adjusted for alpha and high-frequency power, unless the measure was of that band. "
        "All other measures "
        "were exploratory, and adjusted by the method of Benjamini and Hochberg. Maps, where "
        "compared, were explored with cluster permutation tests, which were not corrected for the "
        "number of maps."
    )


def statistics_paragraphs(
    results: Path, design: Design, segments: SegmentSettings
) -> Iterator[str]:
    tests, reported = read_table(results / "tests.tsv"), design.as_reported()
    models = [model.methods_text(reported) for model in _models_that_ran(tests, reported)]
    yield " ".join([*_units(design), *_segments(design, segments, tests), *models])
    text = _corrections(design)
    if any(len(read_table(results / f"{n}.tsv")) for n in ("maps", "group_maps", "time_courses")):
        between = ", or between groups with as many shuffles" if design.group_names else ""
        text += (
            " Maps and time courses were explored with cluster permutation tests (Maris and "
            f"Oostenveld, 2007): neighbouring points with p < {LEVEL} formed clusters, whose "
            "absolute sum of t was compared with the largest in each of up to 2000 sign flips"
            f"{between}. Electrodes were neighbours if they shared an edge of the cap's "
            "triangulation and lay within 65°."
        )
    yield text


def statistics_references(text: str, design: Design, tests: pd.DataFrame) -> list[str]:
    cited = [reference for mark, reference in REFERENCES.items() if mark in text]
    models = _models_that_ran(tests, design.as_reported())
    return [*cited, *(reference for model in models for reference in model.references)]


def _models_that_ran(tests: pd.DataFrame, design: Design) -> list[Model]:
    names = set(tests["test"][tests["p"].notna()])
    return [model for model in all_models().values() if model.test_name(design) in names]


def _main_test(question: Question, tests: pd.DataFrame) -> str:
    comparisons, design = question.comparisons, question.design
    what = _listed([comparison.condition for comparison in comparisons])
    if comparisons[0].factors:
        what = listing(f"the {term_words(tuple(map(quoted, c.factors)))}" for c in comparisons)
    if design.main.features:
        labels = listing(label_of(*feature, design) for feature in question.features)
        what = f"{labels}, for {what}"
    parts = [f"The main test was {question.title}, of {what}"]
    if predictors := list(tests["predictor"][tests["main"]].dropna().unique()):
        parts.append(f"in relation to {listing(map(quoted, predictors), 'or')}")
    if sessions := _listed([comparison.session for comparison in comparisons]):
        parts.append(f"in session {sessions}")
    if groups := _listed([comparison.groups for comparison in comparisons]):
        where = "between the groups" if comparisons[0].is_between_groups else "within the group"
        parts.append(f"{where} {groups}")
    if covariates := question.model.adjusted_for(comparisons[0], design):
        names = (quoted(name) if name in design.covariates else name for name in covariates)
        parts.append(f"adjusted for {listing(names)}")
    return ", ".join(parts) + "."


def _listed(terms: list[Term | None]) -> str:
    names = [" minus ".join(map(quoted, filter(None, t))) for t in dict.fromkeys(terms) if t]
    if len(names) > MAX_NAMED:
        names[MAX_NAMED:] = [f"{len(names) - MAX_NAMED} more"]
    return listing(names)


def _units(design: Design) -> Iterator[str]:
    if design.sittings:
        yield (
            "The study had one participant, so the session was the unit of analysis, and the "
            f"findings hold for this person alone. {SERIAL}"
        )
    elif design.sessions:
        yield (
            "The participant was the unit of analysis. The sessions "
            f"{listing(map(quoted, design.sessions))} "
            "were cleaned separately, and measured with one fit of each method to all of them. "
            "Each comparison was made within each session, and on the change between sessions."
        )
    else:
        yield "The participant was the unit of analysis, with sessions pooled."
    if design.contrasts:
        yield f"The contrasts were {_listed([Term(*pair) for pair in design.contrasts])}."
    yield f"Tests were two-sided, at {LEVEL:.0%}."


def _segments(design: Design, settings: SegmentSettings, tests: pd.DataFrame) -> Iterator[str]:
    has_time_course = settings.seconds and (tests["predictor"] == TIME).any()
    if design.ratings:
        yield f"Measures were computed over the {settings.before_rating:g} s before each rating."
    if has_time_course:
        yield f"For their time course, measures were computed every {settings.seconds:g} s."
    if design.ratings or has_time_course:
        least = percent(settings.min_clean_share)
        yield f"Segments with less than {least} of clean data were excluded."


def _corrections(design: Design) -> str:
    primary = [
        label_of(method, feature, design)
        for method, features in design.primary.items()
        for feature in features
    ]
    return (
        f"The primary measures were {listing(primary) or 'none'}. The main tests were one family "
        "for Holm's correction. The primary measures' other t-tests and F tests, over all "
        "contrasts, sessions and groups, were secondary, and a second family. Each kind of "
        "sensitivity analysis was adjusted by itself. All other measures were exploratory, and "
        "adjusted by Benjamini and Hochberg's method for each kind of test. The 95% CIs of effect "
        "sizes came from the noncentral t or F distribution. Each t-test had a JZS Bayes factor "
        "with a Cauchy prior of scale 0.707 (Rouder et al., 2009), and the effect that it would "
        f"detect with {POWER:.0%} power. Between groups, these and Hedges' g assumed equal "
        "variances. Nothing was tested on fewer than three "
        f"{design.as_reported().unit_word}s."
    )
