"""The decay rate of alpha's autocovariance, which noise outside the band does not affect."""

import numpy as np
from scipy import fft, signal

from stillwave.arrays import ComplexArray, FloatArray

BAND = (6.0, 15.0)
LAG_SECONDS = 1 / 16


def lagged_products(data: FloatArray, rate: float) -> tuple[ComplexArray, float]:
    """(samples, 2): a continuous segment's analytic alpha, times its conjugate 1 and 2 lags ago.

    The products are summed over channels. The lag is returned in seconds, rounded to whole samples.
    """
    lag, samples = round(LAG_SECONDS * rate), data.shape[1]
    size = fft.next_fast_len(samples + round(rate))
    hertz = fft.rfftfreq(size, 1 / rate)
    gains = np.interp(hertz, np.linspace(*BAND, 101), signal.windows.tukey(101, 0.5))
    products = np.zeros((samples, 2), complex)
    for channel in data:
        wave = fft.ifft(fft.rfft(channel, size) * gains, size)[:samples]
        for column, shift in enumerate((lag, 2 * lag)):
            products[2 * lag :, column] += wave[2 * lag :] * wave[2 * lag - shift : -shift].conj()
    return products, lag / rate


def damping(products: ComplexArray, lag: float) -> float:
    """Per second. This instrumental-variable AR(1) fit avoids lag 0, where noise is strongest."""
    near, far = np.abs(products.sum(axis=0))
    return float(np.log(near / far) / lag) if near and far else np.nan
