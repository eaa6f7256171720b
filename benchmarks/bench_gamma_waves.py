"""Gamma waves: joint diagonalisation against pyRiemann, detection against a loop, and memory."""

import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from pyriemann.geometry.ajd import rjd
from scipy.signal import find_peaks

from benchmarks.measuring import Result, in_fresh_process, timed
from stillwave.arrays import FloatArray
from stillwave.methods.gamma_waves.analysis import analyse
from stillwave.methods.gamma_waves.declaration import GammaWavesSettings
from stillwave.methods.gamma_waves.shapes import Limits, detect_waves
from stillwave.methods.gamma_waves.sobi import joint_diagonaliser
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.events import Event
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.signals.rank import covariance, principal_axes
from stillwave.simulation.brain import add_background
from stillwave.simulation.head import head_with
from stillwave.simulation.humming import add_gamma_waves
from stillwave.simulation.scene import Scene
from stillwave.study.config import read_config

RATE, SECONDS, SOURCES, MINUTES = 2048, 60, 23, 40
HUMS = np.c_[np.arange(2, SECONDS, 10), np.arange(10, SECONDS + 1, 10)]
PUBLISHED = Limits(1.2, 0.06, 0.85, 0.047)


def humming() -> Scene:
    scene = Scene(head_with("biosemi128"), RATE, {"humming": SECONDS}, np.random.default_rng(0))
    add_background(scene)
    add_gamma_waves(scene, HUMS)
    return scene


def off_diagonal(matrices: FloatArray, rotation: FloatArray) -> float:
    return float(np.sum((rotation.T @ matrices @ rotation * (1 - np.eye(len(rotation)))) ** 2))


def diagonalisation(scene: Scene) -> Iterator[Result]:
    variances, axes = principal_axes(covariance(scene.data), SOURCES)
    white = (axes / np.sqrt(variances)).T @ scene.data
    matrices = np.array([white[:, lag:] @ white[:, :-lag].T for lag in range(4, 101, 4)])
    matrices = (matrices + matrices.mT) / (2 * white.shape[1])
    fast, (ours, _) = timed(lambda: joint_diagonaliser(matrices), 3)
    reached = off_diagonal(matrices, ours)
    # pyRiemann goes a sweep at a time, and only until it is within 0.1% of our sum.
    slow, theirs, turned = 0.0, np.eye(SOURCES), matrices
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Convergence not reached")
        for _ in range(300):
            seconds, (sweep, turned) = timed(partial(rjd, turned, n_iter_max=1))
            slow, theirs = slow + seconds, theirs @ sweep
            if off_diagonal(matrices, theirs) <= 1.001 * reached:
                break
    work = f"Joint diagonalisation, {len(matrices)} matrices of {SOURCES} × {SOURCES}"
    yield Result(work, slow / fast, "×", 2, detail=f"{fast:.3f} s against {slow:.2f} s for `rjd`")
    ratio = reached / off_diagonal(matrices, theirs)
    yield Result("The same: our off-diagonal sum over theirs", ratio, "×", 1.001, at_most=True)


def loop_over_peaks(signal: FloatArray, limits: Limits, deviation: float) -> list[int]:
    detected, last = [], len(signal) - 1
    for peak in find_peaks(signal)[0]:
        onset = trough = peak
        while onset > 0 and signal[onset - 1] <= signal[onset]:
            onset -= 1
        while trough < last and signal[trough + 1] <= signal[trough]:
            trough += 1
        minor = trough
        while minor < last and signal[minor + 1] >= signal[minor]:
            minor += 1
        rebound = (signal[minor] - signal[trough]) / (signal[peak] - signal[trough])
        if (
            0 < onset < minor < last
            and signal[peak] >= limits.height * deviation
            and limits.min_rebound <= rebound <= limits.max_rebound
            and signal[trough] < signal[onset]
            and (minor - onset) / RATE <= limits.duration
        ):
            detected.append(peak)
    return detected


def detection(scene: Scene) -> Iterator[Result]:
    strongest = scene.data[scene.sources["gamma_waves"].map.argmax()].astype(float)
    signal = filter_stretch(np.tile(strongest, (1, 10)), band_kernel(RATE, 1, 300))[0]
    deviation = float(signal.std())
    slow, expected = timed(lambda: loop_over_peaks(signal, PUBLISHED, deviation), 2)
    fast, detected = timed(lambda: detect_waves(signal, RATE, PUBLISHED, deviation), 5)
    detail = f"{1000 * fast:.1f} ms against {slow:.2f} s for a loop that measures each peak"
    yield Result("Wave detection, 10 minutes at 2048 Hz", slow / fast, "×", 20, detail=detail)
    differing = len(set(expected) ^ set(detected.peak))
    work = f"The same: waves that differ, of {len(expected)}"
    yield Result(work, differing, "waves", 0, at_most=True)


def long_recording() -> None:
    """At the full rate, which is four times what the default cleaning hands on."""
    scene = humming()
    data, head = np.tile(scene.data, MINUTES), scene.head
    stretches = [Stretch("humming", 0, data.shape[1], "scene", 0)]
    events = [Event(start + 2.0, "exhalation", 8) for start in range(0, 60 * MINUTES, 10)]
    eeg = CleanEEG(data, RATE, head.channels, head.positions, 128, stretches, stretches, events)
    del scene
    settings = read_config(Path(__file__).parents[1] / "config.yaml")["gamma_waves"]
    with tempfile.TemporaryDirectory() as folder:
        analyse(Subject(eeg, "01"), GammaWavesSettings(**settings), Step(Path(folder)))


def measure() -> Iterator[Result]:
    scene = humming()
    yield from diagonalisation(scene)
    yield from detection(scene)
    seconds, gigabytes = in_fresh_process(long_recording)
    work = f"Gamma waves, {MINUTES} minutes of 128 channels at {RATE} Hz"
    yield Result(work, gigabytes, "GB", 4, at_most=True, detail=f"{seconds:.0f} s")
