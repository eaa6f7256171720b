"""Dynamic modes against statsmodels and SciPy, one window, series or resample at a time."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import ks_2samp
from statsmodels.tsa.api import VAR, adfuller, kpss

from benchmarks.measuring import Result, in_fresh_process, timed
from stillwave.arrays import FloatArray
from stillwave.methods.dynamics.algorithm import oscillating_modes, transition_matrices
from stillwave.methods.dynamics.analysis import analyse
from stillwave.methods.dynamics.declaration import DynamicsSettings
from stillwave.methods.dynamics.ks import bootstrap_ks
from stillwave.methods.dynamics.stationarity import adf_statistic, kpss_statistic
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.simulation.head import head_with
from stillwave.study.config import read_config

RATE, LENGTH = 512, 123


def fits(rng: np.random.Generator) -> Iterator[Result]:
    windows = rng.standard_normal((5000, 32, LENGTH)).cumsum(axis=2)
    slow, expected = timed(lambda: [np.linalg.eig(VAR(w.T).fit(1).coefs[0])[0] for w in windows])
    fast, fitted = timed(
        lambda: [oscillating_modes(transition_matrices(b), RATE) for b in np.split(windows, 100)]
    )
    largest = np.concatenate([np.nanmax(modes.magnitude, axis=1) for modes in fitted])
    error = np.abs(largest - [np.abs(v[v.imag > 0]).max() for v in expected]).max()
    work = "AR(1) fits, eigenvalues and eigenvectors, 5,000 windows × 32 channels"
    detail = f"{fast:.2f} s against {slow:.1f} s for statsmodels' `VAR` and `eig`"
    yield Result(work, slow / fast, "×", 4, detail=detail)
    yield Result("The same: largest difference in magnitude", error, "", 1e-9, at_most=True)


def stationarity(rng: np.random.Generator) -> Result:
    def obvious(one: FloatArray) -> tuple[float, float]:
        return adfuller(one, 0, autolag=None)[0], kpss(one, nlags=0)[0]

    series = rng.standard_normal((3200, LENGTH - 1))
    with warnings.catch_warnings(action="ignore"):  # That KPSS's p lies outside its table.
        slow, _ = timed(lambda: [obvious(one) for one in series])
    fast, _ = timed(lambda: (adf_statistic(series), kpss_statistic(series)), repeats=3)
    detail = f"{fast * 1e3:.0f} ms against {slow:.1f} s for statsmodels"
    return Result("ADF and KPSS, 3,200 series", slow / fast, "×", 25, detail=detail)


def bootstrap(rng: np.random.Generator) -> Result:
    first, second = rng.standard_normal(15_000), rng.standard_normal(60_000)

    def obvious() -> None:
        for _ in range(100):
            resampled = [rng.choice(sample, len(sample)) for sample in (first, second)]
            for alternative in ("two-sided", "greater", "less"):
                ks_2samp(*resampled, alternative, method="asymp")

    slow, _ = timed(obvious)
    fast, _ = timed(lambda: bootstrap_ks(first, second, rng), repeats=3)
    work = "KS bootstrap, 100 resamples of 15,000 against 60,000 values"
    detail = f"{fast:.3f} s against {slow:.1f} s for SciPy's `ks_2samp`"
    return Result(work, slow / fast, "×", 20, detail=detail)


def long_recording(changes: dict[str, Any]) -> None:
    head, samples = head_with("biosemi128"), 40 * 60 * RATE
    data = np.random.default_rng(0).standard_normal((128, samples), np.float32)
    stretches = [
        Stretch("rest", 0, samples // 5, "noise", 0),
        Stretch("meditation", samples // 5, samples, "noise", 480),
    ]
    eeg = CleanEEG(data, RATE, head.channels, head.positions, 128, stretches, stretches, [])
    defaults = read_config(Path(__file__).parents[1] / "config.yaml")["dynamics"]
    with tempfile.TemporaryDirectory() as folder:
        settings = DynamicsSettings(**defaults | changes)
        analyse(Subject(eeg, contrasts=[("meditation", "rest")]), settings, Step(Path(folder)))


def measure() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    yield from fits(rng)
    yield stationarity(rng)
    yield bootstrap(rng)
    cases: dict[str, Any] = {"default": {}, "published": {"rate": RATE, "dimensions": 32}}
    for name, changes in cases.items():
        seconds, peak = in_fresh_process(long_recording, changes)
        work = f"Dynamic modes, 128 channels × 40 min, {name} settings"
        yield Result(work, peak, "GB", 2, at_most=True, detail=f"{seconds:.0f} s")
