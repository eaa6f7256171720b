"""What each design plants, in words for the report, whose environment cannot run a design."""

from typing import NamedTuple


class Planted(NamedTuple):
    """An effect, and where to look for it. Without a `feature`, that is in the method's figures.

    `sign` is that of the test's true estimate. `obstacle` says why the test may miss it.
    """

    words: str
    method: str
    feature: str = ""
    test: str = "paired_t"
    sign: int = 1
    obstacle: str = ""


PLANTED = {
    "demo": (
        Planted(
            "Occipital alpha rises in meditation, by 4 dB in experts and by 1 dB in novices.",
            "spectra",
            "alpha_area",
            "welch_t",
        ),
        Planted(
            "The same rise, separated from a central rhythm that falls by 2 dB meanwhile.",
            "fourier_ica",
            "alpha_blend",
            "welch_t",
        ),
        Planted(
            "Frontal alpha fills 10% of the time, but 60% of the experts' meditation.",
            "microstates",
            "alpha_forwardness",
            "welch_t",
            obstacle="The rise of occipital alpha pulls this measure the other way.",
        ),
        Planted(
            "A travelling alpha wave grows by 10 dB in meditation.",
            "complex_ica",
            "alpha_delayed_excess",
        ),
        Planted(
            "Occipital alpha keeps its phase for longer in meditation: its damping is lower.",
            "dynamics",
            "alpha_damping",
            sign=-1,
        ),
        Planted(
            "Three of every four participants have gamma waves while they hum in meditation.",
            "gamma_waves",
            "excess_rate",
            obstacle="One in four has no waves, so the change varies widely.",
        ),
        Planted("Occipital alpha dips before each button press.", "fourier_ica"),
        Planted("Three beta oscillators are less damped in meditation.", "dynamics"),
    ),
    "anemuller2003": (
        Planted(
            "A 5 Hz burst with each response travels from the vertex to the front.", "complex_ica"
        ),
    ),
    "heinila2017": (
        Planted("Occipital alpha rises by 3 dB in meditation.", "fourier_ica", "alpha_area"),
        Planted(
            "A parietal rhythm falls, and hides that at the sensors.",
            "spectra",
            "alpha_area",
            sign=0,
        ),
        Planted("Occipital alpha dips before each press.", "fourier_ica"),
    ),
    "li2008": (
        Planted(
            "Only meditators have frontal alpha, for 35% of the session.",
            "microstates",
            "frontal_share",
            "welch_t",
        ),
        Planted("Frontal alpha keeps its map for longer than occipital alpha.", "microstates"),
    ),
    "vanengen2022": (
        Planted(
            "Fast frontal activity changes by 8 dB in five of six people, up or down.", "dynamics"
        ),
        Planted("Alpha has no common change.", "spectra", "alpha_area", sign=0),
    ),
    "vazquez2013": (
        Planted(
            "Two left temporal trains of sharp waves come with each hum.",
            "gamma_waves",
            "excess_rate",
        ),
    ),
}
