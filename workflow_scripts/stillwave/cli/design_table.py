"""The design, as `stillwave check` prints it."""

from collections.abc import Iterator

import pandas as pd

from stillwave.group.design import Design
from stillwave.group.question import main_question
from stillwave.planning.checked_study import Study


def design_counts(study: Study, design: Design) -> str:
    """How many subjects, or how many of one person's sessions, each cell has."""
    rows = pd.DataFrame(row.model_dump() for own in study.rows.values() for row in own)
    unit = "session" if design.sittings else "subject"
    rows["group"] = rows["subject"].map(study.groups).fillna("none" if study.groups else "all")
    keys = ["group", "session"] if design.sessions and not design.sittings else ["group"]
    rows["session"] = pd.Categorical(rows["session"], design.sessions or None)
    counts = rows.groupby([*keys, "condition"], observed=False)[unit].nunique().unstack()
    table = counts.reindex(columns=design.conditions).fillna(0).astype(int)
    lines = [[*keys, *table.columns]]
    lines += [[*(key if len(keys) > 1 else [key]), *own] for key, own in table.iterrows()]
    text = pd.DataFrame(lines).to_string(index=False, header=False)
    return f"{unit.capitalize()}s in each cell:\n{text}"


def design_lines(design: Design) -> Iterator[str]:
    kinds = {
        name: "categories" if isinstance(next(iter(values.values())), str) else "numbers"
        for name, values in design.covariates.items()
    }
    if kinds:
        yield "Covariates: " + ", ".join(f"{name} ({kind})" for name, kind in kinds.items())
    if design.ratings:
        yield f"Ratings: {', '.join(design.ratings)}"
    yield f"Main question: {main_question(design) or 'none, so the features are only described.'}"
