"""Line noise: its frequency, the notch filters that remove it, and its amplitude."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from stillwave.arrays import FloatArray
from stillwave.recording.source import SourceFile
from stillwave.results.step import Messages
from stillwave.signals.filters import NOTCH_REACH, Notch
from stillwave.signals.intervals import spread, window_starts
from stillwave.signals.lines import FLOOR, HIGHEST_RHYTHM, WINDOW_SECONDS, folded, narrow_lines
from stillwave.signals.spectrum import Spectrum, welch
from stillwave.signals.stft import band_stft, mean_density, power, taper

MAINS = (50.0, 60.0)
MIN_PROMINENCE, MIN_HARMONIC_PROMINENCE = 2.0, 4.0
USUAL_WANDER, MAX_WANDER = 0.15, 1.5
FOLDED_HARMONICS = 7
HARMLESS_MICROVOLTS, STRONG_MICROVOLTS = 0.3, 2.0


@dataclass(frozen=True)
class LineNoise:
    """The `notches` stop the `bases` and their harmonics. `mains` is the detected line frequency.

    They also stop the `others`: narrow-band interference above the EEG rhythms that is no harmonic.
    Only `strong` line noise is tracked as it drifts, and extrapolated beyond the edges. Where it
    is weak, that would track the background noise.
    """

    bases: list[float]
    mains: float | None
    others: list[float]
    notches: list[Notch]
    strong: bool


def plan_notches(
    segments: Sequence[FloatArray],
    spectrum: Spectrum,
    rate: float,
    setting: float | str | None,
    sources: Sequence[SourceFile],
    messages: Messages,
) -> LineNoise:
    """What is declared is notched, and so is what is found. The config outranks a sidecar."""
    lines = [line.frequency for line in narrow_lines(spectrum)]
    # Line noise on a few electrodes, or in one file, shows only as a narrow peak.
    shown = [base for hertz in lines for base in MAINS if abs(hertz - base) < 2 * USUAL_WANDER]
    mains = detect_mains(segments, rate) or next(iter(shown), None)
    if setting is None:
        return LineNoise([], mains, [], [], strong=False)
    stated = next(filter(None, (source.recording.line_frequency for source in sources)), None)
    declared = stated if isinstance(setting, str) else setting
    bases = [declared] if declared else []
    if mains and (not declared or folded(mains, declared) > NOTCH_REACH):
        bases.append(mains)
        if declared:
            key = "PowerLineFrequency" if isinstance(setting, str) else "line_frequency"
            messages.warn(
                f'{key} is {declared:g} Hz for "{sources[0].file}", but its line noise is at '
                f"{mains:g} Hz. Both frequencies were notch-filtered. Correct {key}."
            )
    bases += [base for base in dict.fromkeys(shown) if all(folded(base, b) > 1 for b in bases)]
    strong = any(line_noise_microvolts(spectrum, base) > STRONG_MICROVOLTS for base in bases)
    notches = [Notch.at(f) for base in bases for f in np.arange(base, rate / 2 + 0.5, base)]
    if mains and strong:
        notches += _as_it_wandered(segments, rate, mains)
    others = [
        hertz
        for hertz in sorted(lines)
        if hertz > HIGHEST_RHYTHM + 2 and not any(n.low <= hertz <= n.high for n in notches)
        if (mains and any(folded_harmonic(hertz, mains, source.rate) for source in sources))
        or _is_steady(segments, rate, hertz)
    ]
    strong |= any(line_noise_microvolts(spectrum, hertz) > STRONG_MICROVOLTS for hertz in others)
    return LineNoise(bases, mains, others, [*notches, *map(Notch.at, others)], strong)


def detect_mains(segments: Sequence[FloatArray], rate: float) -> float | None:
    """50 or 60 Hz, whichever stands further above its flanks, or None if neither does.

    Where the recording was notched before, the harmonics may still tell.
    """
    for harmonic in (1, 2, 3):
        candidates = [base for base in MAINS if harmonic * base <= rate / 2]
        heights = [_prominence(segments, rate, base, harmonic) for base in candidates]
        if max(heights, default=0) > (MIN_PROMINENCE if harmonic == 1 else MIN_HARMONIC_PROMINENCE):
            return candidates[int(np.argmax(heights))]
    return None


def _prominence(segments: Sequence[FloatArray], rate: float, base: float, harmonic: int) -> float:
    frequencies = harmonic * base + np.array([0, -3, -2, 2, 3])
    density = mean_density(segments, frequencies[frequencies <= rate / 2], rate)
    flanks = np.maximum(density[:, 1:].mean(axis=1), 1e-30 if harmonic == 1 else FLOOR)
    # Line noise often reaches only some of the channels.
    return float(np.quantile(density[:, 0] / flanks, 0.75))


def _as_it_wandered(segments: Sequence[FloatArray], rate: float, base: float) -> list[Notch]:
    """Each notch is wide enough for all the frequencies that the mains visited."""
    harmonics = range(1, int((rate / 2 + 0.5) / base) + 1)
    track = max((_track(segments, rate, base, n) for n in harmonics[:3]), key=len)
    if len(track) < 3:
        return []
    low, centre, high = np.quantile(ndimage.median_filter(track, 3, mode="nearest"), [0, 0.5, 1])
    return [
        Notch(
            min(n * base - NOTCH_REACH, n * low - NOTCH_REACH / 2),
            n * centre,
            max(n * base + NOTCH_REACH, n * high + NOTCH_REACH / 2),
        )
        for n in harmonics
    ]


def _track(segments: Sequence[FloatArray], rate: float, base: float, harmonic: int) -> FloatArray:
    """The mains frequency in each second in which this harmonic is ten times its flanks."""
    bases = base + np.arange(-MAX_WANDER, MAX_WANDER + 0.01, 0.05)
    flanks = harmonic * (base + np.array([-1, 1]) * MAX_WANDER) + [-2, 2]
    bases, flanks = bases[harmonic * bases <= rate / 2], flanks[flanks < rate / 2]
    density = _each_second(segments, rate, np.r_[harmonic * bases, flanks])
    within, beside = density[:, : len(bases)], density[:, len(bases) :].max(axis=1)
    stands_out = within.max(axis=1) > 10 * np.maximum(beside, FLOOR)
    return np.asarray(bases[within.argmax(axis=1)][stands_out])


def _is_steady(segments: Sequence[FloatArray], rate: float, hertz: float) -> bool:
    """Interference is always there. The harmonics of a train of gamma waves come and go."""
    frequencies = hertz + np.array([0, -3, 3])
    density = _each_second(segments, rate, frequencies[frequencies <= rate / 2])
    return bool(np.mean(density[:, 0] > 3 * density[:, 1:].max(axis=1)) > 0.95)


def _each_second(
    segments: Sequence[FloatArray], rate: float, frequencies: FloatArray
) -> FloatArray:
    """(seconds, frequencies): the mean power of some channels, in some 300 seconds at most."""
    window, total = taper("hann", round(rate)), sum(segment.shape[1] for segment in segments)
    hop = max(window.size, total // 300)
    channels = spread(len(segments[0]), 16)
    powers = []
    for segment in segments:
        starts = window_starts([(0, segment.shape[1])], window.size, hop)
        frames = segment[channels[:, None, None], starts[:, None] + np.arange(window.size)]
        frames = (frames - frames.mean(axis=2, keepdims=True)).reshape(len(channels), -1)
        starts = np.arange(len(starts)) * window.size
        powers.append(power(band_stft(frames, starts, window, frequencies, rate)).mean(axis=0))
    return np.vstack(powers)


def folded_harmonic(frequency: float, base: float, rate: float) -> float | None:
    """The multiple of `base` that sampling at this rate folds back onto the frequency."""
    for n in range(1, FOLDED_HARMONICS + 1):
        if n * base > rate / 2 and abs(folded(n * base, rate) - frequency) < 0.2 + n * USUAL_WANDER:
            return n * base
    return None


def line_noise_microvolts(spectrum: Spectrum, base: float) -> float:
    """The root mean square of what stands out near multiples of `base`, in an affected channel."""
    hertz, total = spectrum.frequencies, np.zeros(len(spectrum.density))
    for centre in np.arange(base, hertz[-1] + 0.5, base):
        offset = hertz - centre
        sides = [(side * offset > 3) & (side * offset <= 5) for side in (-1, 1)]
        flanks = [np.median(spectrum.density[:, side], axis=1) for side in sides if side.any()]
        excess = spectrum.density[:, np.abs(offset) <= 3] - np.max(flanks, axis=0)[:, None]
        total += (excess * (excess > 3 * np.max(flanks, axis=0)[:, None])).sum(axis=1)
    return float(np.sqrt(max(np.quantile(total, 0.75), total.mean()) * spectrum.resolution))


def report_line_noise(
    line_noise: LineNoise,
    before: Spectrum,
    filtered: Sequence[FloatArray],
    rate: float,
    messages: Messages,
) -> float | None:
    """Say what the notches achieved, and give the microvolts of line noise that remain."""
    if line_noise.mains is None:
        messages.note("No line noise was detected.")
    for base in line_noise.bases:
        if base != line_noise.mains:
            messages.note(f"{base:g} Hz and its harmonics were notch-filtered.")
    if line_noise.others:
        listed = ", ".join(f"{hertz:.1f}" for hertz in line_noise.others)
        messages.note(
            f"Steady or aliased narrow-band interference was notch-filtered at {listed} Hz."
        )
    if line_noise.mains is None:
        return None
    after = welch(filtered, rate, WINDOW_SECONDS)
    before_filter, left = (
        line_noise_microvolts(spectrum, line_noise.mains) for spectrum in (before, after)
    )
    sizes = (
        f"With its harmonics, it was {before_filter:.1f} µV rms before filtering and {left:.1f} "
        "µV rms after"
    )
    if not line_noise.bases:
        messages.note(
            f"Line noise at {line_noise.mains:g} Hz was not notch-filtered, because "
            f"line_frequency is null. {sizes}."
        )
    elif left > HARMLESS_MICROVOLTS:
        messages.warn(
            f"Line noise at {line_noise.mains:g} Hz remains after notch filtering. {sizes}."
        )
    else:
        messages.note(f"Line noise at {line_noise.mains:g} Hz was removed. {sizes}.")
    return left
