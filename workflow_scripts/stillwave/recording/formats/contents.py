"""What every format gives: signals, events, and the clock that their samples lie on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import mne
import numpy as np

from stillwave.arrays import FloatArray
from stillwave.recording.clock import Clock
from stillwave.recording.events import Event
from stillwave.recording.reader_messages import reading
from stillwave.results.step import Messages
from stillwave.signals.filters import RESAMPLING_REACH, resample, resampling_ratio

_PREFIXES = {"": 1.0, "m": 1e-3, "milli": 1e-3, "n": 1e-9, "nano": 1e-9}
_PREFIXES |= dict.fromkeys(("u", "μ", "micro", "mu", "\x83ê"), 1e-6)  # The last is Shift JIS.
_VOLTS = {p + name: size for p, size in _PREFIXES.items() for name in ("v", "volt", "volts")}


def volts_in(unit: object) -> float | None:
    """Of a unit in any letter case. No EEG is in megavolts, so `MV` is mV."""
    return _VOLTS.get(str(unit).strip(" \0").casefold())


@dataclass(frozen=True)
class Signal:
    """A channel of `raw`, or without one a channel of zeros.

    `raw` gives the file's numbers times `gain`, and the file says that a number is `unit` volts.
    `site` is the electrode that the device's maker gives for a label that names none.
    """

    label: str
    kind: str
    rate: float
    raw: mne.io.BaseRaw | None = None
    index: int = 0
    gain: float = 1.0
    unit: float = 1.0
    bad: bool = False
    site: str | None = None


@dataclass(frozen=True)
class Recording:
    """`stored_seconds` is the length of the samples alone. `events` are timed by `clock`.

    `parts` are the later files of a split recording, with the time at which each begins.
    `former_time` leads from seconds as format version 1 counted them to stored seconds, where
    those differ. `lost` is the proportion of samples that never arrived, and `bridged` are the
    stored seconds in which they were linearly interpolated.
    The last four fields hold what the file states, if it does.
    """

    file: str
    signals: list[Signal]
    stored_seconds: float
    events: list[Event]
    messages: Messages
    clock: Clock = field(default_factory=Clock)
    parts: dict[str, float] = field(default_factory=dict)
    former_time: Callable[[float], float] = float
    lost: float = 0
    bridged: Sequence[tuple[float, float]] = ()
    positions: mne.channels.DigMontage | None = None
    band: tuple[float | None, float | None] = (None, None)
    reference: str | None = None
    line_frequency: float | None = None

    @property
    def seconds(self) -> float:
        return self.stored_seconds + self.clock.paused

    def length(self, rate: float) -> int:
        return int(self.stored_seconds * rate + 1e-6)

    def read(self, signals: Sequence[Signal], start: int, stop: int, rate: float) -> FloatArray:
        """(signals, samples) as `Signal.raw` scales them, from `start` to `stop` at `rate`."""
        by_raw: dict[int, list[int]] = {}
        for row, signal in enumerate(signals):
            if signal.raw is not None:
                by_raw.setdefault(id(signal.raw), []).append(row)
        data = np.zeros((len(signals), stop - start))
        for rows in by_raw.values():
            part = self._read_alike([signals[row] for row in rows], start, stop, rate)
            if part.shape == data.shape:
                return part
            data[rows, : part.shape[1]] = part
        return data

    def _read_alike(self, signals: list[Signal], start: int, stop: int, rate: float) -> FloatArray:
        raw = signals[0].raw
        picks = [signal.index for signal in signals]
        assert raw is not None
        ratio = resampling_ratio(signals[0].rate, rate)
        up, down = ratio.as_integer_ratio()
        # Whole cycles of `down` samples in and `up` samples out keep both on one grid.
        margin = 0 if ratio == 1 else RESAMPLING_REACH
        first = max(start // up - margin, 0)
        last = -(-stop // up) + margin
        with reading(self.file, self.messages):
            samples = raw.get_data(
                picks, first * down, min(last * down, raw.n_times), verbose="warning"
            )
        return resample(samples, ratio)[:, start - first * up : stop - first * up]


def raw_signals(raw: mne.io.BaseRaw, volts: float) -> list[Signal]:
    """For a reader that takes each number for that many `volts`, and leaves triggers alone."""
    signals = []
    for index, (label, kind) in enumerate(zip(raw.ch_names, raw.get_channel_types(), strict=True)):
        size = 1.0 if kind == "stim" else volts
        bad = label in raw.info["bads"]
        signals.append(Signal(label, kind, float(raw.info["sfreq"]), raw, index, size, size, bad))
    return signals


def from_raw(file: str, raw: mne.io.BaseRaw, messages: Messages, volts: float = 1.0) -> Recording:
    """What MNE has read, as one run of samples."""
    events = [
        Event(float(onset - raw.first_time), str(name), float(np.nan_to_num(duration)))
        for onset, name, duration in zip(
            raw.annotations.onset,
            raw.annotations.description,
            raw.annotations.duration,
            strict=True,
        )
    ]
    info = raw.info
    with reading(file, messages):
        positions = raw.get_montage() if info["dig"] else None
    return Recording(
        file,
        raw_signals(raw, volts),
        float(raw.n_times / info["sfreq"]),
        events,
        messages,
        positions=positions,
        band=(
            info["highpass"] or None,
            info["lowpass"] if info["lowpass"] < info["sfreq"] / 2 else None,
        ),
        reference="a reference set after recording" if info["custom_ref_applied"] else None,
    )
