"""Fourier-ICA, for a methods section."""

from collections.abc import Iterator

from stillwave.drawing.prose import quoted
from stillwave.drawing.view import MethodResults
from stillwave.methods.alpha_text import HEINILA, alpha_sentences
from stillwave.methods.fourier_ica.declaration import FourierIcaSettings
from stillwave.study.template_map import BUILT_IN

REFERENCES = (
    HEINILA,
    "Hyvärinen A, Ramkumar P, Parkkonen L, Hari R (2010). Independent component analysis of "
    "short-time Fourier transforms for spontaneous EEG/MEG analysis. NeuroImage 49:257.",
)


def paragraphs(settings: FourierIcaSettings, results: MethodResults) -> Iterator[str]:
    starts = "one random start"
    if settings.starts > 1:
        starts = f"{settings.starts} random starts, of which the one that recurred best was kept"
    template = "a midline parieto-occipital map"
    if settings.template != BUILT_IN:
        template = f"the map in {quoted(settings.template)}"
    yield (
        "Fourier-ICA (Hyvärinen et al., 2010; Heinilä, 2017) was applied to each subject's "
        f"conditions together. Short-time spectra ({settings.window_seconds:g} s sine windows, "
        f"half overlap) were whitened to at most {settings.components} dimensions and unmixed by "
        f"symmetric complex FastICA, from {starts}. Blind to condition, the component was picked "
        f"that best matched {template} and an alpha spectrum; subjects whose best likeness was "
        f"below {settings.min_likeness:g} were left out. Its power was projected to the posterior "
        f"electrodes. {alpha_sentences(settings)}"
    )
    if len(results.time_courses):
        evolution = settings.evolution
        yield (
            f"The model was refitted with {evolution.window_seconds:g} s windows, and the "
            f"component's amplitude within {evolution.bandwidth:g} Hz around its peak was cut from "
            f"{evolution.span[0]:g} to {evolution.span[1]:g} s around each event that was clear of "
            "other events and of the edges."
        )
