"""The thesis's illustrations of spectra and of non-Gaussianity, from made-up sine waves."""

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import gaussian_kde

from stillwave.arrays import FloatArray
from stillwave.drawing.style import GREY, INK, PALETTE, add_legend, new_figure
from stillwave.signals.intervals import window_starts
from stillwave.signals.stft import band_frequencies, band_stft, power, taper

RATE = 200
TIMES = np.arange(60 * RATE) / RATE
STEADY = [size * np.sin(2 * np.pi * f * TIMES + f) for f, size in ((3, 1), (7, 0.7), (12, 0.5))]
MODULATED = [
    np.sin(np.pi * TIMES / period) ** 2 * np.sin(2 * np.pi * f * TIMES)
    for f, period in ((4, 4), (10, 2.5))
]
FREQUENCIES = band_frequencies((1, 16), 1)


def _plane(signal: FloatArray) -> FloatArray:
    starts = window_starts([(0, signal.size)], RATE, RATE // 20)
    return power(band_stft(signal[None], starts, taper("hann", RATE), FREQUENCIES, RATE))[0]


def sum_of_waves(waves: list[FloatArray], seconds: float) -> Figure:
    figure, grid = new_figure(height=3, width=7)
    shown = seconds >= TIMES
    for wave, colour in zip(waves, PALETTE, strict=False):
        grid[0, 0].plot(TIMES[shown], wave[shown], color=colour, linewidth=0.9)
    grid[0, 0].plot(TIMES[shown], np.sum(waves, axis=0)[shown], color=INK, linewidth=2)
    grid[0, 0].set(xlabel="Time (s)", ylabel="Amplitude")
    return figure


def spectrum_of_steady_waves() -> Figure:
    figure, grid = new_figure(height=3, width=7)
    frequencies = band_frequencies((0.5, 16), 10)
    signal = np.sum(STEADY, axis=0)[None]
    spectrum = band_stft(signal, np.zeros(1, int), taper("hann", 10 * RATE), frequencies, RATE)
    grid[0, 0].plot(frequencies, power(spectrum)[0, 0], color=INK)
    grid[0, 0].set(xlabel="Frequency (Hz)", ylabel="Power density (1/Hz)")
    return figure


def plane_of_modulated_waves() -> Figure:
    figure, grid = new_figure(height=3, width=7)
    plane = _plane(np.sum(MODULATED, axis=0)[: 6 * RATE])
    image = grid[0, 0].imshow(plane.T, origin="lower", aspect="auto", extent=(0.5, 5.5, 0.5, 16.5))
    grid[0, 0].set(xlabel="Time (s)", ylabel="Frequency (Hz)")
    figure.colorbar(image, label="Power density (1/Hz)")
    return figure


def gaussianities() -> Figure:
    magnitudes = {
        "Gaussian": np.abs(np.random.default_rng(0).standard_normal(TIMES.size)),
        "sine": np.abs(STEADY[1]),
        "modulated sine": np.abs(MODULATED[1]),
        "two sines, time-frequency": np.sqrt(_plane(STEADY[0] + STEADY[2])).ravel(),
        "modulated sine, time-frequency": np.sqrt(_plane(MODULATED[1])).ravel(),
    }
    colours = dict(zip(magnitudes, (GREY, *PALETTE), strict=False))
    figure, grid = new_figure(height=3.4)
    places = np.linspace(0, 5, 200)
    for name, values in magnitudes.items():
        scaled = values[::3] / np.sqrt(np.mean(values**2))
        folded = 2 * gaussian_kde(np.r_[scaled, -scaled], 0.1)(places)
        grid[0, 0].plot(places, folded, color=colours[name])
    grid[0, 0].set(xlabel="Magnitude (root mean square = 1)", ylabel="Density", yscale="log")
    grid[0, 0].set_ylim(1e-3, 10)
    grid[0, 0].yaxis.set_major_formatter("{x:g}")
    add_legend(figure, colours)
    return figure
