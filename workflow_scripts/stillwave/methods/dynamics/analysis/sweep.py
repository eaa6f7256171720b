"""Which window lengths give stationary residuals in one participant."""

from pathlib import Path
from typing import Any

import numpy as np

from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.algorithm import residuals
from stillwave.methods.dynamics.analysis.fitting import Signal, cut, subspace
from stillwave.methods.dynamics.declaration import FitSettings
from stillwave.methods.dynamics.stationarity import (
    KPSS_CRITICAL,
    adf_critical,
    adf_statistic,
    kpss_statistic,
)
from stillwave.results.tables import Column, write_table
from stillwave.signals.intervals import spread

SWEEP_COLUMNS = {
    "window": Column("Window length", float, "s"),
    "dimensions": Column("Number of principal components in the model at this length", int),
    "samples": Column("Number of residuals tested, from the start of each window", int),
    "series": Column("Number of residual series tested (windows × channels)", int),
    "singular": Column("Number of windows excluded because their fit is singular", int),
    "adf_share": Column("Proportion of series in which ADF rejects a unit root. Ideally 1", float),
    "kpss_share": Column(
        "Proportion of series in which KPSS rejects stationarity. Ideally 0", float
    ),
    "note": Column("Why this length was not tested"),
}
MIN_SAMPLES = 8


def write_sweep(folder: Path, signal: Signal, settings: FitSettings) -> None:
    lengths = sorted(set(settings.sweep.windows))
    samples = round(lengths[0] * signal.eeg.rate) - 1
    rows = []
    for seconds in lengths:
        try:
            rows.append({"window": seconds} | _rejections(signal, seconds, samples, settings))
        except NotApplicable as problem:
            rows.append({"window": seconds, "note": str(problem)})
    write_table(folder / "sweep.tsv", rows, SWEEP_COLUMNS)


def failure(signal: Signal, seconds: float, settings: FitSettings) -> str | None:
    """How this length fails the sweep's tests, if it can be tested and does."""
    samples = round(min(seconds, *settings.sweep.windows) * signal.eeg.rate) - 1
    try:
        rejections = _rejections(signal, seconds, samples, settings)
    except NotApplicable:
        return None
    adf = 1 - rejections["adf_share"]
    kpss = rejections["kpss_share"]
    if max(adf, kpss) <= settings.sweep.tolerance + 1e-12:
        return None
    return (
        f"the ADF test indicates non-stationarity in {adf:.0%} of the residual series, and the "
        f"KPSS test in {kpss:.0%}"
    )


def _rejections(
    signal: Signal, seconds: float, samples: int, settings: FitSettings
) -> dict[str, Any]:
    lags = settings.sweep.lags
    if samples < MIN_SAMPLES + 2 * lags:
        raise NotApplicable(
            f"The shortest length in dynamics.sweep.windows gives only {samples} residuals, which "
            "is too few to test. Lengthen it."
        )
    windows = cut(signal, seconds)
    channels = np.arange(len(signal.eeg.channels))
    axes = subspace(windows, channels, settings)
    count = len(windows.starts)
    tested = windows.take(spread(count, settings.sweep.max_windows or count))
    adf = []
    kpss = []
    singular = 0
    for batch in tested.projected(channels, axes):
        matrices = tested.matrices(batch)
        singular += int(np.isnan(matrices[:, 0, 0]).sum())
        errors = axes @ residuals(batch, matrices)[..., :samples]
        errors = errors[errors.var(axis=-1) > 0]  # Not a singular fit, nor the reference itself.
        adf.append(adf_statistic(errors, lags) < adf_critical(samples, lags))
        kpss.append(kpss_statistic(errors, lags) > KPSS_CRITICAL)
    if not (series := sum(map(len, adf))):
        raise NotApplicable("Every fit is singular. Lower dynamics.dimensions.")
    return {
        "dimensions": axes.shape[1],
        "samples": samples,
        "series": series,
        "singular": singular,
        "adf_share": np.concatenate(adf).mean(),
        "kpss_share": np.concatenate(kpss).mean(),
    }
