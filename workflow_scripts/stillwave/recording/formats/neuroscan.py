"""Neuroscan's .cnt, which states neither its samples' width nor, reliably, their number."""

import struct
from pathlib import Path

import mne
import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import UnusableData
from stillwave.recording.formats.contents import Recording, from_raw
from stillwave.recording.reader_messages import Malformed, reading
from stillwave.results.step import Messages

HEADER_BYTES = 900
CHANNEL_BYTES = 75
CHANNELS_AT = 370
SAMPLES_AT = 864
EVENTS_AT = 886
MAX_BYTES = 2_000_000_000  # The header's offsets overflow soon after.
JUDGED_PLACES = 8
JUDGED_SAMPLES = 1000
MIN_SAMPLES = 100


def read_neuroscan(file: str, messages: Messages) -> Recording:
    with reading(file, messages):
        with Path(file).open("rb") as stream:
            header = stream.read(HEADER_BYTES)
        size = Path(file).stat().st_size
        _refuse_other_kinds(file, header, size)
        (channels,) = struct.unpack_from("<H", header, CHANNELS_AT)
        (stated,) = struct.unpack_from("<i", header, SAMPLES_AT)
        (stop,) = struct.unpack_from("<i", header, EVENTS_AT)
        start = HEADER_BYTES + CHANNEL_BYTES * channels
        if not channels or not start < stop <= size:
            raise Malformed("its samples do not end within the file")
        counted_width = {stated * channels * n: n for n in (2, 4)}.get(stop - start)
        width = _width_by_samples(file, start, stop, channels) or counted_width
        if width is None:
            raise UnusableData(
                f'The header of "{file}" miscounts its samples, and their values do not show '
                "whether they have 16 or 32 bits. Export it as EDF, BDF or BrainVision."
            )
        raw = mne.io.read_raw_cnt(
            file, data_format=f"int{8 * width}", recompute_n_samples=True, verbose="warning"
        )
    if width != counted_width:
        messages.note(
            f'The header of "{file}" counts {stated} samples, but it holds {raw.n_times}, which '
            f"were all read. By their values, they have {8 * width} bits."
        )
    return from_raw(file, raw, messages, volts=1e-6)


def _refuse_other_kinds(file: str, header: bytes, size: int) -> None:
    if header[:4] in (b"RIFF", b"RF64") and b"CNT " in (header[8:12], header[12:16]):
        raise UnusableData(
            f'"{file}" is in the format of ANT Neuro, which cannot be read. Export it from eego '
            "or asa as BrainVision, and name the .vhdr file."
        )
    if size >= MAX_BYTES:
        raise UnusableData(
            f'"{file}" has 2 GB or more, where Neuroscan\'s header no longer says where the '
            "samples end. Export it as EDF, BDF or BrainVision."
        )


def _width_by_samples(file: str, start: int, stop: int, channels: int) -> int | None:
    """The bytes of a sample, if the two halves of each 32 bits show them.

    If they are one sample, it moves by far less than a unit of the upper half when the lower half
    moves by one. If they are two samples, both halves move alike.
    """
    rows = (stop - start) // (4 * channels)
    if rows < MIN_SAMPLES:
        return None
    wide = np.memmap(file, "<i4", "r", start, (rows, channels))
    firsts = np.linspace(0, max(0, rows - JUDGED_SAMPLES), JUDGED_PLACES).astype(int)
    blocks = np.array([wide[first : first + JUDGED_SAMPLES] for first in firsts])
    narrow = blocks.view("<i2")
    whole_steps = _mean_steps(blocks, 1) / 2**16
    lower_steps = _mean_steps(narrow[..., ::2], 1)
    live = lower_steps > 0
    as_one = np.mean(whole_steps[live] < lower_steps[live] / 100) if live.any() else np.nan
    # Read as 16 bits, only true signals are nearer to their next sample than to the one after.
    narrow = narrow.reshape(JUDGED_PLACES, -1, channels)
    is_smooth = _mean_steps(narrow, 1).sum() < 0.9 * _mean_steps(narrow, 2).sum()
    if as_one > 0.9 and not is_smooth:
        return 4
    if as_one < 0.1 or (as_one < 0.5 and is_smooth):  # Noisy signals are not smooth.
        return 2
    return None


def _mean_steps(blocks: IntArray, lag: int) -> FloatArray:
    """For each channel of (blocks, samples, channels)."""
    values = blocks.astype(float)
    return np.asarray(np.abs(values[:, lag:] - values[:, :-lag]).mean(axis=(0, 1)))
