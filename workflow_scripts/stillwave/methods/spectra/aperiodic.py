"""The 1/f background of a spectrum."""

import numpy as np
from scipy.optimize import nnls

from stillwave.arrays import FloatArray

# The Gaussians that peaks are built from. Their spacing, and their least distance from the ends of
# the spectrum, are in standard deviations.
WIDTHS_HERTZ = (0.3, 0.8, 1.8, 4)
SPACING = 0.8
MARGIN = 1.5
# These three are in log10 power, and were chosen on simulated spectra.
MIN_SCATTER = 0.04  # Even a spectrum without noise departs from the model.
EVEN_HEIGHT = 0.06  # The second fit penalises a peak of this height as the first did.
HEIGHT_FLOOR = 0.02  # Keeps the penalty finite where the first fit found nothing.
MIN_BINS = 5  # With fewer, neither a peak nor the noise can be estimated.


def fit_aperiodic(spectra: FloatArray, frequencies: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Offset and exponent in log10 density = offset - exponent · log10 frequency + peaks.

    `spectra` is (spectra, frequencies), in even steps. The model is that of FOOOF without a knee
    (Donoghue and colleagues, 2020). FOOOF finds peaks above a first line, which they have already
    tilted. Here the line and the peaks are fitted together.

    A penalty on the peaks' heights, as large as the spectrum's scatter, keeps them from standing in
    for the background. But it also shrinks the true ones, so a second fit lowers it where the first
    found a peak, and raises it elsewhere. This is the adaptive lasso (Zou, 2006).
    """
    line = np.c_[np.ones(len(frequencies)), -np.log10(frequencies)]
    levels = np.log10(np.maximum(spectra, 1e-30), dtype=float)
    gaussians = _gaussians(frequencies)
    if len(frequencies) < MIN_BINS or not gaussians.size:
        offset, exponent = np.linalg.lstsq(line, levels.T)[0]
        return offset, exponent

    fits = []
    for level, scatter in zip(levels, _scatter(levels), strict=True):
        _, heights = _fit(level, line, gaussians, scatter)
        peaks = gaussians @ heights
        height_there = peaks @ gaussians / gaussians.sum(axis=0)
        adaptation = ((HEIGHT_FLOOR + EVEN_HEIGHT) / (HEIGHT_FLOOR + height_there)) ** 2
        # No real peak is quite Gaussian, so a bin counts by the background's part in its power.
        weights = 10 ** -peaks[:, None]
        weighted = weights[:, 0] * level, weights * line, weights * gaussians
        fits.append(_fit(*weighted, scatter * adaptation)[0])
    offset, exponent = np.transpose(fits)
    return offset, exponent


def _fit(
    level: FloatArray, line: FloatArray, gaussians: FloatArray, penalty: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The line's two coefficients, which are free, and the Gaussians' heights, which are not."""
    to_line = np.linalg.pinv(line)
    heights = _positive_lasso(
        gaussians - line @ (to_line @ gaussians),
        level - line @ (to_line @ level),
        penalty * np.linalg.norm(gaussians, axis=0),
    )
    return to_line @ (level - gaussians @ heights), heights


def _scatter(levels: FloatArray) -> FloatArray:
    """The standard deviation of each spectrum's noise, from its second differences.

    They skip a bin, since a Hann window makes neighbours alike.
    """
    differences = levels[:, 4:] - 2 * levels[:, 2:-2] + levels[:, :-4]
    deviations = 1.4826 * np.median(np.abs(differences), axis=1) / np.sqrt(6)
    return np.asarray(np.maximum(deviations, MIN_SCATTER))


def _gaussians(frequencies: FloatArray) -> FloatArray:
    """(frequencies, Gaussians), each of height 1. One at an end would look like a slope."""
    columns = []
    step = frequencies[1] - frequencies[0]
    for width in WIDTHS_HERTZ:
        lowest = frequencies[0] + MARGIN * width
        highest = frequencies[-1] - MARGIN * width
        if lowest < highest and width >= step / 2:
            spacing = max(SPACING * width, step)
            centres = np.linspace(lowest, highest, int((highest - lowest) / spacing) + 2)
            columns += [np.exp(-(((frequencies - centre) / width) ** 2) / 2) for centre in centres]
    return np.transpose(columns)


def _positive_lasso(design: FloatArray, target: FloatArray, costs: FloatArray) -> FloatArray:
    """The x ≥ 0 that minimises ½ |design x - target|² + costs · x.

    The cost is one more squared residual: ½ (ε costs · x + 1/ε)² tends to costs · x + a constant.
    """
    epsilon = 1e-3
    rows = np.vstack([design, epsilon * costs])
    values = np.append(target, -1 / epsilon)
    return np.asarray(nnls(rows, values, maxiter=100 * len(costs))[0])
