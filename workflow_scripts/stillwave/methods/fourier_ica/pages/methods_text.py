"""Fourier-ICA, for a methods section."""

from collections.abc import Iterator

from stillwave.drawing.numbers import counted
from stillwave.drawing.prose import hertz, listing, quoted
from stillwave.drawing.view import MethodResults
from stillwave.methods.alpha_text import HEINILA, alpha_sentences
from stillwave.methods.fourier_ica.declaration import SHARPNESS, SMALLER_FITS, FourierIcaSettings
from stillwave.results.status import Status
from stillwave.study.template_map import BUILT_IN

REFERENCES = (
    HEINILA,
    "Hyvärinen A, Ramkumar P, Parkkonen L, Hari R (2010). Independent component analysis of "
    "short-time Fourier transforms for spontaneous EEG/MEG analysis. NeuroImage 49:257.",
)


def summary(settings: FourierIcaSettings, results: MethodResults) -> str:
    return (
        "Fourier-ICA (Hyvärinen et al., 2010; Heinilä, 2017) decomposed each participant's "
        f"short-time spectra ({hertz(settings.band)}, {settings.window_seconds:g} s windows, "
        f"conditions pooled) into at most {settings.components} components. Alpha power "
        f"({hertz(settings.alpha_band)}) was measured in the component that best matched a "
        "template, and as a match-weighted sum over components (Stillwave's own measure)."
        f"{_manual_selections(results)}"
    )


def paragraphs(settings: FourierIcaSettings, results: MethodResults) -> Iterator[str]:
    starts = "from one random initialisation"
    criterion = "the highest match"
    if settings.starts > 1:
        starts = (
            f"from {settings.starts} random initialisations, and the solution with the most "
            "reproducible components was kept"
        )
        criterion = "the highest product of match and stability across initialisations"
    template = "a midline parieto-occipital template"
    if settings.template != BUILT_IN:
        template = f"the template in {quoted(settings.template)}"
    yield (
        "Fourier-ICA (Hyvärinen et al., 2010; Heinilä, 2017) was applied to each participant's "
        "data, with all conditions pooled. Short-time Fourier transforms "
        f"({settings.window_seconds:g} s sine windows, 50% overlap) were whitened and reduced to "
        f"at most {settings.components} dimensions. Symmetric complex FastICA was run {starts}. "
        "Each component's template match was the geometric mean of two values: the spatial "
        f"correlation of its topography's magnitude with {template}, and the proportion of its "
        "power in the alpha band, in excess of that of a flat spectrum. The component with "
        f"{criterion} was selected as the alpha component, provided that its match was at least "
        f"{settings.min_likeness:g}.{_manual_selections(results)} Component power was projected "
        f"back to the posterior electrodes. {alpha_sentences(settings)}"
    )
    yield (
        "Posterior alpha power (Fourier-ICA) is Stillwave's own measure, and is not part of "
        "Heinilä's method. It was the weighted sum of the alpha power of all components. A "
        "component's weight was its template match divided by the highest match, raised to the "
        f"power of {SHARPNESS}. The sum was averaged, in decibels, over the main decomposition "
        f"and smaller ones with {listing(map(str, SMALLER_FITS))} components. A decomposition was "
        "excluded from this average if none of its components reached the minimum match."
    )
    if len(results.time_courses):
        evolution = settings.evolution
        yield (
            "For the time course around events, the decomposition was repeated with "
            f"{evolution.window_seconds:g} s windows. The alpha component's amplitude was averaged "
            f"in a band {evolution.bandwidth:g} Hz wide, centred on its peak, and epoched from "
            f"{evolution.span[0]:g} to {evolution.span[1]:g} s around each event. Epochs that "
            "contained another event or extended beyond the recorded segment were excluded."
        )


def _manual_selections(results: MethodResults) -> str:
    statuses = (Status.load(folder / "status.json") for folder in results.folders.values())
    count = sum(bool(status.decisions) for status in statuses)
    if not count:
        return ""
    return (
        f" In {counted(count, 'participant')} the component was selected manually instead. This "
        "selection was not blind to condition, because each condition's spectrum was shown."
    )
