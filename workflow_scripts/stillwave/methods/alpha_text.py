"""How alpha was measured, in words."""

from stillwave.drawing.prose import hertz
from stillwave.methods.alpha_settings import AlphaSettings

HEINILA = (
    "Heinilä E (2017). Exploring EEG recordings of focused attention meditation with "
    "Fourier-ICA. Master's thesis, University of Jyväskylä."
)


def alpha_sentences(settings: AlphaSettings) -> str:
    scale = "in decibels" if settings.decibels else "on a linear scale"
    averaging = "These measures were computed from the mean PSD of each whole condition."
    if settings.piece_seconds:
        averaging = (
            f"These measures were computed in blocks of {settings.piece_seconds:g} s of "
            "artifact-free data and averaged over blocks, so that unequal durations could not "
            "bias the comparison of conditions that were at least one block long. If a "
            "participant's second-longest condition was shorter than this, the blocks were "
            "shortened to its length."
        )
    return (
        f"Alpha was analysed in the PSD over {hertz(settings.band)}. Alpha power was the area "
        f"under the PSD over {hertz(settings.alpha_band)}, and the alpha peak was its maximum "
        f"within {hertz(settings.peak_band)}, of which the height and the frequency were taken. "
        f"Power was expressed {scale}. {averaging} The peak frequency was treated as missing if "
        "the maximum did not rise sufficiently above the neighbouring spectrum, or if it lay on "
        "the flank of a peak outside the search range."
    )
