"""The thesis's illustrations of spectra and of non-Gaussianity, from synthetic sine waves."""

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import gaussian_kde

from stillwave.arrays import FloatArray
from stillwave.drawing.style import GREY, INK, PALETTE, new_figure
from stillwave.signals.intervals import window_starts
from stillwave.signals.stft import band_frequencies, band_stft, power, taper

RATE = 200
TIMES = np.arange(60 * RATE) / RATE
# Both hold their waves by frequency in hertz.
STEADY = {f: size * np.sin(2 * np.pi * f * TIMES + f) for f, size in ((3, 1), (7, 0.7), (12, 0.5))}
MODULATED = {
    f: np.sin(np.pi * TIMES / period) ** 2 * np.sin(2 * np.pi * f * TIMES)
    for f, period in ((4, 4), (10, 2.5))
}
DENSITY = "PSD (arbitrary units)"
FREQUENCIES = band_frequencies((1, 16), 1)


def _plane(signal: FloatArray) -> FloatArray:
    starts = window_starts([(0, signal.size)], RATE, RATE // 20)
    return power(band_stft(signal[None], starts, taper("hann", RATE), FREQUENCIES, RATE))[0]


def _summed(waves: dict[int, FloatArray]) -> FloatArray:
    return np.asarray(np.sum(list(waves.values()), axis=0))


def sum_of_waves(waves: dict[int, FloatArray], seconds: float) -> Figure:
    """Each wave on its own axes, above their sum."""
    figure, grid = new_figure(len(waves) + 1, height=4, width=7, sharex=True, sharey=True)
    shown = seconds >= TIMES
    for axes, (hertz, wave), colour in zip(grid.flat, waves.items(), PALETTE, strict=False):
        axes.plot(TIMES[shown], wave[shown], color=colour)
        axes.set_title(f"{hertz} Hz", loc="left")
    grid[-1, 0].plot(TIMES[shown], _summed(waves)[shown], color=INK)
    grid[-1, 0].set_title("Sum", loc="left")
    grid[-1, 0].set(xlabel="Time (s)", xlim=(0, seconds))
    figure.supylabel("Amplitude (arbitrary units)", fontsize=9)
    return figure


def spectrum_of_steady_waves() -> Figure:
    figure, grid = new_figure(height=3, width=7)
    frequencies = band_frequencies((0.5, 16), 10)
    signal = _summed(STEADY)[None]
    spectrum = band_stft(signal, np.zeros(1, int), taper("hann", 10 * RATE), frequencies, RATE)
    grid[0, 0].plot(frequencies, power(spectrum)[0, 0], color=INK)
    grid[0, 0].set(xlabel="Frequency (Hz)", ylabel=DENSITY)
    return figure


def plane_of_modulated_waves() -> Figure:
    figure, grid = new_figure(height=3, width=7)
    plane = _plane(_summed(MODULATED)[: 6 * RATE])
    image = grid[0, 0].imshow(plane.T, origin="lower", aspect="auto", extent=(0.5, 5.5, 0.5, 16.5))
    grid[0, 0].set(xlabel="Time (s)", ylabel="Frequency (Hz)")
    figure.colorbar(image, label=DENSITY)
    return figure


def gaussianities() -> Figure:
    magnitudes = {
        "Gaussian": np.abs(np.random.default_rng(0).standard_normal(TIMES.size)),
        "sine, time domain": np.abs(STEADY[7]),
        "modulated sine, time domain": np.abs(MODULATED[10]),
        "two sines, time-frequency": np.sqrt(_plane(STEADY[3] + STEADY[12])).ravel(),
        "modulated sine, time-frequency": np.sqrt(_plane(MODULATED[10])).ravel(),
    }
    colours = dict(zip(magnitudes, (GREY, *PALETTE), strict=False))
    figure, grid = new_figure(height=3.4)
    places = np.linspace(0, 5, 200)
    for name, values in magnitudes.items():
        scaled = values[::3] / np.sqrt(np.mean(values**2))
        folded = 2 * gaussian_kde(np.r_[scaled, -scaled], 0.1)(places)
        grid[0, 0].plot(places, folded, color=colours[name], label=name)
    grid[0, 0].set(
        xlabel="Magnitude (root mean square = 1)", ylabel="Probability density", yscale="log"
    )
    grid[0, 0].set_ylim(1e-3, 10)
    grid[0, 0].yaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper right", ncols=3)
    return figure
