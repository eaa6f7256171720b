"""The cohort's quality: its table, the differences that confound a result, and the outliers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.group.design import ALL, Design
from stillwave.group.gather import SUBJECT, step_status
from stillwave.results.quality import MEASURES, METHOD, OF_SESSION, QUALITY_COLUMNS
from stillwave.results.significance import LEVEL
from stillwave.results.tables import stack_tables

STUDY_QUALITY_COLUMNS = SUBJECT | QUALITY_COLUMNS
VERY_LARGE = 2.5  # A difference this many times the material one needs no test.
MIN_COHORT = 4
OUTLYING = 3.5  # In robust standard deviations.
MAD_TO_DEVIATION = 1.4826
SAME_BAND_HERTZ = 2
SCREENING_TESTS = ("paired_t", "welch_t", "paired_t_by_session")


def gather_quality(results: Path, design: Design) -> pd.DataFrame:
    """Also of excluded participants, as far as their cleaning ran."""
    folders = {subject: results / f"sub-{subject}" / "clean" for subject in design.subjects}
    return stack_tables(folders, "quality.tsv").reindex(columns=list(STUDY_QUALITY_COLUMNS))


def as_features(quality: pd.DataFrame, results: Path, design: Design) -> pd.DataFrame:
    """Like `features.tsv`: a value per analysed participant and design cell, or its pooled mean."""
    statuses = {s: step_status(results / f"sub-{s}", "clean") for s in design.subjects}
    rows = zip(quality["subject"], quality["session"], strict=True)
    analysed = quality.loc[[statuses[s].ok and name not in statuses[s].lost for s, name in rows]]
    analysed = _in_one_band(analysed)
    analysed = analysed if design.sessions else analysed.assign(session=ALL)
    keys = ["subject", "session", "condition", "measure"]
    means = analysed.groupby(keys, sort=False)["value"].mean()
    return means.reset_index().rename(columns={"measure": "feature"})


def level_bands(quality: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """The edges of each power measure's band in most of the study, in Hz."""
    edges = quality[["band_low", "band_high"]].astype(float).dropna()
    usual = edges.groupby(quality["measure"]).quantile(0.5, interpolation="higher")
    return {str(name): (low, high) for name, (low, high) in usual.iterrows()}


def _in_one_band(quality: pd.DataFrame) -> pd.DataFrame:
    """Without the powers that a filter has moved to another band than most of the study's."""
    edges = quality["band_low"].astype(float)
    usual = edges.groupby(quality["measure"]).transform("quantile", 0.5, interpolation="higher")
    return quality.assign(value=quality["value"].mask((edges - usual).abs() > SAME_BAND_HERTZ))


def imbalances(tests: pd.DataFrame) -> pd.DataFrame:
    """The t-tests of quality whose difference is material, and either significant or very large.

    Of a measure's tests between two groups, or of one contrast, only the largest is kept. A
    session's conditions have the same counts, so of those too only one is kept.
    """
    screened = tests[(tests["method"] == METHOD) & tests["test"].isin(SCREENING_TESTS)]
    material = screened["feature"].map(lambda name: MEASURES[name].material).astype(float)
    screened = screened.assign(times=screened["estimate"].abs() / material)
    is_significant = (screened["times"] >= 1) & (screened["p"] < LEVEL)
    flagged = screened[(screened["times"] >= VERY_LARGE) | is_significant]
    flagged = flagged.sort_values("times", ascending=False, kind="stable")
    by_contrast = (flagged["groups"] == ALL) & ~flagged["feature"].isin(OF_SESSION)
    keys = flagged.assign(contrast=flagged["contrast"].where(by_contrast))
    return flagged[~keys.duplicated(["contrast", "groups", "feature"])]


def outliers(features: pd.DataFrame) -> Iterator[tuple[str, str, str, float, float]]:
    """Participant, design cell, measure, value and the cohort's median, where a value is far worse.

    The cleaning itself warns of too many components and channels, as only it knows the totals.
    """
    cells = features.dropna().groupby(["session", "condition", "feature"], sort=False)
    for (session, condition, name), rows in cells:
        measure = MEASURES[name]
        values = rows["value"].to_numpy()
        if measure.material is None or measure.of_session or len(values) < MIN_COHORT:
            continue
        median = np.median(values)
        spread = MAD_TO_DEVIATION * np.median(np.abs(values - median))
        far = measure.worse * (values - median) > max(OUTLYING * spread, 2 * measure.material)
        for subject, value in zip(rows["subject"][far], values[far], strict=True):
            yield (
                subject,
                condition if session == ALL else f"{condition}, {session}",
                name,
                value,
                median,
            )
