"""Which component is the posterior alpha rhythm. Conditions play no part in the choice."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from stillwave.arrays import BoolArray, ComplexArray, FloatArray
from stillwave.errors import NotApplicable
from stillwave.recording.labels import same_electrode
from stillwave.signals.head import degrees_between, place
from stillwave.study.template_map import BUILT_IN, read_template

TEMPLATE_CENTRE = place(from_vertex=78, from_nose=180)  # Between POz and Oz.
TEMPLATE_WIDTH_DEGREES = 35


def template_map(template: str, channels: Sequence[str], positions: FloatArray) -> FloatArray:
    """The magnitudes to look for on this cap. Electrodes that a user's sheet omits weigh 0."""
    if template == BUILT_IN:
        angles = degrees_between(positions, TEMPLATE_CENTRE)
        return np.exp(-((angles / TEMPLATE_WIDTH_DEGREES) ** 2) / 2)
    listed = read_template(Path(template))
    weights = np.array(
        [
            next((abs(w) for name, w in listed.items() if same_electrode(name, c)), 0)
            for c in channels
        ]
    )
    if np.ptp(weights) == 0:
        raise NotApplicable(
            f'The template "{template}" gives every electrode of this cap the same weight. '
            f"List this cap's electrodes in the template, or set fourier_ica.template to "
            f"{BUILT_IN}."
        )
    return weights


def template_match(
    mixing: ComplexArray, spectra: FloatArray, template: FloatArray, alpha: BoolArray
) -> FloatArray:
    """From 0 to 1: the geometric mean of how well each map and each spectrum fit.

    A map fits by the correlation of its magnitudes with `template`. A spectrum
    (components, frequencies) fits by its proportion of power in the `alpha` bins, in excess of
    the proportion that a flat spectrum has there.
    """
    of_map = np.corrcoef(template, np.abs(mixing.T))[0, 1:]
    proportion = spectra[:, alpha].sum(axis=1) / spectra.sum(axis=1)
    of_spectrum = 1.0 if alpha.all() else (proportion - alpha.mean()) / (1 - alpha.mean())
    return np.asarray(np.sqrt(np.clip(of_map, 0, 1) * np.clip(of_spectrum, 0, 1)))
