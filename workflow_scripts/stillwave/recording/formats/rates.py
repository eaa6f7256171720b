"""A stream's sampling rate: the user's, or one that both the device and the stamps allow."""

import numpy as np

from stillwave.errors import UnusableData
from stillwave.recording.formats.stream import Stream
from stillwave.recording.stamps import (
    MAX_RATE_RATIO,
    Timing,
    are_every_nth_packet,
    find_losses,
    overall_rate,
    rough_rate,
    shows_another_rate,
    without_outliers,
)
from stillwave.results.step import Messages

MAX_RATE_ERROR = 0.01
MAX_DRIFT = 0.002  # Between a device's clock and the computer's.
HARMLESS_DRIFT_SECONDS = 1
LOWEST_ROUGH_RATIO = 0.7  # Many lost packets lower the rough rate by this much.
WARNED_RATIOS = (0.9, 1.04)  # Smoothed stamps hide losses. Beyond these, the file is refused.
MUSELSL_EXCESS = 24  # Samples. muselsl counts two packets too many at each loss.
MAX_STAMP = 1e11  # Seconds.
MAX_WILD_STAMPS = 20  # A few are mended from their neighbours.
MAX_MEASURED_RATE = 1e6  # Beyond this, the stamps stand still.
USUAL_RATES = sorted(
    {160, 220, 240, 1500, 2500, 3000, 5000, 10_000, 20_000}
    | {lowest * 2**doublings for lowest in (64, 100, 125, 300) for doublings in range(9)}
)
REMEDY = "If you know its rate, give it as `rate` in the config or in a column of the sheet."


def rate_and_timing(
    file: str, stream: Stream, given: float | None, messages: Messages
) -> tuple[float, Timing]:
    """The rate to analyse at, and the losses at that rate. `given` is the user's rate."""
    rough = np.inf
    if stream.stamps is not None:
        if (np.abs(stream.stamps) > MAX_STAMP).sum() > MAX_WILD_STAMPS:
            raise UnusableData(
                f'The time stamps of "{file}" are damaged: many lie thousands of years away. '
                "Copy the file again from its source, or export its samples as EDF."
            )
        rough = rough_rate(stream.stamps, stream.counter, stream.cycle)
    if rough > MAX_MEASURED_RATE:
        return _without_stamps(file, stream, given)
    if given:
        rate = given
        timing = _given_timing(file, stream, given, rough)
    elif stream.rates:
        rate, timing = _device_rate(file, stream, rough, messages)
    else:
        rate, timing = _unknown_devices_rate(file, stream, rough, messages)
    if not _explains(stream, timing, rate):
        messages.warn(
            f'"{file}" was read at {rate:g} Hz, as {"`rate` says" if given else "its device runs"}'
            f", but its time stamps show {1 / timing.period:.1f} samples a second. If samples are "
            "missing, the stamps do not say where, and later times are off by as much. If the "
            "rate is wrong, so is every frequency: correct it with `rate`."
        )
    else:
        _tell_drift(file, stream, timing, rate, messages)
    return rate, timing


def _tell_drift(file: str, stream: Stream, timing: Timing, rate: float, messages: Messages) -> None:
    """Warn if the samples and the losses that were found do not add up to the stamps' time."""
    assert stream.stamps is not None
    if stream.counter is not None or len(timing.resets) or overcounted_losses(stream, timing):
        return
    stamps = without_outliers(stream.stamps)
    seconds = timing.slots[-1] / rate
    drift = abs(stamps[-1] - stamps[0] - seconds)
    resolution = np.median(np.diff(np.unique(stamps)))
    if drift > max(HARMLESS_DRIFT_SECONDS, resolution, MAX_DRIFT * seconds):
        messages.warn(
            f'By the end of "{file}", its samples and its time stamps are {drift:.1f} s apart. '
            "Samples were lost where the stamps cannot show it, or the rate is a little off. "
            "The file's markers stay with their samples, so prefer them to times from a watch."
        )


def overcounted_losses(stream: Stream, timing: Timing) -> int:
    """How many losses muselsl may have lengthened. It makes none shorter than three packets."""
    lengths = timing.lost[timing.lost > 0]
    long_enough = (lengths > MUSELSL_EXCESS + stream.packet / 2).sum()
    return len(lengths) if stream.may_be_from_muselsl and long_enough > len(lengths) / 2 else 0


def _losses(stream: Stream, rate: float) -> Timing:
    return find_losses(stream.stamps, rate, stream.counter, stream.packet, stream.cycle)


def _timing_at(stream: Stream, rate: float, rough: float) -> Timing:
    """Where muselsl has crowded its stamps, the losses show only against their own pace."""
    if stream.may_be_from_muselsl and rough > rate:
        crowded = _losses(stream, rough)
        is_crowded = crowded.period * rate < 1 - MAX_DRIFT
        if is_crowded and overcounted_losses(stream, crowded):
            return crowded
    return _losses(stream, rate)


def _is_near(rough: float, rate: float) -> bool:
    return LOWEST_ROUGH_RATIO < rough / rate < MAX_RATE_RATIO


def _explains(stream: Stream, timing: Timing, rate: float) -> bool:
    # muselsl crowds its stamps together, to make room for the samples that it counts too many.
    crowding = MUSELSL_EXCESS * overcounted_losses(stream, timing) / len(timing.lost)
    return -MAX_RATE_ERROR <= 1 / (timing.period * rate) - 1 <= MAX_RATE_ERROR + 2 * crowding


def _invents_losses(stream: Stream, timing: Timing, rate: float) -> bool:
    if stream.counter is not None or stream.stamps is None:
        return False
    return shows_another_rate(stream.stamps, timing.lost, rate)


def _without_stamps(file: str, stream: Stream, given: float | None) -> tuple[float, Timing]:
    only = stream.rates[0] if len(stream.rates) == 1 else None
    rate = given or stream.stated_rate or only
    if rate is None:
        raise UnusableData(
            f'"{file}" states no sampling rate, and its time stamps are missing or stand still. '
            + REMEDY
        )
    if stream.counter is None:
        return rate, Timing(np.zeros(len(stream.numbers), int), np.zeros(0, int), 1 / rate)
    return rate, find_losses(None, rate, stream.counter, cycle=stream.cycle)


def _given_timing(file: str, stream: Stream, given: float, rough: float) -> Timing:
    assert stream.stamps is not None
    # Within a chunk, stamps may follow a wrong stated rate. Across chunks, they cannot.
    if _is_near(rough, given) or abs(overall_rate(stream.stamps) / given - 1) < MAX_RATE_ERROR:
        return _timing_at(stream, given, rough)
    # Coarse stamps cannot tell a pause from the wait for a burst, until the rate is known.
    if rough < given:
        timing = _losses(stream, given)
        was_measured = timing.period != 1 / given or timing.lost.any()
        is_explained = _explains(stream, timing, given) and was_measured
        if is_explained and not _invents_losses(stream, timing, given):
            return timing
    # Stamps that fit no rate are those of a playback. Any others outweigh a slip of the pen.
    is_possible = any(0.96 < rough / rate < 1.04 for rate in stream.rates or USUAL_RATES)
    if is_possible or given not in USUAL_RATES:
        raise UnusableData(
            f'`rate` is {given:g} for "{file}", but its time stamps show {rough:.4g} samples a '
            "second. Give the rate at which it was recorded: to downsample, set clean.rate. If "
            "the sheet's column `rate` holds something else, rename that column."
        )
    return _losses(stream, rough)


def _device_rate(
    file: str, stream: Stream, rough: float, messages: Messages
) -> tuple[float, Timing]:
    """Losses only lower what the stamps show, so the highest rate that explains them holds."""
    near = sorted((rate for rate in stream.rates if _is_near(rough, rate)), reverse=True)
    timings = {rate: _timing_at(stream, rate, rough) for rate in near}
    for rate, timing in timings.items():
        is_doubtful = rough < 0.96 * rate and _invents_losses(stream, timing, rate)
        if _explains(stream, timing, rate) and not is_doubtful:
            _tell_unusual_rate(file, stream, rate, messages)
            return rate, timing
    for rate, timing in timings.items():
        is_close = WARNED_RATIOS[0] < 1 / (timing.period * rate) < WARNED_RATIOS[1]
        # Without a counter, stamps near a lower rate may be those of the default with more losses.
        is_certain = rate == stream.rates[0] or stream.counter is not None
        if is_close and is_certain and not _explains(stream, timing, rate):
            return rate, timing
    listed = ", ".join(f"{rate:g}" for rate in sorted(stream.rates))
    expected = "the rate that it states" if stream.stated_rate else "any rate of its device"
    raise UnusableData(
        f'The time stamps of "{file}" show {rough:.4g} samples a second between pauses, which '
        f"does not fit {expected} ({listed} Hz). {REMEDY}"
    )


def _tell_unusual_rate(file: str, stream: Stream, rate: float, messages: Messages) -> None:
    default = stream.rates[0]
    finding = f'By its time stamps, "{file}" was recorded at {rate:g} Hz.'
    if rate < default and stream.may_be_from_muselsl:
        messages.warn(
            f"{finding} But muselsl may smooth its stamps, and a Muse at {default:g} Hz that lost "
            f"{1 - rate / default:.0%} of its samples then looks the same. Give the true `rate`."
        )
    elif rate != default:
        messages.note(finding)


def _unknown_devices_rate(
    file: str, stream: Stream, rough: float, messages: Messages
) -> tuple[float, Timing]:
    """The stamps are believed if they show about the stated rate, or one that amplifiers have."""
    assert stream.stamps is not None
    stated = stream.stated_rate
    guess = stated if stated and _is_near(rough, stated) else rough
    timing = _losses(stream, guess)
    if _invents_losses(stream, timing, guess):
        timing = _losses(stream, overall_rate(stream.stamps))
    if stated and _explains(stream, timing, stated):
        if stream.counter is None and are_every_nth_packet(timing.lost, stated):
            messages.warn(
                f'"{file}" was read at the {stated:g} Hz that it states, with losses at regular '
                f"intervals. Its time stamps also fit {overall_rate(stream.stamps):.1f} Hz without "
                "them. If that is true, every frequency is wrong. Give the true `rate`."
            )
        return stated, timing
    measured = 1 / timing.period
    usual = min(USUAL_RATES, key=lambda rate: abs(rate - measured))
    claim = f"states {stated:g} Hz" if stated else "states no sampling rate"
    is_near_stated = stated and WARNED_RATIOS[0] < measured / stated < WARNED_RATIOS[1]
    if not (is_near_stated or _explains(stream, timing, usual)):
        raise UnusableData(
            f'"{file}" {claim}, and its time stamps show {measured:.1f} samples a second between '
            f"pauses, which is not a usual rate of an amplifier. {REMEDY}"
        )
    if not stated:
        _tell_measured_rate(file, usual, messages)
        return usual, _losses(stream, usual)
    messages.warn(
        f'"{file}" {claim}. Its time stamps say {measured:.1f} Hz, and that rate was used. If the '
        "stated rate is true and samples were lost, every frequency is wrong: then set `rate`."
    )
    return round(measured, 1), timing


def _tell_measured_rate(file: str, rate: float, messages: Messages) -> None:
    finding = f'By its time stamps, "{file}" was recorded at {rate:g} Hz.'
    slightly_higher = [other for other in USUAL_RATES if WARNED_RATIOS[0] < rate / other < 1]
    if slightly_higher:
        higher = slightly_higher[0]
        messages.warn(
            f"{finding} But a device at {higher:g} Hz that lost {1 - rate / higher:.0%} of its "
            "samples may look the same. Give the true `rate`."
        )
    else:
        messages.note(finding)
