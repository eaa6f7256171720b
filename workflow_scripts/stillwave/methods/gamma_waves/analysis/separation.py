"""SOBI on the unfiltered and on the high-pass filtered data, and the choice between the fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.sources import TIMES_INVERTED, significantly_more
from stillwave.methods.gamma_waves.declaration import SeparationSettings
from stillwave.methods.gamma_waves.sobi import Separation, sobi
from stillwave.results.step import Step
from stillwave.signals.filters import band_kernel, filter_stretch

MAX_LAGS = 25
MIN_GAIN = 1.05
BLOCK_SAMPLES = 2**16


@dataclass(frozen=True)
class Filtered:
    """Segments that are filtered block by block as they are read, and so never copied whole."""

    stretches: Sequence[FloatArray]
    kernel: FloatArray

    def __iter__(self) -> Iterator[FloatArray]:
        for stretch in self.stretches:
            for block in np.array_split(stretch, -(-stretch.shape[1] // BLOCK_SAMPLES), axis=1):
                yield filter_stretch(block, self.kernel)


def separate(
    stretches: Sequence[FloatArray],
    rest: Sequence[FloatArray],
    settings: SeparationSettings,
    train_waves: int | None,
    detector: Detector,
    step: Step,
) -> tuple[FloatArray, FloatArray]:
    """Each source's weights, which give µV at its strongest electrode, and its topography.

    Slow activity holds most of the variance, and can use up the components that weak waves need.
    Where it does not, the unfiltered fit is used, so the source numbers in marks stay valid.
    """
    if settings.noise_correction and not rest:
        step.note("Without a baseline condition, the noise variance was estimated from all data.")
    rest = (rest or stretches) if settings.noise_correction else ()
    rate = detector.timeline.rate
    longest = max(1, round(settings.lag_seconds * rate))
    lags = np.unique(np.linspace(1, longest, MAX_LAGS).round().astype(int)).tolist()
    fit = partial(sobi, lags=lags, max_sources=settings.max_sources)
    separation = fit(stretches, variance=settings.variance, rest=rest)
    band = ""
    if highpass := settings.refit.highpass:
        kernel = band_kernel(rate, highpass, None)
        fast = Filtered(stretches, kernel)
        fast_rest = Filtered(rest, kernel)
        refit = fit(fast, variance=settings.refit.variance, rest=fast_rest)
        before = _net_wave_count(separation, stretches, detector, train_waves)
        after = _net_wave_count(refit, stretches, detector, train_waves)
        if after > MIN_GAIN * before:
            separation = refit
            band = f" above {highpass:g} Hz"
    step.note(
        f"SOBI {'separated' if separation.converged else 'did not converge on'} "
        f"{len(separation.unmixing)} sources, which explain {separation.variance_share:.1%} of the "
        f"variance{band}."
    )
    peaks = separation.mixing[
        np.abs(separation.mixing).argmax(axis=0), np.arange(len(separation.unmixing))
    ]
    unmixing = (peaks[:, None] * separation.unmixing).astype(stretches[0].dtype)
    return unmixing, (separation.mixing / peaks).T


def _net_wave_count(
    separation: Separation,
    stretches: Sequence[FloatArray],
    detector: Detector,
    train_waves: int | None,
) -> int:
    """The sources' waves minus those of the opposite polarity, overall or within trains.

    Each window counts its best source alone, or a train split over two would count twice.
    """
    excesses = []
    for weights in separation.unmixing.astype(stretches[0].dtype):
        time_course = detector.prepared(
            np.concatenate([weights @ stretch for stretch in stretches])
        )
        _, waves, inverted = detector.both_ways(
            time_course, detector.given_limits, detector.deviation(time_course)
        )
        up = detector.timeline.count(waves.peak)
        down = detector.timeline.count(inverted.peak)
        for min_waves in (0, train_waves or 0):
            counted = np.maximum(up, down) >= min_waves
            if significantly_more(up[counted].sum(), down[counted].sum(), TIMES_INVERTED):
                excesses.append(up - down)
                break
    return int(np.max(excesses, axis=0).sum()) if excesses else 0
