"""Complex spectral-domain ICA, for a methods section."""

from collections.abc import Iterator

from stillwave.drawing.prose import hertz, listing, percent, quoted, typical
from stillwave.drawing.view import MethodResults
from stillwave.methods.complex_ica.declaration import ComplexIcaSettings, TrialSettings

REFERENCES = (
    "Anemüller J, Sejnowski TJ, Makeig S (2003). Complex spectral-domain independent component "
    "analysis of electroencephalographic data.",
)
VARIANTS = {
    "complex": "with complex maps",
    "real_map": "with maps constrained to be real",
    "time_domain": "with the unmixing matrix from time-domain infomax ICA of the broadband signal",
}
SOLVERS = {
    "lbfgs": "preconditioned L-BFGS (real maps were initialised from scaled principal axes, and "
    "complex maps from the real ones)",
    "natural_gradient": "the natural gradient, from the identity matrix and without sphering",
}
ROTATIONS = {
    "least_imaginary": "to minimise its imaginary part",
    "zero_sum": "so that its imaginary parts summed to zero or, if every rotation did that, to "
    "minimise its imaginary part",
}


def summary(settings: ComplexIcaSettings, results: MethodResults) -> str:
    return (
        "Each participant's short-time spectra, with conditions pooled, were decomposed by complex "
        f"spectral-domain ICA (Anemüller et al., 2003) into at most {settings.components} "
        f"components per band within {hertz(settings.band)}. Phase delays between electrodes were "
        "quantified in each condition by two measures that are Stillwave's own. The delay "
        "fraction is the proportion of the components' power that is phase-delayed. "
        "Travelling-wave alpha power is the phase-delayed alpha power relative to surrogate data "
        "in which no source travels."
    )


def paragraphs(settings: ComplexIcaSettings, results: MethodResults) -> Iterator[str]:
    hop = f"{1000 * settings.hop_seconds:g} ms" if settings.hop_seconds else "one sample"
    data = "clean data"
    if settings.trials.only:
        data = "trials (or all clean data, in a condition without trials)"
    variants = listing(words for name, words in VARIANTS.items() if name in settings.variants)
    yield (
        "Complex spectral-domain ICA (Anemüller et al., 2003) was applied to each participant's "
        f"{data}, with conditions pooled. Short-time spectra "
        f"({1000 * settings.window_seconds:g} ms Hann windows, in steps of {hop}) were computed "
        f"every {1 / settings.window_seconds:.3g} Hz within {hertz(settings.band)}, as far as the "
        "sampling rate and filters allowed. Each band was centred and reduced along real "
        f"principal axes to at most {settings.components} dimensions, or fewer if its rank or the "
        f"amount of data required it. It was then unmixed {variants}. The infomax likelihood was "
        f"maximised by {SOLVERS[settings.solver]}, until no entry of the relative gradient "
        f"exceeded {settings.tolerance:g}, for at most {settings.max_steps} iterations. "
        f"{_fits(results)}Each map was rotated in the complex plane "
        f"{ROTATIONS[settings.rotation]}. Maps were matched across bands by their spatial "
        "correlation (absolute cosine similarity after average referencing)."
    )
    dependence = "No data were held out of the fit."
    if settings.held_out:
        dependence = (
            "To measure the residual coherence and amplitude correlation between components, "
            f"{percent(settings.held_out)} of the time windows were held out of the fit, in blocks."
        )
    yield (
        "The following measures of phase delay are Stillwave's own, and not part of the published "
        "method. A map's delay fraction is the proportion of its power that remains imaginary "
        "after the best rotation. It was averaged over the complex components, weighted by their "
        "power in each condition and frequency range (alpha: the bands centred from 8 to below "
        "13 Hz). Noise also has a delay fraction, so this mean changes with a rhythm's power even "
        "if no wave travels. It was therefore also computed for surrogate data in which no source "
        "travels, made by shifting the real-map components against each other in time. The excess "
        "delay fraction is the observed value minus the surrogate value. Phase-delayed power is "
        "the sum of the components' power times their delay fractions, in dB. Travelling-wave "
        f"alpha power is the observed phase-delayed alpha power minus the surrogate's. {dependence}"
    )
    yield _trials(settings.trials, results)


def _fits(results: MethodResults) -> str:
    if (fits := results.stacked("fits.tsv")).empty:
        return ""
    counts = typical(fits.groupby("subject")["components"].max())
    # One time-domain fit serves all of a participant's bands.
    fits = fits[(fits["variant"] != "time_domain") | ~fits.duplicated(["subject", "variant"])]
    return (
        f"This gave {counts} components; {fits['converged'].sum()} of {len(fits)} fits converged. "
    )


def _trials(settings: TrialSettings, results: MethodResults) -> str:
    trials = results.stacked("trials.tsv")
    counts = ""
    if len(trials):
        counts = f" There were {typical(trials.groupby('subject').size())} trials per participant."
    elif results.folders:
        return "No condition had enough trials for event-related measures."
    order = "kept in their recorded order"
    if settings.response and (trials.empty or trials["response_time"].notna().any()):
        order = (
            f"sorted by the latency of the event {quoted(settings.response)}, where there was one,"
        )
    return (
        f"Trials ran from {settings.span[0]:g} to {settings.span[1]:g} s around each event, or as "
        "far as the epochs of an epoched file allowed. Only trials that were clean throughout "
        f"were used.{counts} Event-related power and inter-trial coherence were computed from the "
        f"demodulated component activations. For ERP images, trials were {order} and smoothed "
        f"with a moving average of {settings.smoothing} trials (at most half of all trials). "
        "Phase was smoothed with the circular mean."
    )
