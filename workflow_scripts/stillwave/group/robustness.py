"""The primary tests again, under each variant's settings."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from stillwave.group.comparisons import run_tests
from stillwave.group.design import Design
from stillwave.group.gather import gather
from stillwave.group.rows import TEST_COLUMNS
from stillwave.group.scores import SCORES
from stillwave.results.tables import Column

STUDY_VARIANT = "study"
# Interference is sought only under the study's settings.
ROBUSTNESS_COLUMNS = {
    "variant": Column(f"The variant's name, or `{STUDY_VARIANT}` for the study's settings")
} | {name: column for name, column in TEST_COLUMNS.items() if name != "interference"}


def robustness_tests(
    results: Path, variants: Mapping[str, Mapping[str, str]], design: Design
) -> pd.DataFrame:
    """`variants` gives, by method, the folder in `results` that holds each variant's results."""
    design = design.model_copy(update={"pairs": {m: [] for m in design.methods}})
    tables = []
    for name, folders in {STUDY_VARIANT: dict.fromkeys(design.methods, ""), **variants}.items():
        by_method = [_primary_features(results / folders[m], m, design) for m in design.methods]
        features = pd.concat(by_method) if by_method else pd.DataFrame()
        tests = run_tests(features, design)
        is_repeated = tests["predictor"].isna() | (tests["main"] & (tests["n"] > 0))
        tables.append(tests[is_repeated & (tests["method"] != SCORES)].assign(variant=name))
    return pd.concat(tables, ignore_index=True)[list(ROBUSTNESS_COLUMNS)]


def _primary_features(folder: Path, method: str, design: Design) -> pd.DataFrame:
    by_session = bool(design.sessions)
    features = gather({method: folder}, design.subjects, "features.tsv", {}, by_session=by_session)
    return features[features["feature"].isin(design.checked(method))]
