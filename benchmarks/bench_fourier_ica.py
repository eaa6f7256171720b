"""Fourier-ICA against MNE's full transform and a loop over components."""

from collections.abc import Iterator

import mne
import numpy as np

from benchmarks.measuring import Result, timed
from stillwave.arrays import ComplexArray, FloatArray
from stillwave.methods.fourier_ica.algorithm import complex_fastica, whiten
from stillwave.signals.intervals import window_starts
from stillwave.signals.stft import band_frequencies, band_stft, taper
from stillwave.simulation.brain import add_background, rhythm
from stillwave.simulation.head import head_with
from stillwave.simulation.scene import Scene

RATE, LENGTH, COMPONENTS, TOLERANCE = 1000, 2048, 15, 1e-6
FREQUENCIES = band_frequencies((3, 17), LENGTH / RATE)


def ours(data: FloatArray, guess: ComplexArray) -> ComplexArray:
    starts = window_starts([(0, data.shape[1])], LENGTH, LENGTH // 2)
    spectra = band_stft(data, starts, taper("sine", LENGTH), FREQUENCIES, RATE)
    whitened, unwhitening = whiten(spectra.reshape(len(data), -1), COMPONENTS)
    return unwhitening @ complex_fastica(whitened, guess, 1000, TOLERANCE)[0].conj().T


def obvious(data: FloatArray, guess: ComplexArray) -> ComplexArray:
    bins = (FREQUENCIES * LENGTH / RATE).round().astype(int)
    spectra = mne.time_frequency.stft(data, LENGTH, LENGTH // 2, verbose="error")[:, bins]
    z, unwhitening = whiten(spectra.reshape(len(data), -1), COMPONENTS)
    w = guess.conj().T
    for _ in range(1000):
        old = w.copy()
        for k in range(COMPONENTS):
            y = old[:, k].conj() @ z
            y2 = np.abs(y) ** 2
            g = 1 / (0.1 + y2)
            w[:, k] = z @ (y.conj() * g) / y.size - np.mean(g - y2 * g**2) * old[:, k]
        values, vectors = np.linalg.eigh(w.conj().T @ w)
        w = w @ (vectors / np.sqrt(values)) @ vectors.conj().T
        if 1 - np.abs(np.sum(w.conj() * old, axis=0)).min() < TOLERANCE:
            break
    return unwhitening @ w


def measure() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    scene = Scene(head_with("biosemi128"), RATE, {"all": 690}, rng)
    add_background(scene)
    for index, frequency in enumerate(np.linspace(4, 16, COMPONENTS)):
        place = scene.head.radial_map(30 + 25 * (index % 3), 24 * index)
        scene.add(str(index), place, 20 * rhythm(scene, frequency))
    guess = np.linalg.qr(rng.standard_normal((COMPONENTS, 2 * COMPONENTS)).view(complex))[0]
    doubles = scene.data.astype(float)
    slow, expected = timed(lambda: obvious(doubles, guess))
    fast, estimated = timed(lambda: ours(scene.data, guess))
    expected, estimated = (maps / np.linalg.norm(maps, axis=0) for maps in (expected, estimated))
    agreement = np.abs(expected.conj().T @ estimated).max(axis=1).min()
    work = "Fourier-ICA, 128 channels × 690 s, one start"
    detail = f"{fast:.2f} s against {slow:.1f} s for MNE's `stft` and a loop"
    yield Result(work, slow / fast, "×", 3, detail=detail)
    yield Result("The same: worst agreement of a map", agreement, "cos", 0.99)
