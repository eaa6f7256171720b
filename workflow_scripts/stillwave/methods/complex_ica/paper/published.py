"""What section 3 of the paper reports of Figures 4 to 7, each beside this study's result.

The paper describes one component of one participant, mostly in words.
"""

import numpy as np
import pandas as pd

from stillwave.drawing.numbered import PublishedResult
from stillwave.methods.complex_ica.pages.saved_trials import SavedTrials, TrialView
from stillwave.methods.complex_ica.paper.example import ExampleComponent
from stillwave.results.tables import read_table

NEAR_300 = "Near 300 ms"
PEAK_ELECTRODE = "Location of the map's maximum"
REFERENCE_NAMES = {"time_domain": "time-domain ICA", "real_map": "real maps"}


def erp_results(
    variant: str, example: ExampleComponent, trials: SavedTrials
) -> list[PublishedResult]:
    """For Figure 4 (`time_domain`), 5 (`real_map`) or 6 (`complex`)."""
    frequency = example.row["frequency"]
    views = trials.views(frequency, example.saved)
    view = views[variant]
    shown = example.saved.find(trials.components(frequency))
    electrodes = dict(zip(shown["variant"], _peak_electrodes(example, shown), strict=True))
    powers = {name: f"{_peak(views[name], 'power')['power']:.1f} dB" for name in views}
    coherences = {name: f"{_peak(views[name], 'itc')['itc']:.2f}" for name in views}
    power_latency = PublishedResult("Latency of peak power", NEAR_300, _latency(view, "power"))

    if variant == "time_domain":
        return [
            PublishedResult("Number of trials", "582", str(len(view.power))),
            PublishedResult("Median response time", "About 300 ms", _response(example, trials)),
            PublishedResult(PEAK_ELECTRODE, "Central midline", electrodes[variant]),
            power_latency,
            PublishedResult("Latency of peak ITC", NEAR_300, _latency(view, "itc")),
        ]
    if variant == "real_map":
        compared = [
            (PEAK_ELECTRODE, "The same as with time-domain ICA", electrodes),
            ("Peak power", "A stronger increase than with time-domain ICA", powers),
            ("Peak ITC", "More consistent phase resetting than with time-domain ICA", coherences),
        ]
        return [*_comparisons(compared, variant, "time_domain"), power_latency]
    compared = [
        (PEAK_ELECTRODE, "A magnitude map similar to the real map", electrodes),
        ("Peak power", "No visible difference from real maps", powers),
        ("Peak ITC", "No visible difference from real maps", coherences),
    ]
    return [
        *_comparisons(compared, variant, "real_map"),
        _imaginary_part(example),
        _independence(example),
    ]


def across_band_results(example: ExampleComponent, matches: pd.DataFrame) -> list[PublishedResult]:
    """For Figure 7, whose maps are the rows of `matches`."""
    electrodes = zip(_peak_electrodes(example, matches), matches["frequency"], strict=True)
    return [
        PublishedResult(
            "Location of the maximum in the best-matching maps",
            "Similar to the 5 Hz component's, in all bands from 10 to 31 Hz",
            ", ".join(f"{name} at {frequency:.3g} Hz" for name, frequency in electrodes),
        )
    ]


def _comparisons(
    compared: list[tuple[str, str, dict[str, str]]], variant: str, reference: str
) -> list[PublishedResult]:
    """From each quantity, the paper's words for it, and this study's value by variant."""
    results = []
    for quantity, published, values in compared:
        other = values.get(reference, "n/a, not fitted")
        this_study = f"{values[variant]} ({REFERENCE_NAMES[reference]}: {other})"
        results.append(PublishedResult(quantity, published, this_study))
    return results


def _peak(view: TrialView, measure: str) -> pd.Series:
    return view.time_courses.loc[view.time_courses[measure].idxmax()]


def _latency(view: TrialView, measure: str) -> str:
    return f"{1000 * _peak(view, measure)['time']:.0f} ms"


def _response(example: ExampleComponent, trials: SavedTrials) -> str:
    table = read_table(example.folder / "trials.tsv")
    seconds = table["response_time"][table["condition"] == str(trials.images["condition"])].dropna()
    if seconds.empty:
        return "n/a: no trial has a response event"
    return f"{1000 * seconds.median():.0f} ms"


def _peak_electrodes(example: ExampleComponent, rows: pd.DataFrame) -> list[str]:
    channels = read_table(example.folder / "maps.tsv")["channel"].unique()
    return [channels[index] for index in np.abs(example.saved.mixing[rows.index]).argmax(axis=1)]


def _imaginary_part(example: ExampleComponent) -> PublishedResult:
    weights = example.saved.mixing[example.row.name]
    relative = np.abs(weights.imag) / np.abs(weights).max()
    at_maximum = relative[np.abs(weights).argmax()]
    return PublishedResult(
        "Imaginary part of the map",
        "Not negligible at the map's maximum",
        f"{at_maximum:.0%} of the peak magnitude at the map's maximum, and up to "
        f"{relative.max():.0%} over all electrodes",
    )


def _independence(example: ExampleComponent) -> PublishedResult:
    fits = read_table(example.folder / "fits.tsv")
    coherence = fits[fits["frequency"] == example.row["frequency"]].set_index("variant")[
        "coherence"
    ]
    if "real_map" not in coherence:
        this_study = "n/a: complex_ica.variants does not include real_map"
    elif coherence.isna().any():
        this_study = "n/a: no data were held out of the fit (see complex_ica.held_out)"
    else:
        this_study = (
            f"Residual coherence {coherence['complex']:.3f} "
            f"(real maps: {coherence['real_map']:.3f}); lower is more independent"
        )
    return PublishedResult(
        "Independence of the components",
        "Greater than with real maps (stated, but not shown)",
        this_study,
    )
