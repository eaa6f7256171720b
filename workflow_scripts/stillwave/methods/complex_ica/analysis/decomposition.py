"""Fit the three variants and the standing surrogate to a participant, one band at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from stillwave.arrays import ComplexArray, FloatArray
from stillwave.methods.complex_ica.algorithm import Components, complex_ica
from stillwave.methods.complex_ica.analysis.frames import Frames
from stillwave.methods.complex_ica.declaration import ComplexIcaSettings
from stillwave.methods.complex_ica.dependence import residual_dependence, time_shifted
from stillwave.methods.complex_ica.maps import delay_share, standard_rotation
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.signals.intervals import spread
from stillwave.signals.stft import power

SAMPLES_PER_FRAME = 8  # The time-domain fit takes at most this many: neighbours add little.


@dataclass(frozen=True)
class BandFit:
    """One band's `fits` by variant, strongest component first, with activations of unit power.

    `centre` is the mean that was taken from the spectra. `dependence` is each variant's on the
    held-out frames, and `chance` what it is for components that are shifted in time. `powers` has
    `delay` and `surrogate`, each as (frames, 2): the power of the complex components weighted by
    their delay fractions, and unweighted.
    """

    frequency: float
    centre: ComplexArray
    fits: dict[str, Components]
    surrogate: Components
    dependence: dict[str, tuple[float, float]]
    chance: dict[str, tuple[float, float]]
    powers: dict[str, FloatArray]


def decompose(
    eeg: CleanEEG,
    frames: Frames,
    frequencies: FloatArray,
    count: int,
    settings: ComplexIcaSettings,
    seed: int,
) -> Iterator[BandFit]:
    broadband = {}
    if "time_domain" in settings.variants:
        samples = frames.fitted_samples()
        samples = samples[spread(len(samples), SAMPLES_PER_FRAME * frames.fitted.sum())]
        signals = eeg.data.take(samples, axis=1)
        signals -= signals.mean(axis=1, keepdims=True)
        broadband["time_domain"] = _fit(signals, count, settings)
        del signals
    for frequency in frequencies:
        spectra = frames.spectra(eeg, frequency, frames.starts)
        yield _fit_band(float(frequency), spectra, frames, broadband, count, settings, seed)


def activations(components: Components, spectra: ComplexArray) -> ComplexArray:
    precision = np.complex64 if np.iscomplexobj(components.unmixing) else np.float32
    return np.asarray(components.unmixing.astype(precision) @ spectra)


def _fit(
    mixtures: ComplexArray,
    count: int,
    settings: ComplexIcaSettings,
    *,
    real_maps: bool = False,
    near: Components | None = None,
) -> Components:
    """The published rule ignores `near`, as it always starts from the identity."""
    return complex_ica(
        mixtures,
        components=count,
        real_maps=real_maps,
        solver=settings.solver,
        start=near.unmixing if near and settings.solver == "lbfgs" else None,
        max_steps=settings.max_steps,
        tolerance=settings.tolerance,
    )


def _fit_band(
    frequency: float,
    spectra: ComplexArray,
    frames: Frames,
    broadband: dict[str, Components],
    count: int,
    settings: ComplexIcaSettings,
    seed: int,
) -> BandFit:
    rng = np.random.default_rng(seed)
    centre = spectra.mean(axis=1, keepdims=True)
    spectra = spectra - centre
    fitted = partial(np.compress, frames.fitted, axis=1)
    real = _fit(fitted(spectra), count, settings, real_maps=True)
    free = real
    surrogate = real
    standing = spectra
    if frequency:
        free = _fit(fitted(spectra), count, settings, near=real)
        standing = _standing_surrogate(real, spectra, frames, rng)
        surrogate = _fit(fitted(standing), count, settings, near=real)
    by_variant = {"complex": free, "real_map": real, **broadband}
    fits: dict[str, Components] = {
        variant: _standardised(fit, spectra, settings)
        for variant, fit in by_variant.items()
        if variant in settings.variants
    }
    dependence = {}
    chance = {}
    if frames.held_out.any():
        for variant, fit in fits.items():
            unseen = activations(fit, spectra[:, frames.held_out])
            dependence[variant] = residual_dependence(unseen)
            chance[variant] = residual_dependence(time_shifted(unseen, rng))
    powers = {"delay": _powers(free, spectra), "surrogate": _powers(surrogate, standing)}
    return BandFit(frequency, centre, fits, surrogate, dependence, chance, powers)


def _standing_surrogate(
    real: Components, spectra: ComplexArray, frames: Frames, rng: np.random.Generator
) -> ComplexArray:
    """Spectra in which nothing travels: the real maps, driven by time-shifted activations."""
    sources = activations(real, spectra)
    for condition in np.unique(frames.conditions):
        in_condition = frames.conditions == condition
        sources[:, in_condition] = time_shifted(sources[:, in_condition], rng)
    return np.asarray(real.mixing.astype(np.float32) @ sources)


def _standardised(
    fit: Components, spectra: ComplexArray, settings: ComplexIcaSettings
) -> Components:
    sizes = np.sqrt(power(activations(fit, spectra)).mean(axis=1, dtype=float))
    turns = standard_rotation(fit.mixing, settings.rotation)
    factors = sizes * (turns if np.iscomplexobj(fit.mixing) else turns.real)
    order = np.argsort(-power(fit.mixing * factors).sum(axis=0))
    return replace(
        fit,
        mixing=(fit.mixing * factors)[:, order],
        unmixing=(fit.unmixing / factors[:, None])[order],
    )


def _powers(fit: Components, spectra: ComplexArray) -> FloatArray:
    gains = power(fit.mixing).mean(axis=0)
    weights = np.stack([gains * delay_share(fit.mixing), gains], axis=1)
    return np.asarray(power(activations(fit, spectra)).T @ weights, np.float32)
