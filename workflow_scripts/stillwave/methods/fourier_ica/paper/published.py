"""The results that Heinilä (2017) reports, each beside this study's."""

import math
from collections.abc import Iterator

import pandas as pd

from stillwave.drawing.findings import apa_p
from stillwave.drawing.numbered import PublishedResult
from stillwave.drawing.numbers import number
from stillwave.drawing.view import MethodResults, View
from stillwave.group.design import ALL
from stillwave.group.inference import paired_t
from stillwave.methods.fourier_ica.pages.figures import count_presses, pooled_amplitude
from stillwave.results.significance import LEVEL
from stillwave.study.contrasts import Contrast, contrast_name

HIGHER = "Higher in meditation than in rest"
NO_DIFFERENCE = "No significant difference"
# By feature: the quantity, and the result in sections 3.3.1 and 3.3.2 of the thesis.
WITH_A_COMPONENT = {
    "alpha_area": ("Alpha power of the component", f"{HIGHER}, p = .0008, n = 18"),
    "alpha_peak": ("Alpha peak power of the component", f"{HIGHER}, p = .0012, n = 18"),
    "sensor_alpha_area": (
        "Alpha power at the sensors, participants with a component",
        f"{NO_DIFFERENCE}, p = .41, n = 18",
    ),
    "sensor_alpha_peak": (
        "Alpha peak power at the sensors, participants with a component",
        f"{NO_DIFFERENCE}, p = .17, n = 18",
    ),
}
IN_EVERYONE = {
    "alpha_area": (
        "Alpha power at the sensors, all participants",
        f"{NO_DIFFERENCE}, p = .36, n = 30",
    ),
    "alpha_peak": (
        "Alpha peak power at the sensors, all participants",
        f"{NO_DIFFERENCE}, p = .18, n = 30",
    ),
}


def artifact_components(count: int) -> list[PublishedResult]:
    published = "11, which explained 95% of the variance"
    return [PublishedResult("ICA components in the example participant", published, str(count))]


def participants_with_a_component(count: int, results: MethodResults) -> list[PublishedResult]:
    quantity = "Participants with a posterior alpha component"
    analysed = results.all_features["subject"].nunique()
    return [PublishedResult(quantity, "18 of 30", f"{count} of the {analysed} with any result")]


def paired_tests(results: MethodResults, view: View) -> Iterator[PublishedResult]:
    """The thesis's six paired t-tests. Like its p values, these are uncorrected."""
    for feature, (quantity, published) in WITH_A_COMPONENT.items():
        outcomes = [_saved_test(results.tests, feature, contrast) for contrast in view.contrasts]
        yield _beside(quantity, published, outcomes)
    sensors = results.all_features[results.all_features["method"] == "spectra"]
    for feature, (quantity, published) in IN_EVERYONE.items():
        if sensors.empty:
            outcomes = ["n/a: the method spectra has no results in this study"]
        else:
            outcomes = [_sensor_test(sensors, feature, contrast) for contrast in view.contrasts]
        yield _beside(quantity, published, outcomes)


def _beside(quantity: str, published: str, outcomes: list[str]) -> PublishedResult:
    this_study = "; ".join(dict.fromkeys(outcomes)) or "n/a: no conditions are compared"
    return PublishedResult(f"{quantity} (paired t-test, uncorrected)", published, this_study)


def _saved_test(tests: pd.DataFrame, feature: str, contrast: Contrast) -> str:
    rows = tests[
        (tests["test"] == "paired_t")
        & (tests["feature"] == feature)
        & (tests["contrast"] == contrast_name(contrast))
        & (tests["groups"] == ALL)
        & (tests["session"] == ALL)
    ]
    if rows.empty:
        return _outcome(contrast, math.nan, math.nan, 0)
    row = rows.iloc[0]
    return _outcome(contrast, row["estimate"], row["p"], row["n"])


def _sensor_test(sensors: pd.DataFrame, feature: str, contrast: Contrast) -> str:
    """`results.tests` has only this method's rows, so the test is repeated on the features."""
    rows = sensors[sensors["feature"] == feature]
    values = rows.groupby(["subject", "condition"])["value"].mean().unstack()
    pairs = values.reindex(columns=list(contrast)).dropna().to_numpy()
    test = paired_t(pairs[:, 0] - pairs[:, 1])
    return _outcome(contrast, test.estimate, test.p, test.n)


def _outcome(contrast: Contrast, difference: float, p: float, count: int) -> str:
    first, second = contrast
    if math.isnan(p):
        return f"n/a: {first} and {second} could not be compared with n = {count}"
    if p >= LEVEL:
        return f"{NO_DIFFERENCE} between {first} and {second}, {apa_p(p)}, n = {count}"
    direction = "Higher" if difference > 0 else "Lower"
    return f"{direction} in {first} than in {second}, {apa_p(p)}, n = {count}"


def around_presses(presses: pd.DataFrame) -> list[PublishedResult]:
    """`presses` has one condition's rows of `evolution.tsv`, and may be empty."""
    count = lowest = "n/a: there are no usable events"
    if not presses.empty:
        count = str(count_presses(presses))
        lowest = f"Lowest at {number(pooled_amplitude(presses).idxmin())} s from the event"
    return [
        PublishedResult("Button presses averaged", "66", count),
        PublishedResult(
            "Pooled alpha amplitude",
            "Lower just before the press, with a dip at the press (not tested)",
            lowest,
        ),
    ]
