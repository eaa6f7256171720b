"""One participant's complexity."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numba
import numpy as np
from scipy.signal.windows import tukey

from stillwave.arrays import FloatArray, IntArray
from stillwave.methods.complexity.declaration import ComplexitySettings
from stillwave.methods.complexity.features import features, finite_mean, over_windows
from stillwave.methods.fixed_rate import fixed_rate_windows
from stillwave.recording.clean_eeg import FLAT_MICROVOLTS
from stillwave.recording.subject import Subject
from stillwave.results.features import Map, WindowValues, write_channel_features, write_features
from stillwave.results.step import Step
from stillwave.signals.surrogates import phase_randomised

# antropy compiles as it is imported, which takes longer than one analysis. In a study's folder,
# keep what it compiles.
if (_cache := Path(".snakemake", "numba").absolute()).parent.is_dir():
    numba.config.CACHE_DIR = str(_cache)
with patch("numba.jit", partial(numba.jit, cache=_cache.parent.is_dir())):
    import antropy

MEASURES = ("lempel_ziv", "surrogate", "sample_entropy", "permutation_entropy", "higuchi_dimension")


def analyse(subject: Subject, settings: ComplexitySettings, step: Step) -> None:
    eeg = subject.eeg
    cut = fixed_rate_windows(eeg, settings, step)
    rng = np.random.default_rng(step.seed)
    measured = np.array([_measures(window.astype(float), settings, rng) for window in cut.data])
    by_channel = dict(zip(MEASURES, np.moveaxis(measured, -1, 0), strict=True))
    if unmatched := np.isinf(by_channel["sample_entropy"]).mean():
        tell = step.warn if unmatched > 0.01 else step.note
        tell(
            f"Sample entropy is undefined in {unmatched:.2%} of the windows, because no patterns "
            "matched. Those windows were excluded, which lowers the mean. Increase "
            "complexity.window_seconds or complexity.sample_tolerance."
        )
    means = {name: finite_mean(values, axis=1) for name, values in by_channel.items()}
    windows = WindowValues(cut.conditions, cut.times, means, {})
    write_features(step.folder, windows, cut.places, partial(features, settings=settings))

    def maps(chosen: IntArray | slice) -> Iterator[Map]:
        values = {name: measure[chosen] for name, measure in by_channel.items()}
        for condition, indices in windows.take(chosen).by_condition().items():
            for name, mean in over_windows(values, indices).items():
                yield condition, name, mean, "1"

    write_channel_features(step.folder, maps, cut.places, eeg.channels, eeg.positions)


def _measures(
    window: FloatArray, settings: ComplexitySettings, rng: np.random.Generator
) -> FloatArray:
    """(channels, MEASURES). The reference electrode has none."""
    # Untapered, the jump from a window's end to its start would be noise in the surrogate.
    tapered = window * tukey(window.shape[1], 0.5)
    surrogates = np.array([phase_randomised(tapered, rng) for _ in range(settings.surrogates)])
    observed = _lempel_ziv(window)
    chance = np.mean([_lempel_ziv(surrogate) for surrogate in surrogates], axis=0)
    measures = np.full((len(window), len(MEASURES)), np.nan)
    for index in np.flatnonzero(np.ptp(window, axis=1) > FLAT_MICROVOLTS):
        signal = np.ascontiguousarray(window[index])
        tolerance = float(settings.sample_tolerance * signal.std())
        measures[index] = (
            observed[index],
            chance[index],
            antropy.sample_entropy(signal, settings.sample_order, tolerance),
            antropy.perm_entropy(signal, settings.permutation_order, normalize=True),
            antropy.higuchi_fd(signal, settings.higuchi_steps),
        )
    return measures


def _lempel_ziv(window: FloatArray) -> list[float]:
    above = window > np.median(window, axis=1, keepdims=True)
    return [antropy.lziv_complexity(channel, normalize=True) for channel in above]
