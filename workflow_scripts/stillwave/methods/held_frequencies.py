"""Which frequencies remain in a participant's clean EEG after our filters and any earlier ones."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.methods.bands import CLASSIC_BANDS
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.step import Messages
from stillwave.signals.intervals import Interval, total_length
from stillwave.signals.spectrum import pieces_of, welch
from stillwave.signals.stft import in_band
from stillwave.signals.stop_bands import notches, pass_band

Band = tuple[float, float]
# The proportion of a band that must remain. Many recordings are low-passed within the gamma band.
OF_A_CLASSIC_BAND, OF_ANY_OTHER = 0.5, 0.8
MIN_FILE_SECONDS = 10  # A shorter file's PSD is too noisy to show a filter's cut-off.


@dataclass(frozen=True)
class Held:
    """`edges` has the pass band of each condition, and of each file where a condition has several.

    `top` is the highest frequency at this rate.
    """

    edges: dict[str, Band]
    notches: list[Band]
    top: float

    @classmethod
    def of(cls, eeg: CleanEEG) -> "Held":
        edges = {}
        stops = []
        for name, spans in _parts(eeg):
            if max(stop - start for start, stop in spans) >= eeg.rate:
                spectrum = welch(pieces_of(eeg.data, spans), eeg.rate, 4)
                edges[name] = pass_band(spectrum)
                stops += notches(spectrum, edges[name][1])
        return cls(edges, stops, eeg.rate / 2 - 1)

    @property
    def band(self) -> Band:
        """The pass band that all conditions and files have in common."""
        lows, highs = zip((0, np.inf), *self.edges.values(), strict=True)
        return max(lows), min(highs)

    @property
    def words(self) -> str:
        low, high = self.band
        return f"After filtering, the data cover only about {low:.2g} to {high:.0f} Hz"

    def notched(self, frequencies: FloatArray) -> BoolArray:
        inside = (in_band(frequencies, notch) for notch in self.notches)
        return np.asarray(np.any([np.zeros(len(frequencies), bool), *inside], axis=0))

    def lack(self, band: Band, min_proportion: float = OF_ANY_OTHER) -> str | None:
        """Why the band cannot be measured, if it cannot."""
        steps = np.linspace(*band, 100)
        if band[1] > self.top:
            return (
                f"The sampling rate of the clean data allows frequencies only up to {self.top:g} "
                "Hz. That rate is limited by the recording and by clean.rate."
            )
        if in_band(steps, self.band).mean() < min_proportion:
            return f"{self.words}."
        if self.notched(steps).mean() > 0.5:
            return "A notch filter has removed most of the band."
        return None

    def measurable(self, name: str, band: Band, messages: Messages) -> bool:
        """If it is not, say why: in a note for a classic band, and in a warning for any other."""
        classic = name in CLASSIC_BANDS
        reason = self.lack(band, OF_A_CLASSIC_BAND if classic else OF_ANY_OTHER)
        if reason:
            tell = messages.note if classic else messages.warn
            tell(f'The band "{name}", {band[0]:.3g}–{band[1]:.3g} Hz, cannot be measured. {reason}')
        return not reason


def _parts(eeg: CleanEEG) -> Iterator[tuple[str, list[Interval]]]:
    """Pooled with an unfiltered file, a filtered one would go unnoticed."""
    pooled = set()
    for condition in eeg.conditions:
        segments = [s for s in eeg.stretches if s.condition == condition]
        yield condition, [(s.start, s.stop) for s in segments]
        if len(files := {s.file for s in segments}) > 1:
            pooled |= files
    for file in sorted(pooled):
        spans = [(s.start, s.stop) for s in eeg.stretches if s.file == file]
        if total_length(spans) >= MIN_FILE_SECONDS * eeg.rate:
            yield file, spans


def bins_of(frequencies: FloatArray, band: Band) -> BoolArray:
    """A bin on the border of two bands belongs to the higher."""
    return in_band(frequencies, (band[0], band[1] - 1e-6))
