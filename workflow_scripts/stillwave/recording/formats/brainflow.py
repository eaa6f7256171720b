"""BrainFlow's own file: tabs and no header, so the setting `board` says what the columns are."""

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import UnusableData
from stillwave.recording.formats.stream import Stream
from stillwave.recording.formats.text_tables import column_marks, read_numbers
from stillwave.recording.reader_messages import reading
from stillwave.results.step import Messages
from stillwave.study.boards import BOARDS, Board

MUSE_PACKET_NUMBERS = 2**16
GANGLION_PACKET_NUMBERS = 100


def read_brainflow(file: str, messages: Messages, name: str | None) -> Stream:
    if name is None:
        raise UnusableData(
            f'"{file}" has no header, as when BrainFlow writes it. Name the device in the config, '
            f"as in `board: cyton`. Known are: {', '.join(BOARDS)}."
        )
    board = BOARDS[name]
    table = read_numbers(file, messages, sep="\t", header=None)
    table = table.iloc[:, :-1] if table.iloc[:, -1].isna().all() else table
    if table.shape[1] != board.columns:
        raise UnusableData(
            f'"{file}" has {table.shape[1]} columns, but BrainFlow writes {board.columns} for the '
            f"board {name}. Correct `board`, or name the file that holds the EEG."
        )
    with reading(file, messages):
        numbers = table.to_numpy(float)
    stamps = numbers[:, -2]
    packet_numbers = numbers[:, board.counter]
    if board.numbering in ("muse", "athena"):
        stamps = _arrivals(stamps, packet_numbers)
    counter, cycle = sample_counter(packet_numbers, board)
    return Stream(
        labels=[f"EXG Channel {number}" for number in range(len(board.eeg))],
        numbers=numbers[:, board.eeg],
        rates=board.rates,
        stamps=stamps,
        counter=counter,
        cycle=cycle,
        packet=board.packet,
        sites=board.sites.split(),
        marks=column_marks(table.iloc[:, -1]),
    )


def _packet_sizes(packet_numbers: FloatArray) -> IntArray:
    """How many rows in a row have each number."""
    starts = np.flatnonzero(np.diff(packet_numbers, prepend=np.nan) != 0)
    return np.diff(starts, append=len(packet_numbers))


def _arrivals(stamps: FloatArray, packet_numbers: FloatArray) -> FloatArray:
    """BrainFlow spreads a Muse's packet over the time since the last, and so over any dropout.

    Only the stamp of the packet's last sample is true.
    """
    sizes = _packet_sizes(packet_numbers)
    if sizes.max() > 2 * BOARDS["muse_2"].packet:  # The column numbers no packets.
        return stamps
    return np.repeat(stamps[np.cumsum(sizes) - 1], sizes)


def sample_counter(packet_numbers: FloatArray, board: Board) -> tuple[FloatArray | None, int]:
    """A number for each sample, and after how many it wraps, or 0 if that is unknown."""
    if board.numbering == "athena":  # Its numbers count the packets of all sensors together.
        return None, 0
    sizes = _packet_sizes(packet_numbers)
    if board.numbering == "samples" or np.median(sizes) != board.packet:
        return packet_numbers, 0
    places = np.arange(len(packet_numbers)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    places[: sizes[0]] += board.packet - sizes[0]  # The file may begin within a packet.
    if board.numbering == "muse":
        return board.packet * packet_numbers + places, board.packet * MUSE_PACKET_NUMBERS
    # A Ganglion adds 100 to the number while its accelerometer is off.
    cycle = board.packet * GANGLION_PACKET_NUMBERS
    zeros = sizes[packet_numbers[np.cumsum(sizes) - 1] == 0]
    if not len(zeros) or np.median(zeros) > 1:
        return board.packet * (packet_numbers % GANGLION_PACKET_NUMBERS) + places, cycle
    # Its second firmware sends one sample as packet 0, and then packets 1 to 100.
    pairs = (packet_numbers - 1) % GANGLION_PACKET_NUMBERS
    return np.where(packet_numbers == 0, 0, board.packet * pairs + places + 1), cycle + 1
