"""The shape detector applied to one participant's concatenated signals and their surrogates."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.gamma_waves.analysis.timeline import Timeline
from stillwave.methods.gamma_waves.declaration import DetectorSettings
from stillwave.methods.gamma_waves.shapes import Limits, Waves, detect_waves, deviation_of
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.signals.surrogates import phase_randomised

BLOCK_SAMPLES = 2**15  # Long transforms of awkward length are slow and large.


@dataclass(frozen=True)
class Detector:
    timeline: Timeline
    settings: DetectorSettings

    @property
    def given_limits(self) -> Limits:
        return Limits(self.settings.height, *self.settings.rebound, self.settings.max_seconds)

    def filtered(self, signal: FloatArray, low: float | None, high: float | None) -> FloatArray:
        kernel = band_kernel(self.timeline.rate, low, high)
        if kernel.size == 1:
            return signal
        parts = self.timeline.parts(signal[None])
        return np.concatenate([filter_stretch(part, kernel)[0] for part in parts])

    def prepared(self, signal: FloatArray) -> FloatArray:
        """The signal after the detector's filters."""
        return self.filtered(signal, self.settings.highpass, self.settings.lowpass)

    def deviation(self, signal: FloatArray) -> float:
        return deviation_of(signal, robust=self.settings.deviation == "robust")

    def whole(self, waves: Waves) -> Waves:
        """The waves that lie within one segment, including a sample on either side."""
        stretch_of = self.timeline.stretch_of
        return waves.take(stretch_of(waves.onset - 1) == stretch_of(waves.minor + 1))

    def find(self, signal: FloatArray, limits: Limits, deviation: float) -> Waves:
        return self.whole(detect_waves(signal, self.timeline.rate, limits, deviation))

    def both_ways(
        self, signal: FloatArray, limits: Limits, deviation: float
    ) -> tuple[int, Waves, Waves]:
        """The sign that yields more waves, those waves, and the waves of the other polarity."""
        up = self.find(signal, limits, deviation)
        down = self.find(-signal, limits, deviation)
        return (1, up, down) if len(up) >= len(down) else (-1, down, up)

    def by_chance(self, signal: FloatArray, limits: Limits, rng: np.random.Generator) -> Waves:
        """The waves in a phase-randomised surrogate, which is made block by block.

        A high-amplitude block is scaled by its own SD. Waves raise the local variance, so on the
        scale of the whole signal their surrogate would pass as often as they do. A low-amplitude
        block keeps the whole signal's SD, or its surrogate would have waves that it cannot have.
        """
        cuts = np.union1d(
            self.timeline.borders[1:-1], np.arange(BLOCK_SAMPLES, len(signal), BLOCK_SAMPLES)
        )
        blocks = [phase_randomised(block[None], rng)[0] for block in np.split(signal, cuts)]
        unit = self.deviation(signal)
        scaled = [block / (max(block.std(), unit) or 1) for block in blocks]
        return self.find(np.concatenate(scaled), limits, 1)
