"""What the report and the methods section say of complexity."""

from collections.abc import Iterator
from pathlib import Path

from stillwave.drawing.group_maps import condition_pictures, contrast_pictures
from stillwave.drawing.numbers import counted
from stillwave.drawing.parts import Part
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.complexity.declaration import ComplexitySettings
from stillwave.results.tables import read_table

TITLES = {
    "lempel_ziv": "Lempel-Ziv",
    "relative_lempel_ziv": "Relative Lempel-Ziv",
    "sample_entropy": "Sample entropy",
    "permutation_entropy": "Permutation entropy",
    "higuchi_dimension": "Higuchi dimension",
}
REFERENCES = (
    "Bandt C, Pompe B (2002). Permutation entropy: a natural complexity measure for time series. "
    "Physical Review Letters 88:174102.",
    "Higuchi T (1988). Approach to an irregular time series on the basis of the fractal theory. "
    "Physica D 31:277.",
    "Lempel A, Ziv J (1976). On the complexity of finite sequences. IEEE Transactions on "
    "Information Theory 22:75.",
    "Richman JS, Moorman JR (2000). Physiological time-series analysis using approximate entropy "
    "and sample entropy. American Journal of Physiology: Heart and Circulatory Physiology "
    "278:H2039.",
)
INTRODUCTION = (
    "These measures describe how irregular the EEG is, averaged over electrodes. They largely "
    "reflect the power spectrum: a strong rhythm lowers them, and noise raises them. Relative "
    "Lempel-Ziv complexity is divided by that of surrogate data with the same spectrum. It is "
    "about 1 unless the signal has structure that its spectrum does not explain."
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if (path := folder / "channel_features.tsv").exists():
        caption = (
            "Complexity at each electrode. High values at the edge of the cap suggest muscle "
            "activity."
        )
        yield from condition_pictures(read_table(path), TITLES, caption, view)


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    yield from contrast_pictures(results.maps, TITLES, "Complexity", view)


def summary(settings: ComplexitySettings, results: MethodResults) -> str:
    return (
        f"{settings.sentence} Normalised Lempel-Ziv complexity (Lempel and Ziv, 1976), sample "
        "entropy, permutation entropy and the Higuchi fractal dimension were averaged over windows "
        "and electrodes. Lempel-Ziv complexity was also expressed relative to phase-randomised "
        "surrogates."
    )


def paragraphs(settings: ComplexitySettings, results: MethodResults) -> Iterator[str]:
    yield (
        f"{settings.sentence} Four measures were computed with antropy for each window and "
        "electrode, and then averaged over both. Lempel-Ziv complexity (Lempel and Ziv, 1976) was "
        "computed on the signal binarised at its median, and divided by n / log₂ n for n samples. "
        f"Sample entropy (Richman and Moorman, 2000) used m = {settings.sample_order} and "
        f"r = {settings.sample_tolerance:g} standard deviations. Normalised permutation entropy "
        f"(Bandt and Pompe, 2002) used order {settings.permutation_order} and a delay of one "
        f"sample. The fractal dimension (Higuchi, 1988) used k up to {settings.higuchi_steps}. "
        "Relative Lempel-Ziv complexity was the observed value divided by the mean for "
        f"{counted(settings.surrogates, 'surrogate')} per window, made by tapering the window "
        "(Tukey, 50%) and randomising its phases."
    )
