"""The design, as `stillwave check` prints it."""

from collections.abc import Iterator, Sequence
from itertools import chain

import pandas as pd

from stillwave.errors import some
from stillwave.group.cells import weights
from stillwave.group.design import ALL, Design
from stillwave.group.inference import MIN_SUBJECTS
from stillwave.group.models.welch_anova import WelchAnova
from stillwave.group.question import main_question, question_warnings
from stillwave.planning.checked_study import Study
from stillwave.results.file_facts import FileFacts
from stillwave.study.doubts import crossed_over


def design_counts(study: Study, design: Design) -> str:
    """How many participants, or how many of one person's sessions, each design cell has."""
    rows = pd.DataFrame(row.model_dump() for row in chain(*study.rows.values()))
    groups = design.groups
    unit = "session" if design.sittings else "subject"
    rows["group"] = [groups.get(s, "none" if groups else "all") for s in rows["subject"]]
    keys = ["group", "session"] if design.sessions and not design.sittings else ["group"]
    rows["session"] = pd.Categorical(rows["session"], design.sessions or None)
    counts = rows.groupby([*keys, "condition"], observed=False)[unit].nunique().unstack()
    table = counts.reindex(columns=design.conditions).fillna(0).astype(int)
    lines = [[*keys, *table.columns]]
    lines += [[*(key if len(keys) > 1 else [key]), *sizes] for key, sizes in table.iterrows()]
    text = pd.DataFrame(lines).to_string(index=False, header=False)
    counted = "Sessions" if design.sittings else "Participants"
    return f"{counted} in each design cell:\n{text}"


def design_lines(study: Study, design: Design) -> Iterator[str]:
    names = study.session_names
    if design.sittings:
        yield f"Sessions, in this order unless all have dates: {', '.join(design.sittings)}"
    elif len(names) > 1 and not design.sessions:
        yield f"Sessions: {some(names)}. They are pooled; to compare them, set `sessions`."
    kinds = {
        name: "categories" if isinstance(next(iter(values.values())), str) else "numbers"
        for name, values in (design.covariates | design.model_columns).items()
    }
    if kinds:
        yield "Covariates: " + ", ".join(f"{name} ({kind})" for name, kind in kinds.items())
    if design.ratings:
        yield f"Ratings: {', '.join(design.ratings)}"
    if design.model_terms:
        terms = " + ".join(":".join(factors) for factors in design.model_terms)
        yield f"Mixed model: {terms}, with a random intercept for each participant"
    question = main_question(design)
    yield f"Main question: {question or 'none, so the features are only described.'}"
    if question:
        captions = [question.model.caption(c, question.design) for c in question.comparisons]
        features = [f"{method}.{feature}" for method, feature in question.features]
        yield f"Main comparisons: {some([f'[{caption}]' for caption in captions])}"
        yield f"Main features: {some(features, 12) or 'none'}"


def design_warnings(study: Study, design: Design, files: Sequence[FileFacts]) -> Iterator[str]:
    """What would leave the main question, or the ratings, without an answer."""
    seconds = study.settings.segments.before_rating
    spans = {(file.subject, file.session, file.file): file.spans for file in files}
    outside = [
        rating
        for rating in study.ratings
        if (file_spans := spans.get((rating.subject, rating.session, rating.file)))
        and not any(start < rating.time < stop + seconds for _, start, stop in file_spans)
    ]
    if outside:
        yield (
            f"{len(outside)} of {len(study.ratings)} ratings were not given during or just after "
            f"any condition, such as {outside[0].subject}'s at {outside[0].time:g} s. They get no "
            "EEG features. Check that the times are in seconds from the start of the file."
        )
    yield from question_warnings(design)
    yield from _too_few(study, design)


def _too_few(study: Study, design: Design) -> Iterator[str]:
    question = main_question(design)
    if not question or len(design.subjects) < MIN_SUBJECTS:
        return
    if design.sessions and crossed_over(study.rows, design.contrasts):
        if design.model_terms and question.test != "mixed_model":
            yield (
                "In this cross-over, only the mixed model compares the conditions. To make it the "
                "main test, set `statistics.main: {test: mixed_model}`."
            )
        return
    cells = {
        subject: {(row.session if design.sessions else ALL, row.condition) for row in rows}
        for subject, rows in study.rows.items()
    }
    for comparison in question.comparisons:
        if comparison.factors or comparison.predictor:
            continue
        needed = set(weights(comparison))
        complete = [design.groups.get(subject) for subject in cells if cells[subject] >= needed]
        groups = [name for name in comparison.groups or () if name]
        if isinstance(question.model, WelchAnova):  # It compares all groups, and names none.
            groups = design.group_names
        counts = {f' in the group "{name}"': complete.count(name) for name in groups}
        for where, count in (counts or {"": len(complete)}).items():
            if count < MIN_SUBJECTS:
                yield (
                    f"Too few participants{where} have all the recordings for the main test of "
                    f'"{comparison.condition.name}": {count}, and it needs at least {MIN_SUBJECTS}.'
                )
