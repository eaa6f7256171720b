"""The BDF of OpenBCI's GUI, whose header may misstate the scale.

The header spreads ±187,500 µV over 24 bits, which is right for the converter's counts that older
versions stored. Since 2020 the GUI stores whole microvolts under the same header. Nothing in the
header tells the two apart, so the size of the signals must.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.signal import welch

from stillwave.recording.formats.contents import Recording, Signal

FULL_SCALE = 187_500
GUI_RANGE = [-FULL_SCALE, FULL_SCALE, -(2**23), 2**23 - 1]
COUNTS_PER_MICROVOLT = (2**24 - 1) / (2 * FULL_SCALE)
EEG_BAND = (2, 40)
JUDGED_SECONDS = 120
# By the header, ordinary EEG in whole microvolts measures 0.1 to 0.7 µV, and in counts 4 to 30.
SURELY_TOO_SMALL = 1.5
POSSIBLY_TOO_SMALL = 3


def with_openbci_scale(recording: Recording, ranges: Sequence[Sequence[float]]) -> Recording:
    """`ranges` go with the signals: physical minimum and maximum, and then the digital ones."""
    suspects = [
        signal
        for signal, limits in zip(recording.signals, ranges, strict=True)
        if list(limits) == GUI_RANGE and signal.unit == 1e-6 and signal.kind != "stim"
    ]
    amplitude = _typical_microvolts(recording, suspects) if suspects else None
    if amplitude is None or amplitude >= POSSIBLY_TOO_SMALL:
        return recording
    finding = (
        f'"{recording.file}" has the header of OpenBCI\'s GUI, by which its EEG measures only '
        f"{amplitude:.2g} µV. Since 2020 that program stores whole microvolts, which its header "
        f"makes {COUNTS_PER_MICROVOLT:.1f} times too small."
    )
    if amplitude >= SURELY_TOO_SMALL:
        recording.messages.warn(
            f"{finding} The header's scale was used. If it is wrong, set "
            f"`channels: {{unit: {COUNTS_PER_MICROVOLT:.2f}}}`."
        )
        return recording
    recording.messages.warn(
        f"{finding} This was corrected. To use the header's scale, set `channels: {{unit: uV}}`."
    )
    labels = {signal.label for signal in suspects}
    signals = [
        replace(signal, unit=1e-6 * COUNTS_PER_MICROVOLT) if signal.label in labels else signal
        for signal in recording.signals
    ]
    return replace(recording, signals=signals)


def _typical_microvolts(recording: Recording, signals: Sequence[Signal]) -> float | None:
    """By the header, of the median channel that is not flat, in the middle of the recording."""
    rate = signals[0].rate
    length = recording.length(rate)
    count = min(length, round(JUDGED_SECONDS * rate))
    if count < 2 * rate:
        return None
    start = (length - count) // 2
    data = recording.read(signals, start, start + count, rate)
    data *= np.array([[1e6 * signal.unit / signal.gain] for signal in signals])
    hertz, density = welch(data, rate, nperseg=round(rate), detrend="linear", average="median")
    power = density[:, (hertz >= EEG_BAND[0]) & (hertz <= EEG_BAND[1])].sum(axis=1) * hertz[1]
    amplitudes = np.sqrt(power)
    live = amplitudes[amplitudes > 0.3 / COUNTS_PER_MICROVOLT]  # More than rounding gives.
    return float(np.median(live)) if len(live) else None
