"""Paroxysmal gamma waves, for a methods section."""

from collections.abc import Iterator

from stillwave.drawing.numbers import counted
from stillwave.drawing.prose import listing, percent, quoted, typical
from stillwave.drawing.view import MethodResults
from stillwave.methods.gamma_waves.declaration import GammaWavesSettings

REFERENCES = (
    "Vázquez MA, Jin J, Dauwels J, Vialatte FB (2013). Automated detection of paroxysmal gamma "
    "waves in meditation EEG. IEEE International Conference on Acoustics, Speech and Signal "
    "Processing (ICASSP). doi:10.1109/ICASSP.2013.6637839",
    "Belouchrani A, Abed-Meraim K, Cardoso JF, Moulines E (1997). A blind source separation "
    "technique using second-order statistics. IEEE Transactions on Signal Processing 45:434. "
    "doi:10.1109/78.554307",
)


def summary(settings: GammaWavesSettings, results: MethodResults) -> str:
    return (
        "Following Vázquez et al. (2013), each participant's EEG was separated into sources by "
        "second-order blind identification (SOBI; Belouchrani et al., 1997). Paroxysmal gamma "
        "waves were detected by their amplitude, shape and duration, and sources with enough "
        "waves were selected. A participant's rate was that of the strongest selected source. The "
        "paroxysmal gamma wave rate (above chance), a measure introduced by Stillwave, was this "
        "rate minus the rate expected by chance, which was estimated from phase-randomised "
        "surrogates and from the polarity-inverted signal."
    )


def paragraphs(settings: GammaWavesSettings, results: MethodResults) -> Iterator[str]:
    yield _separation(settings)
    yield f"{_detection(settings)} {_learning(settings, results)}"
    yield _selection(settings) + _outcome(results)
    yield _rates(settings)


def _separation(settings: GammaWavesSettings) -> str:
    separation = settings.separation
    restored = "ICA components removed during preprocessing were not restored."
    if settings.restore:
        classes = listing((name.replace("_", " ") for name in settings.restore), "or")
        restored = f"Any ICA components that had been removed as {classes} were restored."
    limit = f" (at most {separation.max_sources} components)" if separation.max_sources else ""
    noise = "without a correction for noise"
    if separation.noise_correction:
        noise = (
            "after subtracting the noise variance, which was estimated from the discarded "
            "components in the baseline condition"
        )
    refit = ""
    if separation.refit.highpass:
        refit = (
            " The decomposition was repeated on data high-pass filtered at "
            f"{separation.refit.highpass:g} Hz, retaining {percent(separation.refit.variance)} of "
            f"the variance{limit}. This second decomposition was used for participants in whom it "
            "yielded over 5% more waves, after subtracting waves of the opposite polarity."
        )
    return (
        "Paroxysmal gamma waves (Vázquez et al., 2013) were analysed in recordings with a "
        f"bandwidth of at least {settings.min_bandwidth:g} Hz. {restored} Each participant's data "
        "were pooled over conditions and reduced to the principal components that explained "
        f"{percent(separation.variance)} of the variance{limit}. These were whitened {noise}. "
        "They were then separated into sources by second-order blind identification (SOBI; "
        f"Belouchrani et al., 1997), with lags of up to {1000 * separation.lag_seconds:g} ms."
        f"{refit}"
    )


def _detection(settings: GammaWavesSettings) -> str:
    detector = settings.detector
    edges = {"high-pass": detector.highpass, "low-pass": detector.lowpass}
    filters = listing(f"{name} filtered at {edge:g} Hz" for name, edge in edges.items() if edge)
    estimate = ""
    if detector.deviation == "robust":
        estimate = " (estimated from the median absolute deviation)"
    return (
        f"Sources were {filters or 'not filtered further'}, and each was given the polarity that "
        "yielded more waves. A wave was defined by four successive turning points: onset, main "
        f"peak, trough and minor peak. The main peak had to reach α = {detector.height:g} standard "
        f"deviations of the whole signal{estimate}, and the trough had to lie below the onset. The "
        f"rise after the trough had to be between ρ₁ = {detector.rebound[0]:g} and "
        f"ρ₂ = {detector.rebound[1]:g} times the fall to the trough, and the wave could last at "
        f"most τ = {1000 * detector.max_seconds:g} ms."
    )


def _learning(settings: GammaWavesSettings, results: MethodResults) -> str:
    if settings.marks:
        origin = f"Example waves were marked in {quoted(settings.marks)} [say by whom]."
    elif any((folder / "roc.tsv").exists() for folder in results.folders.values()):
        origin = "The times at which the simulation planted its waves were used as marks."
    else:
        return (
            "These limits were fixed. They were not learnt from marked waves (of which up to "
            f"{settings.examples} per signal would have been used)."
        )
    return (
        f"{origin} For each marked signal, these limits were replaced by the extreme values over "
        f"its first {settings.examples} marks (at most half of its marks). The participant's other "
        "signals were given the widest of the learnt limits. The detector was tested on the "
        "remaining marks of the signal that had the most marks."
    )


def _selection(settings: GammaWavesSettings) -> str:
    selection = settings.selection
    breath = settings.breath
    rank = ""
    if selection.percentile:
        rank = f" and reached percentile {selection.percentile:g} of all sources' rates"
    chance = "It did not have to exceed chance, so its uncorrected rate can reflect noise alone."
    if selection.times_chance:
        chance = (
            "Its rate also had to exceed both the rate in phase-randomised surrogates and the rate "
            f"in the polarity-inverted source, by a factor of {selection.times_chance:g} and by "
            "four standard errors."
        )
        if selection.train_waves:
            chance += (
                " To include brief trains, a source was also selected if it met these criteria "
                "within the windows (of up to 1 s) that contained at least "
                f"{selection.train_waves} waves of either polarity."
            )
    return (
        "Breathing phases, where available, were identified from the audio recording or else from "
        f"the annotations {quoted(breath.exhalation)} and {quoted(breath.inhalation)}. A source "
        "was selected if, in any one condition or breathing phase, it had at least "
        f"{selection.min_rate:g} waves per second{rank}. {chance}"
    )


def _rates(settings: GammaWavesSettings) -> str:
    text = (
        "The waves of the selected sources were divided into two clusters by k-means on three "
        "standardised measures: the latencies of the main peak and of the trough, and the rising "
        "slope. Waves were also counted at each electrode after back-projection. A participant's "
        "uncorrected rate was that of the strongest selected source over the whole condition, or 0 "
        "if no source was selected. The paroxysmal gamma wave rate (above chance), a measure "
        "introduced by Stillwave, was this rate minus the rate expected by chance. In each "
        "condition and breathing phase, the chance rate was the higher of the mean rate in three "
        "phase-randomised surrogates and the rate in the polarity-inverted source. The latter was "
        "ignored if it was at most 5% of the source's rate."
    )
    if settings.selection.times_chance:
        return text
    return (
        f"{text} The rate above chance was set to 0 unless, in some condition or phase, the "
        "source's rate was four standard errors above both controls and at least twice the rate "
        "in the inverted source."
    )


def _outcome(results: MethodResults) -> str:
    sources = results.stacked("sources.tsv")
    if sources.empty:
        return ""
    counts = sources.groupby("subject")["kept"].agg(["size", "sum"])
    text = f" The number of sources per participant was {typical(counts['size'])}"
    if not counts["sum"].any():
        return f"{text}, and none was selected."
    return (
        f"{text}, and the number selected was {typical(counts['sum'])}. Of the "
        f"{counted(counts['sum'].sum(), 'selected source')}, {sources['likely_muscle'].sum()} met "
        "at least two of three criteria for muscle activity (spectral slope, focality and "
        "ICLabel). No source was excluded for this reason. Scalp EEG cannot rule out a muscular "
        "origin."
    )
