"""SOBI on the data as it is and on its fast part, and which of the two shows the waves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.sources import TIMES_INVERTED, clearly_more
from stillwave.methods.gamma_waves.declaration import SeparationSettings
from stillwave.methods.gamma_waves.sobi import Separation, sobi
from stillwave.results.step import Step
from stillwave.signals.filters import band_kernel, filter_stretch

MAX_LAGS = 25
MIN_GAIN = 1.05
PIECE = 2**16


@dataclass(frozen=True)
class Filtered:
    """Stretches that are filtered piece by piece as they are read, and so never copied whole."""

    stretches: Sequence[FloatArray]
    kernel: FloatArray

    def __iter__(self) -> Iterator[FloatArray]:
        for stretch in self.stretches:
            for piece in np.array_split(stretch, -(-stretch.shape[1] // PIECE), axis=1):
                yield filter_stretch(piece, self.kernel)


def separate(
    stretches: Sequence[FloatArray],
    rest: Sequence[FloatArray],
    settings: SeparationSettings,
    train_waves: int | None,
    detector: Detector,
    step: Step,
) -> tuple[FloatArray, FloatArray]:
    """Each source's weights, which give µV at its strongest electrode, and its map.

    Slow activity holds most of the variance, and can take up the sources that faint waves need.
    Where it does not, the unfiltered fit stands, and with it the numbers that marks refer to.
    """
    if settings.noise_correction and not rest:
        step.note("There is no rest, so the noise variance is taken from all conditions.")
    rest = (rest or stretches) if settings.noise_correction else ()
    rate = detector.timeline.rate
    longest = max(1, round(settings.lag_seconds * rate))
    lags = np.unique(np.linspace(1, longest, MAX_LAGS).round().astype(int)).tolist()
    fit = partial(sobi, lags=lags, max_sources=settings.max_sources)
    found, band = fit(stretches, variance=settings.variance, rest=rest), ""
    if highpass := settings.refit.highpass:
        kernel = band_kernel(rate, highpass, None)
        fast, fast_rest = Filtered(stretches, kernel), Filtered(rest, kernel)
        refit = fit(fast, variance=settings.refit.variance, rest=fast_rest)
        before, after = (
            _clear_waves(own, stretches, detector, train_waves) for own in (found, refit)
        )
        if after > MIN_GAIN * before:
            found, band = refit, f" above {highpass:g} Hz"
    step.note(
        f"SOBI {'separated' if found.converged else 'did not converge on'} "
        f"{len(found.unmixing)} sources, which hold {found.variance_share:.1%} of the "
        f"variance{band}."
    )
    peaks = found.mixing[np.abs(found.mixing).argmax(axis=0), np.arange(len(found.unmixing))]
    unmixing = (peaks[:, None] * found.unmixing).astype(stretches[0].dtype)
    return unmixing, (found.mixing / peaks).T


def _clear_waves(
    found: Separation, stretches: Sequence[FloatArray], detector: Detector, train_waves: int | None
) -> int:
    """How many waves the sources show beyond their inverted ones, overall or in their trains.

    Each window counts its best source alone, or a train split over two would count twice.
    """
    excesses = []
    for weights in found.unmixing.astype(stretches[0].dtype):
        course = detector.prepared(np.concatenate([weights @ stretch for stretch in stretches]))
        _, *waves = detector.both_ways(course, detector.given_limits, detector.deviation(course))
        up, down = (detector.timeline.count(own.peak) for own in waves)
        for least in (0, train_waves or 0):
            busy = np.maximum(up, down) >= least
            if clearly_more(up[busy].sum(), down[busy].sum(), TIMES_INVERTED):
                excesses.append(up - down)
                break
    return int(np.max(excesses, axis=0).sum()) if excesses else 0
