"""What the report and the methods section say of the sensor spectra."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from stillwave.drawing.curves import spectra_by_condition
from stillwave.drawing.group_maps import condition_pictures, contrast_pictures
from stillwave.drawing.group_spectra import group_spectra
from stillwave.drawing.parts import Part, Picture
from stillwave.drawing.prose import hertz, listing, quoted
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.alpha_text import HEINILA, alpha_sentences
from stillwave.methods.bands import CLASSIC_BANDS, band_title, spoken
from stillwave.methods.spectra.declaration import (
    WHOLE_HEAD,
    FromPeak,
    Place,
    SpectraSettings,
    power_name,
)
from stillwave.results.tables import read_table

APERIODIC = {"aperiodic_exponent": "Aperiodic exponent", "aperiodic_offset": "Aperiodic offset"}
NORMALISED = {"normalised_alpha": "Normalised alpha"}
REFERENCES = (
    "Donoghue T, Haller M, Peterson EJ, and others (2020). Parameterizing neural power spectra "
    "into periodic and aperiodic components. Nature Neuroscience 23:1655.",
    HEINILA,
)
INTRODUCTION = (
    "This method estimates the power spectral density (PSD) at the electrodes with Welch's method. "
    "Band power reflects both oscillations and the aperiodic (1/f) background. If the background "
    "rises, band power rises too, but alpha power relative to the background "
    "(alpha_above_aperiodic) falls. Read these two measures together with the aperiodic exponent."
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if not (folder / "spectrum.tsv").exists():
        return
    yield Picture(
        spectra_by_condition(read_table(folder / "spectrum.tsv"), view),
        "PSD in each condition, averaged over the posterior electrodes. The alpha rhythm usually "
        "appears as a peak near 10 Hz.",
    )
    maps = read_table(folder / "channel_features.tsv")
    caption = "Topographies of band power and of the aperiodic (1/f) fit, in each condition."
    yield from condition_pictures(maps, _band_titles(maps) | APERIODIC, caption, view)


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    yield group_spectra(
        results.stacked("spectrum.tsv"),
        results.groups,
        view,
        what="Power spectral density (PSD), averaged over the posterior electrodes.",
        name="posterior PSD",
    )
    yield from contrast_pictures(results.maps, _band_titles(results.maps), "Band power", view)
    yield from contrast_pictures(results.maps, APERIODIC, "The aperiodic (1/f) component", view)
    what = "Van Engen's normalised 8–12 Hz power (1 is the participant's mean)"
    yield from contrast_pictures(results.maps, NORMALISED, what, view)


def _band_titles(maps: pd.DataFrame) -> dict[str, str]:
    """Every map but those of `APERIODIC` and `NORMALISED` shows a band's power."""
    classic = {power_name(WHOLE_HEAD, band): band_title(band) for band in CLASSIC_BANDS}
    return {
        feature: classic.get(feature, spoken(feature))
        for feature in maps["feature"].unique()
        if feature not in APERIODIC | NORMALISED
    }


def summary(settings: SpectraSettings, results: MethodResults) -> str:
    return (
        f"Power spectral density was estimated with Welch's method ({settings.window_seconds:g} s "
        "Hann windows, 50% overlap). We measured posterior alpha power "
        f"({hertz(settings.alpha_band)}; Heinilä, 2017), power in other bands and regions, and "
        f"the aperiodic exponent and offset ({hertz(settings.aperiodic_band)})."
    )


def paragraphs(settings: SpectraSettings, results: MethodResults) -> Iterator[str]:
    yield (
        "Following Heinilä (2017), the power spectral density (PSD) was estimated with Welch's "
        f"method ({settings.window_seconds:g} s Hann windows, 50% overlap) and averaged over the "
        "parietal and occipital electrodes. For a cap without these, its most posterior "
        f"electrodes were used. {alpha_sentences(settings)}"
    )
    yield (
        "The aperiodic exponent and offset were estimated with the model of Donoghue et al. "
        "(2020) without a knee, which is a straight line in log-log coordinates plus Gaussian "
        "peaks. The fitting algorithm is Stillwave's own: unlike FOOOF, it fits the line and the "
        f"peaks jointly, with an adaptive lasso. The fit covered {hertz(settings.aperiodic_band)}, "
        "or the part of that range that lay within the data's passband. The PSD was interpolated "
        "across any notch filter."
    )
    bands = [f"{name} ({hertz(band)})" for name, band in CLASSIC_BANDS.items()]
    bands += [f"{quoted(name)} ({_band(band)})" for name, band in settings.bands.items()]
    regions = ["all electrodes", "the posterior electrodes", "the electrodes within 25° of Fz"]
    regions += [f"{quoted(name)} ({_region(region)})" for name, region in settings.regions.items()]
    left, right = settings.asymmetry
    yield (
        f"Power was also measured in the bands {listing(bands)}, except where filtering or the "
        f"sampling rate had removed a band. It was averaged over {listing(regions)}. Relative "
        "power was a band's power divided by the power over "
        f"{hertz(settings.total_band)} at the same electrodes. Frontal alpha asymmetry was the "
        f"natural logarithm of {hertz(CLASSIC_BANDS['alpha'])} power at {right} minus that at "
        f"{left}. For a cap without these electrodes, the nearest homologous pair was used. "
        "Asymmetry was not computed if either electrode was a bad channel."
    )


def _band(band: tuple[float, float] | FromPeak) -> str:
    if not isinstance(band, FromPeak):
        return hertz(band)
    low, high = (f"{edge:+g}".replace("-", "−") for edge in band.from_peak)
    return f"{low} to {high} Hz relative to the participant's alpha peak, conditions pooled"


def _region(region: tuple[str, ...] | Place) -> str:
    if isinstance(region, Place):
        return f"the electrodes within {region.degrees:g}° of {region.around}"
    return listing(map(quoted, region))
