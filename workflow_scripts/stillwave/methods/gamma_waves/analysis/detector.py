"""The shape detector at work on one subject's joined signals, and on their surrogates."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.gamma_waves.analysis.timeline import Timeline
from stillwave.methods.gamma_waves.declaration import DetectorSettings
from stillwave.methods.gamma_waves.shapes import Limits, Waves, detect_waves, deviation_of
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.signals.surrogates import phase_randomised

PIECE = 2**15  # Long transforms of awkward length are slow and large.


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
        """The signal as the detector looks at it."""
        return self.filtered(signal, self.settings.highpass, self.settings.lowpass)

    def deviation(self, signal: FloatArray) -> float:
        return deviation_of(signal, robust=self.settings.deviation == "robust")

    def whole(self, waves: Waves) -> Waves:
        """Those that lie within one stretch, with the samples that make them turning points."""
        stretch_of = self.timeline.stretch_of
        return waves.take(stretch_of(waves.onset - 1) == stretch_of(waves.minor + 1))

    def find(self, signal: FloatArray, limits: Limits, deviation: float) -> Waves:
        return self.whole(detect_waves(signal, self.timeline.rate, limits, deviation))

    def both_ways(
        self, signal: FloatArray, limits: Limits, deviation: float
    ) -> tuple[int, Waves, Waves]:
        """The sign that gives more waves, those waves, and the waves of the other sign."""
        up, down = (self.find(oriented, limits, deviation) for oriented in (signal, -signal))
        return (1, up, down) if len(up) >= len(down) else (-1, down, up)

    def by_chance(self, signal: FloatArray, limits: Limits, rng: np.random.Generator) -> Waves:
        """The waves in noise that has the signal's spectrum, piece by piece.

        A loud piece is its own unit of height. Waves raise the variance around them, and on a
        scale shared with a quiet rest their surrogate would pass as often as they do. A quiet
        piece keeps the signal's unit, or its surrogate would have waves that it cannot have.
        """
        cuts = np.union1d(self.timeline.borders[1:-1], np.arange(PIECE, len(signal), PIECE))
        pieces = [phase_randomised(piece[None], rng)[0] for piece in np.split(signal, cuts)]
        unit = self.deviation(signal)
        scaled = [piece / (max(piece.std(), unit) or 1) for piece in pieces]
        return self.find(np.concatenate(scaled), limits, 1)
